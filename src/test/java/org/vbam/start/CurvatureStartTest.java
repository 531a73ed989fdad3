package org.vbam.start;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.evaluation.Lookahead;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.random.RandomStream;
import org.vbam.start.GaussianApproximation.Dispersal;

/** Each part of the start on its own, against closed forms. */
class CurvatureStartTest {
  private static final double[] SD = {1e-5, 2, 3e4};
  private static final double[] MEAN = {1e-4, -7, 5e5};
  private static final double RHO = 0.95;

  private final LinearAlgebraBackend backend = Backends.openHost();

  private static final class Counting implements Probe {
    private final ToDoubleFunction<double[]> density;
    private long remaining;

    Counting(ToDoubleFunction<double[]> density, long budget) {
      this.density = density;
      remaining = budget;
    }

    @Override
    public double[] evaluateOrMiss(double[][] positions, Lookahead lookahead) {
      if (positions.length > remaining) {
        throw new Exhausted();
      }
      remaining -= positions.length;
      return Arrays.stream(positions).mapToDouble(density).toArray();
    }

    @Override
    public long remaining() {
      return remaining;
    }

    EvaluatedPoint at(double... x) {
      return new EvaluatedPoint(x, density.applyAsDouble(x));
    }
  }

  private static Counting probe(ToDoubleFunction<double[]> density) {
    return new Counting(density, 1_000_000);
  }

  /** A stationary autoregression, so that the correlation of i and j is RHO^|i − j|. */
  private static double gaussian(double[] x) {
    double[] u = IntStream.range(0, 3).mapToDouble(i -> (x[i] - MEAN[i]) / SD[i]).toArray();
    double innovations = Math.pow(u[1] - RHO * u[0], 2) + Math.pow(u[2] - RHO * u[1], 2);
    return -(u[0] * u[0] + innovations / (1 - RHO * RHO)) / 2;
  }

  private static void assertCovariance(double[][] found, double percent) {
    for (int k = 0; k < 9; k++) {
      double exact = SD[k / 3] * SD[k % 3] * Math.pow(RHO, Math.abs(k / 3 - k % 3));
      assertThat(found[k / 3][k % 3]).isCloseTo(exact, withinPercentage(percent));
    }
  }

  @AfterEach
  void closeBackend() {
    backend.close();
  }

  @Test
  void scalesAreConditionalSdsFromAPoorGuess() {
    Counting probe = probe(CurvatureStartTest::gaussian);
    double[] ones = {1, 1, 1};
    double[] steps = new Scales(probe, probe.at(MEAN), Matrices.identity(3, 1), ones, 0).steps;
    double end = Math.sqrt(1 - RHO * RHO);
    double[] exact = {SD[0] * end, SD[1] * end / Math.sqrt(1 + RHO * RHO), SD[2] * end};
    for (int i = 0; i < 3; i++) {
      assertThat(steps[i]).isCloseTo(exact[i], withinPercentage(1e-3));
    }
  }

  @Test
  void scalesSayWhichWayIsOpenAtAnEdge() {
    Counting probe = probe(x -> x[0] > 0 ? -x[0] * x[0] : Double.NEGATIVE_INFINITY);
    Scales scales = new Scales(probe, probe.at(1e-3), new double[][] {{1}}, new double[] {1}, 0);
    assertThat(scales.open).containsExactly(1);
    assertThat(scales.steps[0]).isBetween(1e-3 / 1.5, 1e-3);
  }

  @Test
  void theHessianWhitensAQuadratic() {
    Counting probe = probe(CurvatureStartTest::gaussian);
    WhiteningBasis axes = new WhiteningBasis(Matrices.identity(3, 1), 0).stretched(SD);
    WhiteningBasis white = new Hessian(probe, probe.at(MEAN), axes, 0.1).whitened(backend);
    assertCovariance(white.covariance(backend), 1e-4);
    assertThat(white.logVolume())
        .isCloseTo(Math.log(SD[0] * SD[1] * SD[2] * (1 - RHO * RHO)), within(1e-6));
    assertThat(1_000_000 - probe.remaining()).isEqualTo(3 * 3 + 3);
  }

  @Test
  void aClimbStopsShortOfAFunnelsNeck() {
    // Neal's funnel in 10 dimensions has its highest density at v = −40.5, and v ~ N(0, 3²).
    Counting probe =
        probe(
            x ->
                -x[0] * x[0] / 18
                    - IntStream.range(1, 10)
                            .mapToDouble(i -> x[i] * x[i] * Math.exp(-x[0]) + x[0])
                            .sum()
                        / 2);
    Climb climb = new Climb(probe, probe.at(1, 1, 1, 1, 1, 1, 1, 1, 1, 1));
    climb.run(Climb.NEVER);
    assertThat(climb.best.x()[0]).isBetween(-9.0, 9.0);
    assertThat(climb.metFunnel()).isTrue();
  }

  @Test
  void sweepsFindTheBulkOfASkewedTarget() {
    // The logarithm of an exponential variable has its mode at 0, mean −γ and sd π / √6.
    Counting probe = probe(x -> Arrays.stream(x).map(v -> v - Math.exp(v)).sum());
    double[] ones = new double[40];
    Arrays.fill(ones, 1);
    Sweeps sweeps = new Sweeps(probe, probe.at(new double[40]), ones, new RandomStream(1, 0));
    // A tuned walk in one dimension takes fewer than 10 steps for an effective draw.
    double effective = 40.0 * Sweeps.WALKERS * Sweeps.SWEEPS / 2 / 10;
    assertThat(Arrays.stream(sweeps.mean).average().orElseThrow())
        .isCloseTo(-0.5772, within(4.5 * Math.PI / Math.sqrt(6 * effective)));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aGaussianIsFoundWhateverItsUnits(long seed) {
    Counting probe = probe(CurvatureStartTest::gaussian);
    CurvatureStart start = new CurvatureStart(probe, backend, probe.at(0, 0, 0), seed);
    GaussianApproximation found = start.find();
    for (int i = 0; i < 3; i++) {
      assertThat(found.center().x()[i]).isCloseTo(MEAN[i], within(0.05 * SD[i]));
    }
    assertCovariance(found.basis().covariance(backend), 1);
    assertThat(start.isCorrelated()).isTrue();
  }

  @Test
  void heavyTailsWidenTheApproximation() {
    // On the sphere of radius s√d, a t's density times s^d is greatest at s = 1, though its
    // curvature at the mode gives s² = ν / (ν + d).
    int d = 40;
    Counting probe =
        probe(x -> -(5.0 + d) / 2 * Math.log1p(Arrays.stream(x).map(v -> v * v).sum() / 5));
    GaussianApproximation found =
        new CurvatureStart(probe, backend, probe.at(new double[d]), 1).find();
    assertThat(found.basis().covariance(backend)[0][0]).isCloseTo(1, withinPercentage(15));
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 5, 50, 500})
  void aSmallBudgetLeavesTheBestSoFar(long budget) {
    Counting probe = new Counting(CurvatureStartTest::gaussian, budget);
    EvaluatedPoint initial = probe.at(0, 0, 0);
    GaussianApproximation found = new CurvatureStart(probe, backend, initial, 1).find();
    assertThat(found.center().f()).isGreaterThanOrEqualTo(initial.f());
    assertThat(found.basis().logVolume()).isFinite();
  }

  @Test
  void dispersedStartsAreWiderThanTheTargetAndInsideItsSupport() {
    Counting probe = probe(x -> x[1] > -1e-3 ? -x[0] * x[0] / 2 : Double.NEGATIVE_INFINITY);
    WhiteningBasis basis = WhiteningBasis.ofFactor(new double[][] {{1, 0}, {0, 1e-4}});
    GaussianApproximation gaussian = new GaussianApproximation(probe.at(0, 0), basis, 0);
    int n = 2000;
    double squares = 0;
    List<Dispersal> wanted =
        IntStream.range(0, n)
            .mapToObj(c -> new Dispersal(gaussian, new RandomStream(1, c)))
            .toList();
    for (EvaluatedPoint start : GaussianApproximation.disperse(probe, wanted, 1.5)) {
      assertThat(start.f()).isFinite();
      squares += start.x()[0] * start.x()[0];
    }
    assertThat(squares / n).isCloseTo(2.25, within(4.5 * 2.25 * Math.sqrt(2.0 / n)));
  }
}
