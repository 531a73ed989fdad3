package org.vbam.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.chainfiles.RunFolders;
import org.vbam.core.InvalidInputException;

class JsonTest {
  @Test
  void readsBackWhatItWroteInOrder(@TempDir Path folder) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("seed", Long.MIN_VALUE);
    object.put("names", RunFolders.AWKWARD_NAMES);
    object.put("rate", 0.1 + 0.2);
    object.put("nested", Map.of("on", true, "none", List.of(), "text", "a\nb\\"));
    Path file = folder.resolve("run.json");
    AtomicFiles.write(file, "older");
    AtomicFiles.write(file, Json.write(object));
    assertThat(Json.read(file)).containsExactlyEntriesOf(object);
    assertThat(folder.toFile().list()).containsExactly("run.json");
  }

  @Test
  void writesStrictAsciiJson() {
    assertThat(Json.write(Map.of("σ", new double[] {1.5, Double.NaN})))
        .isEqualTo("{\n  \"\\u03C3\": [ 1.5, null ]\n}\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "[1]", "{\"a\": [1, ", "{\"a\": 1", "{} {}", "{\"a\": nan}"})
  void namesAFileThatIsNotAnObject(String text, @TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("run.json"), text);
    assertThatThrownBy(() -> Json.read(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(file + ", line 1");
  }

  @Test
  void csvHasTheShortestDigits() {
    assertThat(Csv.write(new double[][] {{0.1, 2e23}, {-0.0, 1e-7}}))
        .isEqualTo("0.1,2.0E23\n-0.0,1.0E-7\n");
  }
}
