package org.vbam.emulator;

import org.vbam.calibration.Posterior;

/**
 * Nominal operation counts for work that calls no model, so that budgets for it need no clock. An
 * operation is about a nanosecond of scalar Java code.
 */
public final class OperationCounts {
  private static final double PER_PARAMETER = 300;
  private static final double PER_OBSERVATION = 15;

  /** A user's likelihood may be interpreted, and in another process. */
  private static final double PER_USER_LIKELIHOOD_CALL = 50_000;

  private static final double PER_USER_LIKELIHOOD_OBSERVATION = 50;

  /** A multiplication and an addition in a matrix product. */
  static final double PER_MULTIPLY_ADD = 0.1;

  private OperationCounts() {}

  /** Returns the cost of one {@link Posterior#logDensity} call. */
  public static double countLogDensity(Posterior posterior) {
    return PER_PARAMETER * posterior.space.dimension()
        + (posterior.calibration.hasOwnLikelihood
            ? PER_USER_LIKELIHOOD_CALL + PER_USER_LIKELIHOOD_OBSERVATION * posterior.outputs()
            : PER_OBSERVATION * posterior.outputs());
  }
}
