package org.vbam.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.bench.Mixtures;
import org.vbam.bench.Shape;
import org.vbam.bench.Shapes;
import org.vbam.check.Assessment;
import org.vbam.check.Finding;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.map.Approximation;
import org.vbam.map.Extension;
import org.vbam.map.MapMixture;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.run.Exact;
import org.vbam.space.Space;
import org.vbam.start.DirectProbe;
import org.vbam.start.Probe;

/** The fits on exact draws, from a standard normal as the present approximation. */
class FitTest {
  private static final Approximation STANDARD =
      new Approximation(MapMixture.IDENTITY, new double[2], Matrices.identity(2, 1));

  private static final Shape BENT =
      Shapes.chain("bent", 2, (x, i) -> i * x[0] * x[0] / 2, (x, i) -> i == 0 ? 1 : 0.5);

  private final LinearAlgebraBackend host = Backends.openHost();
  private final Team alone = new Team(null);

  @AfterEach
  void close() {
    host.close();
  }

  private static States draws(Shape shape) {
    Random random = new Random(Exact.SEED);
    double[][] draws =
        Stream.generate(() -> shape.exact().apply(random)).limit(2000).toArray(double[][]::new);
    return States.of(draws, Arrays.stream(draws).mapToDouble(shape::logDensity).toArray(), 2);
  }

  private static Optional<Fit.Candidate> propose(Fit fit, Shape shape) {
    return fit.propose(
        new Fit.Input(STANDARD, Optional.empty(), draws(shape), 2000, 2000, 500, Optional.empty()),
        new DirectProbe(shape::logDensity));
  }

  private MapFit mapFit() {
    Space space =
        new Space(
            List.of("a", "b"),
            BENT.lowerBounds(),
            BENT.upperBounds(),
            new BitSet(),
            new double[2],
            true);
    return new MapFit(space, alone, host, 1, true);
  }

  @Test
  void aBendIsLearned() {
    Approximation q = propose(mapFit(), BENT).orElseThrow().approximation();
    double[][] points = {{0, 0}, {2, 2.5}, {-2.5, 3}};
    double[] logDensity =
        q.logDensity(States.of(points, new double[3], 2), Double.POSITIVE_INFINITY, host);
    assertThat(logDensity)
        .containsExactly(Shapes.fill(3, n -> BENT.logDensity(points[n])), within(0.3));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theMisfitIsThatOfTheApproximationInUse(boolean adopted) {
    MapFit fit = mapFit();
    propose(fit, BENT);
    fit.conclude(adopted);
    assertThat(fit.misfit < Refit.WELL).isEqualTo(adopted);
    assertThat(fit.misfit).isFinite();
  }

  /** From a = 5 to its bound the density is e⁻⁶ of the peak's, but at b = shift and not at 0. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 7})
  void aShelfIsFoundEvenIfAnotherParameterMustMove(double shift) {
    Space space =
        new Space(
            List.of("a", "b"),
            new double[] {-10, Double.NEGATIVE_INFINITY},
            new double[] {60, Double.POSITIVE_INFINITY},
            new BitSet(),
            new double[2],
            true);
    ToDoubleFunction<double[]> density =
        position -> {
          double[] x = new double[2];
          double logJacobian = space.toPoint(position, x);
          return logJacobian
              - (x[0] > 5 ? 12 + Math.pow(x[1] - shift, 2) : x[0] * x[0] + x[1] * x[1]) / 2;
        };
    Random random = new Random(Exact.SEED);
    double[][] draws =
        Stream.generate(() -> space.toPosition(Shapes.fill(2, i -> random.nextGaussian())))
            .limit(4000)
            .toArray(double[][]::new);
    States peak = States.of(draws, Arrays.stream(draws).mapToDouble(density).toArray(), 2);
    double[] rows = new Shelves(space, alone, host, new DirectProbe(density)).find(STANDARD, peak);
    assertThat(Arrays.stream(States.ofRows(rows, 2).positions()).map(space::pointOf))
        .filteredOn(x -> x[0] > 5)
        .hasSizeGreaterThan(4)
        .allSatisfy(x -> assertThat(x[1]).isCloseTo(shift, within(3.0)));
  }

  /**
   * The chains have kept to |a| < 2.5, where the target is standard normal. Beyond that a has long
   * tails, along which all the others swing to and fro, as no term of a map does.
   */
  @Test
  void aTailThatNoMapFitsGetsComponentsInHighDimensions() {
    int d = 34;
    DoubleUnaryOperator beyond = a -> Math.max(0, Math.abs(a) - 2.5);
    DoubleUnaryOperator swing = a -> 0.5 * (1 - Math.cos(0.7 * beyond.applyAsDouble(a)));
    ToDoubleFunction<double[]> density =
        x ->
            -Math.min(x[0] * x[0], 6.25) / 2
                - 0.7 * beyond.applyAsDouble(x[0])
                - Shapes.sum(1, d, i -> Math.pow(x[i] - swing.applyAsDouble(x[0]), 2)) / 2;
    Random random = new Random(Exact.SEED);
    Function<double[][], States> states =
        points -> States.of(points, Arrays.stream(points).mapToDouble(density).toArray(), d);
    States bulk =
        states.apply(
            Stream.generate(() -> Shapes.fill(d, i -> random.nextGaussian()))
                .filter(x -> Math.abs(x[0]) < 2.5)
                .limit(2000)
                .toArray(double[][]::new));
    Approximation standard =
        new Approximation(MapMixture.IDENTITY, new double[d], Matrices.identity(d, 1));
    Assessment asked =
        new Assessment(null, List.of(new Finding(0, 0, "", Finding.Remedy.FOLLOW_TAIL, 0, "")));
    MapFit fit = new MapFit(unbounded(d), alone, host, Exact.SEED, true);
    fit.misfit = 0;
    Approximation q =
        fit.propose(
                new Fit.Input(standard, Optional.empty(), bulk, 2000, 500, 500, Optional.of(asked)),
                new DirectProbe(density))
            .orElseThrow()
            .approximation();
    assertThat(q.mixture().size()).isGreaterThan(1);
    assertThat(q.mixture().modeCount()).isEqualTo(1);
    double side = Math.signum(q.component(1).mean()[0]);
    double usual = Extension.logMass(q, bulk, host);
    for (double a : new double[] {5 * side, 8 * side, 11 * side}) {
      States there =
          states.apply(
              Stream.generate(
                      () ->
                          Shapes.fill(
                              d, i -> i == 0 ? a : random.nextGaussian(swing.applyAsDouble(a), 1)))
                  .limit(200)
                  .toArray(double[][]::new));
      assertThat(Extension.logMass(q, there, host)).as("log weight at " + a).isLessThan(usual + 2);
    }
  }

  /** Neal's funnel, with v of sd 0.5. The draws stop at v = −1, and the neck goes on. */
  @Test
  void onlyAHierarchyHasANeckAndItLiesWhereTheScaleIsSmall() {
    int d = 34;
    Shape funnel = Shapes.chain("funnel", d, (x, i) -> 0, (x, i) -> i == 0 ? 0.5 : Math.exp(x[0]));
    assertThat(necks(Mixtures.ball(d, 0, 1))).isEmpty();
    double[] scales =
        necks(funnel).stream().mapToDouble(part -> part.gaussian().mean()[0]).toArray();
    assertThat(Arrays.stream(scales).max().orElseThrow()).isLessThan(0);
    assertThat(Arrays.stream(scales).min().orElseThrow()).isLessThan(-1.5);
  }

  private List<Extension> necks(Shape shape) {
    Random random = new Random(Exact.SEED);
    double[][] draws =
        Stream.generate(() -> shape.exact().apply(random))
            .filter(x -> x[0] > -1)
            .limit(4000)
            .toArray(double[][]::new);
    int d = shape.dimension();
    return new TailStates(unbounded(d), alone, host, Exact.SEED, new DirectProbe(shape::logDensity))
        .necks(States.of(draws, Arrays.stream(draws).mapToDouble(shape::logDensity).toArray(), d));
  }

  private static Space unbounded(int d) {
    return new Space(
        IntStream.range(0, d).mapToObj(i -> "x" + i).toList(),
        Shapes.fill(d, i -> Double.NEGATIVE_INFINITY),
        Shapes.fill(d, i -> Double.POSITIVE_INFINITY),
        new BitSet(),
        new double[d],
        true);
  }

  @Test
  void aGaussianHasNoFarRegionAndCostsOneWalk() {
    Shape ball = Mixtures.ball(2, 0, 1);
    Probe probe = new DirectProbe(ball::logDensity);
    long before = probe.remaining();
    assertThat(
            new FarRegions(Fixtures.plane(), alone, host, STANDARD, draws(ball))
                .cover(probe, Exact.SEED))
        .isEmpty();
    assertThat(before - probe.remaining()).isEqualTo(TemperedWalk.cost(2));
  }

  @Test
  void drawsThatTheApproximationExplainsGiveNoMode() {
    assertThat(propose(new ModeFit(alone, host, new Modes(), 1), Mixtures.ball(2, 0, 1))).isEmpty();
  }

  @Test
  void outliersLeadToTheirMode() {
    Shape both = Mixtures.mixture("both", 0.8, Mixtures.ball(2, 0, 1), Mixtures.ball(2, 9, 0.5));
    Modes known = new Modes();
    Fit fit = new ModeFit(alone, host, known, 1);
    Approximation q = propose(fit, both).orElseThrow().approximation();
    assertThat(q.component(1).mean()).containsExactly(new double[] {9, 9}, within(0.01));
    assertThat(known.logMasses).isEmpty();
    fit.conclude(true);
    assertThat(known.logMasses)
        .containsExactly(new double[] {Math.log(0.8), Math.log(0.2)}, within(0.2));
  }
}
