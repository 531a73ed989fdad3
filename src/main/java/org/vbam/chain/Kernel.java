package org.vbam.chain;

import java.util.List;
import org.vbam.evaluation.Evaluator;
import org.vbam.state.Snapshot;

/**
 * A move that leaves the target invariant, and that follows each block of Metropolis–Hastings
 * steps. Unlike a {@link Proposal}, it decides for itself, and may ask for no evaluations or for
 * many.
 */
public interface Kernel {
  /**
   * Returns the most evaluations that one move takes for each chain, which the budget allows for.
   */
  int mostEvaluations();

  /**
   * Moves this rank's chains: it sets a position, and calls {@link Chain#arrive}. Its random
   * numbers must be a function of the step and the chain, from a stream of its own.
   *
   * @param evaluator takes one position for each chain at a time
   */
  void move(long step, List<Chain> chains, Evaluator evaluator);

  /** Keeps what it has learned. A run that was stored without it has no entries. */
  default void keep(Snapshot snapshot) {}
}
