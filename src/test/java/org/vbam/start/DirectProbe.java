package org.vbam.start;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.vbam.evaluation.Lookahead;

/** Calls a density on this thread, and counts down from a budget. */
public final class DirectProbe implements Probe {
  private final ToDoubleFunction<double[]> density;
  private long remaining = 1_000_000;

  public DirectProbe(ToDoubleFunction<double[]> density) {
    this.density = density;
  }

  @Override
  public double[] evaluateOrMiss(double[][] positions, Lookahead lookahead) {
    remaining -= positions.length;
    return Arrays.stream(positions).mapToDouble(density).toArray();
  }

  @Override
  public long remaining() {
    return remaining;
  }
}
