package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.random.RandomStream;

/**
 * Tries an approximation where the chains have not been: far out in each coordinate that others
 * depend on. A neck or a bend that the map carries on wrongly is a wall to every move, and no
 * diagnostic of the draws can see it. The target's values at such points show how it does go on.
 */
public final class Tails {
  private static final int POINTS = 80;

  /** The points lie between these numbers of sds out. */
  private static final double NEAR = 2;

  private static final double FAR = 4;

  /** A point counts for as much as this many states. */
  private static final double WEIGHT = 4;

  /** A gap in log density beyond this counts ever less: the tail may really end there. */
  private static final double LARGE_GAP = 2;

  private static final int MOST_STEPS = 8;

  /** A tail is tried at so many of the most extreme of so many draws. */
  public static final int EXTREMES = 24;

  public static final int DRAWS = 1 << 16;

  private Tails() {}

  private static int[] parents(Approximation approximation) {
    return approximation.map(0).layers().stream()
        .flatMap(
            layer -> layer instanceof Conditionals some ? some.children().stream() : Stream.empty())
        .flatMap(
            child ->
                child.terms().stream()
                    .filter(term -> term.isCurved() && term.form() != Term.CONSTANT)
                    .map(Term::parent)
                    .distinct())
        .mapToInt(parent -> parent)
        .toArray();
  }

  /** Returns the points to try; none if nothing depends on anything. */
  public static double[][] points(
      Approximation approximation, RandomStream random, long firstStep) {
    int[] parents = parents(approximation);
    double[][] points = new double[parents.length == 0 ? 0 : POINTS][];
    for (int k = 0; k < points.length; k++) {
      double[] w = new double[approximation.mean().length];
      random.normals(firstStep + k, w, 0, w.length);
      random.seekOthers(firstStep + k);
      double[] axis =
          Algebra.orthonormal(
              approximation.factor()[parents[(int) (random.nextDouble() * parents.length)]],
              List.of());
      States.addMultiple(
          (k % 2 == 0 ? 1 : -1) * random.nextDouble(NEAR, FAR) - States.dot(axis, w), axis, w);
      points[k] = approximation.position(0, w);
    }
    return Arrays.stream(points)
        .filter(point -> Double.isFinite(HostMath.squaredNorm(point)))
        .toArray(double[][]::new);
  }

  /**
   * Returns an approximation that fits clearly better, if there is one.
   *
   * @param all the chains' states, and then this many of the points
   */
  public static Optional<Approximation> refit(
      Approximation present, States all, int points, LinearAlgebraBackend host) {
    Approximation now = withRoom(present);
    double[] gaps = gaps(now, all, points, host);
    double first = loss(gaps, points);
    double loss = first;
    for (int step = 0; step < MOST_STEPS && loss > 0.002; step++) {
      double[] weights = gaps.clone();
      Arrays.setAll(
          weights,
          n ->
              (n < weights.length - points ? 1 : WEIGHT)
                  / (1 + Math.pow(weights[n] / LARGE_GAP, 2)));
      double before = loss;
      for (Approximation other : new GaussNewton(now, new Algebra(host)).step(all, weights)) {
        double[] own = loss < before ? gaps : gaps(other, all, points, host);
        if (loss(own, points) < loss) {
          now = other;
          gaps = own;
          loss = loss(own, points);
        }
      }
      if (!(loss < 0.93 * before)) {
        break;
      }
    }
    States own = all.where(n -> n < all.count() - points);
    ToDoubleFunction<Approximation> atypicality =
        approximation ->
            States.atypicality(
                approximation.whiten(own.through(approximation.map(0)), new Algebra(host)),
                own.typicalEss());
    return loss < 0.8 * first
            && atypicality.applyAsDouble(now) < atypicality.applyAsDouble(present) + 0.1
        ? Optional.of(now)
        : Optional.empty();
  }

  /**
   * Returns the approximation's draws that lie furthest out in one coordinate, on the side of a
   * sign.
   */
  public static double[][] extremes(
      Approximation approximation, int coordinate, double sign, RandomStream random) {
    PriorityQueue<double[]> furthest =
        new PriorityQueue<>(Comparator.comparingDouble(x -> sign * x[coordinate]));
    for (int n = 0; n < DRAWS; n++) {
      double[] x = approximation.draw(random, n, false);
      if (Double.isFinite(HostMath.squaredNorm(x))
          && furthest.add(x)
          && furthest.size() > EXTREMES) {
        furthest.remove();
      }
    }
    return furthest.toArray(double[][]::new);
  }

  /** Says whether the approximation is right at the points, on the whole, to within a factor e. */
  public static boolean holds(
      Approximation approximation, States all, int points, LinearAlgebraBackend host) {
    double[] gaps = gaps(approximation, all, points, host);
    return HostMath.squaredNorm(Arrays.copyOfRange(gaps, gaps.length - points, gaps.length))
        < points;
  }

  /** Returns the share of the points at which the approximation is far out. */
  public static double unexplained(
      Approximation approximation, States all, int points, LinearAlgebraBackend host) {
    double[] gaps = gaps(approximation, all, points, host);
    return Arrays.stream(gaps, gaps.length - points, gaps.length)
        .map(gap -> Math.abs(gap) < 4 * LARGE_GAP ? 0 : 1)
        .average()
        .orElse(0);
  }

  /** Returns the same density, with every term and power that refining may want. */
  static Approximation withRoom(Approximation approximation) {
    TransportMap map = GaussNewton.enriched(approximation.map(0));
    if (!map.layers().isEmpty() && map.layers().get(map.layers().size() - 1) instanceof Marginals) {
      return new Approximation(MapMixture.of(map), approximation.mean(), approximation.factor());
    }
    int d = approximation.mean().length;
    List<Marginals.Shape> shapes = new ArrayList<>();
    double[][] factor = new double[d][];
    for (int i = 0; i < d; i++) {
      double width = MarginalFit.WIDTH * Math.sqrt(HostMath.squaredNorm(approximation.factor()[i]));
      shapes.add(new Marginals.Shape(approximation.mean()[i], width, 1, 1));
      factor[i] = States.shifted(approximation.factor()[i], 0, width);
    }
    return new Approximation(
        MapMixture.of(map.then(List.of(new Marginals(shapes)))), new double[d], factor);
  }

  /**
   * Returns the target's log density less the approximation's, about its median over the states.
   */
  private static double[] gaps(
      Approximation approximation, States all, int points, LinearAlgebraBackend host) {
    double[] gaps = all.logDensity().clone();
    States.addMultiple(-1, approximation.logDensity(all, Double.POSITIVE_INFINITY, host), gaps);
    return States.shifted(gaps, States.median(Arrays.copyOf(gaps, gaps.length - points)), 1);
  }

  private static double loss(double[] gaps, int points) {
    double sum = 0;
    for (int n = 0; n < gaps.length; n++) {
      sum += (n < gaps.length - points ? 1 : WEIGHT) * Math.log1p(Math.pow(gaps[n] / LARGE_GAP, 2));
    }
    return LARGE_GAP * LARGE_GAP * sum / gaps.length;
  }
}
