package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.chainfiles.ChainFiles;

/** What a colleague can tell from a run's folder. */
class RecordTest {
  /** From sha256sum. */
  private static final String HASH =
      "b4d7e9258a030082b3b551794a75b8c12a2c4f7305686188127c45269ff8b8cf";

  private static final String MODEL =
      """
      public class Model implements org.vbam.Target {
        public int dimension() { return 1; }
        public double logDensity(double[] x) { return -x[0] * x[0] / 2; }
      }
      """;

  @TempDir Path folder;

  private Cli sample(String... more) throws IOException {
    return Cli.run(
        "sample",
        "--target=" + Files.writeString(folder.resolve("Model.java"), MODEL),
        "--out=" + folder.resolve("run"),
        "--seed=1",
        "--evidence",
        more[0],
        more[1]);
  }

  @Test
  void theRecordHasTheDateThePriorsAndTheHashesAfterAResumeToo() throws IOException {
    Instant before = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    Path priors =
        Files.writeString(folder.resolve("priors.csv"), "name,prior\nk,\"uniform(-5, 5)\"\n");
    assertThat(sample("--priors", priors.toString()).out())
        .contains("log Z")
        .doesNotContain("Bounds alone");
    assertThat(Cli.run("resume", folder.resolve("run"), "--target-ess=2000").status()).isZero();
    Map<String, Object> record = ChainFiles.readRecord(folder.resolve("run"));
    assertThat(Instant.parse(String.valueOf(record.get("date")))).isBetween(before, Instant.now());
    assertThat(record)
        .containsKey("version")
        .containsEntry("priors", Map.of("k", "uniform(-5, 5)"));
    assertThat(record.get("sha256"))
        .asInstanceOf(InstanceOfAssertFactories.MAP)
        .containsKey("calibration.json")
        .containsValue(HASH);
  }

  @Test
  void anOverwrittenRunLeavesNoInputs() throws IOException {
    Path run = folder.resolve("run");
    sample("--lower=-5", "--upper=5");
    Path own = Files.writeString(run.resolve("inputs/notes.txt"), "the user's");
    assertThat(ChainFiles.readRecord(run).get("sha256").toString()).contains("Model.java");
    assertThat(
            Cli.run(
                    "sample",
                    "--target=gaussian",
                    "--dim=1",
                    "--out=" + run,
                    "--overwrite",
                    "--seed=1")
                .status())
        .isZero();
    assertThat(ChainFiles.readRecord(run).get("sha256").toString()).doesNotContain("Model.java");
    assertThat(run.resolve("inputs").toFile().list()).containsExactly("notes.txt");
    assertThat(own).exists();
  }

  /** log 10 = 2.303. */
  @Test
  void theEvidenceBetweenBoundsSaysWhatAUniformPriorWouldAdd() throws IOException {
    assertThat(sample("--lower=-5", "--upper=5").out()).contains("add -2.303 to log Z");
  }
}
