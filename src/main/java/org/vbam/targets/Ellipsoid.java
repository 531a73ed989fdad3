package org.vbam.targets;

import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendTarget.Batch;
import org.vbam.linalg.Backends;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.ResidentBatch;

/** The squared distance (x − μ)ᵀ Σ⁻¹ (x − μ), on which the Gaussian and the Student-t depend. */
final class Ellipsoid {
  private static final int MAX_DIMENSION = 16_000;

  /** The d × d arrays that are on the heap at once while an ellipsoid is built. */
  private static final int ARRAYS = 4;

  /** The asymmetry, as a correlation, that arithmetic on a symmetric matrix may leave. */
  private static final double ROUNDING = 1e-8;

  private final double[] mean;
  private final boolean centred;
  private final double[][] matrix;

  /** The rows of chol(Σ)⁻¹, each as far as the diagonal. */
  private final double[][] whitening;

  Ellipsoid(double[] mean, double[][] matrix) {
    int d = matrix.length;
    requireRoom(d);
    if (mean.length != d) {
      throw new InvalidInputException(
          "The mean has " + mean.length + " values, but the matrix has " + d + " rows.");
    }
    if (!Arrays.stream(mean).allMatch(Double::isFinite)) {
      throw new InvalidInputException("Every value of the mean must be finite.");
    }
    requireSymmetric(matrix);
    this.mean = mean.clone();
    this.centred = Arrays.stream(mean).allMatch(value -> value == 0);
    this.matrix = copy(matrix);
    this.whitening = whitening(matrix);
  }

  /** Returns M Mᵀ for a standard normal M, which is filled column by column. */
  static Ellipsoid random(int d, long seed) {
    requireRoom(d);
    return new Ellipsoid(new double[d], randomMatrix(d, seed));
  }

  private static double[][] randomMatrix(int d, long seed) {
    // The Java specification fixes this generator's normal variates bit for bit.
    Random random = new Random(seed);
    double[] values = new double[d * d];
    Arrays.setAll(values, i -> random.nextGaussian());
    try (LinearAlgebraBackend backend = Backends.openHost()) {
      Matrix m = backend.allocate(d, d);
      Matrix product = backend.allocate(d, d);
      backend.upload(values, 0, m);
      backend.syrk(1, m, Op.PLAIN, 0, product);
      backend.mirrorLower(product);
      backend.download(product, values);
      return Matrices.rows(values, d);
    }
  }

  private static void requireRoom(int d) {
    if (d < 1) {
      throw new InvalidInputException("The dimension must be at least 1, not " + d + ".");
    }
    double needed = (double) ARRAYS * Double.BYTES * d * d;
    long heap = Runtime.getRuntime().maxMemory();
    if (d > MAX_DIMENSION || needed > heap) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "A dense target of dimension %d needs %.0f MB of memory, and Java may use %.0f MB. %s",
              d,
              needed / 1e6,
              heap / 1e6,
              d > MAX_DIMENSION
                  ? "The largest dimension is " + MAX_DIMENSION + "."
                  : "Lower the dimension, or give Java more with -Xmx."));
    }
  }

  private static void requireSymmetric(double[][] a) {
    for (int i = 0; i < a.length; i++) {
      if (a[i].length != a.length) {
        throw new InvalidInputException(
            String.format(
                Locale.ROOT,
                "The matrix must be square, but it has %d rows and row %d has %d values.",
                a.length,
                i + 1,
                a[i].length));
      }
      if (!(a[i][i] > 0)) {
        throw new InvalidInputException(
            "The matrix is not positive definite: " + entry(a, i, i) + ".");
      }
      for (int j = 0; j <= i; j++) {
        double scale = Math.sqrt(a[i][i]) * Math.sqrt(a[j][j]);
        if (!(Math.abs(a[i][j] - a[j][i]) <= ROUNDING * scale)) {
          throw new InvalidInputException(
              "The matrix must be finite and symmetric, but "
                  + (i == j ? entry(a, i, i) : entry(a, i, j) + " and " + entry(a, j, i))
                  + ".");
        }
      }
    }
  }

  private static String entry(double[][] a, int i, int j) {
    return "row " + (i + 1) + ", column " + (j + 1) + " is " + a[i][j];
  }

  private static double[][] whitening(double[][] matrix) {
    int d = matrix.length;
    double[] values;
    try (LinearAlgebraBackend backend = Backends.openHost()) {
      Matrix factor = Matrices.upload(backend, matrix);
      Matrix status = backend.allocate(1, 1);
      backend.cholesky(factor, status, 0);
      if (Matrices.values(backend, status)[0] != 0) {
        throw notPositiveDefinite();
      }
      Matrix inverse = backend.allocate(d, d);
      backend.addToDiagonal(1, inverse);
      backend.trsm(factor, inverse);
      values = Matrices.values(backend, inverse);
    }
    double[][] rows = new double[d][];
    for (int i = 0; i < d; i++) {
      rows[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        rows[i][j] = values[i + j * d];
      }
      // A singular matrix can pass the factorisation with a pivot that is all rounding error.
      double pivot = 1 / (rows[i][i] * rows[i][i]);
      if (!(pivot > 4 * (i + 1) * Math.ulp(matrix[i][i]))) {
        throw notPositiveDefinite();
      }
    }
    return rows;
  }

  private static InvalidInputException notPositiveDefinite() {
    return new InvalidInputException(
        "The matrix is not positive definite: some combination of the parameters has no positive"
            + " variance. If its values were rounded, give more digits.");
  }

  private static double[][] copy(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }

  int dimension() {
    return mean.length;
  }

  double[] mean() {
    return mean.clone();
  }

  double[][] matrix() {
    return copy(matrix);
  }

  double squaredDistance(double[] x) {
    double[] offset = x;
    if (!centred) {
      offset = new double[mean.length];
      for (int i = 0; i < offset.length; i++) {
        offset[i] = x[i] - mean[i];
      }
    }
    double sum = 0;
    for (double[] row : whitening) {
      double white = HostMath.dot(row, 0, offset, 0, row.length);
      sum += white * white;
    }
    return sum;
  }

  /** Returns the Student-t's log density, or with infinite degrees of freedom the Gaussian's. */
  double logDensity(double squaredDistance, double dof) {
    return Double.isInfinite(dof)
        ? -0.5 * squaredDistance
        : -0.5 * (dof + dimension()) * Math.log1p(squaredDistance / dof);
  }

  Batch prepare(LinearAlgebraBackend backend, int capacity, double dof) {
    int d = dimension();
    double[] columns = new double[d * d];
    for (int i = 0; i < d; i++) {
      for (int j = 0; j <= i; j++) {
        columns[i + j * d] = whitening[i][j];
      }
    }
    Matrix lower = backend.allocate(d, d);
    backend.upload(columns, 0, lower);
    Matrix centre = Matrices.upload(backend, mean);
    Matrix white = backend.allocate(d, capacity);
    Consumer<Matrix> whiten =
        points -> {
          white.useColumns(points.columns());
          if (!centred) {
            backend.center(points, centre);
          }
          backend.trmm(lower, points, white);
        };
    if (backend instanceof DeviceBackend device) {
      return new ResidentBatch(
          backend,
          capacity,
          (points, values) -> {
            int count = points.columns();
            whiten.accept(points);
            int blocks = DeviceBackend.warpEach(count);
            device.launch("elliptical_density", blocks, d, count, dof, white, values);
          });
    }
    Matrix distances = backend.allocate(1, capacity);
    return (points, values) -> {
      int count = points.columns();
      distances.useColumns(count);
      whiten.accept(points);
      backend.columnSquaredNorms(white, distances);
      backend.download(distances, values);
      for (int i = 0; i < count; i++) {
        values[i] = logDensity(values[i], dof);
      }
    };
  }
}
