package org.vbam.chainfiles;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;
import org.vbam.draws.DrawStore;

class ChainFilesTest {
  /** Three steps of warm-up and five of sampling, thinned by two, in CmdStan's layout. */
  private static final String CMDSTAN =
      """
      # model = m_model
      # method = sample (Default)
      #   sample
      #     num_samples = 5
      #     num_warmup = 3
      #     save_warmup = true
      #     thin = 2
      #     algorithm = hmc (Default)
      lp__,accept_stat__,chain,b.1
      -9,0.1,90,900
      -8,0.2,80,800
      # Adaptation terminated
      # 0.9, 1.1
      -1,0.9,10,inf
      -2,0.8,20,200
      -3,0.7,30,300
      """;

  private final List<String> notes = new ArrayList<>();
  @TempDir Path folder = Path.of("");

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private double[] column(String name, Path... files) {
    try (DrawStore store = ChainFiles.read(List.of(files), notes::add)) {
      return store.read(0, store.names().indexOf(name), 1);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aRunComesBackUnderTheUsersNames(ChainFormat format) throws IOException {
    List<String> names = RunFolders.AWKWARD_NAMES;
    double[][][] rows = RunFolders.rows(11, 7, 1 + names.size());
    RunFolders.write(folder, format, names, rows);
    try (DrawStore run = ChainFiles.readRun(folder, notes::add);
        DrawStore one = ChainFiles.read(List.of(format.file(folder, 10)), notes::add)) {
      assertThat(run.names()).isEqualTo(RunFolders.header(1, names).names()).isEqualTo(one.names());
      assertThat(RunFolders.rowsOf(run, 9)).isDeepEqualTo(rows[9]);
      assertThat(RunFolders.rowsOf(one, 0)).isDeepEqualTo(rows[9]);
    }
    assertThat(notes).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aRunCanBeReadAtEveryStage(ChainFormat format) throws IOException {
    List<String> names = List.of("a", "b");
    double[][] rows = RunFolders.rows(1, 4000, 3)[0];
    RunFolders.write(folder, format, names, new double[1][0][]);
    Files.delete(format.file(folder, 1));
    assertThat(rowsOfRun()).isEmpty();
    try (ChainWriter writer = ChainWriter.create(folder, format, RunFolders.header(1, names))) {
      assertThat(rowsOfRun()).isEmpty();
      for (int t = 0; t < rows.length; t++) {
        writer.write(rows[t], 0);
        if (t == 2000) {
          writer.sync();
        }
        if (t % 500 == 499) {
          double[][] found = rowsOfRun();
          assertThat(found).isDeepEqualTo(Arrays.copyOf(rows, found.length));
          assertThat(found.length).isBetween(t > 2000 ? 2001 : 0, t + 1);
        }
      }
    }
  }

  private double[][] rowsOfRun() {
    try (DrawStore store = ChainFiles.readRun(folder)) {
      assertThat(store.names()).containsExactly("lp__", "a", "b");
      return RunFolders.rowsOf(store, 0);
    }
  }

  @Test
  void dropsSavedWarmupAndSamplerColumns() throws IOException {
    try (DrawStore store = ChainFiles.read(List.of(file("a.csv", CMDSTAN)), notes::add)) {
      assertThat(store.names()).containsExactly("lp__", "chain", "b.1");
      assertThat(store.read(0, 2, 1)).containsExactly(Double.POSITIVE_INFINITY, 200, 300);
    }
    assertThat(notes).singleElement().asString().contains("left out 2 rows of warm-up");
  }

  @Test
  void understandsTheOtherSpellingsOfWarmup() throws IOException {
    String rows = CMDSTAN.substring(CMDSTAN.indexOf("lp__"));
    Path rstan = file("r.csv", "# iter=8\n# warmup=3\n# save_warmup=1\n# thin=2\n" + rows);
    assertThat(column("lp__", rstan)).containsExactly(-1, -2, -3);
    Path wide = Files.writeString(folder.resolve("w.csv"), CMDSTAN, StandardCharsets.UTF_16);
    assertThat(column("lp__", wide)).containsExactly(-1, -2, -3);
    assertThat(column("lp__", file("n.csv", CMDSTAN.replace("true", "0 (Default)")))).hasSize(5);
    assertThat(column("lp__", file("f.csv", CMDSTAN.replace("hmc", "fixed_param")))).hasSize(5);
    Path vague = file("v.csv", "# save_warmup = 1\n" + rows);
    assertThatThrownBy(() -> column("lp__", vague)).hasMessageContaining("num_warmup");
  }

  @Test
  void aCutLineIsDroppedButAMissingLineBreakLosesNothing() throws IOException {
    assertThat(column("chain", file("a.csv", CMDSTAN.strip()))).containsExactly(10, 20, 30);
    assertThat(column("x", file("b.csv", "x,y\n1,2\n3,4"))).containsExactly(1, 3);
    Path killed = file("c.csv", CMDSTAN.substring(0, CMDSTAN.indexOf("00\n-3")));
    assertThat(column("chain", killed)).containsExactly(10);
    assertThat(notes).anyMatch(note -> note.contains("only 3 of the 5 rows"));
  }

  @Test
  void cutsChainsToTheShortest() throws IOException {
    Path longer = file("a.csv", "lp__,x\n0,1\n0,2\n0,3\n");
    assertThat(column("x", longer, file("b.csv", "lp__,x\n0,4\n0,5\n"))).containsExactly(1, 2);
    assertThat(notes).singleElement().asString().contains("from 2 to 3 draws");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x,chain,draw", "x,Chain,Iteration", "x,.chain,.iteration"})
  void splitsALongTableIntoItsChains(String header) throws IOException {
    Path table = file("long.csv", header + "\n1.5,0,1\n2.5,1,1\n3.5,0,2\n4.5,1,2\n");
    try (DrawStore store = ChainFiles.read(List.of(table))) {
      assertThat(store.names()).containsExactly("x");
      assertThat(store.read(0, 0, 1)).containsExactly(1.5, 3.5);
      assertThat(store.read(1, 0, 1)).containsExactly(2.5, 4.5);
    }
  }

  @Test
  void explainsFilesThatDoNotGoTogether() throws IOException {
    Path a = file("a.csv", "lp__,x,y\n0,1,2\n");
    Path other = file("b.csv", "lp__,x,z\n0,1,2\n");
    Path fewer = file("c.csv", "lp__,x\n0,1\n");
    assertThatThrownBy(() -> column("x", a, other))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(other + " has 'z'", a + " has 'y'");
    Path empty = file("d.csv", "lp__,x,y\n");
    assertThatThrownBy(() -> column("x", a, empty)).hasMessageContaining(empty + " has no draws");
    assertThatThrownBy(() -> column("x", a, fewer)).hasMessageContaining(fewer + " has no more");
    assertThatThrownBy(() -> column("x", a, folder.resolve("./a.csv")))
        .hasMessageContaining("given twice");
  }

  @Test
  void explainsAFolderThatIsNotThisRun() throws IOException {
    assertThatThrownBy(() -> ChainFiles.readRun(folder)).hasMessageContaining("no run.json");
    RunFolders.write(folder, ChainFormat.CSV, List.of("a"), RunFolders.rows(2, 5, 2));
    Files.delete(folder.resolve("chain-1.csv"));
    ChainFiles.readRun(folder, notes::add).close();
    assertThat(notes).singleElement().asString().contains("chain-1.csv is missing");
    file("run.json", "{\"format_version\": 1, \"chains\": 2, \"names\": [\"b\"]}");
    assertThatThrownBy(() -> ChainFiles.readRun(folder)).hasMessageContaining("columns differ");
    file("run.json", "{\"format_version\": 99}");
    assertThatThrownBy(() -> ChainFiles.readRun(folder)).hasMessageContaining("newer vbam");
  }
}
