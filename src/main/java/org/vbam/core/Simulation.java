package org.vbam.core;

/** The methods of {@code org.vbam.Simulator}, which is the type to implement. */
public interface Simulation extends LogDensity {
  /**
   * Runs the model. Where it has no answer, it may throw or leave NaN.
   *
   * @param x the {@link #dimension} parameters of the priors that are not the noise's
   * @param outputs receives a prediction for each row of the observations, and then a value for
   *     each of the {@link #derivedNames}
   */
  void predict(double[] x, double[] outputs);

  @Override
  default double logDensity(double[] x, double[] outputs) {
    predict(x, outputs);
    return 0;
  }

  @Override
  default double logDensity(double[] x) {
    throw new InvalidInputException("A simulator needs --priors and --observations.");
  }
}
