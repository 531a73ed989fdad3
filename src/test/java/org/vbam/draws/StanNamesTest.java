package org.vbam.draws;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class StanNamesTest {
  @Test
  void followsTheManualsTable() throws IOException {
    List<MatchResult> rows =
        Pattern.compile("(?m)^\\| `([^`]+)` \\| `([^`]+)` \\| .+ \\|$")
            .matcher(Files.readString(Path.of("docs/output.md")))
            .results()
            .toList();
    assertThat(rows).hasSize(8);
    assertThat(StanNames.of(rows.stream().map(row -> row.group(1)).toList()))
        .isEqualTo(rows.stream().map(row -> row.group(2)).toList());
  }

  @Test
  void keepsDotsOnlyForWhatReadersCanMakeAnArrayOf() {
    assertThat(StanNames.of(List.of("L[1][1]", "L[2, 1]", "L.2.2", "a", "a[1]", "id.20240101")))
        .containsExactly("L.1.1", "L.2.1", "L.2.2", "a", "a_1", "id_20240101");
    assertThat(StanNames.of(List.of("z[0]", "z[1]", "b[1]", "b.1", "c[1]", "c[1,1]")))
        .containsExactly("z_0", "z_1", "b_1", "b_1_2", "c_1", "c_1_1");
  }

  @Test
  void aNameThatNeedsNoChangeKeepsItsPlace() {
    assertThat(StanNames.of(List.of("lp__", "a b", "a_b", "a_b_2", "lp__", "", "=cmd()")))
        .containsExactly("lp__", "a_b_3", "a_b", "a_b_2", "lp_", "x", "cmd");
  }

  @Test
  void anyNamesGiveUniqueAndValidColumns() {
    String[] pieces = "a|b|_|__|.|1|0|[1]|[2,1]|.1| |,|\"|#|=|\n|é|率|😀|lp__".split("\\|", -1);
    Random random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      List<String> names = new ArrayList<>(List.of("lp__"));
      for (int i = 0; i < 12; i++) {
        StringBuilder name = new StringBuilder();
        random.ints(random.nextInt(4), 0, pieces.length).forEach(k -> name.append(pieces[k]));
        names.add(name.toString());
      }
      List<String> columns = StanNames.of(names);
      assertThat(columns).as("%s", names).hasSameSizeAs(names).doesNotHaveDuplicates();
      assertThat(columns.subList(1, columns.size()))
          .as("%s", names)
          .allMatch(c -> c.matches("\\p{L}[\\p{L}\\d_]*(\\.[1-9]\\d*)*") && !c.endsWith("__"));
    }
  }
}
