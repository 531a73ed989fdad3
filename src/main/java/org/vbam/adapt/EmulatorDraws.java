package org.vbam.adapt;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.vbam.emulator.DensityEmulator;
import org.vbam.emulator.Emulator;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/**
 * One chain's proposals from an emulator π̃. They are made in batches, so that a whole batch can be
 * evaluated at once. Which steps take one depends only on the seed, the chain and the step.
 */
final class EmulatorDraws {
  /**
   * The share of the steps. The others keep the chain moving where the emulator is too thin, and
   * let it find what the emulator has not seen.
   */
  static final double SHARE = 0.9;

  /** Independent draws are made for so many steps at once. */
  private static final int BATCH = 32;

  /**
   * Other proposals depend on where the chain was, and so on one another. Their batches are
   * shorter, and the chain's other moves come only at their ends.
   */
  private static final int PERIOD = 20;

  /** The chains' streams count down from this, below all others. */
  private static final int STREAM = -1000;

  private final Emulator emulator;
  private final LinearAlgebraBackend backend;
  private final RandomStream choices;
  private final RandomStream random;
  private final Map<Long, List<Emulator.Draw>> batches;

  /** Where the chain was when its present batch was made; empty between batches. */
  private double[] origin = new double[0];

  /** log π̃ at the chain's position, or NaN until that is needed; and at the candidate. */
  private double here = Double.NaN;

  private double there;

  EmulatorDraws(Emulator emulator, LinearAlgebraBackend backend, long seed, int chain) {
    this.emulator = emulator;
    this.backend = backend;
    choices = new RandomStream(seed, STREAM - 2 * chain);
    random = new RandomStream(seed, STREAM - 2 * chain - 1);
    batches = new HashMap<>();
  }

  /** Makes a copy to run ahead with. */
  EmulatorDraws(EmulatorDraws other) {
    emulator = other.emulator;
    backend = other.backend;
    choices = other.choices;
    random = other.random;
    batches = other.batches;
    origin = other.origin;
    here = other.here;
  }

  private boolean areIndependent() {
    return emulator instanceof DensityEmulator;
  }

  private int length() {
    return areIndependent() ? BATCH : PERIOD;
  }

  boolean takes(long step) {
    return areIndependent()
        ? choices.acceptanceUniform(step) < SHARE
        : step % PERIOD < SHARE * PERIOD;
  }

  /** Says whether a copy can work out a step's candidate yet. */
  boolean reaches(long step) {
    return areIndependent() || !takes(step) || batches.containsKey(step / PERIOD);
  }

  /** Writes the candidate, and returns the Hastings term. */
  double propose(long step, double[] position, double[] candidate) {
    origin = origin.length > 0 || areIndependent() ? origin : position.clone();
    int count = areIndependent() ? BATCH : (int) (SHARE * PERIOD);
    Emulator.Draw draw =
        batches
            .computeIfAbsent(
                step / length(), batch -> emulator.proposals(origin, random, batch, count, backend))
            .get((int) (step % length()));
    System.arraycopy(draw.position(), 0, candidate, 0, candidate.length);
    there = draw.logDensity();
    if (Double.isNaN(here)) {
      here = emulator.logDensities(new double[][] {position}, backend)[0];
    }
    return here - there;
  }

  /** Is told that the chain has moved, to the last candidate or otherwise. */
  void moved(boolean toCandidate) {
    here = toCandidate ? there : Double.NaN;
  }

  /** Is told that something else has moved the chain, for which its batch was not made. */
  void displaced() {
    origin = new double[0];
    batches.clear();
  }

  /** Is told that the chain itself has made a step. */
  void passed(long step) {
    batches.remove(step / length() - 1);
    origin = takes(step) ? origin : new double[0];
  }

  void keep(Snapshot snapshot) {
    here = snapshot.keep("emulated", here);
    origin = snapshot.keepIfAny("origin", origin);
  }
}
