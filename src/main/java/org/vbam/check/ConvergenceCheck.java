package org.vbam.check;

import org.vbam.diagnostics.Summary;

/**
 * R-hat and the bulk and tail ESS. They judge the quantiles, and only where the chains have been.
 */
public final class ConvergenceCheck implements Check {
  /** Returns about how many times as many draws are needed. */
  public static double shortfall(Summary summary, double targetEss) {
    return Math.max(
        targetEss / summary.minEss(), (summary.maxRhat() - 1) / (Summary.RHAT_LIMIT - 1));
  }

  @Override
  public Finding examine(Sample sample) {
    double shortfall = shortfall(sample.summary, sample.targetEss);
    return Finding.longer(
        sample.summary.meets(sample.targetEss)
            ? Math.min(shortfall, 1)
            : Math.max(shortfall, Math.nextUp(1.0)),
        sample.summary.verdict(sample.targetEss));
  }
}
