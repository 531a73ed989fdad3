package org.vbam.evaluation;

import java.util.function.Predicate;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;

/**
 * Says which failures of the model end the run. The start, the search and the fits call it far from
 * the posterior, as do heavy-tailed proposals, and real models throw, crash or hang there.
 */
public final class FailurePolicy {
  /** Whether the points are for work outside the chains. */
  public volatile boolean exploring;

  /** Says whether a point lies far beyond all mass. Any thread may ask. */
  public volatile Predicate<double[]> isRemote = point -> false;

  private final boolean rejects;

  /** With {@code rejects}, a failure anywhere only rejects its point. */
  public FailurePolicy(boolean rejects) {
    this.rejects = rejects;
  }

  public boolean isExploratory(double[] point) {
    return exploring || isRemote.test(point);
  }

  boolean tolerates(Throwable failure, double[] point) {
    return isModels(failure) && (rejects || isExploratory(point));
  }

  /** Says whether a failure is the model's at one point, and not one of vbam or of the JVM. */
  public static boolean isModels(Throwable failure) {
    boolean ours = failure instanceof SamplingException || failure instanceof InvalidInputException;
    return ours
        ? failure instanceof ModelFailure
        : failure instanceof Exception
            || failure instanceof StackOverflowError
            || failure instanceof AssertionError
            || failure instanceof LinkageError;
  }
}
