package org.vbam.map;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.parallel.Loops;

/**
 * The fit's dense products, on a backend. Matrices are arrays of rows; a row of data is a variable.
 */
record Algebra(LinearAlgebraBackend backend) {
  /** Long rows are cut into stretches for the threads: at most so many, of at least this length. */
  private static final int MOST_STRETCHES = 4;

  private static final int SHORTEST_STRETCH = 400;

  /** A product with fewer elements than this is not worth cutting up. */
  private static final int FEWEST_ELEMENTS = 400;

  /** A backend does about so many multiplications in the time of one in a Java loop. */
  private static final double SPEED = 8;

  private static int stretches(double[][] a, double[][] b) {
    boolean small = (double) a.length * b.length < FEWEST_ELEMENTS;
    return small
        ? 1
        : Integer.highestOneBit(
            Math.max(1, Math.min(b[0].length / SHORTEST_STRETCH, MOST_STRETCHES)));
  }

  private static double operations(double[][] a, double[][] b) {
    return (a.length + b.length + a.length * (b.length / SPEED)) * b[0].length;
  }

  /** Returns factor · A Bᵀ. */
  double[][] products(double[][] a, double[][] b, double factor) {
    try (Matrix sum = transposedProducts(a, b, factor)) {
      if (a == b) {
        backend.mirrorLower(sum);
      }
      double[] values = Matrices.values(backend, sum);
      double[][] rows = new double[a.length][];
      Arrays.setAll(rows, i -> Arrays.copyOfRange(values, i * b.length, (i + 1) * b.length));
      return rows;
    }
  }

  /** Returns factor · B Aᵀ, or if the two are the same, its lower triangle. */
  private Matrix transposedProducts(double[][] a, double[][] b, double factor) {
    int stretches = stretches(a, b);
    int most = Math.max(a.length, b.length);
    List<Matrix> parts =
        Loops.map(
            stretches,
            operations(a, b),
            number -> {
              Matrix sum = backend.allocate(b.length, a.length);
              try (Stretch left = new Stretch(backend, b, number, stretches, most);
                  Stretch right =
                      a == b ? null : new Stretch(backend, a, number, stretches, most)) {
                for (int k = 0; k < left.blocks; k++) {
                  if (right == null) {
                    backend.syrk(factor, left.load(k), Op.TRANSPOSED, 1, sum);
                  } else {
                    backend.gemm(
                        factor, left.load(k), Op.TRANSPOSED, right.load(k), Op.PLAIN, 1, sum);
                  }
                }
              }
              return sum;
            });
    for (Matrix part : parts.subList(1, stretches)) {
      backend.combine(1, parts.get(0), 1, part, parts.get(0));
      part.close();
    }
    return parts.get(0);
  }

  /** Returns the mean products of each variable of A with each of B. */
  double[][] moments(double[][] a, double[][] b) {
    return products(a, b, 1.0 / a[0].length);
  }

  /** Returns A B. */
  double[][] times(double[][] a, double[][] b) {
    return byBlocks(
        a,
        b,
        (left, block, result) -> backend.gemm(1, block, Op.PLAIN, left, Op.TRANSPOSED, 0, result));
  }

  /** Returns L⁻¹ B. */
  double[][] solve(double[][] lower, double[][] b) {
    return byBlocks(
        lower,
        b,
        (factor, block, result) -> {
          backend.copy(block, result);
          backend.trsmRight(factor, result);
        });
  }

  /** Applies a matrix to a transposed block. */
  private interface Operation {
    void apply(Matrix a, Matrix block, Matrix result);
  }

  private double[][] byBlocks(double[][] a, double[][] b, Operation operation) {
    int stretches = stretches(a, b);
    double[][] rows =
        Loops.rows(a, (double) b[0].length / b.length, row -> new double[b[0].length]);
    try (Matrix left = Matrices.upload(backend, a)) {
      Loops.each(
          stretches,
          operations(a, b),
          number -> {
            try (Stretch own = new Stretch(backend, b, number, stretches, b.length);
                Matrix result = backend.allocate(own.block.rows(), a.length)) {
              for (int k = 0; k < own.blocks; k++) {
                operation.apply(left, own.load(k), result);
                own.store(result, k, rows);
              }
            }
          });
    }
    return rows;
  }

  Optional<double[][]> cholesky(double[][] square) {
    try (Matrix factor = Matrices.upload(backend, square);
        Matrix status = backend.allocate(1, 1)) {
      backend.cholesky(factor, status, 0);
      if (Matrices.values(backend, status)[0] != 0) {
        return Optional.empty();
      }
      double[][] rows = Matrices.download(backend, factor);
      for (int i = 0; i < rows.length; i++) {
        Arrays.fill(rows[i], i + 1, rows.length, 0);
      }
      return Optional.of(rows);
    }
  }

  /**
   * Returns the least-squares coefficients of many variables, each damped by a share of its own.
   */
  Optional<double[]> ridge(double[][] variables, double[] response, double damping) {
    int count = variables.length;
    int size = count + 1;
    double[][] all = Arrays.copyOf(variables, size);
    all[count] = response;
    // With the response as a last variable, the factor's last row is the forward substitution.
    try (Matrix normal = transposedProducts(all, all, 1.0 / response.length);
        Matrix status = backend.allocate(1, 1)) {
      double[] lower = Matrices.values(backend, normal);
      for (int i = 0; i < count; i++) {
        lower[i * (size + 1)] *= 1 + damping;
      }
      // An exact fit must leave its pivot positive.
      lower[size * size - 1] = 2 * lower[size * size - 1] + 1;
      backend.upload(lower, 0, normal);
      backend.cholesky(normal, status, 0);
      if (Matrices.values(backend, status)[0] != 0) {
        return Optional.empty();
      }
      backend.download(normal, lower);
      double[] solution = new double[count];
      for (int i = count - 1; i >= 0; i--) {
        int diagonal = i * (size + 1);
        double later = HostMath.dot(lower, diagonal + 1, solution, i + 1, count - i - 1);
        solution[i] = (lower[i * size + count] - later) / lower[diagonal];
      }
      return Optional.of(solution);
    }
  }

  /** Returns the share of a covariance's correlations that is not the noise of so few states. */
  static double signalShare(double[][] covariance, double ess) {
    double signal = 0;
    double noise = 0;
    for (int i = 0; i < covariance.length; i++) {
      for (int j = 0; j < i; j++) {
        double square = covariance[i][j] / covariance[i][i] * covariance[i][j] / covariance[j][j];
        signal += square;
        noise += (1 - square) * (1 - square);
      }
    }
    return signal > 0 ? Math.max(0, 1 - noise / ess / signal) : 0;
  }

  /** Returns a covariance with a share of its correlations. */
  static double[][] shrunk(double[][] covariance, double share) {
    double[][] shrunk = new double[covariance.length][];
    for (int i = 0; i < shrunk.length; i++) {
      shrunk[i] = Arrays.stream(covariance[i]).map(value -> share * value).toArray();
      shrunk[i][i] = covariance[i][i];
    }
    return shrunk;
  }

  /** Returns the layer y = L⁻¹ (x − centre). */
  Linear whitening(double[] centre, double[][] lower) {
    double logVolume = new Approximation(MapMixture.IDENTITY, centre, lower).logVolume();
    return new Linear(-logVolume, centre, solve(lower, Matrices.identity(centre.length, 1)), lower);
  }

  /** Returns the least-squares coefficients of a few variables; NaN if there are none. */
  static double[] regress(List<double[]> variables, double[] response) {
    int k = variables.size();
    DMatrixRMaj normal = new DMatrixRMaj(k, k);
    DMatrixRMaj right = new DMatrixRMaj(k, 1);
    for (int i = 0; i < k; i++) {
      right.set(i, States.dot(variables.get(i), response));
      for (int j = 0; j <= i; j++) {
        double sum = States.dot(variables.get(i), variables.get(j)) * (i == j ? 1 + 1e-11 : 1);
        normal.set(i, j, sum);
        normal.set(j, i, sum);
      }
    }
    DMatrixRMaj solution = new DMatrixRMaj(k, 1);
    if (!CommonOps_DDRM.solveSPD(normal, right, solution)) {
      Arrays.fill(solution.data, Double.NaN);
    }
    return solution.data;
  }

  static double[] combine(List<double[]> variables, double[] coefficients) {
    double[] sum = new double[variables.get(0).length];
    for (int k = 0; k < variables.size(); k++) {
      States.addMultiple(coefficients[k], variables.get(k), sum);
    }
    return sum;
  }

  /**
   * Takes from a vector its parts along orthonormal ones, and gives it length 1, or 0 if nothing is
   * left.
   */
  static double[] orthonormal(double[] vector, List<double[]> basis) {
    double[] rest = vector.clone();
    basis.forEach(unit -> States.addMultiple(-States.dot(unit, rest), unit, rest));
    double square = HostMath.squaredNorm(rest);
    return square > 1e-12 * HostMath.squaredNorm(vector)
        ? States.shifted(rest, 0, Math.sqrt(square))
        : new double[rest.length];
  }
}
