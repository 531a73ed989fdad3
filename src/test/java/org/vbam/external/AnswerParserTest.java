package org.vbam.external;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;

class AnswerParserTest {
  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Each trial is one program. Its first answer has round numbers, as at an initial point. */
  @Test
  void aProgramIsReadAsMeantOrRefused() {
    Random random = new Random(1);
    for (int trial = 0; trial < 1000; trial++) {
      int derived = random.nextInt(4);
      boolean declared = derived > 0 && random.nextBoolean();
      boolean comma = random.nextBoolean();
      String separator = pick(random, List.of(" ", "\t", "\n", ",", ", ", ";"));
      String format = pick(random, List.of("%.6f", "%.5e", "%s"));
      // Whole numbers without a mark would make "1,2,3" unreadable with any count.
      boolean bare = format.equals("%s") && !(comma && separator.equals(","));
      AnswerParser parser = new AnswerParser(1, declared ? derived : 0);
      int count = declared ? derived : -1;
      boolean right = true;
      try {
        for (int call = 0; call < 30; call++) {
          String[] words = new String[1 + derived];
          for (int k = 0; k < words.length; k++) {
            double value = call == 0 ? random.nextInt(-4, 5) / 2.0 : 30 * random.nextGaussian();
            words[k] =
                String.format(Locale.ROOT, format, value).replaceAll("\\.0$", bare ? "" : "$0");
          }
          String text = String.join(separator, words).replace('.', comma ? ',' : '.');
          double[] read = parser.parse(text, count, 0);
          count = call == 0 ? read.length - 1 : count;
          right &= Arrays.equals(read, Arrays.stream(words).mapToDouble(Double::valueOf).toArray());
        }
      } catch (SamplingException refusal) {
        assertThat(comma && !declared).as("trial %d may be refused", trial).isTrue();
        assertThat(refusal).hasMessageContaining("decimal comma");
        continue;
      }
      assertThat(right).as("trial %d", trial).isTrue();
    }
  }

  @Test
  void theCountOrTheDigitsDecide() {
    assertThat(new AnswerParser(1, 0).parse("-0,125", 0, 0)).containsExactly(-0.125);
    assertThat(new AnswerParser(1, 1).parse("-3,125", 1, 0)).containsExactly(-3, 125);
    assertThat(new AnswerParser(1, 1).parse("-1,0E+30", 1, 0)).containsExactly(-1e30);
    assertThat(new AnswerParser(1, 0).parse("-2,000000 1,5", -1, 0)).containsExactly(-2, 1.5);
    assertThat(new AnswerParser(1, 0).parse("-2.5,3,4", -1, 0)).containsExactly(-2.5, 3, 4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-0,125", "-1,234.5", "-0,125 3.5"})
  void anAnswerThatStaysAmbiguousEndsTheRun(String text) {
    AnswerParser parser = new AnswerParser(1, 0);
    int derived = parser.parse(text, -1, 0).length - 1;
    assertThatThrownBy(
            () -> {
              for (int call = 0; call < 200; call++) {
                parser.parse(text, derived, 0);
              }
            })
        .isNotInstanceOf(ModelFailure.class)
        .hasMessageContainingAll(text, "LC_ALL=C", "--derived");
  }
}
