package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.core.Outcome;

/**
 * The time limit and the emulator's operation budget. Calls are counted, and each takes a least
 * time, so a slow machine cannot fail these tests.
 */
class WorkLimitsTest {
  private static final long CALL_MILLIS = 2;

  /** The calls that fit into a limit of 1 s and the two grace periods of 0.5 s, and a margin. */
  private static final long MAX_CALLS = 2500 / CALL_MILLIS;

  private static final Simulators.Formula DECAY =
      new Simulators.Formula(2, (x, row) -> x[0] * Math.exp(-x[1] * row / 1000));

  @TempDir Path directory;

  private final AtomicLong callCount = new AtomicLong();

  private Simulators.WithLikelihood createModel(long callMillis) {
    return new Simulators.WithLikelihood(DECAY, 5, callMillis, callCount);
  }

  private Sampler.Builder configureDecay(long callMillis) {
    List<String> observations =
        Stream.concat(
                Stream.of("value"),
                IntStream.range(0, 1000)
                    .mapToObj(row -> "" + DECAY.formula().applyAsDouble(new double[] {2, 1}, row)))
            .toList();
    return Simulators.configure(
        createModel(callMillis),
        directory,
        List.of("amount,lognormal(0, 1)", "rate,lognormal(0, 1)"),
        observations);
  }

  private static void assertTimedOut(Object result) {
    assertThat(result).isInstanceOf(Result.class);
    try (Result own = (Result) result) {
      assertThat(own.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(own.message()).contains("--max-time");
    }
  }

  @Test
  void theLimitInterruptsCallsOfALikelihoodAndAResumeGivesTheSameDraws() {
    Path output = directory.resolve("run");
    assertTimedOut(
        configureDecay(CALL_MILLIS)
            .set("search", false)
            .out(output)
            .set("max-time", "1s")
            .build()
            .run());
    assertThat(callCount.get()).isLessThan(MAX_CALLS);
    try (Result resumed =
            Sampler.resume(createModel(0), output).set("max-time", "1h").build().run();
        Result unbroken = configureDecay(0).set("search", false).build().run()) {
      assertThat(resumed.outcome()).isEqualTo(Outcome.CONVERGED);
      assertThat(Fixtures.all(resumed.draws())).isDeepEqualTo(Fixtures.all(unbroken.draws()));
    }
  }

  /** Rank 0 alone fits the emulator, while the other waits in an exchange. */
  @Test
  void anInterruptedRankEndsTheOthers() throws InterruptedException {
    List<Sampler.Builder> builders = List.of(configureDecay(CALL_MILLIS), configureDecay(0));
    ThreadRanks.run(
            2,
            world ->
                builders
                    .get(world.rank())
                    .set("search", false)
                    .set("max-time", "1s")
                    .communicator(world)
                    .build()
                    .run())
        .forEach(WorkLimitsTest::assertTimedOut);
    assertThat(callCount.get()).isLessThan(2 * MAX_CALLS);
  }

  @Test
  void theLimitInterruptsAStepOfManyChains() {
    int chainCount = 2000;
    // The calls become slow once every chain has its start.
    Target target =
        Fixtures.target(
            1,
            x -> {
              Simulators.sleepAtLeast(
                  callCount.incrementAndGet() > chainCount + 100 ? 2 * CALL_MILLIS : 0);
              return Fixtures.normal(x);
            });
    assertTimedOut(
        Sampler.builder(target)
            .seed(Exact.SEED)
            .method("ram")
            .chains(chainCount)
            .set("max-time", "1s")
            .build()
            .run());
    assertThat(callCount.get()).isLessThan(chainCount + 100 + MAX_CALLS / 2);
  }

  @Test
  void anExpensiveLikelihoodGetsShortWalks() {
    try (Result result = configureDecay(0).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      assertThat(callCount.get()).isLessThan(30 * result.evaluations());
    }
  }
}
