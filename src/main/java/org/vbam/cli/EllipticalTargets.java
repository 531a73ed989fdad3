package org.vbam.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.Matrices;
import org.vbam.tables.Labelled;
import org.vbam.tables.ParameterNames;
import org.vbam.tables.Tables;
import org.vbam.targets.Gaussian;
import org.vbam.targets.StudentT;

/** Builds the targets gaussian and student-t, with a random matrix or from the user's files. */
final class EllipticalTargets {
  private static final long DEFAULT_SEED = 1;
  private static final double DEFAULT_DOF = 5;

  private EllipticalTargets() {}

  /** Leaves the covariance file's names for the parameters in {@link TargetOptions#aliases}. */
  static Target open(TargetOptions options, Consumer<String> notes) {
    boolean heavy = options.kind() == TargetKind.STUDENT_T;
    double degrees = TargetOptions.positive("--dof", options.dof, DEFAULT_DOF);
    if (options.dim != null && options.covariance == null) {
      if (options.mean != null) {
        throw new InvalidInputException("--mean goes with --covariance, not with --dim.");
      }
      long matrixSeed = Objects.requireNonNullElse(options.seed, DEFAULT_SEED);
      return heavy
          ? StudentT.random(options.dim, matrixSeed, degrees)
          : Gaussian.random(options.dim, matrixSeed);
    }
    if (options.dim != null || options.covariance == null) {
      throw new InvalidInputException(
          "--target "
              + options.target
              + " needs either --dim D or --covariance FILE, and not both.");
    }
    if (options.seed != null) {
      throw new InvalidInputException("--target-seed goes with --dim, not with --covariance.");
    }
    Labelled table = Tables.readCovariance(options.covariance, notes);
    double[][] matrix = table.values();
    options.aliases = ParameterNames.of(table);
    double[] centre =
        options.mean == null
            ? new double[matrix.length]
            : readMean(options, options.mean, matrix.length, notes);
    if (centre.length != matrix.length) {
      throw new InvalidInputException(
          options.mean
              + " has "
              + centre.length
              + " values, but "
              + options.covariance
              + " has "
              + matrix.length
              + " rows.");
    }
    return blaming(
        options.covariance,
        () -> heavy ? new StudentT(centre, matrix, degrees) : new Gaussian(centre, matrix));
  }

  private static double[] readMean(
      TargetOptions options, Path file, int dimension, Consumer<String> notes) {
    Labelled table = Tables.readPoint(file, notes);
    List<String> own = TargetOptions.defaultNames(dimension);
    ParameterNames matcher =
        new ParameterNames(options.aliases.isEmpty() ? own : options.aliases, List.of(own));
    if (!options.meanByPosition) {
      return Matrices.flatten(matcher.arrange(table, OptionalDouble.empty()));
    }
    if (!ParameterNames.of(table).isEmpty()) {
      notes.accept(
          Tables.WARNING
              + "This run took the values of "
              + file
              + " in their order, not by their names, and goes on so. If the two differ, begin a"
              + " new run.");
    }
    return Matrices.flatten(table.values());
  }

  private static Target blaming(Path file, Supplier<Target> builder) {
    try {
      return builder.get();
    } catch (InvalidInputException e) {
      throw new InvalidInputException(file + ": " + e.getMessage(), e);
    }
  }
}
