package org.vbam.emulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vbam.Fixtures;
import org.vbam.bench.Shapes;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.TestBackends;
import org.vbam.map.States;
import org.vbam.random.RandomStream;
import org.vbam.run.Exact;

class EmulatorTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final double[][] POINTS = {{0.3, -0.4}, {-1.5, 0.9}, {1.1, 1.2}, {0, -2}};

  private final LinearAlgebraBackend host = Backends.openHost();
  private final RandomStream random = new RandomStream(Exact.SEED, 0);

  @AfterEach
  void close() {
    host.close();
  }

  private static double bent(double[] x) {
    return Shapes.normal(x[0], 0.2, 0.9) + Shapes.normal(x[1], 0.2 * x[0] * x[0], 0.8);
  }

  @Test
  void predictsASmoothDensityBetweenItsEvaluations() {
    DensityEmulator emulator =
        Emulators.sample(EmulatorTest::bent, 2, 150, host).emulator.withoutFloor();
    assertThat(emulator.logDensities(POINTS, host))
        .containsExactly(
            Arrays.stream(POINTS).mapToDouble(EmulatorTest::bent).toArray(), within(0.03));
    assertThat(emulator.logMass()).isCloseTo(0, within(0.05));
  }

  /** The fit's matrices have condition numbers up to 10¹², so the agreement is not to rounding. */
  @ParameterizedTest
  @MethodSource("org.vbam.linalg.TestBackends#names")
  void everyBackendFitsAndPredictsAlike(String name) {
    Emulator expected = Emulators.sample(EmulatorTest::bent, 2, 60, host).emulator;
    try (LinearAlgebraBackend backend = TestBackends.open(name)) {
      Emulator fitted = Emulators.sample(EmulatorTest::bent, 2, 60, backend).emulator;
      assertThat(fitted.logDensities(POINTS, backend))
          .containsExactly(expected.logDensities(POINTS, host), within(1e-4));
      assertThat(expected.states(random, 50, backend).positions())
          .isDeepEqualTo(expected.states(random, 50, host).positions());
    }
  }

  @Test
  void itsTableGivesItBackWhole() {
    Emulator emulator = Emulators.Fault.BLIND_TO_A_TAIL.emulator(2, host);
    assertThat(Emulator.read(emulator.table(), 2, Optional.empty()).logDensities(POINTS, host))
        .containsExactly(emulator.logDensities(POINTS, host));
  }

  /** The expected shares come from summing its density on a grid. */
  @Test
  void theFirstDrawOfEveryBatchFollowsItsDensity() {
    Emulator emulator = Emulators.Fault.SHIFTED.emulator(1, host);
    double[][] grid =
        IntStream.range(-6000, 6000)
            .mapToObj(k -> new double[] {(k + 0.5) / 100})
            .toArray(double[][]::new);
    double[] mass = Arrays.stream(emulator.logDensities(grid, host)).map(Math::exp).toArray();
    int count = 20_000;
    double[] draws =
        IntStream.range(0, count)
            .mapToDouble(k -> emulator.draws(random, k, 1, host).get(0).position()[0])
            .toArray();
    for (int cut = -2; cut <= 3; cut++) {
      int below = cut;
      double share = Arrays.stream(mass, 0, 6000 + 100 * cut).sum() / Arrays.stream(mass).sum();
      assertThat((double) Arrays.stream(draws).filter(x -> x < below).count() / count)
          .isCloseTo(share, within(4.5 * Math.sqrt(share * (1 - share) / count)));
    }
  }

  @Test
  void itLearnsAnUndeclaredConstraintAndStaysFiniteBeyondIt() {
    ToDoubleFunction<double[]> ordered = x -> x[0] < x[1] ? Fixtures.normal(x) : -INF;
    Emulator emulator = Emulators.sample(ordered, 2, 400, host).emulator;
    States draws = emulator.withoutFloor().states(random, 2000, host);
    assertThat(Arrays.stream(draws.positions()).filter(x -> x[0] > x[1]).count()).isLessThan(200);
    assertThat(Arrays.stream(emulator.logDensities(new double[][] {{3, -3}, {1e6, 0}}, host)))
        .allMatch(Double::isFinite);
  }

  private double missedTail(double... rows) {
    WeightedDraws sample = Emulators.sample(Fixtures::normal, 2, 150, host).weighted();
    return MissedTail.error(sample, States.ofRows(rows, 2), Fixtures.plane(), host);
  }

  /** A shelf of height exp(−8) out to 40 adds 2.9 to the second moment, which doubles the sd. */
  @Test
  void anEarlierEvaluationShowsAShelfThatTheDrawsLack() {
    assertThat(missedTail(0, 0, 0, -8, 0, 40)).isCloseTo(0.96, within(0.1));
    assertThat(missedTail(0, 0, 0, -8, 0, 4, -800, 0, 40, -INF, 50, 0)).isLessThan(0.01);
    assertThat(missedTail()).isZero();
  }

  private Validation.Score score(ToDoubleFunction<double[]> target) {
    Validation validation =
        new Validation(
            Emulators.sample(Fixtures::normal, 2, 150, host).weighted(), Fixtures.plane(), 400);
    return validation.score(Arrays.stream(validation.positions()).mapToDouble(target).toArray());
  }

  @Test
  void unseenEvaluationsBoundTheErrorOfAMeanAndOfAnSd() {
    assertThat(score(Fixtures::normal).error()).isLessThan(0.02);
    assertThat(score(x -> Fixtures.normal(x) + 0.3 * x[1]).error()).isBetween(0.27, 0.45);
    assertThat(score(x -> Shapes.normal(x[0], 0, 0.8) + Shapes.normal(x[1], 0, 1)).error())
        .isBetween(0.16, 0.3);
  }

  /** A shift by δ sds leaves 2 Φ(−δ / √2) of the draws accepted: 0.72 for a half. */
  @Test
  void andGiveTheCorrelationTime() {
    assertThat(score(x -> Fixtures.normal(x) + 0.5 * x[0]).correlationTime())
        .isBetween(2 / 0.75 - 1, 2.4);
    assertThat(score(x -> -INF)).isEqualTo(Validation.Score.UNTESTED);
  }
}
