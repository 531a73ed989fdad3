package org.vbam.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.vbam.linalg.Plain.apply;
import static org.vbam.linalg.Plain.matrix;
import static org.vbam.linalg.Plain.product;
import static org.vbam.linalg.Plain.random;
import static org.vbam.linalg.Plain.sum;
import static org.vbam.linalg.Plain.withUpper;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.cuda.StandIns;

/** The contract's arithmetic, on every backend, at sizes on both sides of a warp and a block. */
@ParameterizedClass(name = "{0}, n = {1}")
@MethodSource("cases")
@Tag("gpu")
class BackendArithmeticTest {
  private static final double NAN = Double.NaN;
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final String name;
  private final int n;
  private LinearAlgebraBackend backend;

  BackendArithmeticTest(String name, int n) {
    this.name = name;
    this.n = n;
  }

  static Stream<Arguments> cases() {
    return TestBackends.names()
        .flatMap(name -> IntStream.of(1, 2, 31, 33, 257).mapToObj(n -> Arguments.of(name, n)));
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

  private Matrix put(double[][] rows) {
    return Matrices.upload(backend, rows);
  }

  private void expect(Matrix actual, double[][] expected) {
    Plain.assertClose(Matrices.download(backend, actual), expected);
  }

  private Matrix slots() {
    return Matrices.upload(backend, new double[] {7, 8, 9});
  }

  /** Returns the middle slot, having checked that its neighbours were left alone. */
  private double middle(Matrix slots) {
    double[] values = Matrices.values(backend, slots);
    assertThat(values).startsWith(7).endsWith(9);
    return values[1];
  }

  @Test
  void allocatesZeros() {
    put(random(n, 3, 1)).close();
    expect(backend.allocate(n, 3), new double[n][3]);
  }

  @Test
  void copies() {
    Matrix copy = backend.allocate(n, 3);
    backend.copy(put(random(n, 3, 1)), copy);
    expect(copy, random(n, 3, 1));
  }

  @Test
  void combinesWhateverTheOutputAliases() {
    double[][] x = random(n, n + 1, 1);
    double[][] y = random(n, n + 1, 2);
    for (double[] factors : new double[][] {{1.5, -0.25}, {1, 1}, {0, 2}, {3, 0}}) {
      for (int output = 0; output < 3; output++) {
        Matrix[] m = {put(x), put(y), put(matrix(n, n + 1, (i, j) -> NAN))};
        backend.combine(factors[0], m[0], factors[1], m[1], m[output]);
        expect(m[output], sum(factors[0], x, factors[1], y));
      }
      Matrix a = put(x);
      backend.combine(factors[0], a, factors[1], a, a);
      expect(a, sum(factors[0], x, factors[1], x));
    }
  }

  @Test
  void addsToTheDiagonalAndMirrors() {
    double[][] x = random(n, n, 1);
    Matrix a = put(x);
    backend.addToDiagonal(0.5, a);
    expect(a, sum(1, x, 0.5, Matrices.identity(n, 1)));
    a = put(withUpper(x, NAN));
    backend.mirrorLower(a);
    expect(a, matrix(n, n, (i, j) -> x[Math.max(i, j)][Math.min(i, j)]));
  }

  @Test
  void multipliesInEveryOrientation() {
    // Square operands would let a wrong flag pass the shape checks, so they are tried too.
    for (int[] shape : new int[][] {{n, 5, 3}, {n, n, 1}, {1, n, 4}, {n, 1, n}, {n, n, n}}) {
      double[][] x = random(shape[0], shape[1], 1);
      double[][] y = random(shape[1], shape[2], 2);
      double[][] z = random(shape[0], shape[2], 3);
      double[][] xy = product(x, y);
      for (Op opA : Op.values()) {
        for (Op opB : Op.values()) {
          Matrix c = put(z);
          backend.gemm(1.5, put(apply(opA, x)), opA, put(apply(opB, y)), opB, -0.5, c);
          expect(c, sum(1.5, xy, -0.5, z));
        }
      }
      Matrix unread = put(matrix(shape[0], shape[2], (i, j) -> NAN));
      backend.gemm(1, put(x), Op.PLAIN, put(y), Op.PLAIN, 0, unread);
      expect(unread, xy);
    }
  }

  @Test
  void updatesOnlyTheLowerTriangle() {
    double[][] z = withUpper(random(n, n, 2), 3);
    for (int depth : new int[] {1, 5, n}) {
      double[][] x = random(n, depth, 1);
      double[][] gram = product(x, apply(Op.TRANSPOSED, x));
      for (Op op : Op.values()) {
        Matrix c = put(z);
        backend.syrk(-2, put(apply(op, x)), op, 0.5, c);
        expect(c, withUpper(sum(-2, gram, 0.5, z), 3));
        Matrix unread = put(matrix(n, n, (i, j) -> i < j ? 3 : NAN));
        backend.syrk(1, put(apply(op, x)), op, 0, unread);
        expect(unread, withUpper(gram, 3));
      }
    }
  }

  @Test
  void multipliesAndSolvesWithoutReadingTheUpperTriangle() {
    double[][] l = Plain.lower(n, 1);
    Matrix lower = put(withUpper(l, NAN));
    for (int columns : new int[] {1, 4, n}) {
      double[][] x = random(n, columns, 2);
      double[][] lx = product(l, x);
      Matrix b = put(x);
      backend.trmm(lower, b);
      expect(b, lx);
      b = put(lx);
      backend.trsm(lower, b);
      expect(b, x);
      b = put(apply(Op.TRANSPOSED, lx));
      backend.trsmRight(lower, b);
      expect(b, apply(Op.TRANSPOSED, x));
    }
  }

  @Test
  void factorsWhateverTheUnits() {
    double[][] l = Plain.lower(n, 1);
    double[][] gram = product(l, apply(Op.TRANSPOSED, l));
    double[] sd = IntStream.range(0, n).mapToDouble(i -> Math.pow(10, 6 * (i % 3) - 6)).toArray();
    Matrix a = put(withUpper(matrix(n, n, (i, j) -> sd[i] * gram[i][j] * sd[j]), NAN));
    Matrix status = slots();
    backend.cholesky(a, status, 1);
    assertThat(middle(status)).isZero();
    double[][] factor = Matrices.download(backend, a);
    Plain.assertClose(matrix(n, n, (i, j) -> i < j ? 0 : factor[i][j] / sd[i]), l);
  }

  @Test
  void reportsAFailedFactorAndGoesOn() {
    for (double bad : new double[] {-1, 0, NAN, INFINITY, -INFINITY}) {
      // A zero is harmless off the diagonal, where the other values all break definiteness.
      for (int column : bad == 0 ? new int[] {n - 1} : new int[] {0, n - 1}) {
        double[][] x = Matrices.identity(n, 1);
        x[n - 1][column] = bad;
        Matrix a = put(x);
        Matrix status = slots();
        backend.cholesky(a, status, 1);
        backend.trsm(a, put(random(n, 2, 1)));
        assertThat(middle(status)).as("%s in column %d", bad, column).isEqualTo(1);
        backend.copy(put(Matrices.identity(n, 4)), a);
        backend.cholesky(a, status, 1);
        assertThat(middle(status)).isZero();
      }
    }
  }

  @Test
  void takesTheTrace() {
    double[][] x = random(n, n, 1);
    Matrix status = slots();
    backend.trace(put(x), status, 1);
    double expected = IntStream.range(0, n).mapToDouble(i -> x[i][i]).sum();
    assertThat(middle(status)).isCloseTo(expected, within(1e-12));
  }

  @Test
  void findsTheLargestDiagonalChangeWhereverItIs() {
    for (int at : new int[] {0, n / 2, n - 1}) {
      double[][] x = matrix(n, n, (i, j) -> i == j ? -4 : 100);
      double[][] y = matrix(n, n, (i, j) -> i == j ? -5 : 0);
      Matrix status = slots();
      y[at][at] = -1;
      backend.diagonalChange(put(x), put(y), status, 1);
      assertThat(middle(status)).isEqualTo(0.75);
      y[at][at] = NAN;
      backend.diagonalChange(put(x), put(y), status, 1);
      assertThat(middle(status)).isNaN();
    }
  }

  @Test
  void centersAndWeighs() {
    double[][] x = random(n, n + 2, 1);
    double[][] mean = random(n, 1, 2);
    Matrix a = put(x);
    backend.center(a, put(mean));
    expect(a, matrix(n, n + 2, (i, j) -> x[i][j] - mean[i][0]));
    a = put(x);
    backend.centerAndWeigh(a, put(mean), put(matrix(1, n + 2, (i, j) -> j % 5)));
    expect(a, matrix(n, n + 2, (i, j) -> Math.sqrt(j % 5) * (x[i][j] - mean[i][0])));
  }

  @Test
  void reducesColumns() {
    for (double[][] x : new double[][][] {random(n, 3, 1), random(3, n, 2)}) {
      Matrix row = put(matrix(1, x[0].length, (i, j) -> NAN));
      backend.columnSquaredNorms(put(x), row);
      expect(row, Plain.columnSums(x, (i, j) -> x[i][j] * x[i][j]));
      backend.columnLogSigmoidSums(put(x), row);
      expect(row, Plain.columnSums(x, (i, j) -> -Math.log(1 + Math.exp(-x[i][j]))));
    }
  }

  @Test
  void takesReciprocals() {
    double[][] x = matrix(n, 3, (i, j) -> (i + 0.5) * (j - 1.25));
    Matrix a = put(x);
    backend.reciprocals(a);
    expect(a, matrix(n, 3, (i, j) -> 1 / x[i][j]));
  }

  @Test
  void sumsLogSigmoidsWithoutOverflow() {
    int rows = 10 * n;
    double[] margins = {-1e4, 1e4, 0, NAN, -INFINITY, INFINITY};
    Matrix row = backend.allocate(1, margins.length);
    backend.columnLogSigmoidSums(put(matrix(rows, margins.length, (i, j) -> margins[j])), row);
    double[] sums = Matrices.values(backend, row);
    assertThat(sums[0]).isEqualTo(-1e4 * rows);
    assertThat(sums[1]).isCloseTo(0, within(1e-300));
    assertThat(sums[2]).isCloseTo(-rows * Math.log(2), within(1e-12 * rows));
    assertThat(sums[3]).isNaN();
    assertThat(sums[4]).isEqualTo(-INFINITY);
    assertThat(sums[5]).isCloseTo(0, within(1e-300));
  }

  @Test
  void touchesOnlyTheColumnsInUse() {
    double[][] x = random(n, 5, 1);
    double[][] l = Plain.lower(n, 2);
    double[][] mean = random(n, 1, 3);
    Matrix a = put(x);
    a.useColumns(2);
    backend.center(a, put(mean));
    backend.trmm(put(l), a);
    backend.combine(1, a, 1, a, a);
    Matrix gram = backend.allocate(n, n);
    backend.syrk(1, a, Op.PLAIN, 0, gram);
    Matrix wide = put(x);
    wide.useColumns(2);
    backend.gemm(1, put(l), Op.PLAIN, a, Op.PLAIN, 0, wide);
    double[][] head = product(l, matrix(n, 2, (i, j) -> 2 * (x[i][j] - mean[i][0])));
    double[][] twice = product(l, head);
    expect(gram, withUpper(product(head, apply(Op.TRANSPOSED, head)), 0));
    a.useColumns(5);
    expect(a, matrix(n, 5, (i, j) -> j < 2 ? head[i][j] : x[i][j]));
    wide.useColumns(5);
    expect(wide, matrix(n, 5, (i, j) -> j < 2 ? twice[i][j] : x[i][j]));
  }
}
