package org.vbam.check;

import java.util.Locale;
import java.util.stream.IntStream;
import org.vbam.map.States;
import org.vbam.start.Rounding;

/**
 * Detects a log density that is coarsely rounded, as a large one is in single precision or in text.
 * The draws are then those of a step function.
 */
public final class RoundingCheck implements Check {
  /** A larger step is named in a warning. */
  private static final double MAX_UNREPORTED_STEP = 0.1;

  /** Draws are refused if the step may change an sd by more than this fraction. */
  private static final double MAX_SD_BIAS = 0.01;

  /** Returns the part of state {@code index}'s log density that the model computed. */
  private static double getModelValue(Sample sample, int index) {
    double[] point = new double[sample.space.size()];
    double logJacobian = sample.space.toPoint(sample.states.position(index), point);
    return sample.states.logDensity()[index]
        - logJacobian
        - sample.calibration.map(calibration -> calibration.logPrior(point)).orElse(0.0);
  }

  @Override
  public Finding examine(Sample sample) {
    double[] values =
        IntStream.range(0, sample.states.count())
            .mapToDouble(n -> getModelValue(sample, n))
            .toArray();
    double step = Rounding.estimateStep(values);
    if (!(step > MAX_UNREPORTED_STEP)) {
      return Finding.PASS;
    }
    // A Gaussian's log density has the variance d / 2, to which rounding adds step² / 12.
    double dimension =
        Math.max(
            1,
            Math.min(2 * (States.variance(values) - step * step / 12), sample.space.dimension()));
    // The first harmonic of the rounding error, times the characteristic function of χ² / 2.
    double bias =
        step / (2 * Math.PI) * Math.pow(1 + Math.pow(2 * Math.PI / step, 2), -dimension / 4);
    String description =
        String.format(
            Locale.ROOT,
            "The log density, near %.3g, is rounded to steps of %.3g, as by single precision (float32) or too few printed digits.",
            States.mean(values),
            step);
    String remedy =
        " Compute and return it in double precision, or subtract a constant from each term before the sum.";
    return bias > MAX_SD_BIAS
        ? Finding.refusal(description + " That biases the sds." + remedy)
        : new Finding(0, 0, "", Finding.Remedy.NONE, -1, description + remedy);
  }
}
