package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Prerequisites;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Slow;
import org.vbam.bench.LargeTarget;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.Cli;
import org.vbam.cli.Main;
import org.vbam.core.Outcome;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.state.Snapshot;
import org.vbam.state.SnapshotFormat;
import org.vbam.targets.Gaussian;

/** Whole runs as users make them: on a real GPU, or else on the stand-ins of CUDA 13 alone. */
@Tag("gpu")
@Timeout(600)
class DeviceProcessTest {
  @TempDir Path directory;

  @BeforeEach
  void requireDevice() {
    StandIns.requireAnyDevice();
  }

  private Process startSample(String arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("sample", "--seed", "1", "--out", directory.resolve("run").toString()));
    command.addAll(List.of(arguments.split(" ")));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    if (StandIns.areLoaded()) {
      builder.environment().put("LD_LIBRARY_PATH", StandIns.folder().resolve("cuda13").toString());
    }
    return builder.redirectOutput(directory.resolve("log").toFile()).start();
  }

  /** The 200 comparisons together have a false-alarm rate of about 1e-4. */
  @Test
  @Slow
  void convergesOnTheGaussianWithAutomaticChains() throws IOException, InterruptedException {
    int status = startSample("--target gaussian --dim 100 --backend cuda --chains auto").waitFor();
    assertThat(status).as(Files.readString(directory.resolve("log"))).isZero();
    assertThat(ChainFiles.readRecord(directory.resolve("run"))).containsEntry("backend", "cuda");
    double[][] covariance = Gaussian.random(100, 1).covariance();
    try (DrawStore draws = ChainFiles.readRun(directory.resolve("run"))) {
      List<ParameterSummary> parameters = Summary.of(draws, 1).parameters();
      for (int i = 0; i < 100; i++) {
        ParameterSummary x = parameters.get(i);
        assertThat(x.mean()).isCloseTo(0, within(5 * x.mcseMean()));
        assertThat(x.sd() / Math.sqrt(covariance[i][i]))
            .isCloseTo(1, within(5 / Math.sqrt(2 * x.minEss())));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"musk", "rod"})
  void matchesTheReferenceMomentsOfALargeTarget(String name) {
    assumeFalse(StandIns.areLoaded(), "The stand-ins are too slow for this");
    LargeTarget model = LargeTarget.read(name, Prerequisites.data(""));
    try (Result result =
        Sampler.builder(model.target())
            .backend("cuda")
            .set("chains", "auto")
            .seed(1)
            .build()
            .run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      assertThat(model.computeMeanError(result.summary())).isLessThan(5);
      // The references' sds are from 10,000 draws or more.
      assertThat(model.computeSdError(result.summary()))
          .isLessThan(5 * Math.sqrt(0.5 / result.summary().minEss() + 0.5 / 10_000));
    }
  }

  /** The killed run has no end, so the kill cannot come too late. */
  @ParameterizedTest
  @CsvSource({"cuda, openblas", "openblas, cuda", "cuda, cuda"})
  void aKilledRunResumesOnAnyBackend(String first, String second)
      throws IOException, InterruptedException {
    String options =
        "--target student-t --dim 4 --sigma0 1 --tolerance 0 --no-map --chains 70 --warmup 40"
            + " --thin 5 --quiet --backend "
            + first;
    Path run = directory.resolve("run");
    Process process = startSample(options + " --steps 1000000 --checkpoint-every 20ms");
    try {
      while (readStep(run) < 60) {
        assertThat(process.isAlive()).as(Files.readString(directory.resolve("log"))).isTrue();
        LockSupport.parkNanos(1_000_000);
      }
    } finally {
      process.destroyForcibly().waitFor();
    }
    long steps = readStep(run) + 50;
    Cli resumed = Cli.run("resume", run, "--backend", second, "--steps", steps);
    assertThat(resumed.status()).as(resumed.err()).isZero();
    assertThat(ChainFiles.readRecord(run)).containsEntry("backend", second);
    Path whole = directory.resolve("whole");
    String unbroken = "sample " + options + " --seed 1 --steps " + steps + " --out " + whole;
    assertThat(Cli.run((Object[]) unbroken.split(" ")).status()).isZero();
    try (DrawStore actual = ChainFiles.readRun(run);
        DrawStore expected = ChainFiles.readRun(whole)) {
      assertThat(actual.length()).isEqualTo(expected.length());
      for (int quantity = 0; quantity < 5; quantity++) {
        double[][] chains = Fixtures.chains(expected, quantity);
        for (int c = 0; c < chains.length; c++) {
          assertThat(actual.read(c, quantity, 1))
              .containsExactly(chains[c], within(first.equals(second) ? 0 : 1e-6));
        }
      }
    }
  }

  private static long readStep(Path run) throws IOException {
    for (String name : List.of("checkpoint.bin", "checkpoint-previous.bin")) {
      try {
        Snapshot checkpoint = SnapshotFormat.decode(Files.readAllBytes(run.resolve(name)));
        return checkpoint.has("step") ? checkpoint.keep("step", 0L) : 0;
      } catch (NoSuchFileException e) {
        // It is not written yet, or has just been renamed.
      }
    }
    return 0;
  }
}
