package org.vbam.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.numbers.combinatorics.BinomialCoefficientDouble;
import org.apache.commons.numbers.combinatorics.Combinations;
import org.vbam.linalg.HostMath;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;

/** Where modes are sought: between finite bounds, and among draws from the prior. */
public final class Region {
  /** A bound is approached to within this share of the range. */
  private static final double MARGIN = 1e-3;

  /** The roots of x³ = x + 1 and x⁴ = x + 1. */
  private static final double[] ROOTS = {1.324717957244746, 1.2207440846057596};

  private final Space space;
  private final List<double[]> draws;

  /** Each parameter's range, which is infinite if it has none. */
  private final double[] low;

  private final double[] high;
  private final double[] initial;

  /** Takes draws from the prior as points. Those outside the bounds are left out. */
  public Region(Space space, List<double[]> priorDraws) {
    this.space = space;
    initial = space.initialPoint();
    draws = priorDraws.stream().filter(point -> positionOf(space, point).isPresent()).toList();
    low = new double[space.size()];
    high = new double[space.size()];
    for (int i = 0; i < low.length; i++) {
      int parameter = i;
      double[] seen = draws.stream().mapToDouble(point -> point[parameter]).sorted().toArray();
      boolean fromDraws = seen.length > 1 && !space.isPeriodic(i);
      low[i] = fromDraws ? seen[seen.length / 200] : space.end(i, false);
      high[i] = fromDraws ? seen[seen.length - 1 - seen.length / 200] : space.end(i, true);
    }
  }

  static Optional<double[]> positionOf(Space space, double[] point) {
    boolean inside =
        IntStream.range(0, space.dimension())
            .map(space::parameterOf)
            .allMatch(
                i ->
                    space.isPeriodic(i)
                        || (space.bound(i, false) < point[i] && point[i] < space.bound(i, true)));
    return Optional.of(space.toPosition(point))
        .filter(x -> inside && Double.isFinite(HostMath.squaredNorm(x)));
  }

  /** Says whether a coordinate has a range. Bounds such as ±1e300 give none. */
  boolean spans(int coordinate) {
    int i = space.parameterOf(coordinate);
    return high[i] - low[i] < 1e15 * Math.max(1, Math.abs(initial[i])) && high[i] > low[i];
  }

  /** Returns how many coordinates have a range. */
  public int span() {
    return (int) IntStream.range(0, space.dimension()).filter(this::spans).count();
  }

  public boolean hasDraws() {
    return !draws.isEmpty();
  }

  /** Returns where a point lies in each coordinate's range, from 0 to 1. */
  double share(int coordinate, double[] point) {
    int i = space.parameterOf(coordinate);
    return (space.unwrap(i, point[i]) - low[i]) / (high[i] - low[i]);
  }

  /**
   * Returns a position with some of its coordinates put at shares of their ranges; NaN leaves one.
   */
  double[] moved(double[] position, IntToDoubleFunction shares) {
    double[] point = space.pointOf(position);
    for (int k = 0; k < position.length; k++) {
      int i = space.parameterOf(k);
      double share = shares.applyAsDouble(k);
      if (!Double.isNaN(share) && spans(k)) {
        point[i] = low[i] + Math.max(MARGIN, Math.min(share, 1 - MARGIN)) * (high[i] - low[i]);
      }
    }
    return positionOf(space, point).orElse(position);
  }

  /**
   * Returns one of the scattered positions. Coordinates without a range are those of a base. In
   * many dimensions uniform points all lie near the walls, so most are drawn inwards.
   */
  double[] scatter(int number, double[] base, RandomStream random) {
    if (number < draws.size()) {
      return space.toPosition(draws.get(number));
    }
    double width = number % 4 == 0 ? 1 : random.nextDouble(0.15, 1);
    return moved(base, k -> 0.5 + width * random.nextDouble(-0.5, 0.5));
  }

  /**
   * Returns positions that differ from one in two coordinates, or three: so many for each such set,
   * within a total. A set's are spread evenly over its ranges, by Roberts's additive sequence.
   */
  double[][] inSets(double[] position, int size, double each, double most, RandomStream random) {
    int[] spanned = IntStream.range(0, position.length).filter(this::spans).toArray();
    double sets = spanned.length > size ? BinomialCoefficientDouble.value(spanned.length, size) : 0;
    // Sets that are too many for a point each are drawn at random.
    Stream<int[]> chosen =
        sets <= most
            ? StreamSupport.stream(
                    Combinations.of(Math.max(size, spanned.length), size).spliterator(), false)
                .limit((long) sets)
            : Stream.generate(
                    () ->
                        IntStream.generate(() -> (int) (random.nextDouble() * spanned.length))
                            .limit(size)
                            .toArray())
                .limit((long) most);
    double count = Math.max(1, Math.min(each, most / sets));
    List<double[]> points = new ArrayList<>();
    for (int[] set : chosen.toList()) {
      double[] shifts = DoubleStream.generate(random::nextDouble).limit(size).toArray();
      for (double n = random.nextDouble(); n < count; n++) {
        double[] shares = new double[position.length];
        Arrays.fill(shares, Double.NaN);
        for (int k = 0; k < size; k++) {
          shares[spanned[set[k]]] = (shifts[k] + n / Math.pow(ROOTS[size - 2], k + 1)) % 1;
        }
        points.add(moved(position, k -> shares[k]));
      }
    }
    return points.toArray(double[][]::new);
  }
}
