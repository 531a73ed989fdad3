package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.Shapes;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.SamplingException;
import org.vbam.draws.DrawStore;

/** Evaluating ahead, derived quantities and failures, with targets in this process. */
class AheadTest {
  @TempDir Path folder;

  /** Takes a millisecond if it is slow, and derives the sum of its parameters. */
  private static class Counted implements Target {
    final AtomicInteger calls = new AtomicInteger();
    final AtomicInteger mostAtOnce = new AtomicInteger();
    private final AtomicInteger running = new AtomicInteger();
    private final boolean slow;

    Counted(boolean slow) {
      this.slow = slow;
    }

    @Override
    public int dimension() {
      return 3;
    }

    @Override
    public boolean isThreadSafe() {
      return true;
    }

    @Override
    public List<String> derivedNames() {
      return List.of("sum");
    }

    @Override
    public double logDensity(double[] x) {
      calls.incrementAndGet();
      mostAtOnce.accumulateAndGet(running.incrementAndGet(), Math::max);
      for (long began = System.nanoTime(); slow && System.nanoTime() - began < 1e6; ) {
        LockSupport.parkNanos(1_000_000);
      }
      running.decrementAndGet();
      return Fixtures.skewed(x);
    }

    @Override
    public double logDensity(double[] x, double[] derived) {
      derived[0] = x[0] + x[1] + x[2];
      return logDensity(x);
    }
  }

  private static Sampler.Builder fixed(Target target) {
    return Sampler.builder(target).seed(Exact.SEED).warmup(250).steps(300);
  }

  private static double[][][] draws(Sampler.Builder builder) {
    try (Result result = builder.build().run()) {
      return Fixtures.all(result.draws());
    }
  }

  @ParameterizedTest
  @CsvSource({"auto, 4, 32", "auto, 1, 16", "auto, 40, 64", "ram, 4, 8"})
  void workersChangeNoDraw(String method, int chains, int threads) {
    UnaryOperator<Sampler.Builder> settings =
        builder -> builder.method(method).chains(chains).set("upper", 4);
    Counted slow = new Counted(true);
    try (Result result = settings.apply(fixed(slow)).threads(threads).build().run()) {
      assertThat(Fixtures.all(result.draws()))
          .isDeepEqualTo(draws(settings.apply(fixed(new Counted(false))).threads(1)));
      assertThat(result.evaluations()).isEqualTo(slow.calls.get());
      assertThat(slow.mostAtOnce.get()).isLessThanOrEqualTo(threads);
    }
  }

  /**
   * With room for many points, a batch target is called far less often than the chains make steps.
   */
  @Test
  void theGuessesAreGoodEnoughToShortenTheRun() {
    AtomicInteger batches = new AtomicInteger();
    Target batched =
        new Target() {
          @Override
          public int dimension() {
            return 3;
          }

          @Override
          public double logDensity(double[] x) {
            return Fixtures.normal(x);
          }

          @Override
          public void logDensities(double[][] points, int count, double[] values) {
            batches.incrementAndGet();
            Arrays.setAll(values, k -> k < count ? logDensity(points[k]) : 0);
          }
        };
    double[][][] plain = draws(fixed(batched).steps(4000));
    assertThat(batches.getAndSet(0)).isGreaterThan(4250);
    assertThat(draws(fixed(batched).steps(4000).set("workers", 64))).isDeepEqualTo(plain);
    assertThat(batches.get()).isLessThan(4250 / 6);
  }

  @Test
  void derivedQuantitiesAreStoredAtNoCost() {
    try (Result result = fixed(new Counted(false)).warmup(0).out(folder).build().run();
        Result plain = fixed(Fixtures.target(3, Fixtures::skewed)).warmup(0).build().run();
        DrawStore stored = ChainFiles.readRun(folder)) {
      double[][][] all = Fixtures.all(stored);
      assertThat(stored.names()).endsWith("theta.3", "sum");
      for (int c = 0; c < 4; c++) {
        int chain = c;
        assertThat(all[4][c])
            .isEqualTo(
                Shapes.fill(300, k -> all[1][chain][k] + all[2][chain][k] + all[3][chain][k]));
      }
      assertThat(result.summary().parameter("sum").mean())
          .isCloseTo(Arrays.stream(plain.mean()).sum(), within(1e-9));
      assertThat(result.evaluations()).isEqualTo(plain.evaluations());
    }
  }

  /** A failure writes no checkpoint, so it leaves the folder as a kill does. */
  @ParameterizedTest
  @ValueSource(ints = {6, 300, 2000})
  void paidEvaluationsAreNotMadeAgain(int fatal) throws IOException {
    Counted whole = new Counted(false);
    double[][][] expected = draws(fixed(whole).threads(1));
    Counted dying =
        new Counted(true) {
          @Override
          public double logDensity(double[] x) {
            if (calls.get() == fatal) {
              throw new SamplingException("power cut");
            }
            return super.logDensity(x);
          }
        };
    assertThatThrownBy(() -> draws(fixed(dying).threads(1).out(folder)))
        .hasMessageContaining("power cut");
    Files.write(folder.resolve("evaluations-0.npy"), new byte[13], StandardOpenOption.APPEND);
    Counted rest = new Counted(false);
    assertThat(draws(Sampler.resume(rest, folder))).isDeepEqualTo(expected);
    // The call in flight is lost, and the initial point and five archived ones check that the
    // target is the same.
    assertThat(rest.calls.get()).isLessThanOrEqualTo(whole.calls.get() - fatal + 6);
  }

  @Test
  void ranksBeyondTheChainsEvaluate() throws InterruptedException {
    double[][][] expected = draws(fixed(new Counted(false)).chains(2).threads(1));
    List<Counted> targets = Stream.generate(() -> new Counted(false)).limit(5).toList();
    ThreadRanks.run(
        5,
        world ->
            draws(
                fixed(targets.get(world.rank()))
                    .chains(2)
                    .steps(100)
                    .thin(1)
                    .out(folder)
                    .communicator(world)));
    for (Object found :
        ThreadRanks.run(
            3,
            world ->
                draws(Sampler.resume(new Counted(false), folder).steps(300).communicator(world)))) {
      assertThat(found).isEqualTo(expected);
    }
    assertThat(targets).allMatch(target -> target.calls.get() > 100);
  }

  @Test
  void aFailureOnAnEvaluatingRankEndsAll() throws InterruptedException {
    assertThat(
            ThreadRanks.run(
                3,
                world ->
                    draws(
                        fixed(
                                Fixtures.target(
                                    2,
                                    x ->
                                        world.rank() == 2
                                            ? Integer.parseInt("no solver")
                                            : Fixtures.normal(x)))
                            .chains(1)
                            .communicator(world))))
        .allSatisfy(
            thrown ->
                assertThat((Throwable) thrown)
                    .isInstanceOf(SamplingException.class)
                    .hasMessageContaining("no solver"));
  }

  @Test
  void rejectedFailuresCutThePosteriorAndSaySo() {
    Target half =
        Fixtures.target(1, x -> x[0] > 0 ? Integer.parseInt("no solver") : Fixtures.normal(x));
    assertThatThrownBy(() -> draws(fixed(half).initial(-1))).hasMessageContaining("no solver");
    try (Result result =
        Sampler.builder(half)
            .seed(Exact.SEED)
            .initial(-1)
            .set("on-failure", "reject")
            .build()
            .run()) {
      Fixtures.assertMoments(result, 0, -Math.sqrt(2 / Math.PI), Math.sqrt(1 - 2 / Math.PI));
      assertThat(result.failedEvaluations()).isPositive();
      assertThat(result.warnings()).anyMatch(text -> text.contains("They touch the posterior"));
    }
  }
}
