package org.vbam.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.bench.Shapes;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.space.Space;

/**
 * Splines, other coordinates, components and the map of a scale, against densities in closed form.
 */
class ShapeFitsTest {
  private final Random random = new Random(Long.getLong("vbam.seed", 1));
  private final LinearAlgebraBackend host = Backends.openHost();

  @AfterEach
  void close() {
    host.close();
  }

  private static Space box(int d, double lower, double upper) {
    return new Space(
        IntStream.range(0, d).mapToObj(i -> "x" + i).toList(),
        Shapes.fill(d, i -> lower),
        Shapes.fill(d, i -> upper),
        new BitSet(),
        new double[0],
        true);
  }

  private static States states(Supplier<double[]> draw, ToDoubleFunction<double[]> density) {
    double[][] points = Stream.generate(draw).limit(2000).toArray(double[][]::new);
    return States.of(
        points, Arrays.stream(points).mapToDouble(density).toArray(), points[0].length);
  }

  private Refit fit(States states, Optional<Space> space, boolean splits) {
    Approximation gaussian =
        Approximation.gaussian(states.means(), states.covariance(host), host).orElseThrow();
    return Refit.of(gaussian, states, new Effort(0, true, space, splits), host);
  }

  private double[] logDensities(Approximation q, double[]... points) {
    return q.logDensity(
        States.of(points, new double[points.length], points[0].length),
        Double.POSITIVE_INFINITY,
        host);
  }

  /** It holds 3% of the mass, as a normal ten times as wide and 20 sds off. */
  @Test
  void aSplineGivesAShelfItsHeight() {
    ToDoubleFunction<double[]> density =
        x ->
            Math.log(
                    0.97 * Math.exp(Shapes.normal(x[0], 0, 1))
                        + 0.03 * Math.exp(Shapes.normal(x[0], -20, 10)))
                + Shapes.normal(x[1], 5, 2);
    States states =
        states(
            () ->
                new double[] {
                  random.nextDouble() < 0.03 ? random.nextGaussian(-20, 10) : random.nextGaussian(),
                  random.nextGaussian(5, 2)
                },
            density);
    double[][] points = {{0, 5}, {1.5, 3}, {-12, 6}, {-28, 4}};
    assertThat(
            logDensities(
                fit(
                        states,
                        Optional.of(box(2, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY)),
                        false)
                    .approximation(),
                points))
        .containsExactly(Arrays.stream(points).mapToDouble(density).toArray(), within(0.3));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aProductIsFlatInLogarithmsAndASumInValues(boolean product) {
    Space space = box(2, 0.1, 20);
    States states =
        states(
            () -> {
              double a = random.nextDouble(1, 15);
              return space.toPosition(
                  new double[] {a, (product ? 6 / a : 17 - a) * random.nextGaussian(1, 1e-4)});
            },
            x -> 0);
    Splines layer = Coordinates.of(states, space, new Algebra(host)).orElseThrow();
    double[][] y = states.through(new TransportMap(List.of(layer))).columns();
    assertThat(States.dot(States.standardised(y[0]), States.standardised(y[1])) / y[0].length)
        .isCloseTo(-1, within(1e-6));
  }

  @Test
  void aGaussianKeepsItsPositions() {
    States states =
        states(() -> new double[] {random.nextGaussian(0, 2), random.nextGaussian(1, 2)}, x -> 0);
    assertThat(Coordinates.of(states, box(2, 1, 9), new Algebra(host))).isEmpty();
  }

  @Test
  void aRingIsOneModeOfSeveralComponents() {
    ToDoubleFunction<double[]> density =
        x ->
            Shapes.normal(Math.hypot(x[0], x[1]), 1, 0.01)
                - Math.log(2 * Math.PI * Math.hypot(x[0], x[1]));
    States states =
        states(
            () -> {
              double r = random.nextGaussian(1, 0.01);
              double angle = random.nextDouble(2 * Math.PI);
              return new double[] {r * Math.cos(angle), r * Math.sin(angle)};
            },
            density);
    Approximation q = fit(states, Optional.empty(), true).approximation();
    assertThat(q.mixture().modeCount()).isOne();
    assertThat(q.mixture().size()).isGreaterThan(3);
    // The mean of log π − log q over draws of π is the Kullback–Leibler divergence; a Gaussian's is
    // 3.5.
    assertThat(States.mean(states.logDensity()) - States.mean(logDensities(q, states.positions())))
        .isBetween(-0.1, 0.4);
  }

  /**
   * Two groups with data at 1 and −2, of variances 1 and 4, about a mean of 0 with log sd s ~ N(−1,
   * 1).
   */
  @Test
  void sectionsGiveAHierarchyFarIntoItsNeck() {
    double[] data = {1, -2};
    double[] noise = {1, 4};
    DoubleFunction<ScaleMap.Section> exact =
        s -> {
          double[] v = Shapes.fill(2, j -> 1 / (1 / noise[j] + Math.exp(-2 * s)));
          return new ScaleMap.Section(
              s,
              Shapes.fill(2, j -> v[j] * data[j] / noise[j]),
              new double[][] {{v[0], 0}, {0, v[1]}},
              Shapes.normal(s, -1, 1));
        };
    Approximation q =
        ScaleMap.of(IntStream.range(-9, 6).mapToObj(k -> exact.apply(k / 2.0)).toList(), 1, host)
            .orElseThrow();
    for (double s : new double[] {-4.2, -1.3, 1.2}) {
      ScaleMap.Section own = exact.apply(s);
      double[] sds = Shapes.fill(2, j -> Math.sqrt(own.covariance()[j][j]));
      double[] point = {own.mean()[0] + sds[0], s, own.mean()[1] - sds[1]};
      assertThat(logDensities(q, point)[0])
          .isCloseTo(
              own.logMass() + Shapes.sum(0, 2, j -> Shapes.normal(sds[j], 0, sds[j])), within(0.1));
    }
  }
}
