package org.vbam.diagnostics;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.diagnostics.ParameterSummary.Flag;
import org.vbam.linalg.HostMath;

/** The draws of one quantity in all chains, and the statistics that share their one sort. */
final class Quantity {
  /** The fewest draws in a chain that give an ESS: three in each half. */
  private static final int SHORTEST = 6;

  /** Fewer repeats than this in a row are ordinary bad luck for a Metropolis chain. */
  private static final int LONG_STAY = 50;

  private final int halves;
  private final int half;

  /** The half chains in turn, and then the middle draws of chains of odd length. */
  private final double[] values;

  private final boolean hasNaN;
  private final boolean finite;
  private boolean stuck;
  private @Nullable SortedDraws sorted;
  private @Nullable SplitChains scores;

  Quantity(double[][] chains) {
    if (chains.length == 0) {
      throw new InvalidInputException("Diagnostics need at least one chain.");
    }
    int length = chains[0].length;
    halves = 2 * chains.length;
    half = length / 2;
    values = new double[Math.multiplyExact(chains.length, length)];
    for (int c = 0; c < chains.length; c++) {
      double[] chain = chains[c];
      if (chain.length != length) {
        throw new InvalidInputException(
            "Diagnostics need chains of one length, not " + length + " and " + chain.length + ".");
      }
      System.arraycopy(chain, 0, values, 2 * c * half, half);
      System.arraycopy(chain, length - half, values, (2 * c + 1) * half, half);
      if (length % 2 == 1) {
        values[halves * half + c] = chain[half];
      }
      stuck |= longestStay(chain) >= Math.max(half, Math.min(length, LONG_STAY));
    }
    double largest = Moments.largestMagnitude(values);
    hasNaN = Double.isNaN(largest) || length == 0;
    finite = !hasNaN && Double.isFinite(largest);
  }

  private static int longestStay(double[] chain) {
    int longest = 1;
    int stay = 1;
    for (int i = 1; i < chain.length; i++) {
      stay = chain[i] == chain[i - 1] ? stay + 1 : 1;
      longest = Math.max(longest, stay);
    }
    return longest;
  }

  ParameterSummary summarise(String name, int superchains) {
    Spread spread = spread();
    return new ParameterSummary(
        name,
        spread.mean,
        spread.sd,
        spread.mcse(),
        quantile(0.05),
        quantile(0.5),
        quantile(0.95),
        essBulk(),
        essTail(),
        rhat(superchains),
        flag());
  }

  private Flag flag() {
    if (!finite && values.length > 0) {
      return Flag.NOT_FINITE;
    }
    if (2 * half < SHORTEST) {
      return Flag.TOO_SHORT;
    }
    if (sorted().min() == sorted().max()) {
      return Flag.CONSTANT;
    }
    return stuck ? Flag.STUCK : Flag.NONE;
  }

  double rhat(int superchains) {
    double median = quantile(0.5);
    if (half < 2 || !Double.isFinite(median)) {
      return Double.NaN;
    }
    double folded = split(sorted().fold(median).normalScores(halves * half)).rhat(superchains);
    return Math.max(scores().rhat(superchains), folded);
  }

  double essBulk() {
    return hasNaN || half < 2 ? Double.NaN : scores().ess();
  }

  double essTail() {
    return finite && half >= 2 ? Math.min(essBelow(0.05), essBelow(0.95)) : Double.NaN;
  }

  private double essBelow(double probability) {
    double limit = quantile(probability);
    double[] below = new double[halves * half];
    for (int i = 0; i < below.length; i++) {
      below[i] = values[i] <= limit ? 1 : 0;
    }
    return split(below).ess();
  }

  /** The statistics that depend on the values themselves and not just on their ranks. */
  record Spread(double mean, double sd, double ess) {
    double mcse() {
      return sd / Math.sqrt(ess);
    }
  }

  Spread spread() {
    if (!finite) {
      return new Spread(Arrays.stream(values).sum() / values.length, Double.NaN, Double.NaN);
    }
    double[] scaled = values.clone();
    double unit = Moments.rescale(scaled);
    double mean = Moments.centre(scaled, 0, scaled.length);
    double sd = Math.sqrt(HostMath.squaredNorm(scaled) / (scaled.length - 1));
    return new Spread(mean * unit, sd * unit, half < 2 ? Double.NaN : split(scaled).ess());
  }

  private double quantile(double probability) {
    return hasNaN ? Double.NaN : sorted().quantile(probability);
  }

  private SplitChains split(double[] series) {
    return new SplitChains(series, halves, half);
  }

  private SortedDraws sorted() {
    if (sorted == null) {
      sorted = SortedDraws.of(values);
    }
    return sorted;
  }

  private SplitChains scores() {
    if (scores == null) {
      scores = split(sorted().normalScores(halves * half));
    }
    return scores;
  }
}
