package org.vbam.core;

import java.util.List;

/**
 * A likelihood of your own on a simulator's predictions, such as one with correlated errors. A
 * simulator that implements this needs no {@code --noise}. It is called far more often than the
 * simulator, on an emulator's predictions too, and on several threads if the simulator is
 * thread-safe.
 */
public interface Likelihood {
  /**
   * Returns the log likelihood. It must not change the arrays.
   *
   * @param predictions one for each row of the observations
   * @param observed the rows' values, with NaN for an empty one
   * @param parameters those that {@link #likelihoodParameters} names, in that order
   */
  double logLikelihood(double[] predictions, double[] observed, double[] parameters);

  /** Names the rows of the priors that only this needs. The simulator is not given them. */
  default List<String> likelihoodParameters() {
    return List.of();
  }
}
