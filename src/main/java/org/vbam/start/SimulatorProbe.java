package org.vbam.start;

import java.util.Optional;
import java.util.function.UnaryOperator;

/** Runs a simulator outside the chains. */
public interface SimulatorProbe extends Probe {
  /**
   * Returns each position's log density and then its predictions; NaN where the model gave none.
   */
  double[][] runs(double[][] positions);

  /**
   * Returns each input's derivatives of the linked predictions at each position, from the model's
   * own Jacobian; nothing if it has none that can be used.
   */
  Optional<double[][][]> jacobians(double[][] positions, double[][] linked);

  /** Returns a coarse model's linked predictions, if there is one. */
  Optional<UnaryOperator<double[][]>> coarse();

  /** Is told of linked predictions that follow from a Jacobian, so that they need no run. */
  void imply(double[] position, double[] linked);
}
