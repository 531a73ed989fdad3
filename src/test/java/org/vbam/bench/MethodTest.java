package org.vbam.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.EfficiencySuite.Estimate;
import org.vbam.targets.Gaussian;

/** The arithmetic between a clock and a table, on made-up times. */
class MethodTest {
  @Test
  void aRateComesFromWarmRunsOfTheWantedLength() {
    long[] calls = {0, 0};
    TimedWork trial =
        new TimedWork(
            50,
            units -> {
              calls[1] = units;
              return calls[0]++ == 0 ? 0.9 : 1e-3 * (double) units;
            });
    double[] rates = Rounds.rates(Map.of("a", trial), 0.5, 3).get("a");
    assertThat(rates).containsExactly(new double[] {50_000, 50_000, 50_000}, within(1e-6));
    assertThat(calls[1]).isEqualTo(500);
  }

  @Test
  void sizingEndsOnAClockThatStandsStill() {
    assertThat(new TimedWork(1, units -> 0).unitsFor(1, 1)).isBetween(1L, (long) Integer.MAX_VALUE);
  }

  @Test
  void casesTakeTurnsAndRatiosStayWithinARound() {
    AtomicLong clock = new AtomicLong();
    Map<String, DoubleSupplier> cases = new LinkedHashMap<>();
    cases.put("a", clock::incrementAndGet);
    cases.put("b", clock::incrementAndGet);
    Map<String, double[]> values = Rounds.interleave(cases, 3);
    assertThat(values.get("a")).containsExactly(1, 3, 5);
    assertThat(Spread.ratio(values.get("b"), values.get("a"), 15))
        .isEqualTo(new Spread(20, 18, 30, 3));
    assertThat(Spread.of(9, 1, 2, 4).median()).isEqualTo(3);
  }

  @Test
  void aTrialClaimsTheStepsThatTheTargetSaw() {
    AtomicLong calls = new AtomicLong();
    Target counted =
        new Target() {
          @Override
          public int dimension() {
            return 2;
          }

          @Override
          public double logDensity(double[] x) {
            calls.incrementAndGet();
            return -x[0] * x[0] - x[1] * x[1];
          }
        };
    Sampler.Builder sampler =
        Sampler.builder(counted).method("vbam").backend("ejml").chains(3).seed(1);
    for (TimedWork trial :
        List.of(TimedWork.adapting(sampler, 3, 100), TimedWork.halves(sampler, 3, 100))) {
      trial.rate(2);
      long shorter = calls.getAndSet(0);
      trial.rate(7);
      assertThat((double) (calls.getAndSet(0) - shorter)).isEqualTo(5 * trial.work());
    }
  }

  @Test
  void theCrossoverNamesBothBackendsAndBothSizes() {
    assertThat(BackendSuite.crossover(new TreeMap<>(Map.of(50, "a", 100, "a", 200, "b", 500, "b"))))
        .isEqualTo("crossover: b overtakes a between d = 100 and 200.");
    assertThat(BackendSuite.crossover(new TreeMap<>(Map.of(50, "a", 100, "a"))))
        .isEqualTo("no crossover: a is the fastest at d = 50 to 100.");
  }

  @Test
  void theFitRecoversAPower() {
    assertThat(ScalingSuite.exponent(List.of(4, 9, 100), new double[] {56, 189, 7000}))
        .isCloseTo(1.5, within(1e-12));
  }

  @Test
  void standardErrorsCarryOverToARatio() {
    assertThat(Estimate.of(new double[] {7, 13})).isEqualTo(new Estimate(10, 3));
    Estimate ratio = new Estimate(10, 3).over(new Estimate(5, 2));
    assertThat(ratio.mean()).isEqualTo(2);
    assertThat(ratio.error()).isCloseTo(1, within(1e-12));
  }

  @Test
  void theRescaledGaussianSpansTwelveOrders() {
    Gaussian rescaled =
        EfficiencySuite.rescaled(new Gaussian(new double[2], new double[][] {{4, 1}, {1, 9}}));
    assertThat(rescaled.mean()[0]).isCloseTo(50e-6, within(1e-18));
    assertThat(rescaled.mean()[1]).isCloseTo(50e6, within(1e-6));
    assertThat(rescaled.covariance()[0][1]).isCloseTo(1, within(1e-12));
    assertThat(rescaled.covariance()[1][1]).isCloseTo(9e12, within(1.0));
  }

  @Test
  void aBaselineThatHasNotConvergedIsMarked() {
    ResultTable sheet = new ResultTable("ess", "a title");
    List<RunEfficiency> auto = List.of(new RunEfficiency(123_456, 1.001, 1e6, 2));
    EssSuite.tabulate(sheet.row("auto", 3), auto, List.of());
    EssSuite.tabulate(sheet.row("a,b", 3), List.of(new RunEfficiency(8, 1.5, 2e6, 4)), auto);
    assertThat(sheet.toString())
        .isEqualTo(
            """
            ess: a title
              case  d  ESS/s   ESS      R-hat  evaluations  seconds  auto over this
              auto  3  61,700  123,000  1.001  1,000,000    2
              a,b   3  2       8        1.5    2,000,000    4        30,900          \
            1 of 1 not converged: ESS is only an upper bound
            """);
    assertThat(sheet.toCsv())
        .startsWith("ess,auto,3,ESS/s,61728.0,61728.0,61728.0,1,\n")
        .contains("ess,\"a,b\",3,auto over this,30864.0,30864.0,30864.0,1,1 of 1 not converged");
  }
}
