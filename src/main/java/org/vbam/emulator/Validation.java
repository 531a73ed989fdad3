package org.vbam.emulator;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.map.States;
import org.vbam.space.Space;

/**
 * Tests an emulator on a batch of points that its fit has not seen. They are chosen from an
 * importance sample with known probabilities, which favour the tails, so the same points serve to
 * improve the next fit.
 */
public final class Validation {
  /**
   * The parts of a batch: where the emulator has mass or variance, where it would if it were
   * widened, and in the approximation's tails, in case the emulator is blind there.
   */
  private static final double BULK = 1 / 2.0;

  private static final double WIDENED = 1 / 3.0;
  private static final double BLIND = 1 - BULK - WIDENED;

  /** That part favours points by the fourth power of their distance, up to so many sds. */
  private static final double FAR = 5;

  /**
   * Mass beyond the fit's evaluations counts as this much error. A batch may miss that side, and it
   * may be a plateau that goes on for ever.
   */
  private static final double UNSUPPORTED = 2;

  /** An error is stated as its estimate plus this many standard errors. */
  private static final double STANDARD_ERRORS = 2;

  /**
   * What a batch says of an emulator.
   *
   * @param correlationTime the steps for each effective draw, if its draws are the proposals
   * @param error the most by which its own draws miss a mean or an sd, as a share of the sd
   */
  public record Score(double correlationTime, double error) {
    public static final Score UNTESTED =
        new Score(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);

    /** Returns the variance of normal log weights with about this correlation time. */
    public double misfit() {
      return Math.pow((correlationTime - 1) / 1.26, 2);
    }

    public Score withErrorAtLeast(double least) {
      return new Score(correlationTime, Math.max(error, least));
    }

    public double[] table() {
      return new double[] {correlationTime, error};
    }

    public static Score read(double[] table) {
      return new Score(table[0], table[1]);
    }
  }

  private final WeightedDraws sample;
  private final int[] chosen;

  /** The chance that each draw of the sample had of being chosen. */
  private final double[] chances;

  /** Each parameter's values in the sample, in sds from the emulator's mean. */
  private final double[][] scores;

  /** Chooses at most so many points. */
  public Validation(WeightedDraws sample, Space space, int most) {
    this.sample = sample;
    double[] weights = sample.weights();
    double[][] points =
        Arrays.stream(sample.positions()).map(space::pointOf).toArray(double[][]::new);
    scores = scores(points, weights, space);
    double[] bulk = new double[weights.length];
    double[] widened = new double[weights.length];
    double[] blind = new double[weights.length];
    for (int n = 0; n < weights.length; n++) {
      double furthest = 0;
      for (double[] z : scores) {
        furthest = Math.max(furthest, z[n] * z[n]);
      }
      bulk[n] = Math.log(weights[n] * (1 + furthest));
      blind[n] = 2 * Math.log(Math.min(furthest, FAR * FAR));
      widened[n] =
          sample.tempering() * Math.log(weights[n])
              - (1 - sample.tempering()) * sample.logEnvelope()[n];
    }
    double[] shares = new double[weights.length];
    States.addMultiple(BLIND, ImportanceSample.normalised(blind), shares);
    States.addMultiple(BULK, ImportanceSample.normalised(bulk), shares);
    States.addMultiple(WIDENED, ImportanceSample.normalised(widened), shares);
    chosen = ImportanceSample.resample(shares, most).distinct().limit(most).toArray();
    chances = Arrays.stream(shares).map(share -> Math.min(1, most * share)).toArray();
  }

  /** Returns each free parameter's values, in weighted sds from its weighted mean. */
  static double[][] scores(double[][] points, double[] weights, Space space) {
    return IntStream.range(0, space.dimension())
        .map(space::parameterOf)
        .mapToObj(i -> Arrays.stream(points).mapToDouble(x -> space.unwrap(i, x[i])).toArray())
        .map(values -> standardised(values, weights))
        .toArray(double[][]::new);
  }

  /** A point that has overflowed is taken to be very far out. */
  private static double[] standardised(double[] values, double[] weights) {
    double[] finite =
        Arrays.stream(values).map(x -> Math.max(-1e100, Math.min(x, 1e100))).toArray();
    double[] centred = States.shifted(finite, States.dot(finite, weights), 1);
    double sd = Math.sqrt(States.dot(States.product(centred, centred), weights));
    return States.shifted(centred, 0, Math.max(sd, 1e-50));
  }

  public double[][] positions() {
    return Arrays.stream(chosen).mapToObj(n -> sample.positions()[n]).toArray(double[][]::new);
  }

  /** Takes the target's log densities at {@link #positions}. */
  public Score score(double[] values) {
    if (!sample.hasMixed() || Arrays.stream(values).filter(Double::isFinite).count() < 2) {
      return Score.UNTESTED;
    }
    double[] logRatios = new double[chosen.length];
    Arrays.setAll(logRatios, j -> values[j] - sample.logEnvelope()[chosen[j]]);
    double[] target = shares(j -> logRatios[j]);
    Score score =
        new Score(
            correlationTime(target, shares(j -> sample.proposalLogRatio()[chosen[j]])),
            error(target, shares(j -> sample.logRatio()[chosen[j]])));
    return Double.isFinite(score.correlationTime() + score.error()) ? score : Score.UNTESTED;
  }

  /** Returns the share of a density's mass for which each point stands, given log density / q. */
  private double[] shares(IntToDoubleFunction logRatios) {
    return ImportanceSample.normalised(
        IntStream.range(0, chosen.length)
            .mapToDouble(j -> logRatios.applyAsDouble(j) - Math.log(chances[chosen[j]]))
            .toArray());
  }

  /** A state that is left with probability a counts 2/a − 1 times. */
  private static double correlationTime(double[] target, double[] proposal) {
    double sum = 0;
    for (int j = 0; j < target.length; j++) {
      double leaves = 0;
      for (int k = 0; k < target.length && target[j] > 0; k++) {
        leaves += Math.min(proposal[k], target[k] * proposal[j] / target[j]);
      }
      sum += target[j] > 0 ? target[j] * (2 / leaves - 1) : 0;
    }
    return sum;
  }

  /** Returns the most mass that lies beyond the evaluations in any one coordinate. */
  private double unsupportedMass() {
    double[] weights = sample.weights();
    return IntStream.range(0, scores.length)
        .mapToDouble(
            i ->
                IntStream.range(0, weights.length)
                    .filter(n -> sample.isBeyond().test(sample.positions()[n], i))
                    .mapToDouble(n -> weights[n])
                    .sum())
        .max()
        .orElseThrow();
  }

  private double error(double[] target, double[] emulated) {
    double[] differences = target.clone();
    States.addMultiple(-1, emulated, differences);
    double worst = UNSUPPORTED * unsupportedMass();
    for (double[] all : scores) {
      double[] z = Arrays.stream(chosen).mapToDouble(n -> all[n]).toArray();
      // Half the relative error of a variance is that of the sd.
      double[] squares = States.shifted(States.product(z, z), 1, 2);
      for (double[] moment : new double[][] {z, squares}) {
        double[] terms = States.product(differences, moment);
        double estimate = Math.abs(Arrays.stream(terms).sum());
        worst = Math.max(worst, estimate + STANDARD_ERRORS * Math.sqrt(States.dot(terms, terms)));
      }
    }
    return worst;
  }
}
