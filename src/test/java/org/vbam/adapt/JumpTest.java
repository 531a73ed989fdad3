package org.vbam.adapt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Fixtures;
import org.vbam.map.MapMixture;
import org.vbam.map.RandomMaps;
import org.vbam.random.RandomStream;

/**
 * Starts independent chains at exact draws of a standard normal, each with a label drawn as the
 * mixture says, and makes jumps and steps behind arbitrary maps. Each statistic is then standard
 * normal.
 */
class JumpTest {
  private static final int CHAINS = 30_000;

  @ParameterizedTest
  @CsvSource({"1, true", "3, true", "1, false", "3, false"})
  void theTargetStaysOnlyWithTheDeterminants(int maps, boolean determinants) {
    MapMixture mixture = RandomMaps.mixture(2, maps, 4);
    Random exact = new Random(1);
    RandomStream random = new RandomStream(1, 0);
    double[] sums = new double[4];
    for (int chain = 0; chain < CHAINS; chain++) {
      double[] x = {exact.nextGaussian(), exact.nextGaussian()};
      MappedState state = new MappedState();
      state.place(mixture, x, mixture.drawLabel(x, exact.nextDouble()));
      for (int step = 0; step < 12; step++) {
        random.seekOthers(12L * chain + step);
        double size = state.drawLabel(random) ? 0 : 0.7;
        double[] candidate = new double[2];
        double[] y = state.of(x);
        Arrays.setAll(state.trial(candidate), i -> y[i] + size * exact.nextGaussian());
        double hastings = state.locate(x, candidate);
        if (Math.log(exact.nextDouble())
            < Fixtures.normal(candidate) - Fixtures.normal(x) + (determinants ? hastings : 0)) {
          x = candidate;
          state.accept();
        }
      }
      for (int i = 0; i < 2; i++) {
        sums[i] += x[i];
        sums[2 + i] += (x[i] * x[i] - 1) / Math.sqrt(2);
      }
    }
    double worst = Arrays.stream(sums).map(Math::abs).max().orElseThrow() / Math.sqrt(CHAINS);
    assertThat(worst < 4.5).as("the worst statistic is %s", worst).isEqualTo(determinants);
  }
}
