package org.vbam.check;

import java.util.Arrays;
import java.util.Locale;

/**
 * The tail of the weights π/q. Where it is heavy, there is mass that the approximation covers
 * badly. Unless a refit mends that, the chains must have walked in and out of there often.
 */
public final class ParetoCheck implements Check {
  /** Above this shape, the weights have no variance. */
  private static final double HEAVY = 0.5;

  /** The tail is long enough to hold so many different points. */
  private static final int LEAST_POINTS = 10;

  /**
   * The share of the draws with such weights must then be known as from this many independent ones.
   */
  private static final double LEAST_ESS = 200;

  /**
   * A proposal with a large weight is accepted, so the draws hold the largest, each more often by
   * its weight. That raises a shape k to k / (1 − k), which Hill's estimator measures.
   */
  @Override
  public Finding examine(Sample sample) {
    double[] sorted = Arrays.stream(sample.logWeights()).sorted().toArray();
    int count = (int) Math.min(sorted.length / 5.0, 2 * Math.sqrt(sorted.length));
    if (count == 0) {
      return Finding.PASS;
    }
    // A chain that sticks may fill the tail with one point, whose excess is 0.
    while (count < sorted.length / 2
        && Arrays.stream(sorted, sorted.length - count, sorted.length).distinct().count()
            < LEAST_POINTS) {
      count = Math.min(2 * count, sorted.length / 2);
    }
    double least = sorted[sorted.length - 1 - count];
    double excess =
        Arrays.stream(sorted, sorted.length - count, sorted.length).sum() / count - least;
    double shape = 1 - 1 / (1 + excess);
    if (!(shape > HEAVY)) {
      return Finding.PASS;
    }
    double ess =
        sample.states.ess(Arrays.stream(sample.logWeights()).map(w -> w > least ? 1 : 0).toArray());
    return Finding.longer(
            Math.min(LEAST_ESS, sample.targetEss / 2) / ess,
            String.format(
                Locale.ROOT,
                "The proposals cover a part of the posterior badly (the Pareto shape of their weights is %.2f),"
                    + " and the chains have entered it too seldom to know its mass.",
                shape))
        .asking(Finding.Remedy.REFIT, -1);
  }
}
