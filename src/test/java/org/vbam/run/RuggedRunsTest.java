package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.bench.Shapes;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.Outcome;
import org.vbam.survey.Problem;
import org.vbam.survey.Trial;

/**
 * Whole runs on rugged, shelved and thin posteriors: their cost, their account, and their
 * repeatability.
 */
class RuggedRunsTest {
  @TempDir Path folder;

  private static Sampler.Builder on(String name) {
    return Sampler.builder(Problem.named(name).target().get()).seed(Exact.SEED);
  }

  private record Box(int dimension, ToDoubleFunction<double[]> density, double reach)
      implements Target {
    @Override
    public double logDensity(double[] x) {
      return density.applyAsDouble(x);
    }

    @Override
    public double[] lowerBounds() {
      return Shapes.fill(dimension, i -> -reach);
    }

    @Override
    public double[] upperBounds() {
      return Shapes.fill(dimension, i -> reach);
    }
  }

  @Test
  void oneSmoothHillEndsTheSearchSoon() {
    Target hill =
        new Box(
            6, x -> Shapes.sum(0, 6, i -> Shapes.normal(x[i], i == 0 ? 1 : x[i - 1] / 2, 0.3)), 10);
    try (Result result = Sampler.builder(hill).seed(Exact.SEED).out(folder).build().run()) {
      Map<String, Object> record = ChainFiles.readRecord(folder);
      assertThat((Long) ((Map<?, ?>) record.get("evaluations_by_phase")).get("search"))
          .isLessThan(1500);
      assertThat(record.toString()).contains("led to one hill.");
      assertThat(result.warnings()).isEmpty();
    }
  }

  /** Without bounds there is no region to anneal over. */
  @ParameterizedTest
  @ValueSource(doubles = {12, Double.POSITIVE_INFINITY})
  void aSearchThatDoesNotSettleSaysSo(double reach) {
    Target ripples =
        new Box(
            4,
            x -> Shapes.sum(0, 4, i -> -10 * x[i] * x[i] + 25 * Math.cos(2 * Math.PI * x[i])),
            reach);
    try (Result result = Sampler.builder(ripples).seed(Exact.SEED).build().run()) {
      assertThat(result.message().contains("did not settle")).isEqualTo(Double.isInfinite(reach));
      assertThat(result.outcome() == Outcome.NOT_CONVERGED).isEqualTo(Double.isInfinite(reach));
    }
  }

  @ParameterizedTest
  @CsvSource({"amplitude-plateau, 150000", "product-ridge, 60000", "ring-3, 80000"})
  void theyAreRightAndCheap(String name, int most) {
    Trial trial = Problem.named(name).run(Exact.SEED);
    assertThat(trial.grade()).as("%s", trial).isEqualTo(Trial.Grade.RIGHT);
    assertThat(trial.evaluations()).isLessThan(most);
  }

  @ParameterizedTest
  @ValueSource(strings = {"chirp", "ring-2", "ratio-sheet", "clinics"})
  @Slow
  void neitherStopsNorThreadsChangeADraw(String name) {
    Target plain = Problem.named(name).target().get();
    Sampler[] sampler = new Sampler[1];
    AtomicInteger made = new AtomicInteger();
    Target stopping =
        (Target)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Target.class},
                (proxy, method, arguments) -> {
                  if (method.getName().startsWith("logDensit")
                      && made.incrementAndGet() % 2503 == 0) {
                    sampler[0].stop();
                  }
                  return method.isDefault() && method.getName().equals("logDensities")
                      ? InvocationHandler.invokeDefault(proxy, method, arguments)
                      : method.invoke(plain, arguments);
                });
    sampler[0] = Sampler.builder(stopping).seed(Exact.SEED).threads(2).out(folder).build();
    Result last = sampler[0].run();
    int stops = 0;
    for (; last.outcome() == Outcome.INTERRUPTED; stops++) {
      last.close();
      sampler[0] = Sampler.resume(stopping, folder).build();
      last = sampler[0].run();
    }
    assertThat(stops).isGreaterThan(3);
    try (Result whole = on(name).threads(1).build().run();
        Result pieces = last) {
      assertThat(Fixtures.all(pieces.draws())).isDeepEqualTo(Fixtures.all(whole.draws()));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ring-2", "saturation", "clinics"})
  @Slow
  void ranksShareTheChains(String name) throws InterruptedException {
    Problem problem = Problem.named(name);
    for (Object trial :
        ThreadRanks.run(2, world -> problem.run(Exact.SEED, on(name).communicator(world)))) {
      assertThat(trial)
          .isInstanceOfSatisfying(
              Trial.class,
              own -> assertThat(own.grade()).as("%s", own).isEqualTo(Trial.Grade.RIGHT));
    }
  }
}
