package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.Shape;
import org.vbam.check.EmulatorCheck;
import org.vbam.cli.Cli;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Outcome;
import org.vbam.io.Json;
import org.vbam.survey.Problem;
import org.vbam.survey.Trial;

/** The emulator's own draws, and what a very small budget buys without them. */
class ApproximateTest {
  private static final Shape SHAPE = EmulationTest.smooth(2);

  @TempDir Path folder;

  private static Sampler.Builder approximate(Target target, long budget) {
    return Sampler.builder(target)
        .seed(Exact.SEED)
        .set("approximate", true)
        .set("max-evaluations", budget);
  }

  /** The second parameter is the first, a tenth of a χ², and a normal of sd 2. */
  private static void assertWithinTolerance(Result result) {
    assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.APPROXIMATE);
    assertThat(result.approximateError()).isLessThanOrEqualTo(EmulatorCheck.TOLERANCE);
    double[] means = {3, 3.1};
    double[] sds = {1, Math.sqrt(5.02)};
    for (int i = 0; i < 2; i++) {
      double allowed = (result.approximateError() + 4.5 / Math.sqrt(4000)) * sds[i];
      assertThat(result.mean()[i]).isCloseTo(means[i], within(allowed));
      assertThat(Math.sqrt(result.covariance()[i][i])).isCloseTo(sds[i], within(allowed));
    }
  }

  @Test
  void itEndsAsSoonAsItIsAccurateAndGoesOnToExactDraws() {
    try (Result result = approximate(SHAPE, 1000).out(folder).build().run()) {
      assertWithinTolerance(result);
      assertThat(result.evaluations()).isLessThan(400);
    }
    Sampler.Builder exact =
        Sampler.resume(SHAPE, folder).set("approximate", false).set("max-evaluations", 100_000);
    try (Result result = Exact.assertRight(SHAPE, exact)) {
      assertThat(result.approximateError()).isNaN();
    }
    assertThat(folder.resolve("chain-1.csv")).content().doesNotContain("approximate");
    assertThat(folder.resolve("earlier-draws-1/chain-1.csv")).content().contains("approximate");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 30, 70, 110})
  void tooSmallABudgetIsKeptAndALargerOneGoesOn(int budget) {
    AtomicLong calls = new AtomicLong();
    Target counted = Fixtures.target(2, x -> SHAPE.logDensity(x) + 0 * calls.incrementAndGet());
    try (Result result = approximate(counted, budget).out(folder).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(result.message()).contains("evaluations in all");
      assertThat(calls.get()).isEqualTo(result.evaluations()).isLessThanOrEqualTo(budget);
    }
    try (Result result =
        Sampler.resume(counted, folder).set("max-evaluations", 800).build().run()) {
      assertWithinTolerance(result);
      assertThat(calls.get()).isEqualTo(result.evaluations()).isLessThan(450);
    }
  }

  @Test
  void workersRanksAndStopsChangeNoDraw() throws InterruptedException {
    try (Result whole = approximate(SHAPE, 1000).build().run();
        Result pieces =
            Exact.inPieces(
                SHAPE,
                folder,
                19,
                builder ->
                    builder
                        .seed(Exact.SEED)
                        .set("approximate", true)
                        .set("max-evaluations", 1000)
                        .set("checkpoint-every", 1e-6))) {
      double[][][] expected = Fixtures.all(whole.draws());
      assertThat(Fixtures.all(pieces.draws())).isDeepEqualTo(expected);
      for (Object result :
          ThreadRanks.run(2, world -> approximate(SHAPE, 1000).communicator(world).build().run())) {
        assertThat(Fixtures.all(((Result) result).draws())).isDeepEqualTo(expected);
      }
    }
  }

  @Test
  void aJaggedTargetIsRefusedWithItsError() {
    Target jagged =
        Fixtures.target(
            2,
            x ->
                Fixtures.normal(x) + 0.7 * new SplittableRandom(Arrays.hashCode(x)).nextGaussian());
    try (Result result = approximate(jagged, 700).set("search", false).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(result.approximateError()).isGreaterThan(EmulatorCheck.TOLERANCE);
      assertThat(result.message()).contains("not accurate enough");
    }
  }

  /**
   * A tail along a thin ridge, a start between two modes, aliases, a plateau, a rugged surface, a
   * shelf that only the search saw, and a false hill that shows only in both series together. Few
   * seeds come upon the last two, so the default seed is shifted to one that does.
   */
  @ParameterizedTest
  @CsvSource({
    "product,500,0",
    "product,1500,0",
    "sign-symmetry,1500,0",
    "period-alias,500,0",
    "improper-separation,500,0",
    "chaotic-ode,500,0",
    "saturation,500,1",
    "sim-predator-prey,500,9"
  })
  void whatABatchCannotSeeIsNeverCalledAccurate(String name, int budget, int shift) {
    Trial trial =
        Problem.named(name)
            .run(Exact.SEED + shift, List.of("approximate=true", "max-evaluations=" + budget));
    assertThat(trial.evaluations()).isLessThanOrEqualTo(budget);
    assertThat(trial.grade()).as("%s", trial).isNotEqualTo(Trial.Grade.WRONG);
  }

  @Test
  void everyOutputSaysSo() {
    Cli run =
        Cli.run(
            "sample",
            "--target=gaussian",
            "--dim=2",
            "--approximate",
            "--max-evaluations=900",
            "--quiet",
            "--seed=1",
            "--out",
            folder);
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(
            List.of(
                run.out(),
                Cli.run("summary", folder).out(),
                Cli.run("summary", "--csv", folder).err(),
                Cli.run("export", folder).err()))
        .allMatch(text -> text.contains("Approximate draws"));
    assertThat(folder.resolve("report.html"))
        .content()
        .contains("Approximate: within")
        .doesNotContain("Converged:");
    assertThat(folder.resolve("chain-4.csv")).content().contains("# approximate = 1");
    assertThat(Json.read(folder.resolve("run.json"))).containsEntry("status", "approximate");
  }

  @ParameterizedTest
  @CsvSource({"emulator,false,--no-emulator", "steps,100,--steps", "evidence,true,--evidence"})
  void whatNeedsExactDrawsIsRefused(String option, String value, String named) {
    assertThatThrownBy(() -> approximate(SHAPE, 500).set(option, value).build().run())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(named);
    assertThatThrownBy(() -> Sampler.builder(SHAPE).set("approximate", true).build().run())
        .hasMessageContaining("needs --max-evaluations");
  }

  /** At the mode (3, 3), the curvature gives the covariance [1, 1; 1, 5]. */
  @Test
  void aSmallBudgetWithoutTheFlagGivesTheBestPointAndTheWayOn() {
    try (Result result =
        Sampler.builder(SHAPE)
            .seed(Exact.SEED)
            .set("max-evaluations", 400)
            .out(folder)
            .build()
            .run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(result.findings()).anyMatch(line -> line.startsWith("Best point"));
      assertThat(result.message())
          .contains("set(\"approximate\", true).set(\"max-evaluations\", 600L)");
    }
    assertThat(numbers("best_point")).containsExactly(new double[] {3, 3}, within(0.05));
    assertThat(numbers("best_sd")).containsExactly(new double[] {1, Math.sqrt(5)}, within(0.05));
    try (Result result =
        Sampler.resume(SHAPE, folder)
            .set("approximate", true)
            .set("max-evaluations", 600)
            .build()
            .run()) {
      assertWithinTolerance(result);
    }
  }

  private double[] numbers(String key) {
    return ((List<?>) Json.read(folder.resolve("run.json")).get(key))
        .stream().mapToDouble(x -> ((Number) x).doubleValue()).toArray();
  }
}
