package org.vbam.start;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A point to climb from.
 *
 * @param shape a guess at the shape of the mode there
 * @param surprise the fall that the known modes predict at a point, over the actual fall. A trial
 *     that has one is climbed from even without a valley, since the line from the flank of a narrow
 *     hill to a wide one may rise all the way.
 */
record Trial(
    EvaluatedPoint point,
    Supplier<WhiteningBasis> shape,
    Optional<ToDoubleFunction<EvaluatedPoint>> surprise) {
  private static final int POINTS_ON_THE_WAY = 3;

  /** A second try must be this many times as far above a surprise of 1, so that tries end. */
  private static final double GROWTH = 1.2;

  Trial(EvaluatedPoint point, Supplier<WhiteningBasis> shape) {
    this(point, shape, Optional.empty());
  }

  /** Says whether its climb keeps half its surprise at a point. On a known hill that falls to 1. */
  boolean isSurprisingAt(EvaluatedPoint at) {
    return surprise
        .filter(
            own -> {
              double first = own.applyAsDouble(point);
              return own.applyAsDouble(at) >= Math.min(first, (1 + first) / 2);
            })
        .isPresent();
  }

  /**
   * Returns a yet more surprising point between it and where its climb has ended on a known hill. A
   * long step may have crossed the flank of another.
   */
  Optional<Trial> onTheWayTo(EvaluatedPoint end, Probe probe) {
    ToDoubleFunction<EvaluatedPoint> excess =
        at -> surprise.map(own -> own.applyAsDouble(at) - 1).orElse(0.0);
    if (!(excess.applyAsDouble(point) > 0)) {
      return Optional.empty();
    }
    double[] way = end.x().clone();
    Arrays.setAll(way, i -> way[i] - point.x()[i]);
    double[][] points = new double[POINTS_ON_THE_WAY][];
    Arrays.setAll(points, k -> point.shifted((k + 1.0) / (points.length + 1), way));
    double[] values = probe.evaluate(points);
    return IntStream.range(0, points.length)
        .mapToObj(k -> new EvaluatedPoint(points[k], values[k]))
        .filter(at -> excess.applyAsDouble(at) > GROWTH * excess.applyAsDouble(point))
        .max(Comparator.comparingDouble(excess))
        .map(at -> new Trial(at, shape, surprise));
  }
}
