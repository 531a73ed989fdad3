package org.vbam.evaluation;

import java.util.List;

/** A target that shows its derived quantities only by being evaluated. */
public interface Undeclared {
  /**
   * Evaluates the initial point, and returns their names. It must keep the result for the next
   * call.
   */
  List<String> discoverDerived(double[] point);
}
