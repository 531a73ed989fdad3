package org.vbam.chain;

import org.vbam.evaluation.Counts;

/** Makes the steps of a rank's chains: on the host's threads, or on a device. */
public interface ChainRunner {
  /**
   * Makes or queues the steps from {@code first} up to {@code end}, which lie in one block.
   *
   * @param seconds about how long that will take
   */
  void advance(long first, long end, double seconds, Observer observer);

  /** Is told that the chains go on unchanged up to a step. */
  default void headFor(long step) {}

  /** Waits for queued steps. The chains' log densities and counts are then up to date. */
  default void finish(Observer observer) {}

  /** Brings all the rest of the chains' state up to date too. */
  default void fetch() {}

  void moveCountsTo(Counts counts);
}
