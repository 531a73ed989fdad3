package org.vbam.cli;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.vbam.core.InvalidInputException;

/** What {@code --target} can name, and the options that apply to each. */
enum TargetKind {
  GAUSSIAN("gaussian", "dim", "target-seed", "covariance", "mean"),
  STUDENT_T("student-t", "dim", "target-seed", "covariance", "mean", "dof"),
  LOGISTIC("logistic", "data", "response", "prior-sd"),
  BANANA("banana", "dim"),
  STRIP("strip", "dense-strip"),
  MONOD("monod"),
  HIMMELBLAU("himmelblau"),
  SOURCE("a Java source file", "classpath", "target-arg"),
  CLASS("a Java class", "classpath", "target-arg"),
  LIBRARY("a shared library", "target-arg"),
  CUDA("a CUDA source file", "dim", "names", "data"),
  PYTHON("a Python file", "target-arg"),
  COMMAND("a program", "dim", "names", "derived"),
  SERVER("a UM-Bridge server", "names", "derived", "target-arg");

  static final String CHOICES =
      "gaussian, student-t, logistic, banana, strip, monod, himmelblau, a .java, .py or .cu file, a shared"
          + " library (.so), a class on --classpath or a UM-Bridge server's address";

  private static final Pattern LIBRARY_NAME = Pattern.compile(".*\\.(so(\\.\\d+)*|dylib|dll)");

  private final String label;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> options;

  TargetKind(String label, String... options) {
    this.label = label;
    this.options = List.of(options);
  }

  /** Says what a name stands for. Whatever is nothing else is taken for a class. */
  static TargetKind of(String target) {
    for (TargetKind kind : values()) {
      if (kind.label.equals(target) && !target.contains(" ")) {
        return kind;
      }
    }
    if (target.matches("(?s)https?://.*")) {
      return SERVER;
    }
    if (target.endsWith(".java")) {
      return SOURCE;
    }
    if (target.endsWith(".py")) {
      return PYTHON;
    }
    if (target.endsWith(".cu")) {
      return CUDA;
    }
    return LIBRARY_NAME.matcher(target).matches() ? LIBRARY : CLASS;
  }

  boolean isUsersOwn() {
    return isFile() || this == CLASS;
  }

  /**
   * Says how to use a file that is no model as it stands, or nothing if the name is no such file.
   */
  static Optional<String> adviceFor(String target) {
    String extension = target.replaceFirst("(?s)^.*\\.|^[^.]*$", "").toLowerCase(Locale.ROOT);
    return Optional.ofNullable(
        switch (extension) {
          case "ipynb" -> "A notebook calls vbam.sample: see docs/python.md.";
          case "c", "cc", "cpp", "cxx", "f", "f90", "f95", "f03", "f08", "o", "a" ->
              "Build it as a shared library, with -shared -fPIC -o libmodel.so, and name that. See"
                  + " docs/targets.md.";
          case "jar", "class" -> "Name the class, and give its jar or folder with --classpath.";
          case "csv", "tsv", "txt", "xlsx", "npy", "gz" ->
              "For a table of cases use --target logistic --data FILE; your own model reads its"
                  + " data itself, with the path from --target-arg.";
          case "r", "jl", "m", "stan" ->
              "Run it as a program, with --command. See docs/simulators.md.";
          default -> null;
        });
  }

  boolean isFile() {
    return isSource() || this == LIBRARY || this == PYTHON;
  }

  boolean isSource() {
    return this == SOURCE || this == CUDA;
  }

  boolean isNative() {
    return this == LIBRARY || this == CUDA;
  }

  /** Refuses an option that this target would ignore. */
  void requireOption(String option) {
    if (!options.contains(option)) {
      String taken =
          options.isEmpty()
              ? "no options"
              : options.stream().map(name -> "--" + name).collect(Collectors.joining(", "));
      throw new InvalidInputException(
          "--" + option + " does not apply to " + label + ", which takes " + taken + ".");
    }
  }
}
