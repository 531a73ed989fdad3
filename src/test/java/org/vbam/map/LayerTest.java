package org.vbam.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.bench.Shapes;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;

class LayerTest {
  private static Layer layer(int kind, int d, Random random) {
    return kind == 0
        ? RandomMaps.marginals(d, random)
        : kind == 1
            ? RandomMaps.linear(d, random)
            : kind == 2 ? RandomMaps.conditionals(d, random) : RandomMaps.splines(d, random);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void itsJacobianIsThatOfFiniteDifferences(int kind) {
    Random random = new Random(kind);
    for (int trial = 0; trial < 100; trial++) {
      int d = random.nextInt(2, 7);
      Layer layer = layer(kind, d, random);
      double[] x = random.doubles(d, -3, 3).toArray();
      DMatrixRMaj slopes = new DMatrixRMaj(d, d);
      for (int j = 0; j < 2 * d; j++) {
        double step = j < d ? 1e-6 : -1e-6;
        double[] moved = x.clone();
        moved[j % d] += step;
        layer.forward(moved);
        for (int i = 0; i < d; i++) {
          slopes.add(i, j % d, moved[i] / (2 * step));
        }
      }
      double expected = Math.log(Math.abs(CommonOps_DDRM.det(slopes)));
      assertThat(layer.forward(x)).isCloseTo(expected, within(1e-5));
      assertThat(layer.inverse(x)).isCloseTo(expected, within(1e-5));
    }
  }

  @Test
  void aStoredChartInverts() {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      int d = random.nextInt(2, 30);
      TransportMap map = RandomMaps.map(d, random);
      double[] x = random.doubles(d, -4, 4).toArray();
      double[] y = x.clone();
      map.forward(y);
      assertThat(y).isNotEqualTo(x);
      TransportMap.read(DoubleBuffer.wrap(map.table()), d).inverse(y);
      assertThat(y).containsExactly(x, within(1e-9));
    }
  }

  /** Importance sampling from a wide normal; the tolerance is 4.5 standard errors. */
  @Test
  void aApproximationIsNormalised() {
    Approximation approximation =
        new Approximation(RandomMaps.mixture(2, 3, 2), new double[2], Matrices.identity(2, 1));
    Random random = new Random(3);
    int n = 200_000;
    double[][] points =
        Stream.generate(() -> new double[] {random.nextGaussian(0, 8), random.nextGaussian(0, 8)})
            .limit(n)
            .toArray(double[][]::new);
    try (LinearAlgebraBackend host = Backends.openHost()) {
      double[] weights =
          approximation.logDensity(
              States.ofRows(new double[0], 2).with(points, new double[n]),
              Double.POSITIVE_INFINITY,
              host);
      Arrays.setAll(
          weights,
          k ->
              Math.exp(
                  weights[k]
                      - Shapes.normal(points[k][0], 0, 8)
                      - Shapes.normal(points[k][1], 0, 8)));
      assertThat(States.mean(weights))
          .isCloseTo(1, within(4.5 * Math.sqrt(States.variance(weights) / n)));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4})
  void aStoredMixtureKeepsItsModes(int maps) {
    MapMixture mixture = RandomMaps.mixture(3, maps, maps);
    MapMixture read = MapMixture.read(DoubleBuffer.wrap(mixture.table()), 3);
    assertThat(read.modes()).isEqualTo(mixture.modes());
    assertThat(read.modeCount()).isEqualTo(Math.min(maps, 2));
    assertThat(read.table()).isEqualTo(mixture.table());
  }
}
