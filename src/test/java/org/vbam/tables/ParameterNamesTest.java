package org.vbam.tables;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParameterNamesTest {
  @TempDir Path folder;

  private static double entry(int i, int j) {
    return i == j ? 100 + i : (i + 1) * (j + 1) + 0.5;
  }

  @Test
  void noOrderOfRowsAndColumnsChangesACovariance() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      int d = 2 + random.nextInt(6);
      // Names that look like placeholders are names all the same.
      String stem = List.of("x", "V", "theta.", "λ").get(trial % 4);
      List<String> names = IntStream.range(0, d).mapToObj(i -> stem + (d - i)).toList();
      List<Integer> rows = new ArrayList<>(IntStream.range(0, d).boxed().toList());
      List<Integer> columns = new ArrayList<>(rows);
      Collections.shuffle(rows, random);
      Collections.shuffle(columns, random);
      StringBuilder text = new StringBuilder(random.nextBoolean() ? "" : "name");
      columns.forEach(j -> text.append(',').append(names.get(j)));
      for (int i : rows) {
        text.append('\n').append(names.get(i));
        columns.forEach(j -> text.append(',').append(entry(i, j)));
      }
      Path file = Files.writeString(folder.resolve("in.csv"), text);
      double[][] read =
          new ParameterNames(names, List.of())
              .arrange(Tables.readCovariance(file, note -> {}), OptionalDouble.empty());
      for (int k = 0; k < d * d; k++) {
        assertThat(read[k / d][k % d]).as(text.toString()).isEqualTo(entry(k / d, k % d));
      }
    }
  }
}
