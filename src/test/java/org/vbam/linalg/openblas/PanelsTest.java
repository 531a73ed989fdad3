package org.vbam.linalg.openblas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.TestBackends;

/** Triangular products by panels, whatever the processor. */
class PanelsTest {
  private final Random random = new Random(Long.getLong("vbam.seed", 1));
  private LinearAlgebraBackend backend;

  @BeforeEach
  void open() {
    TestBackends.require("openblas");
    backend = new OpenBlasBackend(true);
  }

  @AfterEach
  void close() {
    if (backend != null) {
      backend.close();
    }
  }

  private Matrix random(int rows, int columns) {
    Matrix matrix = backend.allocate(rows, columns);
    backend.upload(random.doubles(matrix.size(), -1, 1).toArray(), 0, matrix);
    return matrix;
  }

  private void assertMultiplies(Matrix lower, int columns) {
    int n = lower.rows();
    Matrix b = random(n, columns);
    Matrix c = random(n, columns);
    backend.trmm(lower, b, c);
    double[][] l = Matrices.download(backend, lower);
    double[][] x = Matrices.download(backend, b);
    double[] expected = new double[n * columns];
    for (int at = 0; at < expected.length; at++) {
      for (int k = 0; k <= at % n; k++) {
        expected[at] += l[at % n][k] * x[k][at / n];
      }
    }
    assertThat(Matrices.values(backend, c)).containsExactly(expected, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 31, 32, 33, 100})
  void onlyTheLowerTriangleCounts(int n) {
    Matrix lower = random(n, n);
    for (int columns : new int[] {1, 1, 2, 16, 17, 50}) {
      assertMultiplies(lower, columns);
    }
  }

  @Test
  void everyOperationThatWritesTheTriangleRenewsThePanels() {
    int n = 40;
    Matrix other = random(n, n);
    backend.addToDiagonal(n, other);
    Matrix row = backend.allocate(1, n);
    backend.columnSquaredNorms(other, row);
    List<Consumer<Matrix>> writes =
        List.of(
            a -> backend.upload(random.doubles(n * n).toArray(), 0, a),
            a -> backend.copy(other, a),
            a -> backend.combine(1, a, 1, other, a),
            a -> backend.combine(1, a, 1, a, a),
            a -> backend.addToDiagonal(1, a),
            a -> backend.gemm(1, other, Op.PLAIN, other, Op.PLAIN, 0, a),
            a -> backend.syrk(1, other, Op.PLAIN, 0, a),
            a -> backend.trmm(other, a),
            a -> backend.trmm(other, random(n, n), a),
            a -> backend.trsm(other, a),
            a -> backend.trsmRight(other, a),
            a -> backend.cholesky(a, backend.allocate(1, 1), 0),
            a -> backend.center(a, random(n, 1)),
            a -> backend.centerAndWeigh(a, random(n, 1), row),
            a -> backend.reciprocals(a),
            a -> backend.trace(other, a, 0));
    for (Consumer<Matrix> write : writes) {
      Matrix lower = random(n, n);
      backend.addToDiagonal(n, lower);
      assertMultiplies(lower, 3);
      write.accept(lower);
      assertMultiplies(lower, 3);
    }
  }
}
