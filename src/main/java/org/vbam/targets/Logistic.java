package org.vbam.targets;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.device.ResidentBatch;
import org.vbam.tables.RegressionData;

/**
 * The posterior of a logistic regression. Features are standardised with the population standard
 * deviation, an intercept comes first, and every coefficient has a N(0, priorSd²) prior. A point
 * costs 2nd operations and n exponentials for n cases.
 */
public final class Logistic implements Target, BackendTarget {
  /** The cases are worked in tiles, so that no matrix has more than this many values: 32 MB. */
  private static final int TILE_VALUES = 1 << 22;

  private record Tile(Matrix design, Matrix margins) {}

  /** One row for each case, negated where the response is 0: its likelihood is sigmoid(row · θ). */
  private final double[][] design;

  private final List<String> names;
  private final double halfPrecision;

  /**
   * Standardises a copy of the features.
   *
   * @param features one row for each case, without a column for the intercept
   * @throws InvalidInputException if sizes differ, a value is not finite, a feature is constant or
   *     a name is used twice
   */
  public Logistic(
      double[][] features, boolean[] response, List<String> featureNames, double priorSd) {
    Arguments.positive("The prior's standard deviation", priorSd);
    halfPrecision = Arguments.positive("The prior's precision", 1 / (priorSd * priorSd)) / 2;
    names = withIntercept(featureNames);
    if (features.length == 0 || features.length != response.length) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "Each case needs features and a response, but there are %d rows and %d responses.",
              features.length,
              response.length));
    }
    design = new double[features.length][names.size()];
    for (int i = 0; i < design.length; i++) {
      if (features[i].length != featureNames.size()) {
        throw new InvalidInputException(
            String.format(
                Locale.ROOT,
                "Row %d has %d features, but there are %d names.",
                i + 1,
                features[i].length,
                featureNames.size()));
      }
      design[i][0] = response[i] ? 1 : -1;
    }
    for (int j = 0; j < featureNames.size(); j++) {
      double[] column = standardised(features, j, featureNames.get(j));
      for (int i = 0; i < design.length; i++) {
        design[i][j + 1] = design[i][0] * column[i];
      }
    }
  }

  /**
   * Reads a table with one row for each case.
   *
   * @param response the name of the column with two values, or null for the last column
   * @param notes is told how the file was understood, and which response counts as 1
   * @throws InvalidInputException with the line and column of what is wrong or ambiguous
   */
  public static Logistic read(
      Path file, @Nullable String response, double priorSd, Consumer<String> notes) {
    RegressionData data = RegressionData.read(file, response, notes);
    return new Logistic(data.features(), data.response(), data.names(), priorSd);
  }

  private static List<String> withIntercept(List<String> featureNames) {
    List<String> all = new ArrayList<>(List.of("intercept"));
    all.addAll(featureNames);
    Set<String> seen = new HashSet<>();
    for (String name : all) {
      if (!seen.add(name)) {
        throw new InvalidInputException(
            "Two coefficients would be named '" + name + "'. Rename the feature.");
      }
    }
    return List.copyOf(all);
  }

  private static double[] standardised(double[][] features, int j, String name) {
    double[] values = Arrays.stream(features).mapToDouble(row -> row[j]).toArray();
    double largest = Arrays.stream(values).map(Math::abs).max().orElseThrow();
    if (!Double.isFinite(largest)) {
      throw new InvalidInputException("The feature '" + name + "' has a value that is not finite.");
    }
    if (Arrays.stream(values).allMatch(value -> value == values[0])) {
      throw new InvalidInputException(
          "The feature '" + name + "' is constant. Leave it out: the model has an intercept.");
    }
    // A power of two changes no digit, and keeps the squares from overflowing or vanishing.
    int exponent = Math.getExponent(largest);
    Arrays.setAll(values, i -> Math.scalb(values[i], -exponent));
    double mean = Arrays.stream(values).sum() / values.length;
    Arrays.setAll(values, i -> values[i] - mean);
    double sd = Math.sqrt(HostMath.squaredNorm(values) / values.length);
    Arrays.setAll(values, i -> values[i] / sd);
    return values;
  }

  @Override
  public int dimension() {
    return names.size();
  }

  @Override
  public double logDensity(double[] x) {
    double[] margins = new double[design.length];
    for (int i = 0; i < margins.length; i++) {
      margins[i] = HostMath.dot(design[i], 0, x, 0, design[i].length);
    }
    return HostMath.logSigmoidSum(margins, 0, margins.length)
        - halfPrecision * HostMath.squaredNorm(x);
  }

  @Override
  public Batch prepare(LinearAlgebraBackend backend, int capacity) {
    int tileRows = Math.max(1, TILE_VALUES / Math.max(capacity, dimension()));
    List<Tile> tiles = new ArrayList<>();
    Matrix margins = backend.allocate(Math.min(tileRows, design.length), capacity);
    for (int first = 0; first < design.length; first += tileRows) {
      double[][] rows =
          Arrays.copyOfRange(design, first, Math.min(first + tileRows, design.length));
      boolean full = rows.length == margins.rows();
      tiles.add(
          new Tile(
              Matrices.upload(backend, rows),
              full ? margins : backend.allocate(rows.length, capacity)));
    }
    Matrix sums = backend.allocate(1, capacity);
    return new ResidentBatch(
        backend,
        capacity,
        (points, values) -> {
          sums.useColumns(points.columns());
          backend.columnSquaredNorms(points, values);
          double factor = -halfPrecision;
          for (Tile tile : tiles) {
            tile.margins().useColumns(points.columns());
            backend.gemm(1, tile.design(), Op.PLAIN, points, Op.PLAIN, 0, tile.margins());
            backend.columnLogSigmoidSums(tile.margins(), sums);
            backend.combine(factor, values, 1, sums, values);
            factor = 1;
          }
        });
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public double[] initialPoint() {
    return new double[dimension()];
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }
}
