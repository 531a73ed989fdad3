package org.vbam.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Prerequisites;
import org.vbam.core.InvalidInputException;

class RegressionDataTest {
  @TempDir Path folder;

  private final List<String> notes = new ArrayList<>();

  /** Takes / for a line end. */
  private RegressionData read(String text, String response) throws IOException {
    Path file = Files.writeString(folder.resolve("in.csv"), text.replace('/', '\n'));
    return RegressionData.read(file, response, notes::add);
  }

  @ParameterizedTest
  @CsvSource({
    "0,1",
    "-1,1",
    "1,2",
    "0.0,1.0",
    "FALSE,TRUE",
    "F,T",
    "no,yes",
    "nein,ja",
    "M,R",
    "-,+",
    "control,case"
  })
  void saysWhichResponseIsOneWhateverComesFirst(String zero, String one) throws IOException {
    String rows = "a,b,y/0.5,7,%s/1.5,3,%s/2.5,4,%s/";
    assertThat(read(rows.formatted(one, zero, zero), null).response())
        .containsExactly(true, false, false);
    assertThat(read(rows.formatted(zero, zero, one), null).response())
        .containsExactly(false, false, true);
    assertThat(notes)
        .hasSize(2)
        .allMatch(
            n -> n.contains("'" + one + "' counts as 1 (1 of 3 rows) and '" + zero + "' as 0"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Sick", "sick", "2"})
  void findsTheResponseByNameOrNumber(String response) throws IOException {
    RegressionData data = read("age,Sick,smokes/31,Yes,False/45,no,True/28,YES,True", response);
    assertThat(data.names()).containsExactly("age", "smokes");
    assertThat(data.features()).isDeepEqualTo(new double[][] {{31, 0}, {45, 1}, {28, 1}});
    assertThat(data.response()).containsExactly(true, false, true);
  }

  @Test
  void keepsTheFirstRowOfAFileWithLabelsAndNoHeader() throws IOException {
    RegressionData data = read("0.5,rock/0.7,mine/0.1,rock", null);
    assertThat(data.names()).containsExactly("x1");
    assertThat(data.response()).containsExactly(true, false, true);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a,b,y/1,5,0/2,5,1       | line 2, column 2 ('b'): The column is constant
          a,b,y/1,red,0/2,blue,1  | line 2, column 2 ('b'): The column is text
          a,b,y/1,2,0/2,?,1       | line 3, column 2 ('b'): The value is missing
          a,b,y/1,2,0/2,inf,1     | line 3, column 2 ('b'): The value is infinite
          a,y/1,yes/2,NA/3,yes    | line 3, column 2 ('y'): The value is missing
          a,y/1,0/2,1/3,2         | line 4, column 2 ('y'): The response must have two values
          a,y/1,0/2,0             | is always '0'
          a,y/1,1/2,l/3,1         | line 3, column 2 ('y'): The response mixes
          a,a,y/1,2,0/2,3,1       | column 2 ('a'): An earlier column has the same name
          a,,y/1,2,0/2,3,1        | column 2: The header has no name
          y/0/1                   | needs features and a response
          """)
  void refusesWithThePlace(String text, String message) {
    assertThatThrownBy(() -> read(text, null))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("in.csv", message);
  }

  @Test
  void listsTheNamesWhenTheResponseIsNotAmongThem() {
    assertThatThrownBy(() -> read("a,y/1,0/2,1", "z")).hasMessageContaining("'a', 'y'");
  }

  @Test
  void neverTakesARowCounterForAFeatureInSilence() throws IOException {
    String rows =
        IntStream.range(0, 10)
            .mapToObj(i -> i + "," + (i * i % 7) + "," + (i % 2))
            .collect(Collectors.joining("/"));
    assertThatThrownBy(() -> read(rows, null)).hasMessageContaining("counts the rows");
    assertThat(read(",a,y/" + rows, null).names()).containsExactly("a");
    assertThat(read("id,a,y/" + rows, null).names()).containsExactly("id", "a");
    assertThat(notes).anyMatch(note -> note.contains("'id' counts the rows"));
  }

  @Test
  void readsTheSonarData() {
    RegressionData data = RegressionData.read(Prerequisites.data("sonar.csv"), null, notes::add);
    assertThat(data.features()).hasDimensions(208, 60);
    assertThat(data.features()[0]).startsWith(0.02, 0.0371);
    assertThat(notes).hasSize(1);
  }
}
