package org.vbam.bench;

import java.util.Arrays;
import java.util.Random;

/**
 * Rubin's (1981) eight schools, with μ ~ N(0, 5²) and a half-Cauchy(5) τ. The parameters are μ, log
 * τ and θ.
 */
public final class EightSchools {
  private static final double[] EFFECTS = {28, 8, -3, 7, -1, 1, 18, 12};
  private static final double[] ERRORS = {15, 10, 16, 11, 9, 11, 10, 18};

  /** The answer comes from a grid in log τ, with the rest integrated out exactly. */
  private static final int CELLS = 25_000;

  private static final double LOWEST = -18;
  private static final double CELL = 1e-3;

  private EightSchools() {}

  public static Shape centred() {
    double[] below = Shapes.fill(CELLS, k -> Math.exp(marginal(LOWEST + (k + 0.5) * CELL)) * CELL);
    Arrays.parallelPrefix(below, Double::sum);
    double all = below[CELLS - 1];
    return new Shape(
        "eight-schools",
        10,
        Double.POSITIVE_INFINITY,
        EightSchools::logDensity,
        random -> {
          int cell = Math.abs(Arrays.binarySearch(below, all * random.nextDouble()) + 1);
          return draw(LOWEST + (cell + random.nextDouble()) * CELL, random);
        },
        Math.log(all));
  }

  private static double prior(double mu, double logTau) {
    return Shapes.normal(mu, 0, 5)
        + logTau
        - Math.log(2.5 * Math.PI * (1 + Math.exp(2 * logTau) / 25));
  }

  private static double logDensity(double[] x) {
    double tau = Math.exp(x[1]);
    return prior(x[0], x[1])
        + Shapes.sum(
            0,
            8,
            j ->
                Shapes.normal(x[2 + j], x[0], tau)
                    + Shapes.normal(EFFECTS[j], x[2 + j], ERRORS[j]));
  }

  /** Returns the mean and the sd of μ, given τ. */
  private static double[] mu(double tau) {
    double precision = 1.0 / 25 + Shapes.sum(0, 8, j -> 1 / (tau * tau + ERRORS[j] * ERRORS[j]));
    double sum = Shapes.sum(0, 8, j -> EFFECTS[j] / (tau * tau + ERRORS[j] * ERRORS[j]));
    return new double[] {sum / precision, 1 / Math.sqrt(precision)};
  }

  private static double marginal(double logTau) {
    double tau = Math.exp(logTau);
    double[] mu = mu(tau);
    return prior(mu[0], logTau)
        - Shapes.normal(0, 0, mu[1])
        + Shapes.sum(0, 8, j -> Shapes.normal(EFFECTS[j], mu[0], Math.hypot(tau, ERRORS[j])));
  }

  private static double[] draw(double logTau, Random random) {
    double tau = Math.exp(logTau);
    double[] given = mu(tau);
    double[] x = new double[10];
    x[0] = random.nextGaussian(given[0], given[1]);
    x[1] = logTau;
    for (int j = 0; j < 8; j++) {
      double pull = tau * tau / (tau * tau + ERRORS[j] * ERRORS[j]);
      x[2 + j] =
          random.nextGaussian(x[0] + pull * (EFFECTS[j] - x[0]), Math.sqrt(pull) * ERRORS[j]);
    }
    return x;
  }
}
