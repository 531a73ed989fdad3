package org.vbam.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Slow;
import org.vbam.cli.Cli;
import org.vbam.io.Json;

class ReportTest {
  @TempDir Path folder;

  private String report() throws IOException {
    Cli cli = Cli.run("report", folder);
    assertThat(cli.status()).as(cli.err()).isZero();
    return Files.readString(Path.of(cli.out().strip()));
  }

  private static List<String> all(String regex, String page) {
    return Pattern.compile(regex).matcher(page).results().map(m -> m.group(1)).toList();
  }

  private static String verdict(String page) {
    return all("id=\"verdict\" class=\"(\\w+)\"", page).get(0);
  }

  private static List<String> pictures(String page) {
    return all("<img alt=\"([^\"]*)\"", page);
  }

  private static List<String> drawn(String page) {
    return all("class=\"who\"><bdi title=\"([^\"]*)\"", page);
  }

  /** The draws are 2,000 independent ones, with one chain moved by {@code shift}. */
  @ParameterizedTest
  @CsvSource({
    "converged, 0, 1000, good, Converged",
    "completed, 0, 1000, good, Converged",
    "completed, 0, 9000, doubtful, Not converged",
    "completed, 1, 1, bad, Not converged",
    "converged, 1, 1000, bad, Not converged",
    "not_converged, 0, 9000, bad, Not converged",
    "not_converged, 0, 1000, bad, Not converged",
    "running, 0, 1000, doubtful, Unfinished",
    "running, 1, 1000, bad, Unfinished",
    "interrupted, 0, 1000, doubtful, Interrupted",
    "failed, 0, 1000, bad, The run failed",
    "from-a-later-release, 0, 1000, doubtful, State unknown"
  })
  void theVerdictFollowsStatusAndDiagnostics(
      String status, double shift, int targetEss, String level, String headline)
      throws IOException {
    Runs.chains(folder, Runs.names(1), 4, 500, (c, p, z) -> z + (c == 0 ? shift : 0));
    Runs.facts(folder, Runs.names(1), 4, status, targetEss);
    String page = report();
    assertThat(verdict(page)).isEqualTo(level);
    assertThat(all("<h2>([^<]*)", page).get(0)).startsWith(headline);
    assertThat(page.contains("R-hat is 1.01 or more")).isEqualTo(shift > 0);
  }

  @ParameterizedTest
  @CsvSource({"1, said", "500, warning"})
  void nansWeighAsMuchAsTheyAreMany(int count, String style) throws IOException {
    Runs.write(folder, Runs.names(1), 4, 500, Runs.INDEPENDENT);
    Map<String, Object> run = new HashMap<>(Json.read(folder.resolve("run.json")));
    String warning = "The log density was NaN at (p1=31.42).";
    run.putAll(Map.of("warnings", List.of(warning), "nan_evaluations", count, "evaluations", 5000));
    Files.writeString(folder.resolve("run.json"), Json.write(run));
    assertThat(all("<p class=\"(\\w+)\">The log density", report())).containsExactly(style);
  }

  /** A tenth of the draws at the largest value leave no tail ESS, but an R-hat and a bulk ESS. */
  @Test
  void anUndefinedEssIsCalledSoEverywhere() throws IOException {
    Runs.write(folder, Runs.names(1), 4, 500, (c, p, z) -> Math.min(z, 1.2));
    String page = report();
    assertThat(page).contains("to give an ESS: p1 (in the tails)").doesNotContain("to give R-hat");
    assertThat(all("(?:R-hat|ESS)</span><b[^>]*>([^<]*)", page))
        .hasSize(2)
        .endsWith("undefined")
        .first()
        .asString()
        .matches("[01]\\.\\d+");
  }

  @Test
  void aLowTargetDoesNotMakeAShortRunGood() throws IOException {
    // Draws that alternate in sign make R-hat small in a run of any length.
    int[] count = {0};
    Runs.chains(folder, Runs.names(1), 2, 80, (c, p, z) -> Math.sin(2.4 * count[0]++));
    Runs.facts(folder, Runs.names(1), 2, "converged", 10);
    String page = report();
    assertThat(verdict(page)).isEqualTo("doubtful");
    assertThat(page).contains("the target is low");
  }

  @Test
  void aCommandLineRunEndsWithTheReportThatItsFilesGive() throws IOException {
    Cli cli =
        Cli.run("sample", "--target", "monod", "--seed", 1, "--backend", "ejml", "--out", folder);
    assertThat(cli.status()).as(cli.err()).isZero();
    String page = Files.readString(folder.resolve("report.html"));
    assertThat(verdict(page)).isEqualTo("good");
    assertThat(pictures(page)).contains("Trace", "Acceptance rate");
    assertThat(report()).isEqualTo(page);
  }

  @Test
  void aRunOfFixedLengthIsHeldToTheTargetThatTheSamplerNames() throws IOException {
    Cli cli =
        Cli.run(
            "sample",
            "--target",
            "monod",
            "--seed",
            1,
            "--backend",
            "ejml",
            "--steps",
            20,
            "--out",
            folder);
    String page = Files.readString(folder.resolve("report.html"));
    assertThat(verdict(page)).isNotEqualTo("good");
    assertThat(all("size is below (\\d+)", page))
        .hasSize(1)
        .isEqualTo(all("size is below (\\d+)", cli.err()));
  }

  @Test
  @Slow
  void aRunThatExhaustsItsBudgetIsNotGood() throws IOException {
    Cli cli =
        Cli.run(
            "sample",
            "--target",
            "banana",
            "--seed",
            1,
            "--backend",
            "ejml",
            "--max-evaluations",
            5000,
            "--out",
            folder);
    assertThat(cli.status()).as(cli.err()).isEqualTo(3);
    assertThat(verdict(Files.readString(folder.resolve("report.html")))).isEqualTo("bad");
  }

  @Test
  void everyKindOfPlotIsThere() throws IOException {
    Runs.write(folder, Runs.names(3), 4, 300, Runs.INDEPENDENT);
    assertThat(report()).contains("<h3>Corner plot</h3><svg");
    assertThat(pictures(report()))
        .contains("Trace", "Marginal", "Ranks", "Autocorrelation", "Correlation map")
        .contains("Acceptance rate", "Scale λ of the random walk");
  }

  @Test
  void oneChainOfOneParameter() throws IOException {
    Runs.write(folder, Runs.names(1), 1, 2000, Runs.INDEPENDENT);
    String page = report();
    assertThat(verdict(page)).isEqualTo("good");
    assertThat(page).contains("One chain cannot reveal");
    assertThat(pictures(page)).contains("Trace", "Ranks").doesNotContain("Pair");
  }

  @Test
  void aStuckChainOrAConstantIsNeverGood() throws IOException {
    Runs.write(folder, Runs.names(4), 4, 500, (c, p, z) -> p == 0 || (p == 1 && c == 2) ? 0 : z);
    String page = report();
    assertThat(verdict(page)).isEqualTo("bad");
    assertThat(page).contains("the value is fixed: p1.", "A chain is stuck at one value: p2.");
  }

  @Test
  void anyScaleIsDrawn() throws IOException {
    double[] centres = {0, 0, 1e6, 0, 0, 1e308, 1, 0};
    double[] scales = {1e-6, 1e6, 1e-6, 1e-300, 1e300, 1e307, 2e-16, Double.MIN_VALUE};
    Runs.write(folder, Runs.names(8), 2, 200, (c, p, z) -> centres[p] + scales[p] * z);
    String page = report();
    assertThat(drawn(page)).isEqualTo(Runs.names(8));
    assertThat(page).contains("counts from 1000000").doesNotContain("NaN%");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 7})
  void aRunKilledAfterAFewDraws(int length) throws IOException {
    Runs.chains(folder, Runs.names(2), 1 + length % 2, length, Runs.INDEPENDENT);
    Runs.facts(folder, Runs.names(2), 1 + length % 2, "running", 1000);
    Files.writeString(folder.resolve("chain-1.csv"), "-1.5,0.3", StandardOpenOption.APPEND);
    Files.writeString(folder.resolve("adaptation.csv"), "150,6", StandardOpenOption.APPEND);
    String page = report();
    assertThat(verdict(page)).isEqualTo(length == 0 ? "doubtful" : "bad");
    assertThat(pictures(page).contains("Trace")).isEqualTo(length > 0);
  }

  @Test
  void aRunInWarmUpShowsItsAdaptation() throws IOException {
    Runs.facts(folder, Runs.names(2), 4, "running", 1000);
    String page = report();
    assertThat(page).contains("Unfinished: no draws yet");
    assertThat(pictures(page)).hasSize(3).contains("Acceptance rate");
  }

  @Test
  void aMissingChainIsNotPassedOver() throws IOException {
    Runs.write(folder, Runs.names(2), 4, 500, Runs.INDEPENDENT);
    Files.delete(folder.resolve("chain-3.csv"));
    String page = report();
    assertThat(verdict(page)).isEqualTo("doubtful");
    assertThat(page).contains("chain-3.csv is missing");
  }

  @Test
  void aLargeModelShowsItsWorstFirstInASmallFile() throws IOException {
    Runs.write(folder, Runs.names(520), 2, 300, (c, p, z) -> p == 517 ? z + 3 * c : z);
    String page = report();
    assertThat(drawn(page)).hasSize(6).startsWith("p518");
    assertThat(all("<tr><td><bdi title=\"([^\"]*)\"", page)).hasSize(520).startsWith("p518");
    assertThat(Files.size(folder.resolve("report.html"))).isLessThan(2_000_000);
  }

  @Test
  void parametersCanBeChosen() throws IOException {
    Runs.write(folder, Runs.names(12), 2, 50, Runs.INDEPENDENT);
    assertThat(Cli.run("report", folder, "--parameter", "p9", "--parameter", "p2").status())
        .isZero();
    Cli unknown = Cli.run("report", folder, "--parameter", "q");
    assertThat(unknown.status()).isEqualTo(2);
    assertThat(unknown.err()).contains("no parameter 'q'", "p1, p2");
    assertThat(drawn(Files.readString(folder.resolve("report.html")))).containsExactly("p9", "p2");
  }

  @Test
  void aFolderWithoutARunIsRefused() {
    for (Path path : List.of(folder, folder.resolve("missing"))) {
      Cli cli = Cli.run("report", path);
      assertThat(cli.status()).isEqualTo(2);
      assertThat(cli.err()).contains(path.toString());
    }
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void drawingNeverStartsTheFontSystem() throws Exception {
    Runs.write(folder, Runs.names(2), 2, 50, Runs.INDEPENDENT);
    String loaded = inFreshJvm("-Xlog:class+load");
    assertThat(loaded).contains("org.knowm.xchart.XYChart").doesNotContain("FontManager");
    assertThat(pictures(Files.readString(folder.resolve("report.html")))).contains("Trace");
  }

  @Test
  void aRuntimeThatCannotDrawStillGivesVerdictAndTable() throws Exception {
    Runs.write(folder, Runs.names(2), 4, 500, Runs.INDEPENDENT);
    inFreshJvm("--limit-modules=java.base,java.logging,jdk.unsupported");
    String page = Files.readString(folder.resolve("report.html"));
    assertThat(verdict(page)).isEqualTo("good");
    assertThat(page).contains("cannot draw", "<table>").doesNotContain("<img");
  }

  private String inFreshJvm(String option) throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classes = System.getProperty("java.class.path");
    Process process =
        new ProcessBuilder(
                java,
                option,
                "-Djava.awt.headless=true",
                "-cp",
                classes,
                "org.vbam.cli.Main",
                "report",
                folder.toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    int status = process.waitFor();
    String log = Files.readString(folder.resolve("log"));
    assertThat(status).as(log).isZero();
    return log;
  }
}
