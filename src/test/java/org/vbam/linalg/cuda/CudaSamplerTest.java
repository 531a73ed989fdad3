package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.Cli;
import org.vbam.core.Listener;
import org.vbam.core.SamplingException;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.draws.DrawStore;
import org.vbam.io.Json;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;
import org.vbam.targets.Gaussian;

/** Whole runs on the cuda backend. */
@Tag("gpu")
class CudaSamplerTest {
  /** A standard normal on the host. It can make the device fail after some of its calls. */
  private static class Ball implements Target {
    long calls;
    long lastGoodCall = -1;
    Runnable sabotage = () -> {};

    @Override
    public int dimension() {
      return 3;
    }

    @Override
    public double logDensity(double[] x) {
      if (++calls == lastGoodCall) {
        sabotage.run();
      }
      return -0.5 * Arrays.stream(x).map(value -> value * value).sum();
    }
  }

  /** The same with the batch form of docs/gpu.md. */
  private static final class DeviceBall extends Ball implements BackendTarget {
    long pointsOnDevice;

    @Override
    public Batch prepare(LinearAlgebraBackend backend, int capacity) {
      Matrix norms = backend.allocate(1, capacity);
      return (points, values) -> {
        norms.useColumns(points.columns());
        backend.columnSquaredNorms(points, norms);
        backend.download(norms, values);
        for (int j = 0; j < points.columns(); j++) {
          values[j] *= -0.5;
        }
        pointsOnDevice += backend.isDevice() ? points.columns() : 0;
      };
    }
  }

  @BeforeEach
  void start() {
    StandIns.requireAnyDevice();
  }

  @AfterEach
  void nothingLeaksOrIsMisused() {
    StandIns.assertClean();
  }

  private static Sampler.Builder onCuda(Target target) {
    return Sampler.builder(target).backend("cuda").seed(3);
  }

  private static Sampler.Builder shortRun(Target target) {
    return onCuda(target).method("vbam").chains(2).block(10).warmup(0).steps(300).thin(1);
  }

  private static void assertBeginsAlike(Draws part, Draws whole) {
    for (int chain = 0; chain < whole.chains(); chain++) {
      for (int quantity = 0; quantity < whole.names().size(); quantity++) {
        assertThat(whole.read(chain, quantity, 1)).startsWith(part.read(chain, quantity, 1));
      }
    }
  }

  /** Each of the six comparisons has a false-alarm rate below 1e-5. */
  @Test
  void theDefaultMethodSamplesAUsersTargetOnTheDevice() {
    DeviceBall target = new DeviceBall();
    try (Result result = onCuda(target).chains(16).warmup(200).steps(600).thin(1).build().run()) {
      assertThat(target.pointsOnDevice).isEqualTo(result.evaluations() - 1);
      for (ParameterSummary x : result.summary().parameters()) {
        assertThat(x.minEss()).isGreaterThan(500);
        assertThat(Math.abs(x.mean())).isLessThan(5 * x.mcseMean());
        assertThat(Math.abs(x.sd() - 1)).isLessThan(5 / Math.sqrt(2 * x.minEss()));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"execution, 719", "cuLaunchKernel, 719", "cublasDtrmm, 2"})
  void aDeviceErrorKeepsEveryDrawAndTheRunCanResume(String call, int result, @TempDir Path folder) {
    StandIns.require();
    Ball counted = new Ball();
    try (Result unbroken = shortRun(counted).build().run()) {
      Ball target = new Ball();
      // The middle of the block that ends at step 200.
      target.lastGoodCall = counted.calls - 2 * 105;
      target.sabotage = () -> StandIns.fail(call, 0, result);
      assertThatThrownBy(shortRun(target).out(folder).build()::run)
          .isInstanceOf(SamplingException.class)
          .hasMessageStartingWith("CUDA");
      StandIns.assertClean();
      assertThat(Json.read(folder.resolve("run.json"))).containsEntry("status", "failed");
      try (DrawStore kept = ChainFiles.readRun(folder)) {
        assertThat(kept.length()).isEqualTo(200);
        assertBeginsAlike(kept, unbroken.draws());
      }
      try (Result resumed = Sampler.resume(new Ball(), folder).build().run()) {
        assertThat(resumed.backend()).isEqualTo("cuda");
        assertBeginsAlike(unbroken.draws(), resumed.draws());
      }
    }
  }

  @Test
  void aRunThatFailedOnTheDeviceResumesOnTheCpu(@TempDir Path folder) {
    StandIns.require();
    Ball target = new Ball();
    target.lastGoodCall = 300;
    target.sabotage = () -> StandIns.fail("execution", 0, StandIns.LAUNCH_FAILED);
    assertThatThrownBy(shortRun(target).out(folder).build()::run)
        .isInstanceOf(SamplingException.class);
    StandIns.set("devices", 0);
    try (Result resumed = Sampler.resume(new Ball(), folder).backend("ejml").build().run()) {
      assertThat(resumed.draws().length()).isEqualTo(300);
    }
  }

  @Test
  void samplersOnThreadsAndDevicesMakeTheDrawsThatTheyMakeAlone() {
    StandIns.require();
    StandIns.set("devices", 2);
    List<CompletableFuture<Result>> runs =
        IntStream.range(0, 4)
            .mapToObj(i -> shortRun(new Ball()).seed(i).set("device", i % 2).build())
            .map(run -> CompletableFuture.supplyAsync(run::run, job -> new Thread(job).start()))
            .toList();
    runs.forEach(CompletableFuture::join);
    assertThat(StandIns.count("contexts on device 1")).isEqualTo(2);
    for (int i = 0; i < runs.size(); i++) {
      try (Result together = runs.get(i).join();
          Result alone = shortRun(new Ball()).seed(i).build().run()) {
        assertBeginsAlike(alone.draws(), together.draws());
      }
    }
  }

  @Test
  void autoSaysInOneLineWhyItLeavesTheStandInsAlone() {
    StandIns.require();
    List<String> notes = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void note(String text) {
            notes.add(text);
          }
        };
    Sampler.Builder run = shortRun(Gaussian.random(100, 1)).backend("auto").listener(listener);
    try (Result result = run.steps(20).build().run()) {
      assertThat(result.backend()).isNotEqualTo("cuda");
    }
    assertThat(notes)
        .filteredOn(note -> note.contains("cuda"))
        .singleElement()
        .asString()
        .contains("stand-ins");
  }

  @Test
  void askingForCudaNeverFallsBack(@TempDir Path folder) {
    StandIns.require();
    Path out = folder.resolve("run");
    Cli run =
        Cli.run("sample", "--target", "banana", "--backend", "cuda", "--device", 1, "--out", out);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("no GPU 1", "--device 0");
    assertThat(out).doesNotExist();
  }

  @Test
  void aTargetOnTheHostKeepsItsThreads() {
    CyclicBarrier together = new CyclicBarrier(8);
    AtomicLong entered = new AtomicLong();
    Target meeting =
        new Ball() {
          @Override
          public double logDensity(double[] x) {
            // After the initial point and the seven dispersed starts, eight calls at a time.
            if (entered.incrementAndGet() > 8) {
              assertThatCode(() -> together.await(1, TimeUnit.MINUTES)).doesNotThrowAnyException();
            }
            LockSupport.parkNanos(1_000_000);
            return super.logDensity(x);
          }

          @Override
          public boolean isThreadSafe() {
            return true;
          }
        };
    shortRun(meeting).chains(8).threads(8).steps(30).build().run().close();
    assertThat(entered).hasValue(8 + 8 * 30);
  }
}
