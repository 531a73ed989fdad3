package org.vbam.emulator;

import java.util.function.BiPredicate;

/**
 * Draws from a density that is wider than an emulator, from which a {@link Validation} chooses.
 *
 * @param logEnvelope that density at each, up to a constant
 * @param logRatio the log of the emulator over it, and then the same for the chains' proposals
 * @param tempering the power of the emulator that widens it usefully
 * @param hasMixed whether they cover it; if not, they can teach it but not test it
 * @param isBeyond whether a coordinate of a position lies where the emulator only fades out
 */
@SuppressWarnings("ArrayRecordComponent")
public record WeightedDraws(
    Emulator emulator,
    double[][] positions,
    double[] logEnvelope,
    double[] logRatio,
    double[] proposalLogRatio,
    double tempering,
    boolean hasMixed,
    BiPredicate<double[], Integer> isBeyond) {
  /** Returns the emulator's weights, which add up to 1. */
  double[] weights() {
    return ImportanceSample.normalised(logRatio);
  }
}
