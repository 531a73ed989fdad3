package org.vbam.cli;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.capi.MpiWorld;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.options.Options;
import org.vbam.parallel.Team;
import org.vbam.run.ShutdownGuard;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What sample and resume share: the flags from the table of options, and running to the end. */
final class RunOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec = CommandSpec.create();

  @Option(names = "--quiet", description = "Print no progress or notes; warnings still appear.")
  private boolean quiet;

  @Option(names = "--mpi", description = "Spread the chains over the ranks of mpirun.")
  private boolean mpi;

  /** False on every MPI rank but the first. */
  private boolean speaks = true;

  /** Adds a flag for every option. */
  static final class AddAll implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec command) {
      Options.all().forEach(option -> addFlag(command, option, true));
      OptionGroups.useIn(command);
      return command;
    }
  }

  /** Shows the flags that a resumed run may change. The others parse, so as to be explained. */
  static final class AddResumable implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec command) {
      Options.all().forEach(option -> addFlag(command, option, option.resumable()));
      return command;
    }
  }

  private static void addFlag(
      CommandSpec command, org.vbam.options.Option<?> option, boolean shown) {
    OptionSpec.Builder flag =
        OptionSpec.builder(option.flag()).description(option.describe()).hidden(!shown);
    if (option.label().isEmpty()) {
      command.addOption(
          flag.type(String.class).arity("0..1").fallbackValue("true").paramLabel("on|off").build());
      command.addOption(OptionSpec.builder("--no-" + option.name()).hidden(true).build());
    } else {
      command.addOption(flag.type(String.class).paramLabel(option.label()).build());
    }
  }

  /** Whether this process writes a folder that the user has not named; known once under way. */
  boolean writesDefaultFolder() {
    return speaks && !has("--out");
  }

  boolean has(String flag) {
    return spec.commandLine().getParseResult().hasMatchedOption(flag);
  }

  /** Runs the sampler that the command prepares, and returns the exit status. */
  int run(Function<Console, Sampler.Builder> prepare) {
    if (!mpi) {
      return run(prepare, null);
    }
    try (MpiWorld world = MpiWorld.open()) {
      try {
        return run(prepare, world);
      } catch (InvalidInputException | SamplingException e) {
        // Every rank has the error. Rank 0 prints it now: once one rank exits, mpirun kills the
        // rest.
        return world.rank() == 0 ? Main.explain(e, spec.commandLine().getErr()) : Main.status(e);
      }
    }
  }

  private int run(Function<Console, Sampler.Builder> prepare, @Nullable MpiWorld world) {
    speaks = world == null || world.rank() == 0;
    try (Console console = new Console(spec.commandLine().getErr(), speaks, quiet)) {
      if (world == null && MpiWorld.launcherSize() > 1) {
        console.warning(
            "A launcher started "
                + MpiWorld.launcherSize()
                + " processes. Without --mpi each is a run of its own.");
      }
      Sampler sampler = build(prepare, console, world);
      ShutdownGuard guard = new ShutdownGuard(sampler::stop);
      try (guard;
          Result result = sampler.run()) {
        if (speaks) {
          console.conclude(result, spec.commandLine().getOut());
        }
        return Main.status(result.outcome());
      } catch (SamplingException e) {
        throw console.explain(e);
      }
    }
  }

  private Sampler build(
      Function<Console, Sampler.Builder> prepare, Console console, @Nullable MpiWorld world) {
    try {
      Sampler.Builder builder = prepare.apply(console).listener(console);
      for (org.vbam.options.Option<?> option : Options.all()) {
        var parsed = spec.commandLine().getParseResult();
        if (parsed.hasMatchedOption("--no-" + option.name())) {
          builder.set(option.name(), false);
        } else if (parsed.hasMatchedOption(option.flag())) {
          builder.set(option.name(), parsed.matchedOptionValue(option.flag(), ""));
        }
      }
      return (world == null ? builder : builder.communicator(world)).build();
    } catch (RuntimeException e) {
      new Team(world).fail(e);
      throw e;
    }
  }
}
