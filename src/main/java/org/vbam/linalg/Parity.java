package org.vbam.linalg;

import static org.vbam.linalg.LinearAlgebraBackend.Op.PLAIN;
import static org.vbam.linalg.LinearAlgebraBackend.Op.TRANSPOSED;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.vbam.linalg.LinearAlgebraBackend.Op;

/** Runs every operation on two backends with the same well-conditioned inputs. Internal. */
public final class Parity {
  /** The largest relative difference that is put down to rounding. */
  public static final double TOLERANCE = 1e-9;

  /**
   * How far two backends are apart in one operation.
   *
   * @param relative the largest difference over the reference's largest value; infinite for NaN
   */
  public record Difference(String operation, double relative) {
    /** Says whether the difference is within {@link #TOLERANCE}. */
    public boolean isRounding() {
      return relative <= TOLERANCE;
    }
  }

  private final LinearAlgebraBackend backend;
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Matrix> matrices = new ArrayList<>();
  private final Map<String, double[]> results = new LinkedHashMap<>();

  private Parity(LinearAlgebraBackend backend) {
    this.backend = backend;
  }

  /** Compares on matrices of order n, in O(n³). Both backends are left as they were found. */
  public static List<Difference> compare(
      LinearAlgebraBackend backend, LinearAlgebraBackend reference, int n) {
    Map<String, double[]> expected = new Parity(reference).results(n);
    List<Difference> differences = new ArrayList<>();
    new Parity(backend)
        .results(n)
        .forEach(
            (name, values) ->
                differences.add(
                    new Difference(
                        name, relative(values, Objects.requireNonNull(expected.get(name))))));
    return differences;
  }

  private static double relative(double[] values, double[] expected) {
    double difference = 0;
    double scale = Double.MIN_NORMAL;
    for (int i = 0; i < values.length; i++) {
      difference = Math.max(difference, Math.abs(values[i] - expected[i]));
      scale = Math.max(scale, Math.abs(expected[i]));
    }
    return Double.isNaN(difference) ? Double.POSITIVE_INFINITY : difference / scale;
  }

  private Map<String, double[]> results(int n) {
    try {
      runAll(n);
      backend.await();
      return results;
    } finally {
      matrices.forEach(Matrix::close);
    }
  }

  private void runAll(int n) {
    int width = n + 2;
    Matrix wide = random(n, width, -1, 1);
    Matrix square = random(n, n, -1, 1);
    Matrix dominant = dominant(n);
    Matrix mean = random(n, 1, -1, 1);
    Matrix weights = random(1, width, 0, 5);
    note("copy", n, width, c -> backend.copy(wide, c));
    note("combine", n, width, c -> backend.combine(1.5, wide, -0.25, c, c));
    note("addToDiagonal", n, n, c -> backend.addToDiagonal(0.5, c));
    note("mirrorLower", n, n, backend::mirrorLower);
    for (Op op : Op.values()) {
      String mark = op == PLAIN ? "" : " (transposed)";
      int order = Shapes.rows(wide, op);
      note("gemm" + mark, n, width, c -> backend.gemm(1.5, square, op, wide, PLAIN, 0.5, c));
      note("syrk" + mark, order, order, c -> backend.syrk(-2, wide, op, 0.5, c));
    }
    note("gemm (B transposed)", n, n, c -> backend.gemm(1, wide, PLAIN, wide, TRANSPOSED, 0, c));
    note("trmm", n, width, c -> backend.trmm(dominant, c));
    note("trsm", n, width, c -> backend.trsm(dominant, c));
    note("trsmRight", width, n, c -> backend.trsmRight(dominant, c));
    note("trace", 1, 1, c -> backend.trace(dominant, c, 0));
    note("diagonalChange", 1, 1, c -> backend.diagonalChange(dominant, square, c, 0));
    note("center", n, width, c -> backend.center(c, mean));
    note("centerAndWeigh", n, width, c -> backend.centerAndWeigh(c, mean, weights));
    note("reciprocals", n, width, backend::reciprocals);
    note("columnSquaredNorms", 1, width, c -> backend.columnSquaredNorms(wide, c));
    note("columnLogSigmoidSums", 1, width, c -> backend.columnLogSigmoidSums(wide, c));
    backend.addToDiagonal(-2, square);
    note(
        "cholesky (status)",
        2,
        1,
        c -> {
          backend.cholesky(dominant, c, 0);
          backend.cholesky(square, c, 1);
        });
    // A factor's upper triangle is unspecified.
    backend.mirrorLower(dominant);
    note("cholesky", n, n, c -> backend.copy(dominant, c));
  }

  /** Applies an operation to a new random matrix, and asks for the result. */
  private void note(String name, int rows, int columns, Consumer<Matrix> operation) {
    Matrix output = random(rows, columns, -1, 1);
    operation.accept(output);
    double[] values = new double[output.size()];
    backend.startDownload(output, values, 0);
    results.put(name, values);
  }

  /** Returns a matrix whose lower triangle is diagonally dominant, so positive definite. */
  private Matrix dominant(int n) {
    Matrix a = random(n, n, -1, 1);
    backend.addToDiagonal(n + 1.0, a);
    return a;
  }

  private Matrix random(int rows, int columns, double least, double most) {
    Matrix a = backend.allocate(rows, columns);
    matrices.add(a);
    backend.upload(random.doubles(a.size(), least, most).toArray(), 0, a);
    return a;
  }
}
