package org.vbam.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.vbam.survey.Trial.Grade;

class ComparisonTest {
  private static final List<Trial> BEFORE = List.of(right("a", 100), right("b", 100));

  private static Trial right(String target, double evaluations) {
    return new Trial(target, 1, Grade.RIGHT, evaluations, 1, "");
  }

  private static List<String> regressions(Trial... now) {
    return new Comparison(List.of(now), BEFORE).regressions();
  }

  @Test
  void aSmallChangePasses() {
    List<Trial> now = List.of(right("a", 125), right("b", 80));
    assertThat(new Comparison(now, BEFORE).meanRatio()).isCloseTo(1, within(1e-12));
    assertThat(new Comparison(now, BEFORE).regressions()).isEmpty();
  }

  @Test
  void eachKindOfRegressionFails() {
    assertThat(regressions(right("a", 140), right("b", 50)))
        .singleElement()
        .asString()
        .startsWith("a ");
    assertThat(regressions(right("a", 110), right("b", 110)))
        .singleElement()
        .asString()
        .contains("mean");
    assertThat(regressions(right("a", 100), new Trial("b", 1, Grade.WRONG, 100, 1, "")))
        .containsExactly("More runs are wrong.");
    assertThat(regressions(right("a", 100), Trial.unfinished("b", 1, 9, "timed out")))
        .containsExactly("More runs are refused.");
  }

  @Test
  void aTrialSurvivesItsLine() {
    Trial trial = Trial.unfinished("b", 3, 9, "");
    assertThat(Trial.parse(trial.toString())).isEqualTo(trial);
  }
}
