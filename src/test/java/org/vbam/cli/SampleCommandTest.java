package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Fixtures;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.state.SnapshotFormat;
import org.vbam.tables.Plainly;

class SampleCommandTest {
  @TempDir Path folder;

  private Cli sample(String words) {
    return Cli.run(
        Stream.concat(
                Stream.of("sample", "--out", folder.resolve("run")), Stream.of(words.split(" ")))
            .toArray());
  }

  @Test
  void writesTheWholeFolder() throws IOException {
    Cli cli =
        sample("--target gaussian --dim 3 --initial -1,2,-3 --no-forgetting --centered-moves on");
    Path run = folder.resolve("run");
    assertThat(cli.status()).isZero();
    assertThat(cli.out()).contains("theta.3", "rhat").doesNotContain("seed");
    assertThat(cli.err()).contains("seed " + ChainFiles.readRecord(run).get("seed"), "backend ");
    assertThat(ChainFiles.readRecord(run))
        .containsEntry("status", "converged")
        .containsEntry("format_version", (long) SnapshotFormat.VERSION);
    assertThat(ChainFiles.readRecord(run).get("settings").toString())
        .contains("forgetting=false", "initial=-1.0,2.0,-3.0");
    assertThat(Plainly.readCovariance(run.resolve("proposal-covariance.csv"))).hasDimensions(3, 3);
    assertThat(Cli.run("summary", run, "--csv").out())
        .isEqualTo(Files.readString(run.resolve("summary.csv")));
    assertThat(run.resolve("report.html")).content().contains("theta.2");
  }

  @Test
  void quietPrintsOnlyTheResults() {
    Cli cli = sample("--target monod --quiet --seed 1");
    assertThat(cli.err()).isEmpty();
    assertThat(cli.out()).contains("theta.2");
  }

  @Test
  void runningOutOfBudgetExitsThreeAndCanGoOn() {
    Cli cut = sample("--target monod --seed 1 --max-evaluations 1000 --no-emulator --quiet");
    assertThat(cut.status()).isEqualTo(3);
    assertThat(cut.err()).contains("warm-up used its half", "vbam resume");
    Cli cli =
        sample(
            "--target monod --seed 1 --warmup 500 --max-evaluations 4000 --target-ess 4000 --quiet --overwrite");
    assertThat(cli.status()).isEqualTo(3);
    assertThat(cli.err()).contains("theta.", "vbam resume", "--max-evaluations");
    assertThat(Cli.run("resume", folder.resolve("run"), "--max-evaluations", "1e6").status())
        .isZero();
  }

  @Test
  void aMovedRunResumesWithoutItsInputFiles() throws IOException {
    Path covariance = Files.writeString(folder.resolve("c.csv"), "2,1\n1,3\n");
    Path bounds = Files.writeString(folder.resolve("b.csv"), "lower,upper\n-1,inf\n-5,5\n");
    String words =
        "--target gaussian --seed 1 --warmup 100 --covariance "
            + covariance
            + " --sigma0 "
            + covariance
            + " --bounds "
            + bounds;
    assertThat(sample(words + " --steps 100").status()).isZero();
    Path moved = Files.move(folder.resolve("run"), folder.resolve("moved"));
    assertThat(sample(words + " --steps 200").status()).isZero();
    Files.writeString(covariance, "2,1\n1,4\n");
    assertThat(Cli.run("resume", moved, "--steps", 200).err()).contains("The target has changed");
    Files.delete(covariance);
    Files.delete(bounds);
    assertThat(Cli.run("resume", moved, "--steps", 200).status()).isZero();
    assertThat(Fixtures.files(moved, "chain"))
        .isEqualTo(Fixtures.files(folder.resolve("run"), "chain"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--chians 2|--chains",
        "--chains 0|--chains takes a whole number from 1",
        "--steps 1.5|--steps takes a whole number",
        "--method nuts|one of auto, vbam",
        "--backend abacus|no backend 'abacus'",
        "--initial 1,2|--initial needs 3 values, but has 2",
        "--initial nowhere.csv|or a file",
        "--sigma0 1,2,0;2,1,0;0,0,1|--sigma0 is not positive definite",
        "--q 1e-6|--q belongs to --method vbam",
        "--method vbam --nu0 3|nu must be above",
        "--method vbam --a 1,2|--a needs 3 x 3",
        "--lower 1 --upper 0|leave it no room",
        "--max-time soon|a time such as",
        "--steps 1e11 --thin 1|This run needs about",
        "--chains 100000 --block 1e8|This run needs about"
      })
  void badInputGetsAShortMessageAndExitTwo(String words, String message) {
    Cli cli = sample("--target gaussian --dim 3 " + words);
    assertThat(cli.status()).isEqualTo(2);
    assertThat(cli.err()).contains(message).doesNotContain("\tat ", "Exception");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void runsThatStartTogetherGetFoldersOfTheirOwn() throws IOException {
    try (DefaultFolder refused = new DefaultFolder(folder);
        DefaultFolder used = new DefaultFolder(folder)) {
      assertThat(refused.claim()).isEqualTo(folder.resolve("vbam-run"));
      Files.writeString(used.claim().resolve("run.json"), "{}");
    }
    assertThat(folder.toFile().list()).containsExactly("vbam-run-2");
  }

  @Test
  void resumeExplainsWhatItCannotDo() {
    assertThat(Cli.run("resume", folder).err()).contains("not a run folder", "--out");
    assertThat(sample("--target monod --warmup 10 --steps 10").status()).isZero();
    Cli cli = Cli.run("resume", folder.resolve("run"), "--chains", 8);
    assertThat(cli.status()).isEqualTo(2);
    assertThat(cli.err()).contains("A resumed run keeps its --chains");
    assertThat(Cli.run("resume", "--help").out()).contains("--steps").doesNotContain("--chains");
  }

  @Test
  void aSummaryThatCannotBeWrittenFails() {
    assertThat(sample("--target monod --warmup 10 --steps 10").status()).isZero();
    PrintWriter closed = new PrintWriter(new StringWriter());
    closed.close();
    StringWriter err = new StringWriter();
    String run = folder.resolve("run").toString();
    assertThat(Main.run(closed, new PrintWriter(err), "summary", run, "--csv")).isEqualTo(1);
    assertThat(err.toString()).contains("Standard output");
  }
}
