package org.vbam.check;

import java.util.Arrays;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.map.States;
import org.vbam.parallel.Loops;

/**
 * Refuses a parameter with a twentieth of its draws at the limits of doubles, or one that has run
 * so far along a ridge that only rounding is left of the ridge's width.
 */
public final class ImproperCheck implements Check {
  /** A ridge is resolved if it is this many units in the last place wide. */
  private static final double LEAST_ULPS = 100;

  @Override
  public Finding examine(Sample sample) {
    int unresolved = unresolved(sample);
    for (int i = 0; i < sample.space.size(); i++) {
      ParameterSummary p = sample.summary.parameters().get(i);
      if (i == unresolved
          || sample.space.isAtLimitOfDoubles(i, p.q5())
          || sample.space.isAtLimitOfDoubles(i, p.q95())) {
        String reason =
            "The draws of %1$s run to a bound or to infinity, as far as doubles reach, so they cannot be"
                + " trusted. The posterior is improper or nearly so: give %1$s a proper prior.";
        return Finding.refusal(reason.formatted(p.name()));
      }
    }
    return Finding.PASS;
  }

  /**
   * Returns the first parameter that the earlier ones determine up to rounding, or −1. It takes
   * Gram–Schmidt, as a covariance would lose half of the digits.
   */
  private static int unresolved(Sample sample) {
    int d = sample.space.dimension();
    if (!sample.summary.meets(Math.max(sample.targetEss, 2 * d))) {
      return -1;
    }
    double[][] columns = sample.states.thinned(sample.states.count() / (2 * d + 100)).columns();
    double[][] residuals = Loops.rows(columns, 2, x -> States.shifted(x, States.mean(x), 1));
    for (int k = 0; k < d; k++) {
      double last = Math.ulp(Arrays.stream(columns[k]).map(Math::abs).max().orElse(0));
      if (Math.sqrt(States.variance(residuals[k])) < LEAST_ULPS * last) {
        return sample.space.parameterOf(k);
      }
      double[] unit = States.standardised(residuals[k]);
      int next = k + 1;
      Loops.each(
          d - next,
          (double) (d - next) * unit.length,
          j -> {
            double[] rest = residuals[next + j];
            States.addMultiple(-States.dot(unit, rest) / rest.length, unit, rest);
          });
    }
    return -1;
  }
}
