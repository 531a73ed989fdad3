package org.vbam.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.vbam.map.States;

class FitScheduleTest {
  private final FitSchedule schedule = new FitSchedule();

  private static States distinct(int count) {
    return States.ofRows(IntStream.range(0, 2 * count).asDoubleStream().toArray(), 1);
  }

  @Test
  void aFitThatDidNotPayIsRepeatedAfterTwoWindowsOrWithTwiceTheStates() {
    assertThat(schedule.wantsFit(0, distinct(10))).isTrue();
    schedule.fitted(4, 100, false, false);
    assertThat(IntStream.range(5, 9).filter(window -> schedule.wantsFit(window, distinct(150))))
        .containsExactly(7, 8);
    assertThat(schedule.wantsFit(5, distinct(201))).isTrue();
    schedule.fitted(5, 201, false, true);
    assertThat(schedule.wantsFit(6, distinct(10))).isTrue();
  }

  @Test
  void aSearchThatIsPassedOverStaysDue() {
    assertThat(schedule.allowsSearch(0)).isFalse();
    schedule.fitted(1, 100, true, true);
    assertThat(schedule.allowsSearch(2)).isFalse();
    schedule.fitted(3, 100, false, true);
    assertThat(schedule.allowsSearch(4)).isTrue();
  }
}
