package org.vbam.core;

/**
 * The derivatives of a simulator's predictions. They are checked against differences and then
 * shorten the start. No draw depends on their being right.
 */
public interface Jacobian {
  /**
   * Writes the derivative of prediction i by parameter j to {@code jacobian[i][j]}. It is called on
   * one thread at a time.
   */
  void jacobian(double[] x, double[][] jacobian);
}
