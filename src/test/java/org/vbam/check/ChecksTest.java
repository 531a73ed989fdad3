package org.vbam.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.vbam.Fixtures;
import org.vbam.bench.Shapes;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.run.Exact;
import org.vbam.space.Space;

/** Each check on made-up draws: once where it must object, and once where it must not. */
class ChecksTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final int CHAINS = 4;

  private final Random random = new Random(Exact.SEED);
  private final LinearAlgebraBackend host = Backends.openHost();

  @AfterEach
  void close() {
    host.close();
  }

  /** Returns draws of one parameter, given by their chain and number, whose density is known. */
  private Sample sample(
      int length,
      double upper,
      ToDoubleBiFunction<Integer, Integer> draw,
      DoubleUnaryOperator logDensity) {
    double[] high = {upper};
    Space space =
        new Space(List.of("x"), new double[] {-INF}, high, new BitSet(), new double[] {-1}, false);
    DrawStore draws = DrawStore.inMemory(List.of("lp__", "x"), CHAINS);
    for (int c = 0; c < CHAINS; c++) {
      for (int k = 0; k < length; k++) {
        double x = draw.applyAsDouble(c, k);
        draws.append(c, new double[] {logDensity.applyAsDouble(x), x}, 0);
      }
    }
    return new Sample(space, draws, Summary.of(draws, 1), 1000, host);
  }

  private Sample normal(int length, ToDoubleBiFunction<Integer, Integer> draw) {
    return sample(length, INF, draw, x -> Shapes.normal(x, 0, 1));
  }

  private Sample normal() {
    return normal(500, (c, k) -> random.nextGaussian());
  }

  private Sample logNormal(double sigma, double upper) {
    return sample(
        400,
        upper,
        (c, k) -> Math.exp(sigma * random.nextGaussian()),
        x -> Shapes.normal(Math.log(x), 0, sigma) - Math.log(x));
  }

  private static Approximation gaussian(double mean, double sd) {
    return new Approximation(MapMixture.IDENTITY, new double[] {mean}, new double[][] {{sd}});
  }

  private static Sample with(Sample sample, Approximation approximation) {
    sample.approximation = Optional.of(approximation);
    return sample;
  }

  /** Returns draws of equal modes at ±9, from chains that jump with this probability. */
  private Sample twoModes(double jumps, DoubleSupplier inFirst) {
    boolean[] first = {true, true, false, false};
    Sample sample =
        sample(
            1000,
            INF,
            (c, k) -> {
              first[c] ^= random.nextDouble() < jumps;
              return first[c] ? -9 + inFirst.getAsDouble() : 9 + random.nextGaussian();
            },
            x -> Shapes.normal(Math.abs(x), 9, 1) - Math.log(2));
    sample.logMasses = new double[] {-Math.log(2), -Math.log(2)};
    return with(
        sample,
        Approximation.byMasses(List.of(gaussian(-9, 1), gaussian(9, 1)), sample.logMasses, host));
  }

  @Test
  void onlyAnUnboundedParameterMayLackAMean() {
    Sample unbounded = logNormal(1.5, INF);
    assertThat(new MomentCheck().examine(unbounded).warning()).contains("may not exist");
    Sample bounded = logNormal(1.5, 1e6);
    assertThat(new MomentCheck().examine(bounded).warning())
        .contains("less certain")
        .doesNotContain("may not exist");
  }

  @Test
  void anEmulatorsOwnDrawsNeedASmallErrorAndANearlyGaussianShape() {
    Sample sample = normal();
    sample.emulatorError = 0.09;
    assertThat(new EmulatorCheck().examine(sample).objects()).isFalse();
    sample.emulatorError = 0.11;
    assertThat(new EmulatorCheck().examine(sample).refuses()).isTrue();
    sample.emulatorError = 0;
    sample.emulatorIsCurved = true;
    assertThat(new EmulatorCheck().examine(sample).refuses()).isTrue();
  }

  @Test
  void aRidgeIsRefusedOnceRoundingIsAllItsWidth() {
    assertThat(new ImproperCheck().examine(ridge(3e15)).refuses()).isTrue();
    assertThat(new ImproperCheck().examine(ridge(1e10)).objects()).isFalse();
  }

  /** Returns draws whose sum is 3 ± 0.1. */
  private Sample ridge(double length) {
    Space space = Fixtures.plane();
    DrawStore draws = DrawStore.inMemory(List.of("lp__", "a", "b"), CHAINS);
    for (int k = 0; k < 4000; k++) {
      double a = random.nextGaussian(0, length);
      draws.append(k % CHAINS, new double[] {0, a, random.nextGaussian(3, 0.1) - a}, 0);
    }
    return new Sample(space, draws, Summary.of(draws, 1), 1000, host);
  }

  @Test
  void allPassExactDrawsOfANormalThatIsKnown() {
    Sample sample = with(normal(), gaussian(0, 1));
    assertThat(Check.ALL)
        .allSatisfy(
            check -> {
              Finding finding = check.examine(sample);
              assertThat(finding.wanted()).isLessThanOrEqualTo(1);
              assertThat(finding.objects()).isFalse();
              assertThat(finding.remedy()).isEqualTo(Finding.Remedy.NONE);
              assertThat(finding.warning()).isEmpty();
            });
  }

  @Test
  void convergenceWantsTheDrawsThatAreMissingAndChainsThatAgree() {
    Check check = new ConvergenceCheck();
    assertThat(check.examine(normal(50, (c, k) -> random.nextGaussian())).needed())
        .isBetween(3.0, 15.0);
    assertThat(check.examine(normal(5000, (c, k) -> c / 5.0 + random.nextGaussian())).objects())
        .isTrue();
  }

  @Test
  void aLongTailNeedsMoreDrawsAndPutsBothMomentsInDoubt() {
    Finding finding = new MomentCheck().examine(logNormal(1.5, INF));
    assertThat(finding.objects()).isTrue();
    assertThat(finding.reason()).contains("The sd of x");
    assertThat(finding.warning()).contains("The mean and the sd of x");
  }

  /** Otherwise the runs that have not yet seen a tail would be the first to stop. */
  @Test
  void aTailThatOnlyThePilotSawStillSetsTheLength() {
    Sample sample = normal();
    sample.pilotKurtosis = new double[] {3.2};
    assertThat(new MomentCheck().examine(sample).wanted()).isLessThan(1);
    sample.pilotKurtosis = new double[] {21};
    // 2,000 draws with that kurtosis know the sd as well as 260 with a kurtosis of 3.6.
    assertThat(new MomentCheck().examine(sample).wanted()).isBetween(2.5, 6.0);
  }

  @Test
  void aLongStayAtOnePointIsNoticedThoughTheEssIsEnough() {
    Sample sample = normal(5000, (c, k) -> c == 0 && k < 250 ? 0.6745 : random.nextGaussian());
    // It holds 249 of 20,000 draws, and may hold a hundredth.
    assertThat(new StickingCheck().examine(sample).needed()).isCloseTo(1.245, within(1e-9));
  }

  @Test
  void sharesNeedJumps() {
    Check check = new ModeShareCheck();
    assertThat(check.examine(twoModes(0.5, random::nextGaussian)).objects()).isFalse();
    Finding finding = check.examine(twoModes(0.01, random::nextGaussian));
    assertThat(finding.objects()).isTrue();
    assertThat(finding.reason()).contains("too few jumps");
  }

  @Test
  void aKnownModeThatNoChainVisitsIsMissed() {
    Sample both = twoModes(0.5, random::nextGaussian);
    Sample one =
        sample(500, INF, (c, k) -> 9 + random.nextGaussian(), x -> Shapes.normal(x, 9, 1) - 0.7);
    one.logMasses = both.logMasses;
    one.approximation = both.approximation;
    assertThat(new ModeShareCheck().examine(one).objects()).isTrue();
  }

  /** The mean of log π/q would be too high by their divergence, 1.17. */
  @Test
  void theMassThatSharesAreComparedWithIsUnbiased() {
    double[] logWeights =
        DoubleStream.generate(random::nextGaussian)
            .limit(100_000)
            .map(x -> 7 + Shapes.normal(x, 0, 1) - Shapes.normal(x, 0, 0.45))
            .toArray();
    // The sd of q/π is 0.8.
    assertThat(ModeShareCheck.logTotal(logWeights)).isCloseTo(7, within(4.5 * 0.8 / 316));
  }

  /** Returns Cauchy draws of which a Gaussian knows only the middle, each held for some steps. */
  private Sample badlyCovered(int stay) {
    double[] last = new double[1];
    ToDoubleBiFunction<Integer, Integer> draw =
        (c, k) -> last[0] = k % stay == 0 ? Math.tan(Math.PI * random.nextDouble()) : last[0];
    return with(sample(1200, INF, draw, x -> -Math.log1p(x * x)), gaussian(0, 1));
  }

  @Test
  void heavyWeightsAskForARefitAndObjectUntilTheChainsHaveMixedThere() {
    Finding slow = new ParetoCheck().examine(badlyCovered(60));
    assertThat(slow.objects()).isTrue();
    assertThat(slow.reason()).contains("Pareto shape");
    Finding mixed = new ParetoCheck().examine(badlyCovered(1));
    assertThat(mixed.objects()).isFalse();
    assertThat(mixed.remedy()).isEqualTo(Finding.Remedy.REFIT);
  }

  @Test
  void aLongTailIsFollowedInAnyMode() {
    Check check = new TailCheck();
    assertThat(check.examine(logNormal(0.6, INF)).remedy()).isEqualTo(Finding.Remedy.FOLLOW_TAIL);
    assertThat(check.examine(twoModes(0.5, random::nextGaussian)).tail()).isEqualTo(-1);
    assertThat(check.examine(twoModes(0.5, () -> -random.nextExponential())).tail()).isZero();
  }

  @Test
  void aDrawFarAboveTheApproximationAsksForAClimb() {
    Sample sample =
        sample(
            500,
            INF,
            (c, k) -> k == 77 ? 30 : random.nextGaussian(),
            x -> Shapes.normal(x, x > 15 ? 30 : 0, 1));
    assertThat(new OutlierCheck().examine(with(sample, gaussian(0, 1))).remedy())
        .isEqualTo(Finding.Remedy.SEEK_MODE);
  }

  @Test
  void drawsAtTheLimitsOfDoublesAreRefused() {
    Sample sample = sample(500, INF, (c, k) -> Math.exp(709 * random.nextDouble()), x -> 0);
    Finding finding = new ImproperCheck().examine(sample);
    assertThat(finding.refuses()).isTrue();
    assertThat(finding.reason()).contains("give x a proper prior");
  }

  @Test
  void theSearchsDoubtIsARefusal() {
    Sample sample = normal();
    assertThat(new SearchCheck().examine(sample).objects()).isFalse();
    sample.searchIsUnsettled = true;
    assertThat(new SearchCheck().examine(sample).refuses()).isTrue();
    assertThat(new SearchCheck().examine(sample).reason()).contains("did not settle");
    sample.searchDoubt = "There are too many modes.";
    assertThat(new SearchCheck().examine(sample)).isEqualTo(Finding.refusal(sample.searchDoubt));
  }

  private Finding failureAt(double x, boolean rejects) {
    Sample sample = normal();
    sample.counts.failures = 1;
    sample.counts.failedProposals = 1;
    sample.counts.failedPoints = new double[] {x};
    sample.rejectsFailures = rejects;
    return new FailureCheck().examine(sample);
  }

  @Test
  void aFailureAmongTheDrawsNeedsTheUsersLeave() {
    assertThat(failureAt(2, false).refuses()).isTrue();
    assertThat(failureAt(2, true).objects()).isFalse();
    assertThat(failureAt(2, true).warning()).contains("They touch the posterior");
    assertThat(failureAt(11, false).objects()).isFalse();
    assertThat(failureAt(11, false).warning()).contains("x from 11.00", "do not touch");
  }
}
