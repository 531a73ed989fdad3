package org.vbam.emulator;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/**
 * Draws from a regression's approximation, weighted by its predictions. They cost no evaluation.
 */
public final class ImportanceSample {
  /** The emulator's bound is this many times the largest weight, for those that were not seen. */
  private static final double HEADROOM = 2;

  /** But a draw of the emulator takes at most so many predictions. */
  private static final double MOST_TRIES = 100;

  /** What the regression comes to. */
  public final DensityEmulator emulator;

  private final double[][] positions;
  private final Regression.Predictions predicted;

  /** It takes so many of a stream's draws from a number on. */
  public ImportanceSample(
      Regression regression,
      RandomStream random,
      long first,
      int count,
      LinearAlgebraBackend backend) {
    positions = regression.approximation.draws(random, first, count, true);
    predicted = regression.predict(positions, backend);
    double logBound = logBound();
    emulator = new DensityEmulator(regression, logMass(logBound), logBound, DensityEmulator.FLOOR);
  }

  /**
   * Bisects between the quantile at which draws are surely cheap enough, and the largest weight.
   */
  private double logBound() {
    double[] sorted =
        Arrays.stream(predicted.logRatio()).filter(Double::isFinite).sorted().toArray();
    if (sorted.length == 0) {
      return Double.NaN;
    }
    double low = sorted[(int) Math.max(0, sorted.length - positions.length / MOST_TRIES)];
    double high = sorted[sorted.length - 1] + Math.log(HEADROOM);
    while (high - low > 0.1 + Math.ulp(high)) {
      double middle = (low + high) / 2;
      boolean cheap = middle - logMass(middle) < Math.log(MOST_TRIES);
      low = cheap ? middle : low;
      high = cheap ? high : middle;
    }
    return low;
  }

  private double logMass(double logBound) {
    double sum =
        Arrays.stream(predicted.logRatio()).map(r -> Math.exp(Math.min(0, r - logBound))).sum();
    return logBound + Math.log(sum / positions.length);
  }

  /** Says whether the regression puts much of its mass where the approximation has hardly any. */
  public boolean isCapped() {
    return !(emulator.logBound() - emulator.logMass() < Math.log(MOST_TRIES / HEADROOM));
  }

  public WeightedDraws weighted() {
    DensityEmulator plain = emulator.withoutFloor();
    return new WeightedDraws(
        emulator,
        positions,
        predicted.logEnvelope(),
        Arrays.stream(predicted.logRatio()).map(plain::clamp).toArray(),
        Arrays.stream(predicted.logRatio()).map(emulator::clamp).toArray(),
        0.5,
        true,
        emulator.regression()::isBeyond);
  }

  static double[] normalised(double[] logWeights) {
    double largest = Arrays.stream(logWeights).reduce(-Double.MAX_VALUE, Math::max);
    double[] weights = Arrays.stream(logWeights).map(w -> Math.exp(w - largest)).toArray();
    return States.shifted(weights, 0, Math.max(1, Arrays.stream(weights).sum()));
  }

  /** Systematic resampling: it returns so many indices, in order. */
  static IntStream resample(double[] weights, int count) {
    IntStream.Builder chosen = IntStream.builder();
    double owed = 0.5;
    for (int n = 0; n < weights.length; n++) {
      for (owed += count * weights[n]; owed >= 1; owed--) {
        chosen.add(n);
      }
    }
    return chosen.build();
  }

  /** Returns states as if from a chain on the emulator, with their predicted log densities. */
  public States states(int count) {
    int[] chosen = resample(weighted().weights(), count).toArray();
    return States.of(
        Arrays.stream(chosen).mapToObj(n -> positions[n]).toArray(double[][]::new),
        Arrays.stream(chosen)
            .mapToDouble(n -> predicted.logEnvelope()[n] + predicted.logRatio()[n])
            .toArray(),
        emulator.approximation().mean().length);
  }
}
