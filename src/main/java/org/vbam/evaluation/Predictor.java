package org.vbam.evaluation;

/**
 * A target that gives predictions in place of a log density when it is told to. As with a {@link
 * org.vbam.core.Simulation}, they come before its derived quantities, and its value is 0, or −∞ or
 * NaN for a point that has none.
 */
public interface Predictor {
  /** Is told, before any call, how many predictions a run expects; 0 if it wants a log density. */
  void expectPredictions(int count);
}
