package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.States;

/**
 * The log density of one mode in its whitened coordinates: a standard Gaussian or Student-t as the
 * trend, a regression of what that leaves, and another of where the density vanishes.
 *
 * @param ceiling no prediction is higher
 * @param reach and box: predictions fall beyond this radius and these positions, as no evaluation
 *     there showed any mass
 */
record ModeRegression(
    double dof, KernelRidge residual, Support support, double ceiling, double reach, Box box) {
  /** The trends' degrees of freedom. */
  private static final double[] DOFS = {Double.POSITIVE_INFINITY, 20, 4};

  /** Points that are nearer together than this many sds say the same. */
  private static final double APART = 0.05;

  /**
   * Depths below the top are in units of d + 4. Mass ends near 1, and a fit ignores the deepest.
   */
  private static final double DEEPEST = 8;

  private static final double SHALLOW = 1.5;

  /** A position, its whitened point, and the log density in the whitened coordinates. */
  @SuppressWarnings("ArrayRecordComponent")
  record Point(double[] position, double[] w, double value) {
    double radius2() {
      return HostMath.squaredNorm(w);
    }
  }

  /**
   * Fits at most so many of the points, preferring the first.
   *
   * @param level the log density at the centre, if no point near it has one
   */
  static ModeRegression fit(
      List<Point> all, int most, int d, double level, LinearAlgebraBackend backend) {
    List<Point> near = all.stream().filter(point -> point.radius2() < 25 * d + 100).toList();
    // Not the highest value, which in a funnel lies far above the mass.
    double[] central =
        near.stream()
            .filter(point -> point.radius2() < 2 * d + 4 && Double.isFinite(point.value()))
            .mapToDouble(Point::value)
            .sorted()
            .toArray();
    if (central.length == 0) {
      return new ModeRegression(
          DOFS[0],
          KernelRidge.constant(level),
          Support.WHOLE,
          level,
          Math.sqrt(d) + 4,
          Box.around(List.of(), d));
    }
    double top = central[central.length * 9 / 10];
    ToDoubleFunction<Double> depth = value -> Math.max(0, top - value) / (d + 4);
    List<Point> inside =
        thinned(
            near.stream().filter(point -> depth.applyAsDouble(point.value()) < DEEPEST).toList(),
            most);
    double[][] residuals = new double[DOFS.length][];
    Arrays.setAll(
        residuals,
        k ->
            each(
                inside,
                point -> point.value() - Approximation.radial(point.radius2(), DOFS[k], d)));
    double[] weights =
        each(inside, point -> Math.pow(1 + Math.pow(depth.applyAsDouble(point.value()), 2), -3));
    RidgeFit.Result fit = RidgeFit.of(coordinates(inside), residuals, weights, backend);
    List<Point> shallow =
        near.stream().filter(point -> depth.applyAsDouble(point.value()) < SHALLOW).toList();
    double furthest = shallow.stream().mapToDouble(Point::radius2).reduce(d, Math::max);
    ModeRegression smooth =
        new ModeRegression(
            DOFS[fit.response()],
            fit.ridge(),
            Support.WHOLE,
            Arrays.stream(each(inside, Point::value)).max().orElseThrow() + 1 + d / 4.0,
            1.2 * Math.sqrt(furthest) + 1,
            Box.around(shallow.stream().map(Point::position).toList(), d));
    List<Point> deep =
        thinned(
            near.stream().filter(point -> depth.applyAsDouble(point.value()) >= DEEPEST).toList(),
            most / 2);
    double[] expected = smooth.predict(deep, backend);
    // These have no mass, though the regression expects some.
    List<Point> empty =
        IntStream.range(0, expected.length)
            .filter(k -> depth.applyAsDouble(expected[k]) < 2 * SHALLOW)
            .mapToObj(deep::get)
            .toList();
    Support support =
        Support.fit(
            coordinates(empty),
            coordinates(inside.subList(0, Math.min(inside.size(), most / 2))),
            backend);
    return new ModeRegression(
        smooth.dof, smooth.residual, support, smooth.ceiling, smooth.reach, smooth.box);
  }

  private static double[] each(List<Point> points, ToDoubleFunction<Point> figure) {
    return points.stream().mapToDouble(figure).toArray();
  }

  private static double[][] coordinates(List<Point> points) {
    return points.stream().map(Point::w).toArray(double[][]::new);
  }

  private static List<Point> thinned(List<Point> points, int most) {
    List<Point> kept = new ArrayList<>();
    for (int k = 0; k < points.size() && kept.size() < most; k++) {
      double[] w = points.get(k).w();
      if (kept.stream().allMatch(other -> areApart(w, other.w()))) {
        kept.add(points.get(k));
      }
    }
    return kept;
  }

  private static boolean areApart(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length && sum < APART * APART; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum >= APART * APART;
  }

  /** The points' own values play no part. */
  double[] predict(List<Point> at, LinearAlgebraBackend backend) {
    double[][] points = coordinates(at);
    double[] values = residual.predict(points, backend);
    double[] logFactors = support.logFactors(points, backend);
    for (int n = 0; n < values.length; n++) {
      double radius2 = HostMath.squaredNorm(points[n]);
      double beyond = Math.max(0, Math.sqrt(radius2) - reach);
      values[n] =
          Math.min(values[n] + Approximation.radial(radius2, dof, points[n].length), ceiling)
              - beyond * beyond
              - box.penalty(at.get(n).position())
              + logFactors[n];
    }
    return values;
  }

  double[] table() {
    return States.join(
        new double[] {dof, ceiling, reach},
        residual.table(),
        support.outside().table(),
        box.table());
  }

  static ModeRegression read(DoubleBuffer table, int d) {
    double dof = table.get();
    double ceiling = table.get();
    double reach = table.get();
    return new ModeRegression(
        dof,
        KernelRidge.read(table),
        new Support(KernelRidge.read(table)),
        ceiling,
        reach,
        Box.read(table, d));
  }
}
