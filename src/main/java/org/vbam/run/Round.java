package org.vbam.run;

import org.vbam.chain.Observer;

/**
 * Steps between two decisions of the run: a window of the warm-up, or draws up to the next check.
 */
interface Round extends Observer {
  long end();

  /**
   * Returns the most steps that the next slice may make, or 0 to stop short.
   *
   * @throws Halt if the run has met a limit
   */
  long room();

  default void afterSlice() {}
}
