package org.vbam.diagnostics;

import org.vbam.linalg.HostMath;

/** The halves of some chains, with their variances within and between: R-hat and ESS proper. */
final class SplitChains {
  private final int halves;
  private final int length;
  private final double[] values;
  private final double[] means;
  private final Autocovariance autocovariance;
  private final double within;
  private final double pooled;

  /** Takes halves that lie one after another, and centres each in place. */
  SplitChains(double[] values, int halves, int length) {
    this.halves = halves;
    this.length = length;
    this.values = values;
    means = new double[halves];
    for (int h = 0; h < halves; h++) {
      means[h] = Moments.centre(values, h * length, length);
    }
    Moments.centre(means, 0, halves);
    autocovariance = new Autocovariance(values, halves, length);
    double variance = autocovariance.at(0);
    within = variance * length / (length - 1);
    pooled = variance + HostMath.squaredNorm(means) / (halves - 1);
  }

  /** Returns NaN if all values are equal, and infinity if they differ only between halves. */
  double rhat(int superchains) {
    double split = Math.sqrt(pooled / within);
    if (superchains < 2 || !Double.isFinite(split)) {
      return split;
    }
    double[] variances = new double[halves];
    for (int h = 0; h < halves; h++) {
      variances[h] = HostMath.dot(values, h * length, values, h * length, length) / (length - 1);
    }
    return Superchains.rhat(means, variances, split, superchains);
  }

  /**
   * Sums the autocorrelations by Geyer's initial monotone sequence, with the end term and the cap
   * for antithetic chains that Stan and R's posterior use.
   */
  double ess() {
    if (length < 3 || !(pooled > 0)) {
      return Double.NaN;
    }
    double even = 1;
    double pair = even + correlation(1);
    double smallest = pair;
    double sum = 0;
    int lag = 0;
    while (lag < length - 5 && pair > 0) {
      smallest = Math.min(smallest, pair);
      sum += smallest;
      lag += 2;
      even = correlation(lag);
      pair = even + correlation(lag + 1);
    }
    double last = even > 0 || pair >= 0 ? even : 0;
    // Without one whole pair to go by, posterior counts half of the draws.
    double time = lag == 0 ? 2 : 2 * sum - 1 + last;
    double draws = (double) halves * length;
    return draws / Math.max(time, 1 / Math.log10(draws));
  }

  private double correlation(int lag) {
    return 1 - (within - autocovariance.at(lag)) / pooled;
  }
}
