package org.vbam.diagnostics;

import org.vbam.core.InvalidInputException;

/**
 * The diagnostics of Vehtari et al. (2021) for one quantity, given as {@code chains[chain][draw]}.
 *
 * <p>All of them split each chain in two, leaving out the middle draw of an odd length, and none
 * depends on the quantity's units. They are NaN where undefined: for a constant, for draws with a
 * NaN among them, and for chains shorter than 4 (R-hat) or 6 draws (ESS). The chains must have one
 * length. The cost is about linear in the number of draws. {@link Summary} gives all at once for
 * less, and also notices a stuck chain.
 */
public final class Convergence {
  private Convergence() {}

  /** Returns the larger of the rank-normalised split R-hat and its folded form. */
  public static double rhat(double[][] chains) {
    return new Quantity(chains).rhat(0);
  }

  /**
   * Returns the nested R-hat of Margossian et al. (2024), for chains of any length that began in
   * groups at shared points. Unlike the others it neither splits nor ranks.
   *
   * @param superchains the number K of groups; chain c is in group c mod K
   */
  public static double rhatNested(double[][] chains, int superchains) {
    if (superchains < 2 || superchains > chains.length) {
      throw new InvalidInputException(
          "Nested R-hat needs 2 to " + chains.length + " superchains, not " + superchains + ".");
    }
    double[] means = new double[chains.length];
    double[] variances = new double[chains.length];
    for (int c = 0; c < chains.length; c++) {
      double[] centred = chains[c].clone();
      means[c] = centred.length == 0 ? Double.NaN : Moments.centre(centred, 0, centred.length);
      variances[c] = Superchains.variance(centred);
    }
    return Superchains.nested(means, variances, superchains);
  }

  /** Returns the effective sample size of the rank-normalised draws. */
  public static double essBulk(double[][] chains) {
    return new Quantity(chains).essBulk();
  }

  /** Returns the smaller of the effective sample sizes of the 5% and 95% quantiles. */
  public static double essTail(double[][] chains) {
    return new Quantity(chains).essTail();
  }

  /** Returns the effective sample size of the mean. */
  public static double essMean(double[][] chains) {
    return new Quantity(chains).spread().ess();
  }

  /** Returns the Monte Carlo standard error of the mean. */
  public static double mcseMean(double[][] chains) {
    return new Quantity(chains).spread().mcse();
  }

  /** Returns one chain's autocorrelations at lags 0 to n − 1, as R's acf; NaN if it is constant. */
  public static double[] autocorrelation(double[] chain) {
    if (chain.length == 0) {
      return new double[0];
    }
    double[] centred = chain.clone();
    Moments.rescale(centred);
    Moments.centre(centred, 0, centred.length);
    return new Autocovariance(centred, 1, centred.length).correlations();
  }
}
