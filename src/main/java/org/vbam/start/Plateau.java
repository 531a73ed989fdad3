package org.vbam.start;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.calibration.Calibration;
import org.vbam.core.InvalidInputException;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;

/**
 * Notices a start at which the log density does not change, and looks for a way off it. A model
 * that returns −1e30 for "impossible" makes one, and no climb or chain can tell which way to go
 * there.
 */
public final class Plateau {
  /** A flat log density below this is taken to mean "impossible". */
  private static final double SENTINEL = -1e9;

  private static final int ROUNDS = 24;
  private static final int BATCH = 32;
  private static final int STREAM = -20;

  private final Probe probe;
  private final Space space;
  private final EvaluatedPoint start;
  private final RandomStream random;

  public Plateau(Probe probe, Space space, EvaluatedPoint start, long seed) {
    this.probe = probe;
    this.space = space;
    this.start = start;
    random = new RandomStream(seed, STREAM);
  }

  private boolean isLevel(double f) {
    return Math.abs(f - start.f())
        <= 1e-13 * Math.abs(start.f()) + (start.f() < SENTINEL ? 100 : 0);
  }

  /**
   * Returns a higher point if the start is flat and one is found.
   *
   * @param refuse whether a density that is flat wherever it is tried is an error
   */
  public Optional<EvaluatedPoint> leave(boolean refuse, Consumer<String> notes) {
    random.seekOthers(0);
    if (probe.remaining() < 4 + ROUNDS * BATCH
        || !Arrays.stream(
                probe.evaluate(
                    points(4, x -> x + random.nextDouble(-0.01, 0.01) * (x == 0 ? 1 : x))))
            .allMatch(f -> isLevel(f) || f == Double.NEGATIVE_INFINITY)) {
      return Optional.empty();
    }
    String flat =
        "The log density is flat, at "
            + start.f()
            + ", around the initial point "
            + space.describe(space.pointOf(start.x()));
    boolean falls = false;
    for (int round = 0; round < ROUNDS; round++) {
      double[][] points = points(BATCH, guess(round));
      double[] values = probe.evaluate(points);
      int top =
          IntStream.range(0, BATCH)
              .boxed()
              .max(Comparator.comparingDouble(k -> values[k]))
              .orElseThrow();
      if (values[top] > start.f() && !isLevel(values[top])) {
        notes.accept(
            flat + ", so the run starts from " + space.describe(space.pointOf(points[top])) + ".");
        return Optional.of(new EvaluatedPoint(points[top], values[top]));
      }
      falls |= !Arrays.stream(values).allMatch(this::isLevel);
      if (falls && start.f() > SENTINEL) {
        return Optional.empty();
      }
    }
    if (refuse) {
      throw new InvalidInputException(
          flat
              + ", and no higher at "
              + ROUNDS * BATCH
              + " other points. Start where it varies with --initial, or declare the bounds. Outside the support, return negative infinity.");
    }
    return Optional.empty();
  }

  /** In turn: around the start, around zero, and on the positive side, ever further out. */
  private DoubleUnaryOperator guess(int round) {
    int turn = round / 3;
    double scale = Math.pow(3, turn % 2 == 0 ? turn / 2.0 : -(turn + 1) / 2.0) * 2;
    return switch (round % 3) {
      case 0 -> x -> x + random.nextDouble(-scale, scale) * Math.max(1, Math.abs(x)) / 2;
      case 1 -> x -> random.nextDouble(-scale, scale);
      default -> x -> random.nextDouble(0, scale);
    };
  }

  private double[][] points(int count, DoubleUnaryOperator move) {
    return Stream.generate(() -> Arrays.stream(start.x()).map(move).toArray())
        .limit(count)
        .toArray(double[][]::new);
  }

  /**
   * Returns a probe for which "impossible" is negative infinity, given a point that is possible.
   */
  public static Probe withoutSentinels(Probe probe, EvaluatedPoint possible) {
    double least = Math.min(Calibration.IMPOSSIBLE, 1e6 * possible.f());
    return probe.mapValues(f -> f < least ? Double.NEGATIVE_INFINITY : f);
  }
}
