package org.vbam.evaluation;

import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Foresees what work outside the chains will ask for. That changes no result, only when it is
 * ready.
 */
public interface Lookahead {
  Lookahead NONE = known -> Stream.empty();

  /**
   * Returns positions that will probably be needed, the likeliest first.
   *
   * @param known gives a position's log density, or NaN while there is none
   */
  Stream<double[]> predict(ToDoubleFunction<double[]> known);
}
