package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.InverseErfc;

/**
 * Finds each coordinate's marginal from the target's values, and the spline that makes it normal.
 * The log density, less that of a Gaussian copula, is regressed on a broken line in each
 * coordinate. So one state on a shelf gives its height, where counting would take thousands.
 */
final class SplineFit {
  /** A coordinate has between so many pieces, and each piece so many distinct states for each. */
  private static final int FEWEST = 8;

  private static final int MOST = 24;
  private static final int STATES_FOR_A_PIECE = 3;
  private static final int MOST_COEFFICIENTS = 1200;

  /** A piece's log density changes by at most this between two knots of the spline. */
  private static final double STEP = 0.7;

  /** The spline follows the outermost pieces until the density has fallen by this. */
  private static final int BEYOND = 6;

  private SplineFit() {}

  /** Returns a layer, and then a second that has the copula from the first; or none. */
  static List<Splines> of(States states, Algebra algebra) {
    int d = states.dimension();
    int pieces =
        (int)
            Math.min(MOST, Math.min(states.distinct() / STATES_FOR_A_PIECE, MOST_COEFFICIENTS) / d);
    if (pieces < FEWEST) {
      return List.of();
    }
    double[][] corners =
        Arrays.stream(states.columns()).map(x -> corners(x, pieces)).toArray(double[][]::new);
    double[][] design =
        IntStream.range(0, d)
            .boxed()
            .flatMap(i -> Arrays.stream(hats(states.columns()[i], corners[i])))
            .toArray(double[][]::new);
    double[][] scores =
        Arrays.stream(states.columns()).map(SplineFit::normalScores).toArray(double[][]::new);
    List<Splines> layers = new ArrayList<>();
    for (int pass = 0; pass < 2 && Arrays.stream(corners).allMatch(own -> own.length > 2); pass++) {
      Optional<double[]> heights =
          withoutCopula(new States(scores, states.logDensity()), algebra)
              .flatMap(
                  values ->
                      algebra.ridge(design, States.shifted(values, States.mean(values), 1), 1e-8));
      if (heights.isEmpty()) {
        break;
      }
      DoubleBuffer each = DoubleBuffer.wrap(heights.get());
      Splines layer =
          new Splines(
              Arrays.stream(corners)
                  .map(own -> toNormal(own, TransportMap.take(each, own.length)))
                  .toList());
      layers.add(layer);
      scores = states.through(new TransportMap(List.of(layer))).columns();
    }
    return layers;
  }

  /** Spreads them evenly in the mean of the value and its normal score, each at a state. */
  private static double[] corners(double[] x, int pieces) {
    double[] sorted = Arrays.stream(x).sorted().distinct().toArray();
    int last = sorted.length - 1;
    double furthest = -score(0, sorted.length);
    DoubleStream.Builder corners = DoubleStream.builder().add(sorted[0]);
    double passed = 0;
    for (int n = 1; n < last; n++) {
      double share =
          ((sorted[n] - sorted[0]) / (sorted[last] - sorted[0])
                  + (1 + score(n, sorted.length) / furthest) / 2)
              / 2;
      if (share > passed + 1.0 / pieces && share < 1 - 0.5 / pieces) {
        corners.add(sorted[n]);
        passed = share;
      }
    }
    return corners.add(sorted[last]).build().toArray();
  }

  private static double score(double rank, int count) {
    return quantile((rank + 0.5) / count);
  }

  private static double quantile(double share) {
    return -Math.sqrt(2) * InverseErfc.value(2 * share);
  }

  private static double[] normalScores(double[] x) {
    double[] sorted = Arrays.stream(x).sorted().toArray();
    return Arrays.stream(x)
        .map(value -> score(Arrays.binarySearch(sorted, value), x.length))
        .toArray();
  }

  private static double[][] hats(double[] x, double[] corners) {
    double[][] hats = new double[corners.length][x.length];
    for (int n = 0; n < x.length; n++) {
      int found = Arrays.binarySearch(corners, x[n]);
      int k = Math.min(found < 0 ? -found - 2 : found, corners.length - 2);
      hats[k + 1][n] = (x[n] - corners[k]) / (corners[k + 1] - corners[k]);
      hats[k][n] = 1 - hats[k + 1][n];
    }
    return hats;
  }

  private static Optional<double[]> withoutCopula(States scores, Algebra algebra) {
    double[][] z =
        Arrays.stream(scores.columns()).map(States::standardised).toArray(double[][]::new);
    double[][] correlations = algebra.moments(z, z);
    return algebra
        .cholesky(
            Algebra.shrunk(correlations, Algebra.signalShare(correlations, scores.typicalEss())))
        .map(
            lower -> {
              double[] values = scores.logDensity().clone();
              States.addMultiple(0.5, States.squaredNorms(algebra.solve(lower, z)), values);
              States.addMultiple(-0.5, States.squaredNorms(z), values);
              return values;
            });
  }

  /** Integrates a broken line of log densities, with tails that fall at least as its ends do. */
  static Splines.Knots toNormal(double[] corners, double[] heights) {
    int last = corners.length - 1;
    double top = Arrays.stream(heights).max().orElseThrow();
    double[] rates = new double[2];
    for (int side = 0; side < 2; side++) {
      int end = side * last;
      int inner = end + 2 - 4 * side;
      double length = Math.abs(corners[end] - corners[inner]);
      // An end that does not fall gets a tail of the length of a few pieces.
      double fall = heights[inner] - heights[end];
      rates[side] = Math.max(fall, 0.3) / length;
    }
    double[] wide =
        States.join(
            new double[] {corners[0] - BEYOND / rates[0]},
            corners,
            new double[] {corners[last] + BEYOND / rates[1]});
    double[] logs =
        States.join(
            new double[] {heights[0] - BEYOND}, heights, new double[] {heights[last] - BEYOND});
    DoubleStream.Builder places = DoubleStream.builder().add(wide[0]);
    DoubleStream.Builder levels = DoubleStream.builder().add(logs[0] - top);
    for (int k = 1; k < wide.length; k++) {
      int parts = 1 + (int) Math.min(Math.abs(logs[k] - logs[k - 1]) / STEP, 2 * BEYOND);
      for (int part = parts - 1; part >= 0; part--) {
        places.add(wide[k] - (wide[k] - wide[k - 1]) * part / parts);
        levels.add(logs[k] - (logs[k] - logs[k - 1]) * part / parts - top);
      }
    }
    return integrated(places.build().toArray(), levels.build().toArray(), rates);
  }

  private static Splines.Knots integrated(double[] x, double[] logs, double[] rates) {
    int count = x.length;
    // The mass before each knot, and last that beyond them all.
    double[] masses = new double[count + 1];
    masses[0] = Math.exp(logs[0]) / rates[0];
    masses[count] = Math.exp(logs[count - 1]) / rates[1];
    for (int k = 1; k < count; k++) {
      double rise = logs[k] - logs[k - 1];
      masses[k] =
          (x[k] - x[k - 1]) * Math.exp(logs[k - 1]) * (rise == 0 ? 1 : Math.expm1(rise) / rise);
    }
    double total = Arrays.stream(masses).sum();
    double[] y = new double[count];
    double[] slopes = new double[count];
    for (int k = 0; k < count; k++) {
      double below = Arrays.stream(masses, 0, k + 1).sum() / total;
      y[k] =
          below < 0.5
              ? quantile(below)
              : -quantile(Arrays.stream(masses, k + 1, count + 1).sum() / total);
      slopes[k] = Math.exp(logs[k] + y[k] * y[k] / 2) * Math.sqrt(2 * Math.PI) / total;
    }
    return Splines.Knots.rising(x, y, slopes);
  }
}
