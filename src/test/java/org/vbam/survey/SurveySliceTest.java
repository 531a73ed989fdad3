package org.vbam.survey;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.vbam.Slow;
import org.vbam.run.Exact;

/** A slice of the survey, which fails when the sampler gets wrong or dearer. */
class SurveySliceTest {
  /** The survey's median evaluations, of targets on which no seed needs twice as many. */
  private static final Map<String, Integer> MEDIANS =
      Map.ofEntries(
          Map.entry("one-rate", 2_000),
          Map.entry("arma", 2_500),
          Map.entry("incomes-undeclared", 4_400),
          Map.entry("solver-noise-1e-6", 5_600),
          Map.entry("sentinel", 2_100),
          Map.entry("equal-bounds", 2_000),
          Map.entry("periodic-angle", 5_600),
          Map.entry("period-alias", 11_000),
          Map.entry("shape-banana", 20_800),
          Map.entry("shape-funnel-10", 30_400),
          Map.entry("shape-twins-10", 15_500),
          Map.entry("shape-narrow-and-wide", 13_700));

  @Slow
  @Test
  void everyRunIsRightAndCostsAboutWhatItDid() {
    double logRatios = 0;
    for (Map.Entry<String, Integer> target : MEDIANS.entrySet()) {
      Trial trial = Problem.named(target.getKey()).run(Exact.SEED);
      assertThat(trial.grade()).as("%s", trial).isEqualTo(Trial.Grade.RIGHT);
      assertThat(trial.evaluations()).as("%s", trial).isLessThan(2.0 * target.getValue());
      logRatios += Math.log(trial.evaluations() / target.getValue());
    }
    // From seed to seed this varies by about 4%.
    assertThat(Math.exp(logRatios / MEDIANS.size())).isLessThan(1.15);
  }
}
