package org.vbam.random;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RandomStreamTest {
  @Test
  void isSplitMixAsTheJdkHasIt() {
    RandomStream stream = new RandomStream(5, 2);
    stream.seekOthers(77);
    SplittableRandom jdk = new SplittableRandom(stream.origin(77, 2));
    for (int i = 0; i < 1000; i++) {
      assertThat(stream.nextLong()).isEqualTo(jdk.nextLong());
    }
  }

  /** Pearson's test on cells that narrow towards both tails, with a false alarm once in 100,000. */
  private static void assertFollows(ContinuousDistribution exact, double[] values) {
    double[] edges =
        IntStream.rangeClosed(-44, 44)
            .mapToDouble(k -> exact.inverseCumulativeProbability(1 / (1 + Math.exp(-k / 4.0))))
            .toArray();
    long[] counts = new long[edges.length + 1];
    Arrays.stream(values).forEach(x -> counts[Math.abs(Arrays.binarySearch(edges, x) + 1)]++);
    double statistic = 0;
    for (int k = 0; k < counts.length; k++) {
      double above = k == edges.length ? 1 : exact.cumulativeProbability(edges[k]);
      double expected =
          values.length * (above - (k == 0 ? 0 : exact.cumulativeProbability(edges[k - 1])));
      statistic += Math.pow(counts[k] - expected, 2) / expected;
    }
    assertThat(ChiSquaredDistribution.of(edges.length).survivalProbability(statistic))
        .isGreaterThan(1e-5);
  }

  @Test
  void normalsAreNormalFarIntoTheTails() {
    RandomStream stream = new RandomStream(1, 0);
    double[] values = new double[10_000_000];
    for (int step = 0; step < values.length / 100; step++) {
      stream.normals(step, values, 100 * step, 100);
    }
    assertFollows(NormalDistribution.of(0, 1), values);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.7, 2, 4, 504})
  void chiSquaredIsChiSquared(double degrees) {
    RandomStream stream = new RandomStream(1, 0);
    double[] values = new double[2_000_000];
    for (int step = 0; step < values.length; step++) {
      stream.seekOthers(step);
      values[step] = stream.nextChiSquared(degrees);
    }
    assertFollows(ChiSquaredDistribution.of(degrees), values);
  }

  @Test
  void noTwoSeedsChainsStepsOrUsesShareNumbers() {
    Set<Double> seen = new HashSet<>();
    for (int seed = 0; seed < 20; seed++) {
      for (int chain = -1; chain < 19; chain++) {
        RandomStream stream = new RandomStream(seed, chain);
        for (int step = -10; step < 10; step++) {
          seen.add(stream.acceptanceUniform(step));
          stream.seekOthers(step);
          seen.add(stream.nextDouble());
        }
      }
    }
    assertThat(seen).hasSize(2 * 20 * 20 * 20);
  }

  /** Each statistic is standard normal; together they raise a false alarm once in 30,000. */
  @Test
  void neighbouringStepsChainsAndUsesAreUncorrelated() {
    RandomStream one = new RandomStream(1, 0);
    RandomStream two = new RandomStream(1, 1);
    int n = 200_000;
    double[] z = new double[4];
    double[] sums = new double[5];
    for (int step = 0; step < n; step++) {
      one.normals(step, z, 0, 2);
      one.normals(step + 1, z, 2, 1);
      two.normals(step, z, 3, 1);
      sums[0] += (z[0] * z[0] - 1) / Math.sqrt(2);
      sums[1] += z[0] * z[1];
      sums[2] += z[0] * z[2];
      sums[3] += z[0] * z[3];
      sums[4] += z[0] * (one.acceptanceUniform(step) - 0.5) * Math.sqrt(12);
    }
    for (double sum : sums) {
      assertThat(Math.abs(sum) / Math.sqrt(n)).isLessThan(4.5);
    }
  }
}
