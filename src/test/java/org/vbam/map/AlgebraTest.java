package org.vbam.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;

/** The fits' arithmetic, at lengths that stretches and blocks do not divide. */
class AlgebraTest {
  private final Random random = new Random(Long.getLong("vbam.seed", 1));
  private final LinearAlgebraBackend host = Backends.openHost();
  private final Algebra algebra = new Algebra(host);

  @AfterEach
  void close() {
    host.close();
  }

  private double[][] random(int rows, int length) {
    return Stream.generate(() -> random.doubles(length, -1, 1).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  private static RealMatrix of(double[]... rows) {
    return MatrixUtils.createRealMatrix(rows);
  }

  private static void assertClose(double[][] actual, RealMatrix expected) {
    assertThat(of(actual).subtract(expected).getFrobeniusNorm()).isLessThan(1e-8);
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 3", "3, 2, 1001", "25, 40, 1603", "260, 7, 2311"})
  void productsAndSolutionsAreThoseOfAnotherLibrary(int rows, int others, int length) {
    double[][] a = random(rows, length);
    double[][] b = random(others, length);
    double[][] small = random(others, rows);
    RealMatrix square = of(a).multiplyTransposed(of(a));
    assertClose(algebra.products(a, a, 1), square);
    assertClose(algebra.products(a, b, 2), of(a).multiplyTransposed(of(b)).scalarMultiply(2));
    assertClose(algebra.times(small, a), of(small).multiply(of(a)));
    double[][] lower = algebra.cholesky(square.getData()).orElseThrow();
    assertClose(algebra.solve(lower, a), MatrixUtils.inverse(of(lower)).multiply(of(a)));
    for (int i = 0; i < rows; i++) {
      square.multiplyEntry(i, i, 1.1);
    }
    assertClose(
        new double[][] {algebra.ridge(a, b[0], 0.1).orElseThrow()},
        of(MatrixUtils.inverse(square).operate(of(a).operate(b[0]))));
  }

  @Test
  void anExactFitOfAnySizeIsFoundAndAVariableOfZerosIsNot() {
    double[][] a = random(2, 50);
    for (double size : new double[] {0, 1, 1e100}) {
      double[] response = Arrays.stream(a[1]).map(value -> size * value).toArray();
      assertThat(algebra.ridge(a, response, 0).orElseThrow())
          .containsExactly(new double[] {0, size}, within(1e-12 * size));
    }
    assertThat(algebra.ridge(new double[][] {a[0], new double[50]}, a[1], 0.1)).isEmpty();
  }

  @Test
  void rankedValuesAreThoseOfASort() {
    double[] odd = {Double.NaN, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, -0.0, 0, 1};
    for (int n = 1; n < 200; n++) {
      double[] values =
          random.doubles(n).map(u -> u < 0.5 ? odd[random.nextInt(odd.length)] : u - 0.7).toArray();
      double[] sorted = Arrays.stream(values).sorted().toArray();
      int[] places = random.ints(3, 0, n).toArray();
      assertThat(Arrays.toString(States.ranked(values, places)))
          .isEqualTo(Arrays.toString(Arrays.stream(places).mapToDouble(k -> sorted[k]).toArray()));
    }
  }
}
