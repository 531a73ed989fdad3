package org.vbam.adapt;

import org.jspecify.annotations.Nullable;
import org.vbam.filter.Measurements;
import org.vbam.linalg.Matrix;
import org.vbam.map.MapMixture;

/** The work that frames a block of steps, wherever the chains live. */
interface Block {
  /**
   * Draws the block's normals, or readies that. It needs no factor, so a device may still be busy
   * with the filter.
   *
   * @param adapting whether the chains tune their steps and note their states
   */
  void begin(long firstStep, boolean adapting);

  /**
   * Takes Σ's Cholesky factor and the filter's mean, which hold for the whole block.
   *
   * @param mean null for a method that only walks
   * @param whiten whether to work out each chain's w = L⁻¹(θ − m) afresh
   */
  void use(Matrix factor, @Nullable Matrix mean, boolean whiten);

  /** Summarises the states of the block that has ended, over all ranks. */
  Measurements summarize();

  /** Runs the filter's update, and beside it whatever of the next block does not need that. */
  default void whileReadying(Runnable update) {
    update.run();
  }

  /** Is told that the rest of the block only samples. */
  default void stopAdapting() {}

  /** Lets the host change the proposals' tuning. */
  default void retune(Runnable change) {
    change.run();
  }

  /** Is told that the map, and with it the proposals' state, has been changed on the host. */
  default void remap(MapMixture mixture) {}
}
