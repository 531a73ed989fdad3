package org.vbam.core;

/**
 * The gradient of a target's log density, or under {@code --priors} of its log likelihood. It is
 * checked against differences and then shortens the start. No draw depends on its being right.
 */
public interface Gradient {
  /** Writes the derivative by each parameter at x. It is called on one thread at a time. */
  void gradient(double[] x, double[] gradient);
}
