package org.vbam.plan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The default limit on draws. */
class ScheduleTest {
  private static final long LIMIT = 50_000;

  /** Returns the steps that may still be made after a check that fell short. */
  private static long room(long made, long limit, double shortfall, double own) {
    long next = Schedule.nextCheck(made, limit, shortfall, own);
    return Math.min(next, Schedule.lastStep(next, limit)) - made;
  }

  @Test
  void theDrawsAreCheckedAtTheLimit() {
    assertThat(room(LIMIT - 10, LIMIT, 5, 5)).isEqualTo(10);
  }

  @Test
  void aRunThatIsNearlyDoneGoesOnToTwiceTheLimit() {
    assertThat(room(LIMIT, LIMIT, 6, 1.001)).isBetween(7500L, 7501L);
    assertThat(room(2 * LIMIT - 10, LIMIT, 6, 1.001)).isNotPositive();
  }

  @ParameterizedTest
  @CsvSource({"5, 5", "1.5, 0.9"})
  void oneThatIsFarOffOrOnlyCautiousEndsThere(double shortfall, double own) {
    assertThat(room(LIMIT, LIMIT, shortfall, own)).isZero();
  }

  @Test
  void withoutALimitTheDrawsAtMostDouble() {
    assertThat(room(LIMIT, Long.MAX_VALUE, 5, 5)).isEqualTo(LIMIT);
  }
}
