package org.vbam.check;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.vbam.diagnostics.Convergence;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.map.Description;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.parallel.Loops;
import org.vbam.space.Space;

/** The error of each sd, from the ESS of the squares. */
public final class MomentCheck implements Check {
  /** An sd is to be as well known as from the target ESS of draws with this kurtosis. */
  private static final double KURTOSIS = 3.6;

  /** For that a parameter gets at most this many times the target ESS: it may have no sd at all. */
  private static final double MOST_FOR_SD = 8;

  /**
   * A bound makes sure that it has one. That gets this many, for an error this many times larger.
   */
  private static final double MOST_WITH_BOUND = 80;

  private static final double LARGER_ERROR = 1.5;

  /** With this correlation with the log density, a parameter is the scale of a hierarchy. */
  private static final double SCALE = 0.45;

  /** What a parameter's squared scores show. The error is relative to the sd. */
  private record Squares(double kurtosis, double errorOfSd) {
    /** About so many for each draw. */
    static final double OPERATIONS = 50;

    static Squares of(Draws draws, int i, List<ParameterSummary> summaries) {
      ParameterSummary p = summaries.get(i);
      double[][] squares = new double[draws.chains()][];
      double sum = 0;
      for (int c = 0; c < squares.length; c++) {
        double[] z = States.shifted(draws.read(c, i + 1, 1), p.mean(), p.sd());
        squares[c] = States.product(z, z);
        sum += States.dot(squares[c], squares[c]);
      }
      // Half the error of the squares' mean is the sd's.
      return new Squares(sum / draws.chains() / draws.length(), Convergence.mcseMean(squares) / 2);
    }
  }

  @Override
  public Finding examine(Sample sample) {
    if (!sample.isNearlyMixed()) {
      return Finding.PASS;
    }
    Space space = sample.space;
    Draws draws = sample.draws.unwrapped();
    Finding worst = Finding.PASS;
    double wanted = 0;
    BitSet vague = new BitSet();
    BitSet vagueButBounded = new BitSet();
    double[] logDensity = standardised(draws, 0);
    List<Squares> squares =
        Loops.map(
            space.dimension(),
            Squares.OPERATIONS * space.dimension() * logDensity.length,
            k -> Squares.of(draws, space.parameterOf(k), sample.summary.parameters()));
    for (int k = 0; k < space.dimension(); k++) {
      int i = space.parameterOf(k);
      ParameterSummary p = sample.summary.parameters().get(i);
      double kurtosis = squares.get(k).kurtosis();
      double error = squares.get(k).errorOfSd();
      double shortfall = 4 * error * error * sample.targetEss / (KURTOSIS - 1);
      double most = MOST_FOR_SD * sample.targetEss / p.minEss();
      double needed = Math.min(shortfall, most);
      boolean hasBoundedTail = Double.isFinite(space.bound(i, p.mean() > p.q50()));
      if (hasBoundedTail) {
        needed =
            Math.max(
                needed,
                Math.min(
                    shortfall / (LARGER_ERROR * LARGER_ERROR),
                    most * MOST_WITH_BOUND / MOST_FOR_SD));
      }
      if (needed > worst.needed()) {
        worst =
            Finding.longer(
                needed,
                String.format(
                    Locale.ROOT,
                    "The sd of %s is known only to %.1f%%, as it has a long tail.",
                    p.name(),
                    100 * error));
      }
      // Draws that have missed a tail would end the run soonest, so a pilot that saw it sets the
      // length.
      double pilot = k < sample.pilotKurtosis.length ? sample.pilotKurtosis[k] : 0;
      double unseen = pilot > TailCheck.LONG ? (pilot - 1) / (kurtosis - 1) : 1;
      double cautious =
          Math.min(
              Math.max(unseen, caution(sample, draws, logDensity, i, kurtosis)) * shortfall, most);
      wanted = cautious > wanted ? cautious : wanted;
      (hasBoundedTail ? vagueButBounded : vague).set(i, shortfall > 3);
    }
    String warning =
        (formatWarning(vague, space, ", and may not exist: the tails are too long")
                + formatWarning(vagueButBounded, space, ": a long tail has few draws"))
            .strip();
    return new Finding(
        worst.needed(),
        Math.max(wanted, worst.needed()),
        worst.reason(),
        Finding.Remedy.NONE,
        -1,
        warning);
  }

  private static String formatWarning(BitSet parameters, Space space, String cause) {
    return parameters.isEmpty()
        ? ""
        : "The mean and the sd of "
            + Description.list(parameters, space.names())
            + " are less certain than their stated errors"
            + cause
            + ". Use the quantiles. ";
  }

  /**
   * Returns how many times the draws a slow parameter needs if it is skewed, or half that if it is
   * a scale. The worse the approximation, the more chains must walk into a tail, where they would
   * leap. They go there seldom, and until they have, the error looks small.
   */
  private static double caution(
      Sample sample, Draws draws, double[] logDensity, int i, double kurtosis) {
    double full = sample.misfit >= Refit.BADLY ? 6 : sample.misfit >= Refit.WELL ? 2 : 1;
    ParameterSummary p = sample.summary.parameters().get(i);
    if (full == 1 || p.minEss() > 2 * sample.summary.minEss()) {
      return 1;
    }
    double slowness = slowness(sample, p);
    if (slowness == 0) {
      return 1;
    }
    boolean skewed =
        Math.abs(p.mean() - p.q50()) > TailCheck.SKEWED * p.sd() && kurtosis > KURTOSIS;
    double most = skewed ? full : isScale(draws, logDensity, i) ? full / 2 : 1;
    return 1 + (most - 1) * slowness;
  }

  /** From 0 to 1. Among many, the slowest has about three quarters of the median ESS by chance. */
  private static double slowness(Sample sample, ParameterSummary p) {
    Space space = sample.space;
    if (space.dimension() <= Refit.HIGH_DIMENSION) {
      return 1;
    }
    double[] all = new double[space.dimension()];
    Arrays.setAll(all, k -> sample.summary.parameters().get(space.parameterOf(k)).minEss());
    return Math.max(0, Math.min(1, (0.75 - p.minEss() / States.median(all)) / 0.25));
  }

  private static boolean isScale(Draws draws, double[] logDensity, int i) {
    return Math.abs(States.dot(logDensity, standardised(draws, i + 1))) > SCALE * logDensity.length;
  }

  private static double[] standardised(Draws draws, int quantity) {
    double[] all = new double[draws.chains() * draws.length()];
    IntStream.range(0, draws.chains())
        .forEach(c -> draws.copy(c, quantity, 0, draws.length(), all, c * draws.length()));
    return States.standardised(all);
  }
}
