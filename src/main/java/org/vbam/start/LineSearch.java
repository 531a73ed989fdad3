package org.vbam.start;

import java.util.Arrays;
import org.vbam.linalg.HostMath;

/** Searches along a direction for a higher point. */
final class LineSearch {
  /**
   * A line search goes beyond this many scales, and the last step, only while it gains: wild points
   * break solvers.
   */
  static final double FIRST_TRIAL = 10;

  /** After this gain, a line search doubles its step for as long as that gains more. */
  private static final double STEEP = 30;

  private LineSearch() {}

  /**
   * Returns the highest point found along a direction, in which the slope is given.
   *
   * @param length the direction's largest component, in scales
   */
  static EvaluatedPoint along(
      Probe probe, EvaluatedPoint from, double[] direction, double slope, double length) {
    if (!(slope > 0 && Double.isFinite(slope))) {
      return from;
    }
    double t = Math.min(1, FIRST_TRIAL / length);
    EvaluatedPoint found = from.step(probe, t, direction, 4 * t, t / 4, 16 * t, t / 16);
    for (int k = 0; k < 20 && slope * t > 1e-5 && !(found.f() > from.f()); k++) {
      t /= 4;
      found = from.step(probe, t, direction, t / 4, t / 16);
    }
    if (!(found.f() > from.f())) {
      return from;
    }
    // The top of the parabola through what is known, but at most four times as far each time.
    boolean overshot = t < Math.min(1, FIRST_TRIAL / length);
    double edge = Double.POSITIVE_INFINITY;
    for (int k = 0; k < 16; k++) {
      double gain = found.f() - from.f();
      double bend = slope * t - gain;
      double top = bend > 0 ? Math.min(slope * t * t / (2 * bend), 4 * t) : 4 * t;
      // A parabola ends far too soon on an exponential wall, such as that of a log scale.
      top = gain > STEEP && !overshot && (k > 0 || top > 1.1 * t) ? Math.max(top, 2 * t) : top;
      top = Math.min(top, (t + edge) / 2);
      boolean near =
          edge < Double.POSITIVE_INFINITY ? slope * (edge - t) < 1 : Math.abs(top / t - 1) < 0.1;
      EvaluatedPoint other = near ? found : from.step(probe, top, direction);
      if (other.f() == Double.NEGATIVE_INFINITY && top > t) {
        edge = top;
      } else if (other.f() > found.f()) {
        overshot |= top < t;
        found = other;
        t = top;
      } else {
        break;
      }
    }
    return found;
  }

  /** In a whitened basis, Newton's step is the gradient. */
  static EvaluatedPoint newton(
      Probe probe, EvaluatedPoint from, WhiteningBasis basis, double noise) {
    int d = from.x().length;
    double[] steps = new double[d];
    Arrays.fill(steps, Math.max(Math.cbrt(noise), 1e-2));
    EvaluatedPoint point = from;
    for (int k = 0; k < 5; k++) {
      double[] v = point.bothSides(probe, basis.directions(), steps);
      double[] gradient = new double[d];
      Arrays.setAll(gradient, i -> (v[2 * i] - v[2 * i + 1]) / (2 * steps[i]));
      EvaluatedPoint higher =
          along(
              probe,
              point,
              basis.combine(gradient),
              HostMath.squaredNorm(gradient),
              Arrays.stream(gradient).map(Math::abs).max().orElseThrow());
      if (!(higher.f() > point.f() + 0.1)) {
        return higher;
      }
      point = higher;
    }
    return point;
  }
}
