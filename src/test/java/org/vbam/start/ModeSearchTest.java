package org.vbam.start;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.bench.Shapes;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;

class ModeSearchTest {
  private final LinearAlgebraBackend host = Backends.openHost();

  @AfterEach
  void close() {
    host.close();
  }

  /** The known mode is at 0. Another is at 20, and a hill without mass at −20. */
  private static double density(double[] x) {
    double centre = 20 * Math.max(-1, Math.min(1, Math.rint(x[0] / 20)));
    return Shapes.normal(x[0], centre, 1) - (centre < 0 ? 9 : 0);
  }

  private static EvaluatedPoint at(double x) {
    return new EvaluatedPoint(new double[] {x}, density(new double[] {x}));
  }

  /** The higher of the two points is looked into first. */
  @ParameterizedTest
  @CsvSource({"21, -25", "26, -20.5"})
  void aFindRenewsTheWholeAllowanceWhicheverClimbMadeIt(double towardsMode, double towardsHill) {
    WhiteningBasis unit = WhiteningBasis.ofFactor(new double[][] {{1}});
    Mode known = new Mode(new GaussianApproximation(at(0), unit, 0).weighed(), host);
    Probe probe = new DirectProbe(ModeSearchTest::density);
    ModeSearch search = new ModeSearch(probe, host, List.of(known), 0, 1);
    search.follow(List.of(at(towardsMode), at(towardsHill)), 5000);
    assertThat(search.all()).hasSize(2);
    assertThat(search.allowanceLeft()).isEqualTo(5000);
  }

  @Test
  void aMissingPointIsNoValleyButALowOneIs() {
    DoubleFunction<Probe> holed =
        value -> new DirectProbe(x -> Math.abs(x[0] - 1) < 0.05 ? value : density(x));
    assertThat(Ridges.pass(holed.apply(Double.NaN), at(0), at(2)).depth()).isZero();
    assertThat(Ridges.pass(holed.apply(-50), at(0), at(2)).depth()).isGreaterThan(40);
  }

  /** The expected hills, w (n − 1) / (n − w − 2), are 3.48, 4.83 and 4.12. */
  @ParameterizedTest
  @CsvSource({
    "30, 2, 0, true",
    "30, 3, 0, false",
    "170, 3, 0, true",
    "30, 3, 1, false",
    "30, 3, 2, true"
  })
  void aSearchSettlesOnceFewHillsAreLeftOrPopulationsAgree(
      int climbs, int lesser, int confirmations, boolean settled) {
    assertThat(new SearchRecord(climbs, 1, lesser, 2, confirmations).isSettled())
        .isEqualTo(settled);
  }
}
