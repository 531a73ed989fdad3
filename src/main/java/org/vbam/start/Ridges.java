package org.vbam.start;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.vbam.evaluation.Lookahead;
import org.vbam.linalg.HostMath;

/** Tells whether two points lie on one hill, by the log density between them. */
final class Ridges {
  /** The points on a line, in a full search and in a short one. */
  static final int POINTS = 7;

  static final int FEW_POINTS = 3;

  /**
   * The lowest point of a segment, and how far it lies below the lower of the heights on its two
   * sides.
   */
  record Pass(EvaluatedPoint point, double depth) {}

  private Ridges() {}

  /**
   * Looks along the straight line. A missing point is no valley, and others are tried beside it.
   * But where the model gives hardly a value, nothing joins the two.
   */
  static Pass pass(Probe probe, EvaluatedPoint a, EvaluatedPoint b) {
    return pass(probe, a, b, POINTS);
  }

  static Pass pass(Probe probe, EvaluatedPoint a, EvaluatedPoint b, int count) {
    double[] way = difference(b.x(), a.x());
    Map<Double, EvaluatedPoint> line = new TreeMap<>();
    for (int round = 0; round < 2 && line.size() < count; round++) {
      double first = 1 - round / 2.0;
      double[][] points = new double[count][];
      Arrays.setAll(points, k -> a.shifted((k + first) / (count + 1), way));
      double[] values = probe.evaluateOrMiss(points, Lookahead.NONE);
      IntStream.range(0, count)
          .filter(k -> !Double.isNaN(values[k]))
          .forEach(k -> line.put(k + first, new EvaluatedPoint(points[k], values[k])));
    }
    if (line.size() < count - count / 3) {
      return new Pass(
          new EvaluatedPoint(a.shifted(0.5, way), Double.NEGATIVE_INFINITY),
          Double.POSITIVE_INFINITY);
    }
    List<EvaluatedPoint> known = List.copyOf(line.values());
    double[] f = known.stream().mapToDouble(EvaluatedPoint::f).toArray();
    Pass deepest = new Pass(a, 0);
    for (int k = 0; k < f.length; k++) {
      double before = Arrays.stream(f, 0, k).reduce(a.f(), Math::max);
      double after = Arrays.stream(f, k + 1, f.length).reduce(b.f(), Math::max);
      double depth = Math.min(before, after) - f[k];
      deepest = depth > deepest.depth() ? new Pass(known.get(k), depth) : deepest;
    }
    return deepest;
  }

  private static double[] difference(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] - b[i]).toArray();
  }

  /**
   * Says whether a curved ridge joins two points. It climbs from their pass without nearing either.
   * On a ridge that ends about as high as they are, and the lines from there to them sag far less.
   */
  static boolean joins(
      Probe probe, EvaluatedPoint a, EvaluatedPoint b, Pass pass, double[] scales, double dip) {
    if (!Double.isFinite(pass.point().f())) {
      return false;
    }
    double[] way = difference(b.x(), a.x());
    double[] normal =
        IntStream.range(0, way.length).mapToDouble(i -> way[i] / (scales[i] * scales[i])).toArray();
    double length = HostMath.dot(normal, 0, way, 0, way.length);
    UnaryOperator<double[]> project =
        x ->
            new EvaluatedPoint(x, 0)
                .shifted(
                    -HostMath.dot(normal, 0, difference(x, pass.point().x()), 0, x.length) / length,
                    way);
    Probe across = probe.through(project, f -> f);
    double high = Math.min(a.f(), b.f()) - dip;
    // The middle of a ring is level, so the climb begins a little to one side.
    double[] aside =
        IntStream.range(0, way.length)
            .mapToDouble(i -> scales[i] * Math.sin(i + 1.0) / 10)
            .toArray();
    Climb climb = new Climb(across, pass.point().step(across, 1, aside), scales);
    if (Double.isFinite(climb.top().f())) {
      climb.run((own, unused) -> own.top().f() > high);
    }
    EvaluatedPoint top = new EvaluatedPoint(project.apply(climb.top().x()), climb.top().f());
    return top.f() > high
        && Math.max(pass(probe, a, top).depth(), pass(probe, top, b).depth())
            < Math.max(dip, 0.4 * pass.depth());
  }
}
