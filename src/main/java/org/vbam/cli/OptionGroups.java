package org.vbam.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Lays out the help of sample: what most runs need first, and the paper's symbols last. */
final class OptionGroups {
  private record Group(String heading, String names) {}

  /** The group without names takes every option that no other has. */
  private static final List<Group> GROUPS =
      List.of(
          new Group(
              "Most runs need only these",
              "target command out seed initial bounds target-ess max-time chains workers backend evidence"),
          new Group("Calibrating a simulator", "priors observations noise coarse"),
          new Group(
              "The target",
              "target-arg classpath dim names derived target-seed covariance mean dof data response prior-sd"
                  + " dense-strip lower upper periodic"),
          new Group("The run and its files", ""),
          new Group(
              "The method",
              "method sigma0 start-from reuse emulator approximate transform map curvature forgetting centered-moves block"
                  + " search search-effort prior-draws adapt-scale target-acceptance"),
          new Group(
              "The paper's symbols",
              "state-model a q h b rho m0 p0 nu0 passes tolerance mu1 mu2 proposal-dof lambda0 k0"
                  + " tau delta beta epsilon"));

  private OptionGroups() {}

  static void useIn(CommandSpec command) {
    command
        .usageMessage()
        .sectionMap()
        .put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, OptionGroups::render);
  }

  private static String render(Help help) {
    List<OptionSpec> rest = new ArrayList<>(help.commandSpec().options());
    rest.removeIf(OptionSpec::hidden);
    GROUPS.forEach(group -> rest.removeAll(members(group, help)));
    StringBuilder text = new StringBuilder();
    for (Group group : GROUPS) {
      text.append(help.createHeading("%n" + group.heading() + ":%n"));
      text.append(
          help.optionListExcludingGroups(group.names().isEmpty() ? rest : members(group, help)));
    }
    return text.toString();
  }

  private static List<OptionSpec> members(Group group, Help help) {
    return group.names().isEmpty()
        ? List.of()
        : List.of(group.names().split(" ")).stream()
            .map(name -> help.commandSpec().findOption("--" + name))
            .toList();
  }
}
