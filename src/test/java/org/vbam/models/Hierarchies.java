package org.vbam.models;

import static org.vbam.models.Terms.cauchy;
import static org.vbam.models.Terms.fill;
import static org.vbam.models.Terms.inverseLogit;
import static org.vbam.models.Terms.normal;
import static org.vbam.models.Terms.of;
import static org.vbam.models.Terms.softplus;
import static org.vbam.models.Terms.square;
import static org.vbam.models.Terms.sum;

import java.util.List;
import java.util.Random;
import org.hipparchus.special.Beta;

/** Multilevel models, whose groups are summed out exactly for the answer. */
final class Hierarchies {
  private Hierarchies() {}

  static List<Model> all() {
    return List.of(
        schools(false),
        schools(true).hard(),
        counties("counties-noncentered", false, 0.33),
        counties("counties-centered", true, 0.45),
        counties("counties-funnel", true, 0.33),
        estimates("clinics", 30, 1e3, 0.8),
        estimates("laboratories", 55, 1e-4, 0.5),
        litters(),
        rasch());
  }

  /** Eight noisy estimates that cannot tell the spread between groups from zero. */
  private static Model schools(boolean centered) {
    Random random = new Random(11);
    double[] se = fill(8, j -> 9 + random.nextInt(10));
    double[] y = fill(8, j -> 8 + Math.hypot(4, se[j]) * random.nextGaussian());
    Density density =
        new Density(
                x ->
                    normal(x[0], 0, 5)
                        + cauchy(x[1], 5)
                        + sum(
                            8,
                            j ->
                                centered
                                    ? normal(x[2 + j], x[0], x[1]) + normal(y[j], x[2 + j], se[j])
                                    : normal(x[2 + j], 0, 1)
                                        + normal(y[j], x[0] + x[1] * x[2 + j], se[j])))
            .real("mu", 0)
            .positive("tau", 1)
            .vector(centered ? "theta" : "z", 8, 0);
    Quadrature.Integrand integrand =
        (u, means, variances) -> {
          double tau = Math.exp(u[1]);
          means[0] = u[0];
          means[1] = tau;
          double log = normal(u[0], 0, 5) + cauchy(tau, 5) + u[1];
          for (int j = 0; j < 8; j++) {
            log += group(y[j], se[j], u[0], tau, centered, 2 + j, means, variances);
          }
          return log;
        };
    return new Model(
        centered ? "schools-centered" : "schools-noncentered",
        density,
        Quadrature.marginal(10, integrand, of(4, 1), of(3, 1)));
  }

  /** A centred hierarchy over estimates whose errors are about 1, in some unit. */
  private static Model estimates(String name, int groups, double unit, double spread) {
    Random random = new Random(groups);
    double[] se = fill(groups, j -> unit * Math.exp(0.4 * random.nextGaussian()));
    double[] y =
        fill(groups, j -> 5 * unit + Math.hypot(spread * unit, se[j]) * random.nextGaussian());
    Density density =
        new Density(
                x ->
                    normal(x[1], 0, 2 * unit)
                        + sum(
                            groups,
                            j -> normal(x[2 + j], x[0], x[1]) + normal(y[j], x[2 + j], se[j])))
            .real("mu", 0)
            .positive("tau", unit)
            .vector("theta", groups, 0);
    Quadrature.Integrand integrand =
        (u, means, variances) -> {
          double tau = Math.exp(u[1]);
          means[0] = u[0];
          means[1] = tau;
          return normal(tau, 0, 2 * unit)
              + u[1]
              + sum(groups, j -> group(y[j], se[j], u[0], tau, true, 2 + j, means, variances));
        };
    return new Model(
        name,
        density,
        Quadrature.marginal(
            2 + groups, integrand, of(5 * unit, Math.log(spread * unit)), of(0.2 * unit, 0.7)));
  }

  /** Fills in the moments of a normal group's effect, and returns its estimate's log density. */
  private static double group(
      double estimate,
      double se,
      double mu,
      double tau,
      boolean centered,
      int at,
      double[] means,
      double[] variances) {
    double total = tau * tau + se * se;
    double z = tau * (estimate - mu) / total;
    means[at] = centered ? mu + tau * z : z;
    variances[at] = (centered ? tau * tau : 1) * se * se / total;
    return normal(estimate, mu, Math.sqrt(total));
  }

  /**
   * Radon in the houses of 85 counties: an intercept for each, and one slope for the floor. At the
   * smaller spread these data do not rule out τ = 0, so the centred form is a funnel.
   */
  private static Model counties(String name, boolean centered, double spread) {
    int groups = 85;
    Random random = new Random(12);
    double[][] floor =
        Regressions.rows(
            groups,
            j -> fill(1 + (int) Math.exp(1.5 + random.nextGaussian()), i -> random.nextInt(6) / 5));
    double[] truth = fill(groups, j -> 1.5 + spread * random.nextGaussian());
    double[][] y =
        Regressions.rows(
            groups,
            j ->
                fill(
                    floor[j].length,
                    i -> truth[j] - 0.7 * floor[j][i] + 0.75 * random.nextGaussian()));
    double houses = sum(groups, j -> y[j].length);
    Density density =
        new Density(
                x -> {
                  double log = countyPrior(x) - houses * Math.log(x[3]);
                  log -= centered ? groups * Math.log(x[2]) : 0;
                  for (int j = 0; j < groups; j++) {
                    double alpha = centered ? x[4 + j] : x[0] + x[2] * x[4 + j];
                    log -= square(centered ? (alpha - x[0]) / x[2] : x[4 + j]) / 2;
                    log -= squares(y[j], floor[j], alpha, x[1]) / (2 * x[3] * x[3]);
                  }
                  return log;
                })
            .real("mu", 0)
            .real("beta", 0)
            .positive("tau", 1)
            .positive("sigma", 1)
            .vector(centered ? "alpha" : "z", groups, 0);
    Quadrature.Integrand integrand =
        (u, means, variances) -> {
          System.arraycopy(of(u[0], u[1], Math.exp(u[2]), Math.exp(u[3])), 0, means, 0, 4);
          double sigma = means[3];
          double log = countyPrior(means) + u[2] + u[3] - (houses - groups) * u[3];
          for (int j = 0; j < groups; j++) {
            double[] level = y[j];
            double[] upstairs = floor[j];
            int n = level.length;
            double mean = sum(n, i -> level[i] - u[1] * upstairs[i]) / n;
            log -= squares(level, upstairs, mean, u[1]) / (2 * sigma * sigma);
            log +=
                group(
                    mean, sigma / Math.sqrt(n), u[0], means[2], centered, 4 + j, means, variances);
          }
          return log;
        };
    return new Model(
        name,
        density,
        Quadrature.marginal(
            4 + groups, integrand, of(1.5, -0.7, -1.1, -0.3), of(0.1, 0.1, 0.2, 0.05)));
  }

  private static double countyPrior(double[] x) {
    return -(square(x[0] / 10) + square(x[1] / 10) + square(x[2]) + square(x[3])) / 2;
  }

  private static double squares(double[] y, double[] x, double intercept, double slope) {
    double sum = 0;
    for (int i = 0; i < y.length; i++) {
      sum += square(y[i] - intercept - slope * x[i]);
    }
    return sum;
  }

  /** Tumours in 50 litters: binomial counts, with rates from a beta distribution. */
  private static Model litters() {
    int groups = 50;
    Random random = new Random(13);
    double[] n = fill(groups, j -> 20 + random.nextInt(30));
    double[] rate = fill(groups, j -> inverseLogit(-1.8 + 0.8 * random.nextGaussian()));
    double[] y = fill(groups, j -> sum((int) n[j], i -> random.nextDouble() < rate[j] ? 1 : 0));
    Density density =
        new Density(
                x ->
                    -2.5 * Math.log(x[0] + x[1])
                        - groups * Beta.logBeta(x[0], x[1])
                        + sum(
                            groups,
                            j ->
                                (x[0] + y[j] - 1) * Math.log(x[2 + j])
                                    + (x[1] + n[j] - y[j] - 1) * Math.log(1 - x[2 + j])))
            .positive("a", 1)
            .positive("b", 1)
            .vector("rate", groups, 0.5, 0, 1);
    Quadrature.Integrand integrand =
        (u, means, variances) -> {
          double a = Math.exp(u[0]);
          double b = Math.exp(u[1]);
          means[0] = a;
          means[1] = b;
          // Beyond this the density is below exp(-30) of its peak, and logBeta cancels to noise.
          if (a + b > 1e6) {
            return Double.NEGATIVE_INFINITY;
          }
          double log = u[0] + u[1] - 2.5 * Math.log(a + b) - groups * Beta.logBeta(a, b);
          for (int j = 0; j < groups; j++) {
            means[2 + j] = (a + y[j]) / (a + b + n[j]);
            variances[2 + j] = means[2 + j] * (1 - means[2 + j]) / (a + b + n[j] + 1);
            log += Beta.logBeta(a + y[j], b + n[j] - y[j]);
          }
          return log;
        };
    return new Model(
        "beta-binomial",
        density,
        Quadrature.marginal(2 + groups, integrand, of(0.7, 2.3), of(0.3, 0.3)));
  }

  /** Item response: 60 pupils answer 8 questions. A pupil's score is sufficient for the ability. */
  private static Model rasch() {
    int items = 8;
    int pupils = 60;
    Random random = new Random(14);
    double[] truth = fill(items + 1, i -> i < items ? 0.4 * i - 1.4 : 1.3);
    int[] scores = new int[pupils];
    double[] solved = new double[items];
    for (int j = 0; j < pupils; j++) {
      double ability = truth[items] * random.nextGaussian();
      for (int i = 0; i < items; i++) {
        int right = random.nextDouble() < inverseLogit(ability - truth[i]) ? 1 : 0;
        scores[j] += right;
        solved[i] += right;
      }
    }
    Density density =
        new Density(
                x -> {
                  double log = itemTerms(x, solved) - pupils * Math.log(x[items]);
                  double[] ease = fill(items, i -> Math.exp(-x[i]));
                  for (int j = 0; j < pupils; j++) {
                    double ability = x[items + 1 + j];
                    double odds = Math.exp(ability);
                    double product = 1;
                    for (double e : ease) {
                      product *= 1 + odds * e;
                    }
                    log += scores[j] * ability - Math.log(product) - square(ability / x[items]) / 2;
                  }
                  return log;
                })
            .vector("difficulty", items, 0)
            .positive("sigma", 1)
            .vector("ability", pupils, 0);
    Quadrature.Integrand integrand =
        (u, means, variances) -> {
          if (u[items] <= 0) {
            return Double.NEGATIVE_INFINITY;
          }
          System.arraycopy(u, 0, means, 0, items + 1);
          double[][] moments = abilityMoments(u, items);
          double log = itemTerms(u, solved);
          for (int j = 0; j < pupils; j++) {
            double[] m = moments[scores[j]];
            means[items + 1 + j] = m[1] / m[0];
            variances[items + 1 + j] = m[2] / m[0] - square(m[1] / m[0]);
            log += Math.log(m[0]);
          }
          return log;
        };
    return new Model(
        "item-response",
        density,
        Quadrature.marginal(items + 1 + pupils, integrand, truth, fill(items + 1, i -> 0.3)));
  }

  private static double itemTerms(double[] x, double[] solved) {
    return normal(x[solved.length], 0, 2)
        + sum(solved.length, i -> -square(x[i] / 3) / 2 - solved[i] * x[i]);
  }

  /** For each score, the integrals of 1, the ability and its square, by the trapezoid rule. */
  private static double[][] abilityMoments(double[] x, int items) {
    double[][] moments = new double[items + 1][3];
    for (int node = -12; node <= 12; node++) {
      double z = 0.4 * node;
      double ability = x[items] * z;
      double odds = Math.exp(ability);
      double weight = Math.exp(-z * z / 2 - sum(items, i -> softplus(ability - x[i])));
      for (double[] m : moments) {
        m[0] += weight;
        m[1] += weight * ability;
        m[2] += weight * ability * ability;
        weight *= odds;
      }
    }
    return moments;
  }
}
