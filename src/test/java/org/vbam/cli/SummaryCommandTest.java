package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Scripts;
import org.vbam.chainfiles.ChainFormat;
import org.vbam.chainfiles.RunFolders;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.io.Json;

class SummaryCommandTest {
  private static final List<String> NAMES = List.of("beta[1,2]", "tau__");
  private static final double[][][] ROWS = RunFolders.rows(2, 3000, 3);

  @Test
  void csvIsExactlyTheSummaryOfTheDrawsThatWereWritten(@TempDir Path folder) throws IOException {
    try (DrawStore store = DrawStore.inMemory(RunFolders.header(1, NAMES).names(), 2)) {
      for (int c = 0; c < 2; c++) {
        for (double[] row : ROWS[c]) {
          store.append(c, row, 0);
        }
      }
      Cli expected = new Cli(0, Summary.of(store, 1).toCsv(), "");
      for (ChainFormat format : ChainFormat.values()) {
        Path run = RunFolders.write(folder.resolve(format.name()), format, NAMES, ROWS);
        assertThat(Cli.run("summary", run, "--csv")).isEqualTo(expected);
        assertThat(Cli.run("summary", "--csv", format.file(run, 1), format.file(run, 2)))
            .isEqualTo(expected);
      }
    }
  }

  @Test
  void csvIsExactlyWhatTheSamplerWrote(@TempDir Path folder) {
    Path run = folder.resolve("run");
    Object[] sample =
        "sample --target monod --seed 1 --warmup 500 --steps 900 --thin 2 --out".split(" ", -1);
    Cli sampled = Cli.run(Stream.concat(Stream.of(sample), Stream.of(run)).toArray());
    assertThat(sampled.status()).as(sampled.err()).isZero();
    assertThat(run.resolve("summary.csv"))
        .content()
        .isEqualTo(Cli.run("summary", run, "--csv").out());
  }

  @Test
  void printsATableAndAVerdict(@TempDir Path folder) throws IOException {
    RunFolders.write(folder, ChainFormat.CSV, NAMES, ROWS);
    assertThat(Cli.run("summary", folder).out())
        .contains("beta[1,2]", "tau__", "2 chains of 3000 draws", "look converged", "target 400")
        .doesNotContain("lp__");
    Cli strict = Cli.run("summary", folder, "--target-ess", 50_000);
    assertThat(strict.status()).isZero();
    assertThat(strict.out()).contains("Not converged", "below 50000");
    assertThat(Cli.run("summary", folder.resolve("chain-1.csv")).out()).contains("With one chain");
  }

  @Test
  void passesOnWhatTheRunItselfFound(@TempDir Path folder) throws IOException {
    RunFolders.write(folder, ChainFormat.CSV, NAMES, ROWS);
    Map<String, Object> run = Json.read(folder.resolve("run.json"));
    run.put("status", "not_converged");
    run.put("message", "The budget ran out.");
    run.put("warnings", List.of("The density was NaN."));
    run.put("settings", Map.of("target-ess", "123"));
    Files.writeString(folder.resolve("run.json"), Json.write(run));
    assertThat(Cli.run("summary", folder).out())
        .contains("target 123", "The budget ran out.", "The density was NaN.");
  }

  @Test
  void badInputExitsWithTwoAndOneLine(@TempDir Path folder) throws IOException {
    Path warming =
        RunFolders.write(folder.resolve("w"), ChainFormat.CSV, NAMES, new double[2][0][]);
    Path text = Files.writeString(folder.resolve("text.csv"), "lp__,x\n1,2\n3,oops\n5,6\n");
    Map<List<?>, String> cases =
        Map.of(
            List.of("summary", folder.resolve("absent.csv")), "absent.csv",
            List.of("summary", folder), "no run.json",
            List.of("summary", warming), "warm-up",
            List.of("summary", warming, warming), "one run folder",
            List.of("summary", Files.createFile(folder.resolve("empty.csv"))), "empty.csv",
            List.of("summary", text), "line 3",
            List.of("summary", text, "--target-ess", 0), "positive");
    cases.forEach(
        (arguments, cause) -> {
          Cli result = Cli.run(arguments.toArray());
          assertThat(result.status()).as(cause).isEqualTo(2);
          assertThat(result.out()).isEmpty();
          assertThat(result.err()).contains(cause).hasLineCount(1);
        });
  }

  @Test
  void drawsThatAreLargerThanTheHeapAreSummarised(@TempDir Path folder) throws Exception {
    // 40 MB of draws in a heap of 32 MB.
    List<String> names = IntStream.range(1, 250).mapToObj(i -> "x" + i).toList();
    Path run =
        RunFolders.write(
            folder.resolve("run"), ChainFormat.NPY, names, RunFolders.rows(2, 10_000, 250));
    List<String> said =
        Scripts.run(
            folder, Scripts.java("-Xmx32m", Main.class.getName(), "summary", run.toString()));
    assertThat(said).contains("2 chains of 10000 draws.").anyMatch(l -> l.startsWith("x249 "));
  }
}
