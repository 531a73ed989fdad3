package org.vbam.diagnostics;

import org.vbam.linalg.HostMath;

/**
 * R-hat for many short chains, of which chain c shares its start with chain c + K. Split R-hat
 * would hold each of them to a hundred effective draws, however many they are.
 */
final class Superchains {
  /** Split R-hat may exceed 1 by this many times the usual limit: ten effective draws a chain. */
  private static final double SHORTER = 10;

  private Superchains() {}

  /**
   * Returns nested R-hat, as Margossian et al. (2024) define it.
   *
   * @param means and variances: of each chain, the latter with divisor n − 1
   */
  static double nested(double[] means, double[] variances, int superchains) {
    double[] centers = new double[superchains];
    double within = 0;
    for (int k = 0; k < superchains; k++) {
      int members = (means.length - k + superchains - 1) / superchains;
      double[] own = new double[members];
      for (int m = 0; m < members; m++) {
        own[m] = means[k + m * superchains];
        within += variances[k + m * superchains] / members / superchains;
      }
      centers[k] = Moments.centre(own, 0, members);
      within += variance(own) / superchains;
    }
    Moments.centre(centers, 0, superchains);
    return Math.sqrt(1 + variance(centers) / within);
  }

  /** Takes centred values. */
  static double variance(double[] values) {
    return values.length < 2 ? 0 : HostMath.squaredNorm(values) / (values.length - 1);
  }

  /**
   * Returns the largest of three statistics, all on the scale of R-hat.
   *
   * <p>Nested R-hat, with a superchain's first and second halves apart, sees a memory of the starts
   * and a common drift. It cannot see chains that left one start for different places and stayed.
   * The covariance between the two halves of a chain does: it estimates the variance between chains
   * that split R-hat would find if they ran for ever. Split R-hat itself asks that each chain
   * moves.
   *
   * @param means and variances: of the first and the second half of each chain in turn
   */
  static double rhat(double[] means, double[] variances, double splitRhat, int superchains) {
    int chains = means.length / 2;
    double within = 0;
    double covariance = 0;
    for (int c = 0; c < chains; c++) {
      within += (variances[2 * c] + variances[2 * c + 1]) / means.length;
      covariance += means[2 * c] * means[2 * c + 1] / (chains - 1);
    }
    double lasting = Math.sqrt(1 + Math.max(0, covariance) / within);
    return Math.max(
        Math.max(nested(means, variances, 2 * superchains), lasting),
        1 + (splitRhat - 1) / SHORTER);
  }
}
