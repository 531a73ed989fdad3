package org.vbam.check;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.diagnostics.Convergence;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.map.MapMixture;
import org.vbam.map.States;

/**
 * A mode at z sds adds its share times z² to a variance, so a distant mode's share must be known
 * well however small it is.
 */
public final class DistantModeCheck implements Check {
  /** A nearer mode gives a kurtosis that {@link MomentCheck} deals with. */
  private static final double MIN_DISTANCE = 6;

  /** The relative error that a share may give an sd, times the square root of the target ESS. */
  private static final double MAX_SD_ERROR = 1.6;

  /** A share is estimated from the draws once the chains have entered the mode this often. */
  private static final int MIN_ENTRIES = 5;

  /** A mode that needs more than this multiple of the target ESS is refused at once. */
  private static final double MAX_ESS_FACTOR = 400;

  @Override
  public Finding examine(Sample sample) {
    int modeCount = sample.mixture().modeCount();
    return IntStream.range(0, modeCount > 1 && sample.isNearlyMixed() ? modeCount : 0)
        .mapToObj(mode -> examineMode(sample, mode))
        .max(Comparator.comparingDouble(Finding::needed))
        .orElse(Finding.PASS);
  }

  private static Finding examineMode(Sample sample, int mode) {
    double[] centre = ModeShareCheck.locateMode(sample, mode);
    IntToDoubleFunction distance =
        i -> {
          ParameterSummary summary = sample.summary.parameters().get(i);
          return sample.space.isPeriodic(i)
              ? 0
              : Math.abs(centre[i] - summary.mean()) / summary.sd();
        };
    int parameter =
        IntStream.range(0, sample.space.dimension())
            .mapToObj(sample.space::parameterOf)
            .max(Comparator.comparingDouble(distance::applyAsDouble))
            .orElseThrow();
    double z = distance.applyAsDouble(parameter);
    if (!(z > MIN_DISTANCE)) {
      return Finding.PASS;
    }
    ParameterSummary summary = sample.summary.parameters().get(parameter);
    double[][] isInMode = new double[sample.draws.chains()][];
    long entryCount = 0;
    for (int c = 0; c < isInMode.length; c++) {
      double[] indicator =
          Arrays.stream(sample.draws.read(c, parameter + 1, 1))
              .map(x -> (x - summary.mean()) / (centre[parameter] - summary.mean()) > 0.5 ? 1 : 0)
              .toArray();
      entryCount +=
          IntStream.range(1, indicator.length).filter(n -> indicator[n] > indicator[n - 1]).count();
      isInMode[c] = indicator;
    }
    double ess = sample.summary.minEss();
    double observedShare = States.mean(States.join(isInMode));
    double logTotal =
        Arrays.stream(sample.logMasses).reduce(Double.NEGATIVE_INFINITY, MapMixture::logSum);
    double expectedShare = Math.min(Math.exp(sample.logMasses[mode] - logTotal), MIN_ENTRIES / ess);
    boolean isMeasured = entryCount >= MIN_ENTRIES;
    double share = isMeasured ? observedShare : Math.max(observedShare, expectedShare);
    double shareError = isMeasured ? Convergence.mcseMean(isInMode) : Math.sqrt(share / ess);
    // The draws' variance lacks the part of the share that they have not seen.
    double sdError = shareError * z * z / 2 / (1 + (share - observedShare) * z * z);
    double shortfall = sample.targetEss * Math.pow(sdError / MAX_SD_ERROR, 2);
    String reason =
        String.format(
            Locale.ROOT,
            "A mode with about %.1g of the mass lies %.0f sds away, at %s, and the chains have entered it too seldom to fix the sd of %s.",
            share,
            z,
            sample.space.describeRoughly(centre),
            summary.name());
    return entryCount == 0 && shortfall > 1 && shortfall * ess > MAX_ESS_FACTOR * sample.targetEss
        ? Finding.refusal(reason + " If that mode is implausible, exclude it by bounds or priors.")
        : Finding.longer(shortfall, reason);
  }
}
