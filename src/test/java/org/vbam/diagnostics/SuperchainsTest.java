package org.vbam.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.draws.DrawStore;

class SuperchainsTest {
  /** The values are arviz_stats 1.3.3's rhat_nested with method="identity". */
  @ParameterizedTest
  @CsvSource({
    "12, 7, 3, 1.1020017186171303",
    "64, 1, 8, 1.4766617151849024",
    "6, 30, 6, 1.2468090367057223"
  })
  void nestedRhatAgreesWithArviz(int count, int length, int superchains, double expected) {
    double[][] chains = new double[count][length];
    for (int k = 0; k < count * length; k++) {
      int c = k / length;
      chains[c][k % length] =
          Math.sin((double) k * k) + 0.3 * (c % superchains) + 0.1 * Math.cos(c);
    }
    assertThat(Convergence.rhatNested(chains, superchains)).isCloseTo(expected, within(1e-12));
  }

  /**
   * Returns R-hat for 1,024 autoregressions of 40 draws, each shifted by its chain and its draw.
   */
  private static double rhat(int superchains, double rho, DoubleBinaryOperator shift) {
    Random random = new Random(1);
    try (DrawStore draws = DrawStore.inMemory(List.of("x"), 1024)) {
      draws.setSuperchains(superchains);
      for (int c = 0; c < 1024; c++) {
        double x = random.nextGaussian();
        for (int k = 0; k < 40; k++) {
          x = rho * x + Math.sqrt(1 - rho * rho) * random.nextGaussian();
          draws.append(c, new double[] {x + shift.applyAsDouble(c, k)}, 0);
        }
      }
      return Summary.of(draws, 1).maxRhat();
    }
  }

  @Test
  void shortChainsPassOnlyAsSuperchainsAndOnlyIfNothingIsWrong() {
    assertThat(rhat(32, 0.4, (c, k) -> 0)).isLessThan(1.01);
    assertThat(rhat(0, 0.4, (c, k) -> 0)).isGreaterThan(1.02);
    assertThat(rhat(32, 0.4, (c, k) -> c % 32 < 16 ? 0.4 : 0))
        .as("starts remembered")
        .isGreaterThan(1.01);
    assertThat(rhat(32, 0.4, (c, k) -> 0.8 * k / 40)).as("a common drift").isGreaterThan(1.01);
    assertThat(rhat(32, 0.4, (c, k) -> c < 512 ? 0.4 : 0)).as("lasting places").isGreaterThan(1.01);
    assertThat(rhat(32, 0.4, (c, k) -> c < 10 ? 50 : 0)).as("1% elsewhere").isGreaterThan(1.01);
    assertThat(rhat(32, 0.9, (c, k) -> 0)).as("chains that hardly move").isGreaterThan(1.01);
  }
}
