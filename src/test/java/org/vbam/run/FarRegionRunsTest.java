package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.core.Outcome;
import org.vbam.diagnostics.Convergence;

/** Whole runs on a Gaussian with a region that is too light to count as a mode, 20 sds off. */
class FarRegionRunsTest {
  private static final double SHARE = 6e-4;
  private static final double FAR = 20;

  @TempDir Path folder;

  /** No one coordinate leads there, but by a wide place that is far lighter still. */
  private static double density(double[] x) {
    return Math.log(
        (1 - SHARE) * bump(x, 0, 0)
            + SHARE * bump(x, FAR, FAR)
            + 1e-6 * bump(new double[] {x[0] / 3, x[1]}, FAR / 3, 0)
            + 1e-300);
  }

  private static double bump(double[] x, double a, double b) {
    return Math.exp(-(Math.pow(x[0] - a, 2) + Math.pow(x[1] - b, 2)) / 2);
  }

  private static Sampler.Builder on(Target target) {
    return Sampler.builder(target)
        .seed(Exact.SEED)
        .set("lower", -40)
        .set("upper", 40)
        .set("emulator", false)
        .set("target-ess", 20_000);
  }

  private static Sampler.Builder plain() {
    return on(Fixtures.target(2, FarRegionRunsTest::density));
  }

  private static void assertRightShare(Result result) {
    assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.CONVERGED);
    double[][] inside = new double[result.draws().chains()][];
    Arrays.setAll(
        inside,
        c -> Arrays.stream(result.draws().read(c, 2, 1)).map(b -> b > FAR / 2 ? 1 : 0).toArray());
    double error = Convergence.mcseMean(inside);
    assertThat(error).isBetween(1e-9, SHARE / 3);
    assertThat(Arrays.stream(inside).flatMapToDouble(Arrays::stream).average().orElseThrow())
        .isCloseTo(SHARE, within(4.5 * error));
  }

  @Test
  void theRegionGetsItsShare() {
    try (Result result = plain().build().run()) {
      assertRightShare(result);
    }
  }

  @Test
  @Slow
  void neitherStopsNorThreadsChangeADraw() {
    Sampler[] sampler = new Sampler[1];
    AtomicInteger made = new AtomicInteger();
    // A walk takes 4,096 evaluations, so each has a stop.
    Target stopping =
        Fixtures.target(
            2,
            x -> {
              if (made.incrementAndGet() % 4001 == 0 && made.get() < 70_000) {
                sampler[0].stop();
              }
              return density(x);
            });
    sampler[0] = on(stopping).threads(2).out(folder).build();
    Result last = sampler[0].run();
    while (last.outcome() == Outcome.INTERRUPTED) {
      last.close();
      sampler[0] = Sampler.resume(stopping, folder).build();
      last = sampler[0].run();
    }
    try (Result whole = plain().threads(1).build().run();
        Result pieces = last) {
      assertThat(Fixtures.all(pieces.draws())).isDeepEqualTo(Fixtures.all(whole.draws()));
      assertRightShare(pieces);
    }
  }

  @Test
  @Slow
  void ranksFindItTogether() throws InterruptedException {
    for (Object own : ThreadRanks.run(2, world -> plain().communicator(world).build().run())) {
      try (Result result = (Result) own) {
        assertRightShare(result);
      }
    }
  }
}
