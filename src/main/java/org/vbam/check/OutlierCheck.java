package org.vbam.check;

import java.util.stream.IntStream;
import org.vbam.map.States;

/**
 * Asks for a climb from draws far above the approximation: they may lie in a mode that it lacks.
 */
public final class OutlierCheck implements Check {
  /**
   * A state is an outlier if its weight π/q is this many powers of e above the median, and √d more.
   */
  private static final double EXCESS = 6;

  /** Returns the outliers among states with these log weights. A stay at a point counts once. */
  public static IntStream outliers(double[] weights, int dimension) {
    double least = States.median(weights) + EXCESS + Math.sqrt(dimension);
    return IntStream.range(0, weights.length)
        .filter(n -> weights[n] > least && (n == 0 || weights[n] != weights[n - 1]));
  }

  @Override
  public Finding examine(Sample sample) {
    boolean any = outliers(sample.logWeights(), sample.space.dimension()).findAny().isPresent();
    return any ? Finding.PASS.asking(Finding.Remedy.SEEK_MODE, -1) : Finding.PASS;
  }
}
