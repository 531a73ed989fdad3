package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Scripts;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.draws.DrawStore;
import org.vbam.external.ExternalModels;

/** Models in other processes. */
@Timeout(600)
class SimulatorTest {
  @TempDir static Path built;
  @TempDir Path folder;

  @BeforeAll
  static void build() throws Exception {
    String source = Path.of("src/test/resources/simulator.c").toAbsolutePath().toString();
    Scripts.run(built, "cc", "-ffp-contract=off", source, "-o", "my model; $x");
    Scripts.run(built, "cc", "-ffp-contract=off", "-shared", "-fPIC", source, "-o", "libmodel.so");
  }

  @AfterEach
  void nothingIsLeft() {
    assertThat(leftovers()).isEmpty();
  }

  private static List<ProcessHandle> leftovers() {
    return ProcessHandle.allProcesses()
        .filter(process -> process.info().commandLine().orElse("").contains(built.toString()))
        .toList();
  }

  private List<String> sample(String form, String way, String out, String more) {
    String program = "'" + built.resolve("my model; $x") + "' " + way;
    List<String> target =
        form.equals("library")
            ? List.of("--target", built.resolve("libmodel.so").toString(), "--target-arg", way)
            : List.of(
                "--command", program + (form.equals("files") ? " {in} {out}" : ""), "--dim", "2");
    return Stream.of(
            List.of("sample", "--seed", "1", "--out", folder.resolve(out).toString()),
            target,
            List.of(more.split(" ", -1)))
        .flatMap(List::stream)
        .toList();
  }

  private double[][][] draws(String out) {
    try (DrawStore draws = ChainFiles.readRun(folder.resolve(out))) {
      return Fixtures.all(draws);
    }
  }

  @Test
  void everyFormGivesTheSameDraws() {
    String length = "--warmup 50 --steps 50 --no-search --no-curvature ";
    assertThat(
            Cli.run(sample("library", "never", "here", length + "--threads 1").toArray()).status())
        .isZero();
    for (String form : List.of("files", "lines", "library")) {
      Cli run = Cli.run(sample(form, "never", form, length + "--workers 3").toArray());
      assertThat(run.out()).as(run.err()).contains("derived.1");
      assertThat(draws(form)).isDeepEqualTo(draws("here"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "files, abort, signal 6",
    "files, exit, wrote nothing",
    "files, hang, --eval-timeout",
    "files, garbage, *****",
    "lines, abort, signal 6",
    "lines, hang, --eval-timeout",
    "lines, garbage, *****",
    "library, exit, status 0",
    "library, hang, --eval-timeout"
  })
  void aFailureNamesThePointAndKeepsTheOutput(String form, String way, String reason) {
    String settings = "--method vbam --chains 1 --workers 1 --eval-timeout 1.5";
    Cli run = Cli.run(sample(form, way + "1", "run", settings).toArray());
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("failed at (theta.1=", reason, "vbam resume");
    assertThat(ChainFiles.readRecord(folder.resolve("run"))).containsKey("failed_point");
    assertThat(folder.resolve("run/failures/1/vbam-point.txt")).exists();
    assertThat(folder.resolve("run/failures/1/vbam-output.txt"))
        .content()
        .isEqualTo(way.equals("garbage") ? "" : "the solver diverged\n");
  }

  @ParameterizedTest
  @CsvSource({"lines, abort20", "lines, garbage20", "lines, hang60", "library, hang60"})
  @Slow
  void aFailureFarOutCostsOnlyANote(String form, String way) {
    Cli run = Cli.run(sample(form, way, "run", "--workers 2").toArray());
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.err()).contains("do not touch the posterior");
    assertThat((Long) ChainFiles.readRecord(folder.resolve("run")).get("failed_evaluations"))
        .isPositive();
    Fixtures.assertMean(draws("run")[1], 0, 1);
  }

  @Test
  void aFailureThatTouchesThePosteriorCanBeRejectedOnResuming() {
    assertThat(Cli.run(sample("lines", "garbage2.5", "run", "--workers 2").toArray()).status())
        .isEqualTo(1);
    Cli resumed = Cli.run("resume", folder.resolve("run"), "--on-failure", "reject");
    assertThat(resumed.status()).as(resumed.err()).isZero();
    assertThat(resumed.err()).contains("They touch the posterior");
    // The mean of a standard normal below 2.5.
    Fixtures.assertMean(draws("run")[1], -0.01764, 1);
  }

  private Process start(List<String> words) throws IOException {
    return new ProcessBuilder(
            Scripts.java(
                Stream.concat(
                        Stream.of("-XX:TieredStopAtLevel=1", Main.class.getName()), words.stream())
                    .toArray(String[]::new)))
        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
        .redirectErrorStream(true)
        .start();
  }

  private static void killWhen(Process run, BooleanSupplier ripe) throws InterruptedException {
    while (run.isAlive() && !ripe.getAsBoolean()) {
      Thread.sleep(5);
    }
    assertThat(run.destroyForcibly().waitFor()).isEqualTo(137);
    for (int waited = 0; waited < 1000 && !leftovers().isEmpty(); waited++) {
      Thread.sleep(10);
    }
    assertThat(leftovers()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"files", "library"})
  void aHungWorkerDoesNotOutliveAKill(String form) throws Exception {
    Process run = start(sample(form, "hang", "run", "--workers 1 --initial 6,0"));
    killWhen(
        run,
        () ->
            leftovers().size() > 2
                || run.children()
                        .filter(
                            child ->
                                child
                                    .info()
                                    .startInstant()
                                    .orElse(Instant.MAX)
                                    .isBefore(Instant.now().minusSeconds(2)))
                        .count()
                    > 1);
  }

  @Test
  @Slow
  void killsAtRandomMomentsChangeNoDraw() throws Exception {
    String settings = "--warmup 150 --steps 250 --workers 3 --checkpoint-every 1h";
    assertThat(Cli.run(sample("lines", "never", "whole", settings).toArray()).status()).isZero();
    File archive = folder.resolve("broken/evaluations-0.npy").toFile();
    Random random = new Random(1);
    for (int kill = 0; kill < 4; kill++) {
      long length = archive.length() + random.nextInt(5000, 15_000);
      killWhen(
          start(
              kill == 0
                  ? sample("files", "never", "broken", settings)
                  : List.of("resume", folder.resolve("broken").toString())),
          () -> archive.length() > length);
    }
    assertThat(Cli.run("resume", folder.resolve("broken")).status()).isZero();
    assertThat(draws("broken")).isDeepEqualTo(draws("whole"));
  }

  @ParameterizedTest
  @CsvSource({
    "nowhere {in} {out}, no executable",
    "true {in}, both {in} and {out}",
    "' ', is empty"
  })
  void aBadCommandIsRefused(String command, String message) {
    Cli run = Cli.run("sample", "--command", command, "--dim", 1, "--out", folder.resolve("run"));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }

  /** Keeps its point in a static field, so that threads would spoil it. */
  public static final class Legacy implements Target {
    private static double[] common;

    @Override
    public int dimension() {
      return 2;
    }

    @Override
    public double logDensity(double[] x) {
      return viaCommon(x);
    }

    private static double viaCommon(double[] x) {
      common = x;
      System.out.println("chatter");
      return Fixtures.normal(common);
    }
  }

  @Test
  void aJavaProgramCanHaveWorkers() {
    Target target = ExternalModels.inProcesses(Legacy.class);
    UnaryOperator<Sampler.Builder> settings = builder -> builder.seed(1).warmup(50).steps(50);
    try (Result copies = settings.apply(Sampler.builder(target)).set("workers", 2).build().run();
        Result here =
            settings.apply(Sampler.builder(Fixtures.target(2, Fixtures::normal))).build().run()) {
      assertThat(Fixtures.all(copies.draws())).isDeepEqualTo(Fixtures.all(here.draws()));
    }
    assertThatThrownBy(() -> Sampler.builder(new Legacy()).set("workers", 2).build().run())
        .hasMessageContaining("--workers needs");
  }
}
