package org.vbam.cli;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.ParameterNames;
import picocli.CommandLine.Option;

/** The options that choose a target and describe it: a picocli mixin. */
final class TargetOptions {
  @Option(
      names = "--target",
      paramLabel = "T",
      description = "What to sample: " + TargetKind.CHOICES + ".")
  @Nullable String target;

  @Option(
      names = "--command",
      paramLabel = "TEXT",
      description =
          "A program as the target, as in \"./model {in} {out}\". Give --dim or --names too.")
  @Nullable String command;

  @Option(
      names = "--derived",
      paramLabel = "A,B,...",
      description = "A program or a server: the names of the numbers after the log density.")
  @Nullable String derived;

  @Option(
      names = "--coarse",
      paramLabel = "MODEL",
      description =
          "With --observations: a cheaper model with the same inputs and outputs, as a target or a command.")
  @Nullable String coarse;

  /** Whether --priors names the parameters. */
  boolean hasPriors;

  /** The folder that the command's relative paths refer to. */
  Path home = Path.of("");

  @Option(
      names = "--dim",
      paramLabel = "D",
      description =
          "gaussian, student-t: the dimension of a random matrix. banana: default 20. A program or a .cu model: its parameters.")
  @Nullable Integer dim;

  @Option(
      names = "--names",
      paramLabel = "A,B,...",
      description = "A program, a server or a .cu model: the parameters' names, in place of --dim.")
  @Nullable String names;

  @Option(
      names = "--target-seed",
      paramLabel = "N",
      description = "gaussian, student-t: the seed of the random matrix (default 1).")
  @Nullable Long seed;

  @Option(
      names = "--covariance",
      paramLabel = "FILE",
      description = "gaussian: the covariance. student-t: the scale matrix.")
  @Nullable Path covariance;

  @Option(
      names = "--mean",
      paramLabel = "FILE",
      description = "gaussian, student-t: the centre, with --covariance (default 0).")
  @Nullable Path mean;

  @Option(
      names = "--dof",
      paramLabel = "N",
      description = "student-t: the degrees of freedom (default 5).")
  @Nullable Double dof;

  @Option(
      names = "--data",
      paramLabel = "FILE",
      description = "logistic, a .cu model: a table with one row for each case.")
  @Nullable Path data;

  @Option(
      names = "--response",
      paramLabel = "NAME",
      description = "logistic: the column to predict (default: the last).")
  @Nullable String response;

  @Option(
      names = "--prior-sd",
      paramLabel = "SD",
      description = "logistic: the prior's standard deviation (default 1).")
  @Nullable Double priorSd;

  @Option(
      names = "--dense-strip",
      description = "strip: density 36 on the strip and 1 off it, instead of the reverse.")
  boolean denseStrip;

  @Option(
      names = "--classpath",
      paramLabel = "PATH",
      description = "Java models: folders and jars that hold the class or what it uses.")
  @Nullable String classpath;

  @Option(
      names = "--target-arg",
      paramLabel = "TEXT",
      description =
          "Your own models: text for the constructor or for vbam_target_setup. A server: its config, as JSON.")
  @Nullable String argument;

  /** Where a resumed run finds its source file, if not where it was at first. */
  @Nullable Path savedSource;

  /** What the file of a covariance calls the parameters, once it has been read. */
  List<String> aliases = List.of();

  /** A run of release 1.0 took its mean in the file's order, and must resume with that target. */
  boolean meanByPosition;

  /** Takes a target that was named without its flag. */
  void nameTarget(String name) {
    if (target != null) {
      throw new InvalidInputException(
          "'" + name + "' belongs to no option, and --target is given.");
    }
    target = name;
  }

  String name() {
    if (target == null) {
      throw new InvalidInputException("Choose a --target: " + TargetKind.CHOICES + ".");
    }
    return target;
  }

  TargetKind kind() {
    if (command != null && target != null) {
      throw new InvalidInputException("Give --target or --command, not both.");
    }
    return command != null ? TargetKind.COMMAND : TargetKind.of(name());
  }

  /** Returns the options of the coarse model. It is a command unless it can only be a target. */
  Optional<TargetOptions> ofCoarse() {
    if (coarse == null) {
      return Optional.empty();
    }
    TargetOptions other = new TargetOptions();
    other.hasPriors = true;
    other.home = home;
    TargetKind kind = TargetKind.of(coarse);
    boolean isFile = kind.isFile() && Files.isRegularFile(home.resolve(coarse));
    if (isFile || kind == TargetKind.SERVER || (classpath != null && coarse.matches("[\\w.$]+"))) {
      other.target = isFile ? home.resolve(coarse).toString() : coarse;
      other.classpath = kind == TargetKind.SOURCE || kind == TargetKind.CLASS ? classpath : null;
    } else {
      other.command = coarse;
    }
    return Optional.of(other);
  }

  Path source() {
    return savedSource == null ? Path.of(name()) : savedSource;
  }

  /** Returns the names of a model that cannot say them itself. */
  List<String> parameterNames() {
    if (hasPriors && names == null && dim == null) {
      return List.of();
    }
    if (names == null && (dim == null || dim < 1 || dim > NativeTarget.MAX_DIMENSION)) {
      throw new InvalidInputException(
          "Give the model's number of parameters with --dim D, or their --names.");
    }
    List<String> given =
        names == null ? defaultNames(Objects.requireNonNull(dim)) : ParameterNames.split(names);
    if (dim != null && dim != given.size()) {
      throw new InvalidInputException(
          "--names has " + given.size() + " names, but --dim is " + dim + ".");
    }
    return given;
  }

  static List<String> defaultNames(int dimension) {
    return IntStream.rangeClosed(1, dimension).mapToObj(i -> "theta." + i).toList();
  }

  static double positive(String flag, @Nullable Double given, double otherwise) {
    double value = Objects.requireNonNullElse(given, otherwise);
    if (!(value > 0 && Double.isFinite(value))) {
      throw new InvalidInputException(flag + " must be positive and finite, not " + value + ".");
    }
    return value;
  }

  List<Path> classpathEntries() {
    if (classpath == null) {
      return List.of();
    }
    return Arrays.stream(classpath.split(File.pathSeparator, -1))
        .map(entry -> absolute(Path.of(entry)))
        .toList();
  }

  /** Does not normalise: "link/.." is not the folder that holds the link. */
  static Path absolute(Path path) {
    return path.toAbsolutePath();
  }
}
