package org.vbam.start;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Test;

/** On a line with a known standard normal at 0, and a narrower hill at 8 that is not known. */
class TrialTest {
  private final Probe probe = new DirectProbe(x -> at(x[0]).f());

  private static EvaluatedPoint at(double x) {
    return new EvaluatedPoint(new double[] {x}, Math.max(-x * x / 2, -2 * (x - 8) * (x - 8) - 1));
  }

  private static Trial from(double x) {
    return new Trial(
        at(x),
        () -> WhiteningBasis.ofFactor(new double[][] {{1}}),
        Optional.of(point -> point.x()[0] * point.x()[0] / 2 / -point.f()));
  }

  @Test
  void aClimbIsSurprisingOnTheOtherHillAndNotOnTheKnownOne() {
    assertThat(from(14).isSurprisingAt(at(10))).isTrue();
    assertThat(from(14).isSurprisingAt(at(2))).isFalse();
  }

  @Test
  void aStepAcrossTheOtherHillIsTakenBack() {
    assertThat(from(14).onTheWayTo(at(2), probe).orElseThrow().point().x()).containsExactly(8);
  }

  @Test
  void aClimbOnTheKnownHillCostsNothingMore() {
    long before = probe.remaining();
    assertThat(from(-14).onTheWayTo(at(-2), probe)).isEmpty();
    assertThat(probe.remaining()).isEqualTo(before);
  }
}
