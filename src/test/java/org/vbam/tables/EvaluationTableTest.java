package org.vbam.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;

class EvaluationTableTest {
  @TempDir Path folder;

  /** A slash ends a line. */
  private List<double[]> read(String text) throws IOException {
    Path file = Files.writeString(folder.resolve("log.csv"), text.replace('/', '\n') + "\n");
    return EvaluationTable.read(file, new ParameterNames(List.of("a", "b"), List.of()), note -> {});
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b,lp__/1.5,2,-3/4,5,-inf",
        "1.5 2 -3/4 5 -inf",
        "B,A,LogP/2,1.5,-3/5,4,-inf",
        "misfit;b;a/-3;2;1,5/-inf;5;4",
        "logp,x1,x2/-3,1.5,2/-inf,4,5",
        "a,b,log likelihood,log posterior,note/1.5,2,9,-3,ok/7,7,,,crashed/8,8,nan,nan,x/4,5,9,-inf,out"
      })
  void readsTheUsualForms(String text) throws IOException {
    assertThat(read(text))
        .containsExactly(new double[] {-3, 1.5, 2}, new double[] {Double.NEGATIVE_INFINITY, 4, 5});
  }

  private List<double[]> readPredictions(String header) throws IOException {
    Path file = Files.writeString(folder.resolve("runs.csv"), header + "\n2,1,7\n");
    return EvaluationTable.readPredictions(
        file, new ParameterNames(List.of("a", "b"), List.of()), 1, note -> {});
  }

  @Test
  void predictionsMatchTheirParametersAsLogDensitiesDo() throws IOException {
    assertThat(readPredictions("B,A,y")).containsExactly(new double[] {0, 1, 2, 7});
    assertThatThrownBy(() -> readPredictions("a,a,y")).hasMessageContaining("2 columns for");
  }

  @Test
  void theOrderOfNamedColumnsNeverMatters() throws IOException {
    Random random = new Random(5);
    List<String> columns = new ArrayList<>(List.of("a", "b", "log_density", "seconds", "run"));
    for (int k = 0; k < 40; k++) {
      Collections.shuffle(columns, random);
      double[] row = random.doubles(5, -1e3, 1e3).toArray();
      String cells =
          columns.stream()
              .map(name -> "" + row[columns.indexOf(name)])
              .collect(Collectors.joining(","));
      assertThat(read(String.join(",", columns) + "/" + cells))
          .containsExactly(
              new double[] {
                row[columns.indexOf("log_density")],
                row[columns.indexOf("a")],
                row[columns.indexOf("b")]
              });
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a,lp/1,2|0 columns for the parameter",
        "a,b,u,v/1,2,3,4|Call it log_density",
        "a,b/1,2|Call it log_density",
        "1,2,3,4/1,2,3,4|names no parameter",
        "a,b,lp/1,2,3/1,oops,3|oops",
        "a,b,lp/1,2,3/1,2,(3.5)|(3.5)"
      })
  void saysWhatIsWrong(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
