package org.vbam.evaluation;

/** A target whose calls run outside this JVM's threads, so that it must end them itself. */
public interface TimeLimited {
  /** Gives the seconds that one call may take: infinity, unless a point of it is exploratory. */
  @FunctionalInterface
  interface Limit {
    Limit NONE = points -> Double.POSITIVE_INFINITY;

    double seconds(double[]... points);
  }

  /** A call that passes its limit must fail with {@link ModelFailure.GivenUp}. */
  void limitCalls(Limit limit);
}
