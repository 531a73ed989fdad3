package org.vbam.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SortedDrawsTest {
  /** Mixes ties, infinities, all magnitudes, and clusters that differ only in their last bits. */
  private static double drawValue(SplittableRandom random) {
    return switch (random.nextInt(6)) {
      case 0 -> random.nextInt(-2, 3);
      case 1 -> 1e9 + Math.ulp(1e9) * random.nextInt(1000);
      case 2 -> -1e-9 * (1 + 1e-10 * random.nextDouble());
      case 3 -> Math.scalb(random.nextDouble(-1, 1), random.nextInt(-1070, 1100));
      default -> random.nextDouble(-1, 1);
    };
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 255, 256, 5000})
  void ranksAsTheJdksSortDoes(int count) {
    SplittableRandom random = new SplittableRandom(count);
    for (int trial = 0; trial < 20; trial++) {
      double[] values = IntStream.range(0, count).mapToDouble(i -> drawValue(random)).toArray();
      double[] scores = SortedDraws.of(values).normalScores(count);
      double[] sorted = Arrays.stream(values).sorted().toArray();
      double[] expected = SortedDraws.of(sorted).normalScores(count);
      assertThat(expected).isSorted();
      assertThat(Arrays.stream(expected).distinct().count())
          .isEqualTo(Arrays.stream(sorted).map(value -> value + 0.0).distinct().count());
      assertThat(scores)
          .isEqualTo(
              Arrays.stream(values).map(x -> expected[Arrays.binarySearch(sorted, x)]).toArray());
    }
  }
}
