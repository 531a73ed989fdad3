package org.vbam.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.parallel.Loops;
import org.vbam.parallel.Workers;
import org.vbam.random.RandomStream;

/** Fits and trials on independent draws. */
class FitsTest {
  private static final long SEED = Long.getLong("vbam.seed", 1);

  private final Random random = new Random(SEED);
  private final LinearAlgebraBackend host = Backends.openHost();

  @AfterEach
  void close() {
    host.close();
  }

  private static double normal(double[] x) {
    return -Arrays.stream(x).map(value -> value * value).sum() / 2;
  }

  private static Approximation standard(int d) {
    return new Approximation(MapMixture.IDENTITY, new double[d], Matrices.identity(d, 1));
  }

  private double[][] normals(int d) {
    return Stream.generate(
            () -> IntStream.range(0, d).mapToDouble(i -> random.nextGaussian()).toArray())
        .limit(4000)
        .toArray(double[][]::new);
  }

  private static States with(States states, double[][] points, ToDoubleFunction<double[]> density) {
    return states.with(points, Arrays.stream(points).mapToDouble(density).toArray());
  }

  private static States states(double[][] points, ToDoubleFunction<double[]> density) {
    return with(States.ofRows(new double[0], points[0].length), points, density);
  }

  /** Of 65,536 normal draws 88 ± 9 lie beyond 3, and 2 ± 1.4 beyond 4. */
  @Test
  void extremesLieFarOutOnTheSideThatIsAsked() {
    double[][] points = Tails.extremes(standard(3), 1, -1, new RandomStream(SEED, 0));
    assertThat(Arrays.stream(points).mapToDouble(x -> x[1]).max().orElseThrow())
        .isBetween(-4.0, -3.0);
  }

  @Test
  void aTailThatTheDrawsDoNotShowIsFoundAtTheExtremes() {
    ToDoubleFunction<double[]> heavier = x -> normal(x) + (x[0] > 3 ? 10 * (x[0] - 3) : 0);
    ToDoubleFunction<double[]> bent =
        x -> normal(new double[] {x[0], x[1] - 8 * Math.max(0, x[0] - 3)});
    assertThat(holds(x -> normal(x) + 17)).isTrue();
    assertThat(holds(heavier)).isFalse();
    assertThat(holds(bent)).isFalse();
  }

  private boolean holds(ToDoubleFunction<double[]> density) {
    double[][] points = Tails.extremes(standard(2), 0, 1, new RandomStream(SEED, 0));
    return Tails.holds(
        standard(2), with(states(normals(2), density), points, density), points.length, host);
  }

  /** The target is 0.8 N(0, I) + 0.2 N((12, 0), I), and the chains have seen only the first. */
  @Test
  void aPartThatTheMixtureMissesGetsAComponentWithItsMass() {
    ToDoubleFunction<double[]> density =
        x -> Math.log(4 * Math.exp(normal(x)) + Math.exp(normal(new double[] {x[0] - 12, x[1]})));
    States visited = states(normals(2), density);
    Extension covered = partAt(1, density);
    assertThat(Extension.of(standard(2), visited, List.of(covered), 1, host)).isEmpty();

    MapMixture extended =
        Extension.of(standard(2), visited, List.of(covered, partAt(12, density)), 1, host)
            .orElseThrow()
            .mixture();
    assertThat(extended.shares()).containsExactly(new double[] {0.8, 0.2}, within(1e-9));
    assertThat(extended.modeCount()).isEqualTo(1);
    assertThat(extended.labelOf(new double[] {12, 0})).isEqualTo(1);
  }

  private Extension partAt(double first, ToDoubleFunction<double[]> density) {
    double[][] points = normals(2);
    Arrays.stream(points).forEach(x -> x[0] += first);
    return new Extension(
        new Approximation(MapMixture.IDENTITY, new double[] {first, 0}, Matrices.identity(2, 1)),
        states(points, density));
  }

  @Test
  void oneBendOrFunnelAmongManyIsAStrongDependenceAndCorrelationsAreNone() {
    assertThat(showsDependence(x -> x[0] + 0.1 * x[9])).isFalse();
    assertThat(showsDependence(x -> x[0] * x[0] + x[9])).isTrue();
    assertThat(showsDependence(x -> Math.exp(x[0]) * x[9])).isTrue();
  }

  private boolean showsDependence(ToDoubleFunction<double[]> tenth) {
    double[][] points = normals(40);
    Arrays.stream(points).forEach(x -> x[9] = tenth.applyAsDouble(x));
    return Refit.showsStrongDependence(states(points, x -> 0), host);
  }

  /** Bends in a row, each of which bars a parent that other threads have looked ahead with. */
  @Test
  void aSearchForStructureFindsTheSameMapsOnAnyThreads() {
    double[][] points = normals(12);
    for (double[] x : points) {
      for (int i = 1; i < x.length; i++) {
        x[i] = x[i] * Math.exp(Math.sin(x[i - 1]) / 3) + Math.abs(x[i - 1]);
      }
    }
    States states = states(points, x -> 0);
    List<TransportMap> alone = StructureSearch.of(states, new Algebra(host));
    assertThat(alone).isNotEmpty();
    try (Workers workers = new Workers(4)) {
      Runnable giveBack = Loops.lend(workers);
      List<TransportMap> shared = StructureSearch.of(states, new Algebra(host));
      giveBack.run();
      assertThat(shared.stream().map(TransportMap::table).toArray(double[][]::new))
          .isDeepEqualTo(alone.stream().map(TransportMap::table).toArray(double[][]::new));
    }
  }

  @Test
  void aGaussianGetsNoMarginals() {
    assertThat(Refit.marginalsOnly(standard(40), states(normals(40), FitsTest::normal), host))
        .isEmpty();
  }

  /** The logarithm of an exponential variable has mean −0.577 and sd 1.283. */
  @Test
  void oneSkewedCoordinateAmongManyGetsTheOnlyMarginal() {
    double[][] points = normals(40);
    for (double[] x : points) {
      x[7] = (Math.log(random.nextExponential()) + 0.577) / 1.283;
    }
    ToDoubleFunction<double[]> density =
        x -> normal(x) + x[7] * x[7] / 2 + 1.283 * x[7] - Math.exp(1.283 * x[7] - 0.577);
    Optional<Approximation> eased =
        Refit.marginalsOnly(standard(40), states(points, density), host);
    Marginals marginals = (Marginals) eased.orElseThrow().map(0).layers().get(0);
    assertThat(IntStream.range(0, 40).filter(i -> !marginals.shapes.get(i).isStraight()))
        .containsExactly(7);
    assertThat(marginals.shapes.get(7).below()).isLessThan(marginals.shapes.get(7).above());
  }
}
