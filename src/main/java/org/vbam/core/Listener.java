package org.vbam.core;

import java.nio.file.Path;

/** Gets the messages of a run, on the thread that runs it. Every method does nothing by default. */
public interface Listener {
  /** Receives a line about a choice that the run made, such as its backend or seed. */
  default void note(String text) {}

  /** Receives a line about something that may need the user's attention. */
  default void warning(String text) {}

  /**
   * Receives a line about a call of the target that is taking vastly longer than the others. Unlike
   * the rest, this comes on another thread, as the run's may be the one that is held up.
   */
  default void waiting(String text) {}

  /** Receives the run's progress, a few times a second. */
  default void progress(Progress progress) {}

  /** Returns how many steps lie between calls of {@link #proposal}; 0 for none. */
  default long proposalEvery() {
    return 0;
  }

  /** Receives the proposal's covariance Σ, without λ, after a step of each chain. */
  default void proposal(long step, double[][] sigma) {}

  /**
   * Is told, on rank 0, that a new run's folder is there, before its first checkpoint is written.
   */
  default void folderCreated(Path folder) {}
}
