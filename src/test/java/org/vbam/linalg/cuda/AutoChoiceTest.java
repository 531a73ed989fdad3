package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.core.Listener;
import org.vbam.linalg.BackendProvider.Device;
import org.vbam.linalg.BackendProvider.Workload;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.targets.Banana;
import org.vbam.targets.Gaussian;

/** When {@code auto} takes the GPU, and what it says when it does not. */
class AutoChoiceTest {
  private static final Workload LARGE = new Workload(100, 4, 25);

  @BeforeEach
  void start() {
    StandIns.require();
  }

  @AfterEach
  void nothingLeaksOrIsMisused() {
    StandIns.assertClean();
  }

  private static String reasonAgainstCuda(Workload workload) {
    List<String> lines = new ArrayList<>();
    try (LinearAlgebraBackend chosen = Backends.openBest(workload, Device.FIRST, lines::add)) {
      assertThat(chosen.isDevice()).isFalse();
    }
    assertThat(lines.get(0)).startsWith("Not using cuda: ").hasLineCount(1);
    return lines.get(0);
  }

  @Test
  void neverTakesTheStandInsForAGpu() {
    assertThat(reasonAgainstCuda(LARGE)).contains("stand-ins");
  }

  @Test
  void doesNotStartTheDriverForASmallProblem() {
    assertThat(reasonAgainstCuda(new Workload(10, 4, 100))).contains("too small");
    assertThat(StandIns.count("cuInit")).isZero();
  }

  @Test
  void passesOverADeviceThatComputesWrongly() {
    StandIns.set("disguised", 1);
    StandIns.set("wrong gemm", 1);
    assertThat(reasonAgainstCuda(LARGE)).contains("gemm differs", "vbam backends --check");
  }

  private static String reasonInARun(Sampler.Builder run) {
    List<String> notes = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void note(String text) {
            notes.add(text);
          }
        };
    StandIns.set("disguised", 1);
    try (Result result = run.listener(listener).set("sigma0", 1).warmup(0).steps(2).build().run()) {
      assertThat(result.backend()).isNotEqualTo("cuda");
      assertThat(result.draws().chains()).isEqualTo(4);
    }
    return notes.get(0);
  }

  @Test
  void passesOverADeviceThatCannotHoldTheRun() {
    StandIns.set("memory", 1 << 20);
    assertThat(reasonInARun(Sampler.builder(Gaussian.random(300, 1)))).contains("out of memory");
  }

  /** Every step on the stand-ins costs a hundred of the CPU's, so this does not hang on a clock. */
  @Test
  void triesWholeStepsOfASmallDenseTargetAgainstAllThreads() {
    Sampler.Builder run = Sampler.builder(new Banana(3)).set("chains", "auto").threads(3);
    assertThat(reasonInARun(run)).contains("slower for this run", "--threads 3");
    // However slow the machine, the trial makes three steps, each of which proposes, evaluates and
    // accepts.
    assertThat(StandIns.count("cuLaunchKernel")).isGreaterThanOrEqualTo(9);
  }
}
