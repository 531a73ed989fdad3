package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Prerequisites;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.linalg.cuda.StandIns;
import org.vbam.targets.Gaussian;

/** Runs every suite at a tiny size. No assertion depends on how fast anything is. */
class BenchCommandTest {
  private static final String TINY = " --seconds 0.002 --repeats 1 --steps 4000";

  @TempDir static Path folder;
  private static Path data;

  @BeforeAll
  static void writeData() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder text = new StringBuilder("a,b,y\n");
    for (int i = 0; i < 30; i++) {
      double a = random.nextGaussian();
      text.append(
          a + "," + 50 * random.nextDouble() + "," + (a > random.nextGaussian() ? 1 : 0) + "\n");
    }
    data = Files.writeString(folder.resolve("toy.csv"), text);
  }

  private static Cli bench(String arguments) {
    List<String> words = new ArrayList<>(List.of(("bench " + arguments + TINY).split(" ")));
    words.add("--data=" + data);
    Cli cli = Cli.run(words.toArray());
    assertThat(cli.status()).as(cli.err()).isZero();
    return cli;
  }

  /** Returns the figures of a CSV table, under "table case dim measure". */
  private static Map<String, Double> figures(Cli cli) {
    Map<String, Double> figures = new HashMap<>();
    for (NamedCsvRecord line : CsvReader.builder().ofNamedCsvRecord(cli.out())) {
      if (!line.getField("measure").isEmpty()) {
        figures.put(
            String.join(" ", line.getFields().subList(0, 4)),
            Double.valueOf(line.getField("value")));
      }
    }
    return figures;
  }

  private static void requireBaseline(Cli cli, String name) {
    Prerequisites.require(!cli.err().contains("Leaving out " + name + ": no "), cli.err());
  }

  @Test
  void speedComparesEveryCaseWithTheBaselines() {
    Cli cli = bench("speed --dim 5 --csv");
    requireBaseline(cli, "ram.c");
    Map<String, Double> figures = figures(cli);
    for (String name : "vbam vbam-32-chains vbam-block-1 vbam-ejml auto am ram".split(" ")) {
      for (String baseline : List.of("ram.c", "literal")) {
        double ratio =
            figures.get("speed " + name + " 5 steps/s")
                / figures.get("speed " + baseline + " 5 steps/s");
        assertThat(figures.get("speed " + name + " 5 over " + baseline))
            .isPositive()
            .isCloseTo(ratio, withinPercentage(1e-9));
      }
    }
    double gigaflops = figures.get("speed vbam-block-1 5 steps/s") * (2.234 * 25 + 5 * 125) / 1e9;
    assertThat(figures.get("speed vbam-block-1 5 % of gemm"))
        .isCloseTo(100 * gigaflops / figures.get("speed gemm 5 GFLOP/s"), withinPercentage(1e-9));
  }

  @Test
  void aStandInIsNeverTimed() {
    StandIns.require();
    assertThat(bench("backends --dim 3,4 --plot " + folder.resolve("runs.png")).out())
        .contains("cuda is not timed", "ejml/block-1", "ejml/blocks", "ejml/32-chains")
        .doesNotContain("cuda/");
    assertThat(folder.resolve("runs.png")).isNotEmptyFile();
  }

  @Test
  void oneFileHoldsTheVersionsTheChecksAndEachPhase() {
    Path file = folder.resolve("record.txt");
    Cli cli =
        bench(
            "backends --dim 3 --only one-core --csv --record "
                + file
                + " --plot "
                + folder.resolve("one.png"));
    assertThat(figures(cli).get("phases run/one-core 3 sampling")).isPositive();
    assertThat(file)
        .content()
        .startsWith("vbam ")
        .contains(System.getProperty("java.runtime.version"), "openblas passes", "warmup");
  }

  @Test
  void emceeSamplesTheSameTargets() {
    Cli cli = bench("ess --dim 3 --csv");
    requireBaseline(cli, "emcee");
    Map<String, Double> figures = figures(cli);
    for (String target : List.of("gaussian", "toy")) {
      assertThat(figures).containsKey("ess " + target + "/ram 3 auto over this");
      assertThat(figures.get("ess " + target + "/emcee 3 ESS")).isPositive();
    }
  }

  @Test
  void scalingRunsWithinTheProcess() {
    Map<String, Double> figures =
        figures(bench("scaling --dim 3,4 --csv --only threads|step-time|checkpoint"));
    assertThat(figures).containsKeys("threads toy 3 2 over 1", "step-time fit  exponent of d");
    assertThat(figures.get("checkpoint auto 4 % of 30 s"))
        .isPositive()
        .isCloseTo(figures.get("checkpoint auto 4 ms") / 300, withinPercentage(1e-9));
  }

  @Test
  void scalingWatchesOtherProcesses() {
    Cli cli = bench("scaling --dim 2 --csv --only memory|process");
    requireBaseline(cli, "ram.c");
    assertThat(figures(cli).get("process sample 2 over ram.c")).isPositive();
    Prerequisites.require(Files.exists(Path.of("/proc/self/status")), "Peak memory needs Linux");
    assertThat(figures(cli).get("memory vbam 2 peak MB")).isBetween(20.0, 2000.0);
  }

  @Test
  void efficiencyReportsWhatTheSamplerGives() {
    Map<String, Double> figures = figures(bench("efficiency --dim 3 --seeds 2 --csv"));
    Sampler.Builder sampler = Sampler.builder(Gaussian.random(3, 1)).chains(4).seed(2);
    try (Result result = sampler.warmup(500).steps(500).thin(1).build().run()) {
      assertThat(figures.get("efficiency gaussian/seed-2 3 ESS/million evaluations"))
          .isCloseTo(
              1e6 * result.summary().minEss() / (double) result.evaluations(),
              withinPercentage(1e-9));
    }
    assertThat(figures)
        .containsKeys(
            "efficiency rescaled/seed-1 3 R-hat",
            "efficiency student-t/seed-1 3 R-hat",
            "efficiency toy/seed-2 3 R-hat",
            "non-gaussian banana/ratio 20 standard error",
            "non-gaussian strip/ratio 2 auto over vbam");
    assertThat(figures.get("suboptimality am/seed-1 3 suboptimality")).isGreaterThanOrEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "sped, no suite 'sped'",
    "--dim 1, --dim",
    "--seconds 0, --seconds",
    "--seconds NaN, --seconds",
    "--repeats 0, --repeats",
    "--seeds -1, --seeds",
    "--steps 5, --steps",
    "--only (, not a regular expression",
    "--only nothing, No case",
    "ess --data absent.csv, absent.csv"
  })
  void badInputIsRefusedBeforeAnythingIsMeasured(String arguments, String cause) {
    Cli cli = Cli.run((Object[]) ("bench " + arguments).split(" "));
    assertThat(cli.status()).isEqualTo(2);
    assertThat(cli.err()).contains(cause);
    assertThat(cli.out()).isEmpty();
  }
}
