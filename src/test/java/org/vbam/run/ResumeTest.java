package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vbam.Fixtures.files;
import static org.vbam.Fixtures.target;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Fixtures;
import org.vbam.Prerequisites;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Outcome;
import org.vbam.core.SamplingException;
import org.vbam.draws.DrawStore;
import org.vbam.linalg.TestBackends;

class ResumeTest {
  private static final Target SKEWED = target(4, Fixtures::skewed);

  @TempDir Path whole;
  @TempDir Path broken;

  private static Outcome run(Sampler.Builder builder) {
    try (Result result = builder.build().run()) {
      return result.outcome();
    }
  }

  /** Runs until the target has been called some number of times. */
  private static Outcome runFor(int calls, Function<Target, Sampler.Builder> builder) {
    Sampler[] sampler = new Sampler[1];
    int[] left = {calls};
    Target stopping =
        target(
            4,
            x -> {
              if (--left[0] == 0) {
                sampler[0].stop();
              }
              return Fixtures.skewed(x);
            });
    sampler[0] = builder.apply(stopping).build();
    try (Result result = sampler[0].run()) {
      return result.outcome();
    }
  }

  private static Sampler.Builder fixed(Target target, Path folder, int steps) {
    return Sampler.builder(target).seed(1).warmup(300).steps(steps).thin(3).out(folder);
  }

  @ParameterizedTest
  @CsvSource({
    "auto,openblas,csv",
    "auto,ejml,npy",
    "auto,cuda,csv",
    "vbam,openblas,csv",
    "am,ejml,csv",
    "haario,ejml,csv",
    "ram,ejml,npy"
  })
  void aRunStoppedAgainAndAgainEqualsAnUnbrokenOne(String method, String backend, String format) {
    TestBackends.require(backend);
    Function<Target, Sampler.Builder> fresh =
        t ->
            Sampler.builder(t)
                .method(method)
                .backend(backend)
                .seed(2)
                .set("format", format)
                .set("upper", 30)
                .set("target-ess", 500);
    assertThat(run(fresh.apply(SKEWED).out(whole))).isEqualTo(Outcome.CONVERGED);
    Outcome outcome = runFor(1, t -> fresh.apply(t).out(broken));
    int stops = 0;
    for (int calls = 20; outcome == Outcome.INTERRUPTED; calls = calls * 3 / 2, stops++) {
      outcome = runFor(calls, t -> Sampler.resume(t, broken));
    }
    assertThat(stops).isGreaterThan(8);
    assertThat(files(broken, "chain")).isEqualTo(files(whole, "chain"));
    assertThat(files(broken, "summary")).isEqualTo(files(whole, "summary"));
    assertThat(files(broken, "proposal")).isEqualTo(files(whole, "proposal"));
    assertThat(files(broken, "adaptation")).isEqualTo(files(whole, "adaptation"));
  }

  @ParameterizedTest
  @CsvSource({"auto", "vbam"})
  void anExtendedRunEqualsALongerOne(String method) {
    run(fixed(SKEWED, whole, 1000).method(method));
    run(fixed(SKEWED, broken, 434).method(method));
    assertThatThrownBy(() -> run(Sampler.resume(SKEWED, broken).steps(100)))
        .hasMessageContaining("434 steps already");
    run(Sampler.resume(SKEWED, broken).steps(1000));
    run(Sampler.resume(SKEWED, broken));
    assertThat(files(broken, "chain")).isEqualTo(files(whole, "chain"));
    assertThat(run(Sampler.resume(SKEWED, broken).set("target-ess", 2000).backend("ejml")))
        .isEqualTo(Outcome.CONVERGED);
  }

  @Test
  void moreStepsKeepTheDemandAndANewGoalIsCheckedAtOnce() {
    Target normal = Fixtures.target(3, Fixtures::normal);
    assertThat(run(fixed(normal, broken, 100).set("target-ess", 1e5)))
        .isEqualTo(Outcome.NOT_CONVERGED);
    assertThat(run(Sampler.resume(normal, broken).steps(9000))).isEqualTo(Outcome.NOT_CONVERGED);
    Map<String, String> before = files(broken, "chain");
    assertThat(run(Sampler.resume(normal, broken).set("target-ess", 500)))
        .isEqualTo(Outcome.CONVERGED);
    assertThat(files(broken, "chain")).isEqualTo(before);
  }

  @Test
  void theTimeLimitSavesTheRun() {
    run(fixed(SKEWED, whole, 1000));
    assertThat(run(fixed(SKEWED, broken, 1000).set("max-time", "1e-9s")))
        .isEqualTo(Outcome.NOT_CONVERGED);
    assertThat(run(Sampler.resume(SKEWED, broken).set("max-time", "1h")))
        .isEqualTo(Outcome.COMPLETED);
    assertThat(files(broken, "chain")).isEqualTo(files(whole, "chain"));
  }

  /** However fast the machine, the time is up before this warm-up ends: it cannot settle. */
  @Test
  @Slow
  void theTimeLimitInAnOpenWarmupStillLeadsToTheUnbrokenRun() {
    Target improper = target(2, x -> -x[0] * x[0]);
    Target slow =
        target(
            2,
            x -> {
              LockSupport.parkNanos(100_000);
              return improper.logDensity(x);
            });
    Function<Target, Sampler.Builder> fresh =
        t -> Sampler.builder(t).seed(3).set("max-evaluations", 100_000);
    run(fresh.apply(improper).out(whole));
    try (Result result = fresh.apply(slow).out(broken).set("max-time", "1s").build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(result.message()).contains("--max-time");
      assertThat(
              result.draws().length() == 0
                  || result.warnings().toString().contains("unfinished warm-up"))
          .isTrue();
    }
    // The budget ends both runs, and the calls that check the target on resuming count against it.
    try (Result resumed = Sampler.resume(improper, broken).set("max-time", "1h").build().run();
        DrawStore unbroken = ChainFiles.readRun(whole)) {
      assertThat(resumed.draws().length()).isBetween(unbroken.length() * 9 / 10, unbroken.length());
      for (int chain = 0; chain < 4; chain++) {
        assertThat(unbroken.read(chain, 1, 1)).startsWith(resumed.draws().read(chain, 1, 1));
      }
    }
  }

  @Test
  void aDamagedCheckpointFallsBackAndExtraRowsAreCut() throws IOException {
    run(fixed(SKEWED, whole, 900));
    run(fixed(SKEWED, broken, 300));
    run(Sampler.resume(SKEWED, broken).steps(600));
    byte[] bytes = Files.readAllBytes(broken.resolve("checkpoint.bin"));
    bytes[bytes.length / 2] ^= 1;
    Files.write(broken.resolve("checkpoint.bin"), bytes);
    Files.writeString(broken.resolve("chain-2.csv"), "1.5,2.", StandardOpenOption.APPEND);
    try (Result result = Sampler.resume(SKEWED, broken).steps(900).build().run()) {
      assertThat(result.warnings()).anyMatch(w -> w.contains("checkpoint.bin is damaged"));
    }
    assertThat(files(broken, "chain")).isEqualTo(files(whole, "chain"));
  }

  @Test
  void aResumeThatIsRefusedChangesNoFile() throws IOException {
    run(fixed(SKEWED, broken, 300));
    Files.writeString(broken.resolve("chain-1.csv"), "1,2,3,4,5\n", StandardOpenOption.APPEND);
    refused(
        Sampler.resume(target(4, x -> 1.0001 * Fixtures.skewed(x)), broken),
        "The target has changed");
    refused(Sampler.resume(target(5, Fixtures::skewed), broken), "had 4 parameters");
    refused(Sampler.resume(SKEWED, broken).backend("abacus"), "no backend");
    refused(fixed(SKEWED, broken, 10), "holds a run already");
    refused(fixed(target(4, x -> Double.NaN), broken, 10).set("overwrite", true), "initial point");
    Files.writeString(broken.resolve("chain-4.csv"), "lost");
    refused(Sampler.resume(SKEWED, broken), "chain-4.csv");
    Files.writeString(broken.resolve("checkpoint.bin"), "");
    Files.writeString(broken.resolve("checkpoint-previous.bin"), "");
    refused(Sampler.resume(SKEWED, broken), "cannot be resumed");
    assertThatThrownBy(() -> Sampler.resume(SKEWED, broken).seed(3))
        .hasMessageContaining("keeps its --seed");
  }

  private void refused(Sampler.Builder builder, String message) {
    Map<String, String> before = files(broken, "");
    assertThatThrownBy(() -> run(builder))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
    assertThat(files(broken, "")).isEqualTo(before);
  }

  @Test
  void aTargetWithRandomNoiseIsNotTakenForAChangedOne() {
    Random random = new Random(1);
    Target noisy = target(4, x -> Fixtures.skewed(x) + 1e-3 * random.nextGaussian());
    run(fixed(noisy, broken, 300));
    assertThat(run(Sampler.resume(noisy, broken).steps(400))).isEqualTo(Outcome.COMPLETED);
  }

  @Test
  void overwritingRemovesOnlyTheRun() throws IOException {
    run(fixed(SKEWED, broken, 30).chains(6));
    Files.writeString(broken.resolve("notes.txt"), "mine");
    run(fixed(SKEWED, broken, 30).set("overwrite", true));
    assertThat(files(broken, "chain")).hasSize(4);
    assertThat(broken.resolve("notes.txt")).hasContent("mine");
  }

  @Test
  void aFolderInUseIsRefused() {
    Target nested =
        target(
            4,
            x -> {
              if (Files.exists(broken.resolve("checkpoint.bin"))) {
                run(Sampler.resume(SKEWED, broken));
              }
              return Fixtures.skewed(x);
            });
    assertThatThrownBy(() -> run(fixed(nested, broken, 30)))
        .hasMessageContaining("Another run is writing");
  }

  @Test
  void aFullDiskLeavesARunThatResumes() throws IOException {
    Prerequisites.require(Files.exists(Path.of("/dev/full")), "There is no /dev/full");
    run(fixed(SKEWED, whole, 900));
    runFor(2000, t -> fixed(t, broken, 900));
    Files.createSymbolicLink(broken.resolve("checkpoint-next.bin.tmp"), Path.of("/dev/full"));
    assertThatThrownBy(() -> run(Sampler.resume(SKEWED, broken)))
        .isInstanceOf(SamplingException.class)
        .hasMessageContaining("No space left");
    Files.deleteIfExists(broken.resolve("checkpoint-next.bin.tmp"));
    run(Sampler.resume(SKEWED, broken));
    assertThat(files(broken, "chain")).isEqualTo(files(whole, "chain"));
  }
}
