package org.vbam.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.vbam.linalg.LinearAlgebraBackend.Op.PLAIN;
import static org.vbam.linalg.LinearAlgebraBackend.Op.TRANSPOSED;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.vbam.linalg.cuda.StandIns;

/** The contract's transfers, ownership and refusals, on every backend. */
@ParameterizedClass(name = "{0}")
@MethodSource("org.vbam.linalg.TestBackends#names")
@Tag("gpu")
class BackendLifecycleTest {
  private final String name;
  private LinearAlgebraBackend backend;

  BackendLifecycleTest(String name) {
    this.name = name;
  }

  @BeforeEach
  void open() {
    backend = TestBackends.open(name);
  }

  @AfterEach
  void close() {
    if (backend != null) {
      backend.close();
    }
    StandIns.assertClean();
  }

  @Test
  void knowsItsName() {
    assertThat(backend.name()).isEqualTo(name);
  }

  @Test
  void transfersAtOffsets() {
    Matrix a = backend.allocate(2, 2);
    backend.upload(new double[] {9, 1, 2, 3, 4, 9}, 1, a);
    double[] values = {8, 8, 8, 8, 8, 8, 8};
    backend.startDownload(a, values, 2);
    backend.await();
    assertThat(values).containsExactly(8, 8, 1, 2, 3, 4, 8);
  }

  @Test
  void keepsManyTransfersInOrderWithOneWait() {
    // The large size overruns any staging area that a backend starts with.
    for (int size : new int[] {3, 100_000}) {
      Matrix a = backend.allocate(size, 1);
      double[] reused = new double[size];
      double[][] seen = new double[20][size];
      for (int round = 0; round < seen.length; round++) {
        Arrays.fill(reused, round + 1);
        backend.upload(reused, 0, a);
        Arrays.fill(reused, Double.NaN);
        backend.combine(1, a, 1, a, a);
        backend.startDownload(a, seen[round], 0);
      }
      backend.await();
      for (int round = 0; round < seen.length; round++) {
        assertThat(Arrays.stream(seen[round]).distinct()).containsExactly(2.0 * (round + 1));
      }
    }
  }

  @Test
  void completesADownloadFromAMatrixThatWasClosedMeanwhile() {
    double[] values = new double[2];
    try (Matrix a = Matrices.upload(backend, new double[] {1, 2})) {
      backend.startDownload(a, values, 0);
    }
    backend.await();
    assertThat(values).containsExactly(1, 2);
  }

  @Test
  void movesBetweenThreads() {
    Matrix a = Matrices.upload(backend, new double[][] {{9}});
    Matrix status = backend.allocate(1, 1);
    CompletableFuture.runAsync(() -> backend.cholesky(a, status, 0), r -> new Thread(r).start())
        .join();
    assertThat(Matrices.values(backend, a)).containsExactly(3);
    CompletableFuture.runAsync(backend::close, r -> new Thread(r).start()).join();
  }

  @Test
  void refusesMismatchedShapes() {
    Matrix square = backend.allocate(2, 2);
    Matrix wide = backend.allocate(2, 3);
    Matrix column = backend.allocate(2, 1);
    List<Runnable> calls =
        List.of(
            () -> backend.allocate(0, 1),
            () -> backend.allocate(70_000, 70_000),
            () -> backend.upload(new double[4], 1, square),
            () -> backend.startDownload(square, new double[4], -1),
            () -> backend.copy(square, wide),
            () -> backend.combine(1, square, 1, wide, square),
            () -> backend.combine(1, square, 1, square, wide),
            () -> backend.addToDiagonal(1, wide),
            () -> backend.mirrorLower(wide),
            () -> backend.gemm(1, wide, PLAIN, wide, PLAIN, 0, square),
            () -> backend.gemm(1, square, PLAIN, wide, PLAIN, 0, column),
            () -> backend.syrk(1, wide, TRANSPOSED, 0, square),
            () -> backend.trmm(wide, square),
            () -> backend.trsm(wide, square),
            () -> backend.trsmRight(wide, square),
            () -> backend.cholesky(wide, column, 0),
            () -> backend.trace(square, column, 2),
            () -> backend.diagonalChange(square, wide, column, 0),
            () -> backend.center(wide, square),
            () -> backend.centerAndWeigh(wide, column, column),
            () -> backend.centerAndWeigh(wide, square, backend.allocate(1, 3)),
            () -> backend.columnSquaredNorms(wide, column),
            () -> backend.columnLogSigmoidSums(wide, column),
            () -> wide.useColumns(4));
    for (int i = 0; i < calls.size(); i++) {
      assertThatIllegalArgumentException().as("call %d", i).isThrownBy(calls.get(i)::run);
    }
  }

  @Test
  void refusesClosedAndForeignMatrices() {
    Matrix status = backend.allocate(1, 1);
    Matrix closed = backend.allocate(1, 1);
    closed.close();
    closed.close();
    assertThatIllegalStateException().isThrownBy(() -> backend.mirrorLower(closed));
    for (String otherName : List.of(name, name.equals("ejml") ? "openblas" : "ejml")) {
      try (LinearAlgebraBackend other = TestBackends.open(otherName)) {
        Matrix foreign = other.allocate(1, 1);
        assertThatIllegalStateException().isThrownBy(() -> backend.cholesky(foreign, status, 0));
      }
    }
    backend.close();
    backend.close();
    status.close();
    assertThatIllegalStateException().isThrownBy(() -> backend.addToDiagonal(1, status));
    assertThatIllegalStateException().isThrownBy(() -> backend.allocate(1, 1));
  }
}
