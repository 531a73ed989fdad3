package org.vbam.start;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.vbam.evaluation.Lookahead;
import org.vbam.map.States;

/** A position and its log density. */
@SuppressWarnings("ArrayRecordComponent")
public record EvaluatedPoint(double[] x, double f) {

  /** Returns x + t · direction. */
  double[] shifted(double t, double[] direction) {
    double[] moved = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      moved[i] = x[i] + t * direction[i];
    }
    return moved;
  }

  /** Steps along a direction. Idle workers may try the further lengths, which may follow. */
  EvaluatedPoint step(Probe probe, double t, double[] direction, double... further) {
    double[] moved = shifted(t, direction);
    return new EvaluatedPoint(
        moved,
        probe
            .evaluate(
                new double[][] {moved},
                known -> Arrays.stream(further).mapToObj(length -> shifted(length, direction)))[0]);
  }

  /** Returns the log densities at ± a step along each direction: entries 2i and 2i + 1. */
  double[] bothSides(Probe probe, double[][] directions, double[] steps) {
    return probe.evaluate(sides(directions, steps));
  }

  double[][] sides(double[][] directions, double[] steps) {
    double[][] points = new double[2 * directions.length][];
    for (int i = 0; i < directions.length; i++) {
      points[2 * i] = shifted(steps[i], directions[i]);
      points[2 * i + 1] = shifted(-steps[i], directions[i]);
    }
    return points;
  }

  /**
   * Estimates the noise in the log density, from fourth differences along a short line.
   *
   * @param line where the log density should be smooth at ten times this length
   */
  double noise(Probe probe, double[] line, Lookahead next) {
    double[][] points = new double[8][];
    Arrays.setAll(points, k -> shifted(k + 1.0, line));
    double[][] later = Arrays.copyOfRange(points, 4, points.length);
    double[] first =
        States.join(
            new double[] {f},
            probe.evaluate(
                Arrays.copyOf(points, 4),
                known -> Stream.concat(Arrays.stream(later), next.predict(known))));
    // The line may be too short to cross a step of a log density that is rounded.
    if (Arrays.stream(first).allMatch(value -> value == f) && Rounding.estimateNoise(f) > 0) {
      return Rounding.estimateNoise(f);
    }
    // One difference is enough to show that there is only rounding.
    double rounding = fourthDifferences(first);
    return rounding < 16 * Math.ulp(f) + 1e-13
        ? rounding
        : fourthDifferences(States.join(first, probe.evaluate(later, next)));
  }

  private double fourthDifferences(double[] v) {
    double squares = 0;
    for (int k = 4; k < v.length; k++) {
      double difference = v[k] - 4 * v[k - 1] + 6 * v[k - 2] - 4 * v[k - 3] + v[k - 4];
      squares += Double.isFinite(difference) ? difference * difference : 0;
    }
    // 70 is the sum of the squared coefficients.
    return Math.max(Math.sqrt(squares / (70 * (v.length - 4))), 4 * Math.ulp(f));
  }

  /** Returns points of a dimension as states. */
  public static States states(List<EvaluatedPoint> points, int d) {
    return States.of(
        points.stream().map(EvaluatedPoint::x).toArray(double[][]::new),
        points.stream().mapToDouble(EvaluatedPoint::f).toArray(),
        d);
  }
}
