package org.vbam.evaluation;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The record of one evaluation of the model, which may be under way. */
public final class Evaluation {
  public final double[] point;

  /** The log density, and then the derived quantities. */
  public final double[] results;

  /** What the model threw, if anything. It counts only once the point is needed. */
  public @Nullable Throwable failure;

  /** How long it took, if it was timed. */
  public double seconds;

  /** Whether it was in a batch that failed, and so was evaluated a second time. */
  boolean repeated;

  boolean done;

  public Evaluation(double[] point, int derived) {
    this.point = point;
    results = new double[1 + derived];
    Arrays.fill(results, Double.NaN);
  }

  public boolean isDone() {
    return done;
  }

  /** Returns NaN if the model has given no usable value. */
  public double logDensity() {
    return failure == null && results[0] < Double.POSITIVE_INFINITY ? results[0] : Double.NaN;
  }
}
