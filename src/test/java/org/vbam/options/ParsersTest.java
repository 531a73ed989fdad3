package org.vbam.options;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParsersTest {
  @Test
  void everySpellingOfATimeGivesItsSeconds() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      int t = 1 + random.nextInt(1_000_000);
      Object[] parts = {t / 86_400, t / 3600 % 24, t / 60 % 60, t % 60, t / 3600, t};
      for (String form :
          new String[] {
            "%d-%02d:%02d:%02d",
            "%5$d:%3$02d:%4$02d",
            "%dd%dh%dm%ds",
            "%d days %d Hours %d min %d sec",
            "%6$d",
            "%6$d.0",
            "%6$de3ms"
          }) {
        String text = String.format(Locale.ROOT, form, parts);
        assertThat(Math.round(Parsers.toSeconds(text))).as(text).isEqualTo(t);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "0", "0:00:00", "-1", "1:30", "1h30", "1:60:00", "h", "2 weeks", "nan"})
  void anAmbiguousOrEmptyTimeIsRefused(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> Parsers.toSeconds(text));
  }
}
