package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.Matrices;

/**
 * Finds axes for shapes that lie along none of the parameters. It whitens the states, and takes out
 * in turn each direction that bends another or sets the width of the rest, starting from third
 * moments. What is left is turned to be as skewed as it can.
 */
final class Rotation {
  private static final int STARTS = 3;
  private static final int MOST_STEPS = 12;

  private final Algebra algebra;
  private final States states;
  private final int d;

  /** The whitened states, less their parts along the axes so far. */
  private final double[][] rest;

  private final List<double[]> axes = new ArrayList<>();

  private record Found(List<double[]> axes, double profit) {}

  private Rotation(States whitened, Algebra algebra) {
    this.algebra = algebra;
    states = whitened;
    d = whitened.dimension();
    rest = whitened.minus(new double[d]);
  }

  /** Returns the layer, or nothing if the states do not span the space. */
  static Optional<Layer> of(States states, Algebra algebra) {
    double[] centre = states.means();
    double[][] centred = states.minus(centre);
    return algebra
        .cholesky(algebra.moments(centred, centred))
        .map(
            lower -> {
              Linear white = algebra.whitening(centre, lower);
              double[][] turn =
                  new Rotation(
                          new States(algebra.solve(lower, centred), states.logDensity()), algebra)
                      .find();
              return new Linear(
                  white.logDeterminant(),
                  centre,
                  algebra.times(turn, white.rows()),
                  algebra.products(lower, turn, 1));
            });
  }

  private double[][] find() {
    while (axes.size() + 2 <= d) {
      Found best =
          Stream.concat(Stream.of(widening()), starts().stream().map(this::bending))
              .filter(found -> found.profit() > 0)
              .max(Comparator.comparingDouble(Found::profit))
              .orElse(null);
      if (best == null || !best.axes().stream().allMatch(this::take)) {
        break;
      }
    }
    int taken = axes.size();
    double[][] units = Matrices.identity(d, 1);
    while (axes.size() < d) {
      // The parameter with most left of it keeps the basis well conditioned.
      int most =
          IntStream.range(0, d)
              .boxed()
              .min(
                  Comparator.comparingDouble(
                      i -> axes.stream().mapToDouble(a -> a[i] * a[i]).sum()))
              .orElseThrow();
      axes.add(Algebra.orthonormal(units[most], axes));
    }
    double[][] all = axes.toArray(double[][]::new);
    if (d - taken > 1) {
      System.arraycopy(mostSkewed(Arrays.copyOfRange(all, taken, d)), 0, all, taken, d - taken);
    }
    return all;
  }

  private boolean take(double[] direction) {
    double[] axis = Algebra.orthonormal(direction, axes);
    if (!(HostMath.squaredNorm(axis) > 0.5)) {
      return false;
    }
    double[] along = along(axis);
    for (int i = 0; i < d; i++) {
      States.addMultiple(-axis[i], along, rest[i]);
    }
    return axes.add(axis);
  }

  private double[] along(double[] direction) {
    return Algebra.combine(Arrays.asList(rest), direction);
  }

  /** Returns the mean product of a series with each coordinate. */
  private double[] moments(double[] series) {
    return Arrays.stream(rest).mapToDouble(z -> States.dot(z, series) / series.length).toArray();
  }

  /** A direction has about d numbers to fit, and there are one or two. */
  private double price(double[] residual, int directions) {
    double ess = states.ess(residual);
    return (directions * (d - axes.size()) + Math.log(ess)) / ess;
  }

  /** The direction along which the distance from the middle changes most, as a funnel's does. */
  private Found widening() {
    double[] radii2 = States.squaredNorms(rest);
    double[] axis = new double[d];
    double[] size = radii2;
    double strength = 0;
    for (int k = 0; k < 4; k++) {
      double[] p = along(axis);
      size =
          Features.logSize(
              IntStream.range(0, p.length)
                  .mapToDouble(n -> Math.sqrt(Math.abs(radii2[n] - p[n] * p[n])))
                  .toArray());
      double[] slope = moments(size);
      strength = Math.sqrt(HostMath.squaredNorm(slope));
      axis = Algebra.orthonormal(slope, axes);
    }
    return new Found(List.of(axis), ForwardStep.gain(strength) - price(size, 1));
  }

  /** Returns the directions whose squares go most with the direction in which the states lean. */
  private List<double[]> starts() {
    double[] lean = along(moments(States.squaredNorms(rest)));
    double[][] third =
        algebra.moments(
            Arrays.stream(rest).map(z -> States.product(z, lean)).toArray(double[][]::new), rest);
    return Eigenpair.of(third).stream()
        .sorted(Comparator.comparingDouble(pair -> -Math.abs(pair.value())))
        .limit(Math.min(STARTS, d - axes.size()))
        .map(Eigenpair::vector)
        .toList();
  }

  /** Fits b·z ≈ (a·z)² by turns: b by regression, and a by a step of Gauss and Newton. */
  private Found bending(double[] start) {
    double[] a = start;
    double before = 0;
    for (int step = 0; ; step++) {
      double[] p = along(a);
      double[] bend = Features.bend(p);
      double[] pull = moments(bend);
      double strength = Math.sqrt(HostMath.squaredNorm(pull));
      double gain = ForwardStep.gain(strength);
      double[] b = Algebra.orthonormal(pull, List.of());
      double[] child = along(b);
      if (step == MOST_STEPS || !(gain > 1.02 * before)) {
        States.addMultiple(-strength, bend, child);
        return new Found(List.of(a, b), gain - price(child, 2));
      }
      before = gain;
      List<double[]> design = new ArrayList<>();
      for (double[] z : states.columns()) {
        double[] product = States.product(p, z);
        design.add(States.shifted(product, States.mean(product), 1));
      }
      design.add(p);
      double[] slope =
          Arrays.copyOf(algebra.ridge(design.toArray(double[][]::new), child, 1e-11).orElse(a), d);
      States.addMultiple(States.dot(slope, a), a, slope);
      a = Algebra.orthonormal(slope, axes);
    }
  }

  /** FastICA by skewness, with all rows made orthonormal together. */
  private double[][] mostSkewed(double[][] basis) {
    double[][] z = algebra.times(basis, states.columns());
    double[][] turn = Matrices.identity(basis.length, 1);
    for (int step = 0; step < 2 * MOST_STEPS; step++) {
      double[][] squares =
          Arrays.stream(algebra.times(turn, z))
              .map(s -> States.product(s, s))
              .toArray(double[][]::new);
      double[][] next = algebra.moments(squares, z);
      double[][] root = new double[basis.length][basis.length];
      List<Eigenpair> pairs = Eigenpair.of(algebra.products(next, next, 1));
      if (pairs.isEmpty() || !pairs.stream().allMatch(pair -> pair.value() > 1e-8)) {
        break;
      }
      for (Eigenpair pair : pairs) {
        for (int i = 0; i < root.length; i++) {
          States.addMultiple(pair.vector()[i] / Math.sqrt(pair.value()), pair.vector(), root[i]);
        }
      }
      turn = algebra.times(root, next);
    }
    // The layer's inverse is a transpose, so the rows must be orthonormal to rounding.
    List<double[]> exact = new ArrayList<>();
    Arrays.stream(algebra.times(turn, basis))
        .forEach(row -> exact.add(Algebra.orthonormal(row, exact)));
    return exact.toArray(double[][]::new);
  }
}
