package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Slow;
import org.vbam.core.Outcome;
import org.vbam.survey.Problem;
import org.vbam.survey.Trial;

/** Calibrations whose posterior has parts that a least-squares fit does not lead to. */
class CalibrationModesTest {
  @TempDir Path directory;

  private static void assertRight(String caseName) {
    Trial trial = Problem.named(caseName).run(Exact.SEED + 1);
    assertThat(trial.grade()).as("%s", trial).isEqualTo(Trial.Grade.RIGHT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"leverage-outliers", "robust-decay"})
  void aRobustLikelihoodGetsTheModeThatRejectsTheOutliers(String caseName) {
    assertRight(caseName);
  }

  @Slow
  @Test
  void anUnidentifiedRidgeIsSampledUpToItsBounds() {
    assertRight("scaling-factors");
  }

  /**
   * Two series measure one level as 0 and as 10, each with a sigma of its own. By symmetry the mean
   * is 5; each mode is within 0.02 of its series, so the sd is 5 too.
   */
  @Test
  void eachOfTwoContradictorySeriesGetsItsMode() {
    List<String> observations =
        Stream.concat(
                Stream.of("series,value"),
                IntStream.range(0, 24)
                    .mapToObj(
                        i ->
                            (i % 2 == 0 ? "a," : "b,")
                                + (10 * (i % 2) + (i % 4 < 2 ? 0.02 : -0.02))))
            .toList();
    List<String> priors =
        List.of("level,normal(5, 20)", "sigma.a,lognormal(0, 3)", "sigma.b,lognormal(0, 3)");
    try (Result result =
        Simulators.configure(
                new Simulators.Formula(1, (x, row) -> x[0]), directory, priors, observations)
            .set("initial", new double[] {0.1, 1, 1})
            .build()
            .run()) {
      assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.CONVERGED);
      Fixtures.assertMean(Fixtures.chains(result.draws(), 1), 5, 5);
    }
  }

  private static double sumDecays(double firstRate, double secondRate, int row) {
    double time = 0.2 + 4.8 * row / 11;
    return Math.exp(-firstRate * time) + Math.exp(-secondRate * time);
  }

  /**
   * The rates 0.5 and 3 can be exchanged, so the first has the mean 1.75 and the sd 1.25. With a
   * {@code unit} of 4 for the second, no swap of the parameters leads from one mode to the other.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void approximateDrawsHaveBothModes(int unit) {
    List<String> observations =
        Stream.concat(
                Stream.of("value,sd"),
                IntStream.range(0, 12).mapToObj(row -> sumDecays(0.5, 3, row) + ",0.01"))
            .toList();
    for (long seed = Exact.SEED; seed < Exact.SEED + 4; seed++) {
      try (Result result =
          Simulators.configure(
                  new Simulators.Formula(2, (x, row) -> sumDecays(x[0], unit * x[1], row)),
                  directory,
                  List.of("k1,uniform(0, 10)", "k2,uniform(0, " + 8 / unit + ")"),
                  observations)
              .seed(seed)
              .set("approximate", true)
              .set("max-evaluations", 500)
              .build()
              .run()) {
        assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.APPROXIMATE);
        // The tolerance of approximate draws, and 4.5 standard errors of their 4,000.
        assertThat(result.mean()[0]).isCloseTo(1.75, within(1.25 * (0.1 + 4.5 / Math.sqrt(4000))));
      }
    }
  }
}
