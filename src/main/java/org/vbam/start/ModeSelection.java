package org.vbam.start;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Decides which modes a run must sample: those with a thousandth of the largest one's mass, and
 * lighter ones that are so distant that they would hold a tenth of some coordinate's variance.
 */
final class ModeSelection {
  /** Minus the logarithm of that thousandth. */
  static final double NEGLIGIBLE = 7;

  private static final double MIN_VARIANCE_FRACTION = 0.1;

  private final double maxLogMass;

  /** The moments of the mixture of the modes that their mass alone selects. */
  private final double[] means;

  private final double[] variances;
  private final double totalMass;

  /** Takes at least one mode. */
  ModeSelection(List<GaussianApproximation> modes) {
    maxLogMass = modes.stream().mapToDouble(GaussianApproximation::logMass).max().orElseThrow();
    List<GaussianApproximation> heavy = modes.stream().filter(this::isHeavy).toList();
    totalMass = heavy.stream().mapToDouble(this::getRelativeMass).sum();
    means = new double[modes.get(0).center().x().length];
    variances = new double[means.length];
    for (GaussianApproximation mode : heavy) {
      double weight = getRelativeMass(mode) / totalMass;
      Arrays.setAll(means, j -> means[j] + weight * mode.center().x()[j]);
    }
    for (GaussianApproximation mode : heavy) {
      double weight = getRelativeMass(mode) / totalMass;
      Arrays.setAll(variances, j -> variances[j] + weight * computeSecondMoment(mode, j));
    }
  }

  private double getRelativeMass(GaussianApproximation mode) {
    return Math.exp(mode.logMass() - maxLogMass);
  }

  private double computeSecondMoment(GaussianApproximation mode, int coordinate) {
    return Math.pow(mode.center().x()[coordinate] - means[coordinate], 2)
        + Arrays.stream(mode.basis().directions())
            .mapToDouble(direction -> direction[coordinate] * direction[coordinate])
            .sum();
  }

  private boolean isHeavy(GaussianApproximation mode) {
    return !(mode.logMass() < maxLogMass - NEGLIGIBLE);
  }

  boolean includes(GaussianApproximation mode) {
    double weight = getRelativeMass(mode) / totalMass;
    return isHeavy(mode)
        || IntStream.range(0, means.length)
            .anyMatch(
                j -> weight * computeSecondMoment(mode, j) > MIN_VARIANCE_FRACTION * variances[j]);
  }
}
