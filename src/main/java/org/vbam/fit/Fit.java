package org.vbam.fit;

import java.util.Optional;
import org.vbam.check.Assessment;
import org.vbam.emulator.Emulator;
import org.vbam.map.Approximation;
import org.vbam.map.States;
import org.vbam.start.Probe;
import org.vbam.state.Snapshot;

/** States and evaluations in, a better approximation out. */
public interface Fit {
  /**
   * What a fit is given.
   *
   * @param emulator what the chains propose from, if not from the approximation
   * @param steps of all chains, for which the states stand
   * @param filterSteps those that the filter remembers
   * @param step the run's, which numbers the random draws
   * @param asked what the checks said, if the states are kept draws and not a window of the warm-up
   */
  record Input(
      Approximation present,
      Optional<Emulator> emulator,
      States states,
      double steps,
      double filterSteps,
      long step,
      Optional<Assessment> asked) {}

  /**
   * A better approximation.
   *
   * @param weight the steps that it is worth to the filter
   * @param afresh whether chains will mix quite differently with it
   */
  record Candidate(Approximation approximation, double weight, boolean afresh) {}

  /** The run may be saved or stopped at any evaluation, so this changes nothing that it keeps. */
  Optional<Candidate> propose(Input input, Probe probe);

  /** Takes in what the last proposal taught. */
  void conclude(boolean adopted);

  void keep(Snapshot snapshot);
}
