package org.vbam.chain;

import java.util.Optional;
import org.vbam.state.Snapshot;

/** One chain's way of proposing, and of learning from the outcome. It never sees the target. */
public interface Proposal {
  /**
   * Writes the candidate of a step, counted from 0.
   *
   * @return the Hastings term, log q(position | candidate) − log q(candidate | position)
   */
  double propose(long step, double[] position, double[] candidate);

  /** Learns from that step: its acceptance probability, its decision and the position after it. */
  void observe(long step, double alpha, boolean accepted, double[] position);

  /** A copy of a proposal that is run ahead of its chain. */
  interface Forecast {
    /** Says whether the step's candidate can be worked out yet. */
    boolean reaches(long step);

    /** As {@link Proposal#propose}. */
    double propose(long step, double[] position, double[] candidate);

    /** Says whether that candidate is the same whatever the state. */
    boolean isIndependent();

    /** Guesses that candidate's log acceptance ratio. */
    double likelyLogRatio();

    /** Guesses the uniform number below which that candidate is accepted. */
    double likelyAlpha();

    void decide(boolean accepted, double[] candidate);
  }

  /** Returns a copy in the state after the last decision, if the method can look ahead. */
  default Optional<Forecast> forecast() {
    return Optional.empty();
  }

  /** Returns λ, the factor on the random walk's covariance. */
  double scale();

  void keep(Snapshot snapshot);
}
