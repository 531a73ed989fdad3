package org.vbam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.vbam.Fixtures.assertMoments;
import static org.vbam.Fixtures.target;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Outcome;
import org.vbam.core.SamplingException;
import org.vbam.draws.DrawStore;
import org.vbam.report.Report;

class HardTargetsTest {
  private static final double INF = Double.POSITIVE_INFINITY;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void standardDeviationsFromAMillionthToAMillion(boolean curvature) {
    double[] sd = {1e-6, 1, 1e6};
    Target target =
        target(
            3,
            x ->
                Fixtures.normal(
                    new double[] {x[0] / sd[0] - 5, x[1] / sd[1] - 5, x[2] / sd[2] - 5}));
    Result result = Sampler.builder(target).seed(1).set("curvature", curvature).build().run();
    for (int i = 0; i < 3; i++) {
      assertMoments(result, i, 5 * sd[i], sd[i]);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void boundsAreNeverCrossedAndDrawsAreInTheUsersCoordinates(boolean transform) {
    // Gamma(3) above 1, its mirror image below −1, Beta(2, 1) on (0, 1), and a normal with far
    // bounds.
    Target target =
        target(
            4,
            x -> {
              assertThat(x[0] > 1 && x[1] < -1 && x[2] > 0 && x[2] < 1).isTrue();
              return 2 * Math.log(x[0] - 1)
                  - x[0]
                  + 2 * Math.log(-1 - x[1])
                  + x[1]
                  + Math.log(x[2])
                  - x[3] * x[3] / 2;
            });
    Result result =
        Sampler.builder(target)
            .seed(2)
            .set("transform", transform)
            .set("lower", new double[] {1, -INF, 0, -1e300})
            .set("upper", new double[] {INF, -1, 1, 1e300})
            .build()
            .run();
    assertMoments(result, 0, 4, Math.sqrt(3));
    assertMoments(result, 1, -4, Math.sqrt(3));
    assertMoments(result, 2, 2.0 / 3, Math.sqrt(1.0 / 18));
    assertMoments(result, 3, 0, 1);
    double[][][] draws = Fixtures.all(result.draws());
    double[] last = {draws[1][0][99], draws[2][0][99], draws[3][0][99], draws[4][0][99]};
    assertThat(draws[0][0][99]).isCloseTo(target.logDensity(last), within(1e-12));
  }

  @Test
  void nanIsRejectedCountedAndReportedOnce() {
    Target target = target(1, x -> x[0] < -0.0001 ? Double.NaN : Fixtures.normal(x));
    try (Result result = Sampler.builder(target).seed(3).out(folder).build().run()) {
      assertMoments(result, 0, Math.sqrt(2 / Math.PI), Math.sqrt(1 - 2 / Math.PI));
      assertThat(result.warnings()).singleElement().asString().contains("NaN at (theta.1=-");
    }
    assertThat((Long) ChainFiles.readRecord(folder).get("nan_evaluations")).isGreaterThan(100);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void infinityOrAnExceptionEndsTheRunAndKeepsItsDraws(boolean throwing) {
    AtomicInteger calls = new AtomicInteger();
    double[] fatal = new double[1];
    Target target =
        target(
            1,
            x -> {
              fatal[0] = x[0];
              if (calls.incrementAndGet() == 1236 && throwing) {
                throw new ArithmeticException("the solver diverged");
              }
              return calls.get() == 1236 ? INF : Fixtures.normal(x);
            });
    Sampler sampler =
        Sampler.builder(target).method("vbam").chains(1).warmup(0).steps(5000).out(folder).build();
    assertThatThrownBy(sampler::run)
        .isInstanceOf(SamplingException.class)
        .hasMessageContaining(throwing ? "the solver diverged" : "+Infinity")
        .hasMessageContaining("theta.1=" + fatal[0]);
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      assertThat(draws.length()).isEqualTo(1234);
    }
    assertThat(ChainFiles.readRecord(folder))
        .containsEntry("status", "failed")
        .containsKey("failed_point");
  }

  @Test
  void aStartOutsideTheSupportIsRefusedBeforeAnyFileIsMade() {
    Sampler.Builder builder =
        Sampler.builder(target(2, x -> Math.log(x[0] - 1))).out(folder.resolve("run"));
    assertThatThrownBy(builder.build()::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("NaN at the initial point (theta.1=0.0, theta.2=0.0)");
    assertThatThrownBy(builder.set("lower", 2).initial(3, 2).build()::run)
        .hasMessageContaining("bounds of theta.2");
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "vbam", "am", "ram"})
  void aChainThatIsStuckAtFirstShrinksItsProposal(String method) {
    Sampler.Builder builder =
        Sampler.builder(target(2, x -> 1e8 * Fixtures.normal(x))).method(method).seed(4);
    if (method.equals("auto")) {
      builder.set("curvature", false);
    }
    if (method.equals("vbam")) {
      builder.set("q", 1e-18);
    }
    assertMoments(builder.build().run(), 0, 0, 1e-4);
  }

  @Test
  void aChainThatNeverMovesIsNotCalledConverged() {
    Target needle = target(1, x -> x[0] == 0 ? 0 : -INF);
    Result result = Sampler.builder(needle).seed(5).set("max-evaluations", 20_000).build().run();
    assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
    assertThat(result.message()).contains("theta.1", "set(\"max-evaluations\", ");
    assertThat(result.evaluations()).isBetween(19_000L, 20_000L);
    assertThat(result.draws().length()).isPositive();
  }

  @Test
  void aPosteriorThatOnlyUnderflowMakesProperDoesNotConverge(@TempDir Path run) {
    Target target = target(1, x -> x[0] * x[0] == 0 ? -INF : -Math.log(x[0] * x[0]) / 2 - x[0]);
    Result result = Sampler.builder(target).seed(6).set("lower", 0).out(run).build().run();
    assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
    assertThat(result.message()).contains("theta.1", "improper");
    Report.write(run);
    assertThat(run.resolve("report.html"))
        .content()
        .contains("Do not trust these draws", "improper");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
  void aSecondModeNearTheStartIsFound(int seed) {
    // Equal modes at −1 and 1.
    Target target = target(1, x -> -5000 * Math.pow(Math.abs(x[0]) - 1, 2));
    Result result = Sampler.builder(target).seed(seed).set("max-evaluations", 20_000).build().run();
    assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
    Fixtures.assertMean(Fixtures.chains(result.draws(), 1), 0, 1);
  }

  @Test
  void aFlatTargetDoesNotConverge() {
    Result result =
        Sampler.builder(target(2, x -> -x[0] * x[0]))
            .seed(6)
            .set("max-evaluations", 300_000)
            .build()
            .run();
    assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
    assertThat(result.summary().worst(1).get(0).name()).isEqualTo("theta.2");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 10, 300})
  void aTinyBudgetIsKeptTo(int budget) {
    Result result =
        Sampler.builder(target(20, Fixtures::normal)).set("max-evaluations", budget).build().run();
    assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
    assertThat(result.evaluations()).isLessThanOrEqualTo(budget);
  }

  @Test
  void stepsThatCostNoEvaluationEndToo() {
    Sampler.Builder builder =
        Sampler.builder(target(10, x -> 0)).method("ram").set("lower", 0).set("upper", 1e-6);
    assertThat(builder.set("max-evaluations", 1000).build().run().outcome())
        .isEqualTo(Outcome.NOT_CONVERGED);
  }

  /** The first Σ is exact, and worth 180,000 steps against the 16,000 that follow. */
  @Test
  @Slow
  void chainsThatComeInFromTheirDispersedStartsDoNotDiscreditAGoodStart() {
    Sampler.Builder builder =
        Sampler.builder(target(300, Fixtures::normal)).seed(1).warmup(4000).steps(1);
    try (Result result =
        builder.set("curvature", false).set("centered-moves", false).build().run()) {
      double[][] sigma = result.proposalCovariance();
      assertThat(IntStream.range(0, 300).mapToDouble(i -> sigma[i][i]))
          .allMatch(variance -> variance > 0.9 && variance < 1.6);
    }
  }

  @Test
  void anEarlierRunReplacesTheCurvatureStart() {
    Target target = target(30, x -> Fixtures.normal(x) * 1e6);
    Sampler.builder(target).seed(7).out(folder).build().run().close();
    Result result =
        Sampler.builder(target)
            .seed(8)
            .set("search", false)
            .set("start-from", folder.toString())
            .warmup(0)
            .steps(1)
            .build()
            .run();
    assertThat(result.evaluations()).isLessThan(50);
    assertThat(result.proposalCovariance()[3][3]).isBetween(0.5e-6, 2e-6);
  }

  @Test
  void aRunThatCannotFitIsRefusedWithItsSize() {
    Sampler sampler = Sampler.builder(target(1_000_000, x -> 0)).build();
    assertThatThrownBy(sampler::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageMatching("This run needs about [0-9,.]+ GB.*");
  }

  @Test
  void withoutThinAModerateNumberOfDrawsIsKept() {
    Result result =
        Sampler.builder(target(1, Fixtures::normal)).warmup(0).steps(250_000).build().run();
    assertThat(result.draws().length()).isEqualTo(10_000);
  }
}
