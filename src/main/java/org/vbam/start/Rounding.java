package org.vbam.start;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Recognises log densities that were rounded to fewer digits than a double has. */
public final class Rounding {
  /** Steps above this fraction of the values are the model's own, and not a lack of digits. */
  private static final double MAX_RELATIVE_STEP = 1.1e-5;

  /** A value lies on a grid if it is within this fraction of a step from a multiple. */
  private static final double GRID_TOLERANCE = 1e-4;

  /** Values that differ by more than this are distinct, however large they are. */
  private static final double MAX_TOLERANCE = 1e-3;

  /** A finer step does not hinder an optimiser. */
  private static final double MIN_NOISY_STEP = 1e-4;

  private Rounding() {}

  /** Returns the sd of the rounding error if {@code value} is a large float, and otherwise 0. */
  public static double estimateNoise(double value) {
    double step = estimateStep(value);
    return step > MIN_NOISY_STEP ? step / Math.sqrt(12) : 0;
  }

  /** Returns the spacing of the grid on which all {@code values} lie, or 0 if they show none. */
  public static double estimateStep(double... values) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    if (sorted.length == 0) {
      return 0;
    }
    double magnitude = Math.max(Math.abs(sorted[0]), Math.abs(sorted[sorted.length - 1]));
    // Adding a prior and subtracting it again changes the last bits.
    double tolerance = Math.min(8 * Math.ulp(magnitude), MAX_TOLERANCE);
    double[] distinct =
        IntStream.range(0, sorted.length)
            .filter(i -> i == 0 || sorted[i] - sorted[i - 1] > tolerance)
            .mapToDouble(i -> sorted[i])
            .toArray();
    // Any two values lie on some grid, so only that of single precision counts for so few.
    if (distinct.length < 3) {
      return Arrays.stream(distinct).allMatch(value -> Math.abs((float) value - value) <= tolerance)
          ? Math.ulp((float) magnitude)
          : 0;
    }
    double step =
        IntStream.range(1, distinct.length)
            .mapToDouble(i -> distinct[i] - distinct[i - 1])
            .min()
            .orElseThrow();
    boolean isOnGrid =
        Arrays.stream(distinct)
            .allMatch(
                value ->
                    Math.abs(Math.IEEEremainder(value - distinct[0], step))
                        < GRID_TOLERANCE * step);
    return isOnGrid && step < MAX_RELATIVE_STEP * magnitude ? step : 0;
  }
}
