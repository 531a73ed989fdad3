package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.Shape;
import org.vbam.bench.Shapes;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.Outcome;
import org.vbam.draws.DrawStore;
import org.vbam.report.Report;
import org.vbam.targets.Monod;

/** What a run pays for, and what a budget does. */
class CostsTest {
  @TempDir Path folder;

  /** Notes every point that it is asked for. */
  private static class Recording implements Target {
    final List<List<Double>> points = Collections.synchronizedList(new ArrayList<>());

    @Override
    public int dimension() {
      return 3;
    }

    @Override
    public double logDensity(double[] x) {
      points.add(Arrays.stream(x).boxed().toList());
      return Fixtures.skewed(x);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 500, 3000})
  void theBudgetIsACapWithManyWorkers(int budget) {
    Recording slow =
        new Recording() {
          @Override
          public boolean isThreadSafe() {
            return true;
          }

          @Override
          public double logDensity(double[] x) {
            LockSupport.parkNanos(1_000_000);
            return super.logDensity(x);
          }
        };
    Sampler.Builder builder = Sampler.builder(slow).seed(Exact.SEED).threads(16);
    try (Result result = builder.set("max-evaluations", budget).build().run()) {
      assertThat(result.evaluations()).isEqualTo(slow.points.size()).isLessThanOrEqualTo(budget);
    }
  }

  @Test
  void aLargerBudgetReopensTheWarmupAndKeepsTheEarlierDraws() {
    Target target = new Monod();
    Sampler.Builder small = Sampler.builder(target).seed(Exact.SEED).set("max-evaluations", 1000);
    double[][][] before;
    try (Result result = small.out(folder).build().run()) {
      before = Fixtures.all(result.draws());
    }
    try (Result result =
            Sampler.resume(target, folder).set("max-evaluations", 20_000).build().run();
        DrawStore earlier = ChainFiles.readRun(folder.resolve("earlier-draws-1"))) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      assertThat(result.warnings()).isEmpty();
      assertThat(Fixtures.all(earlier)).isDeepEqualTo(before);
    }
  }

  /**
   * The emulator needs no warm-up, so only the search shows that the first budget was too small.
   */
  @Test
  void aLargerBudgetCompletesASearchThatWasCutShort() {
    Shape twins =
        Shapes.all().stream()
            .filter(shape -> shape.name().equals("twins-10"))
            .findFirst()
            .orElseThrow();
    Sampler.builder(twins)
        .seed(Exact.SEED)
        .set("max-evaluations", 1200)
        .out(folder)
        .build()
        .run()
        .close();
    try (Result result =
        Exact.assertRight(twins, Sampler.resume(twins, folder).set("max-evaluations", 100_000))) {
      assertThat(result.modes()).hasSize(2);
    }
  }

  @Test
  void noPointIsEvaluatedTwice() {
    Recording target = new Recording();
    Sampler.builder(target).seed(Exact.SEED).build().run().close();
    assertThat(target.points).doesNotHaveDuplicates();
  }

  @Test
  void thePhasesAddUpAndAreInTheReport() {
    Recording target = new Recording();
    Sampler.builder(target)
        .seed(Exact.SEED)
        .set("evidence", true)
        .out(folder)
        .build()
        .run()
        .close();
    Map<String, Object> record = ChainFiles.readRecord(folder);
    Map<?, ?> phases = (Map<?, ?>) record.get("evaluations_by_phase");
    assertThat(phases.keySet().stream().map(String::valueOf))
        .containsExactly("start", "search", "warmup", "fits", "sampling", "evidence", "emulator");
    assertThat(phases.values().stream().mapToLong(Long.class::cast).sum())
        .isEqualTo(target.points.size());
    assertThat(phases.get("sampling")).isEqualTo(4 * (Long) record.get("sampling_steps"));
    assertThat(phases.get("warmup")).isEqualTo(4 * (Long) record.get("warmup_steps"));
    Map<?, ?> seconds = (Map<?, ?>) record.get("seconds_by_phase");
    assertThat(seconds.values().stream().mapToDouble(Double.class::cast).sum())
        .isCloseTo((Double) record.get("sampling_seconds"), within(1e-9));
    assertThat(Report.write(folder))
        .content()
        .contains("<td>Warm-up</td><td>" + String.format(Locale.ROOT, "%,d", phases.get("warmup")));
  }
}
