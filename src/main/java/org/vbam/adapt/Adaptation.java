package org.vbam.adapt;

import java.util.Optional;
import org.vbam.chain.ChainRunner;
import org.vbam.chain.Proposal;
import org.vbam.emulator.Emulator;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.state.Snapshot;

/** A method: a proposal for each chain, and whatever those learn together. */
public interface Adaptation {

  /** Returns the proposal of one of this rank's chains, counted from 0. */
  Proposal proposal(int chain);

  /** Returns what steps the chains on the device, if the method has put them there. */
  default Optional<ChainRunner> onDevice() {
    return Optional.empty();
  }

  /** Takes the mean and covariance that the start found, before the first step. */
  default void begin(double[] mean, double[][] covariance) {}

  /**
   * Readies a block.
   *
   * @param resumed whether the chains are already part of the way through it
   */
  default void beginBlock(long firstStep, boolean resumed) {}

  default void endBlock() {}

  /** Says whether it acts on being told that a window was stale. */
  default boolean forgets() {
    return false;
  }

  /**
   * Ends a window of the warm-up.
   *
   * @param stale whether it showed that what was learnt before it is wrong
   */
  default void endWindow(boolean stale) {}

  default void endWarmup() {}

  /** Returns the proposal's covariance Σ, without λ. Every rank must call it. */
  double[][] covariance();

  /** Returns all that the method has learned, if that is a density. */
  default Optional<Approximation> approximation() {
    return Optional.empty();
  }

  /**
   * Goes on warming up from another approximation. The block must then be begun again.
   *
   * @param covariance its Gaussian's
   * @param steps what it is worth to the filter
   * @param afresh whether the moves' shares no longer hold
   */
  default void adopt(
      Approximation approximation, double[][] covariance, double steps, boolean afresh) {}

  /**
   * Ends the adaptation, and takes most candidates from an emulator until the next {@link #adopt}.
   */
  default void emulate(Emulator emulator) {}

  default Optional<Emulator> emulator() {
    return Optional.empty();
  }

  /** Returns how many updates of Σ were refused. Every rank must call it. */
  long refusals();

  /** Keeps what the chains share; each proposal keeps its own. */
  default void keep(Snapshot snapshot) {}

  default MapMixture mixture() {
    return MapMixture.IDENTITY;
  }

  /** Is told that a kernel has moved the chains, at a step between two blocks. */
  default void moved(long step) {}
}
