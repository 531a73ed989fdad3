package org.vbam.external;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CommandSplitterTest {

  @Test
  void quotedWordsComeBackWhole() {
    Random random = new Random(1);
    String letters = "ab '\"\\$`;*\té";
    for (int trial = 0; trial < 500; trial++) {
      List<String> words =
          Stream.generate(
                  () ->
                      random
                          .ints(random.nextInt(6), 0, letters.length())
                          .mapToObj(k -> "" + letters.charAt(k))
                          .collect(Collectors.joining()))
              .limit(random.nextInt(1, 5))
              .toList();
      String command =
          words.stream()
              .map(
                  word ->
                      random.nextBoolean()
                          ? "'" + word.replace("'", "'\\''") + "'"
                          : '"' + word.replaceAll("[\"\\\\$`]", "\\\\$0") + '"')
              .collect(Collectors.joining("  "));
      assertThat(CommandSplitter.split(command)).as(command).isEqualTo(words);
    }
  }

  @Test
  void nothingIsExpanded() {
    assertThat(CommandSplitter.split("a\\ b $HOME;* \"\\n\""))
        .containsExactly("a b", "$HOME;*", "\\n");
    assertThatThrownBy(() -> CommandSplitter.split("a 'b")).hasMessageContaining("closing '");
  }

  @Test
  void numbersCrossExactly() {
    double[] point =
        new Random(2)
            .longs(2000)
            .mapToDouble(Double::longBitsToDouble)
            .filter(Double::isFinite)
            .toArray();
    AnswerParser parser = new AnswerParser(1, 0);
    assertThat(parser.parse(Program.line(point), -1, 0)).isEqualTo(point);
    assertThat(parser.parse(" -1.5D+02\r\n-inf, -Infinity NaN", -1, 0))
        .containsExactly(-150, Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.NaN);
  }
}
