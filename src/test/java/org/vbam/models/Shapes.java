package org.vbam.models;

import static org.vbam.models.Terms.cauchy;
import static org.vbam.models.Terms.dot;
import static org.vbam.models.Terms.fill;
import static org.vbam.models.Terms.normal;
import static org.vbam.models.Terms.of;
import static org.vbam.models.Terms.square;
import static org.vbam.models.Terms.sum;

import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.hipparchus.special.Gamma;

/** Posteriors that each depart from a well-scaled Gaussian in one way. */
final class Shapes {
  private static final double OUTSIDE = Double.NEGATIVE_INFINITY;

  private Shapes() {}

  static List<Model> all() {
    return List.of(
        rate(),
        endpoint(),
        lasso(),
        noisy("solver-noise-1e-6", 1e-6),
        noisy("solver-noise-1e-3", 1e-3),
        noisy("solver-noise-0.1", 0.1),
        edge(),
        ordered(),
        simplex(),
        mixture(),
        heavyTails(),
        scales(),
        skewed("skewed-30", 30),
        skewed("skewed-300", 300),
        funnel(),
        improper(
            "improper-ridge",
            new Density(x -> normal(x[0] + x[1], 3, 0.1) + normal(x[2], 0, 1)).vector("x", 3, 0)),
        improper(
            "improper-separation",
            new Density(x -> -sum(10, i -> Terms.softplus(-x[0] * (i + 1)))).real("slope", 0)),
        improper(
            "improper-scale",
            new Density(
                    x -> normal(1, x[0], Math.hypot(x[1], 1)) + normal(x[0], 0, 1) - Math.log(x[1]))
                .real("mu", 0)
                .positive("tau", 1)));
  }

  /** Three failures in two million hours: a gamma posterior in one dimension. */
  private static Model rate() {
    return new Model(
        "one-rate",
        new Density(x -> 2.5 * Math.log(x[0]) - 2e6 * x[0]).positive("rate", 1),
        () -> new Answer(of(3.5 / 2e6), of(Math.sqrt(3.5) / 2e6)));
  }

  /** The end of a uniform distribution, from 19 values up to 730: Pareto, highest at its edge. */
  private static Model endpoint() {
    return new Model(
        "one-endpoint",
        new Density(x -> x[0] > 730 ? -20 * Math.log(x[0]) : OUTSIDE).real("end", 10_000),
        () -> new Answer(of(730.0 * 19 / 18), of(730.0 / 18 * Math.sqrt(19.0 / 17))));
  }

  /** Laplace priors on 20 orthogonal effects, started on the kinks, where most modes lie too. */
  private static Model lasso() {
    Random random = new Random(31);
    double[] y = fill(20, j -> (j % 5 == 0 ? 6 : 0) + random.nextGaussian());
    return new Model(
        "lasso",
        new Density(x -> sum(20, j -> shrunk(x[j], y[j]))).vector("beta", 20, 0),
        () -> {
          List<Answer> each =
              IntStream.range(0, 20)
                  .mapToObj(j -> new Density(x -> shrunk(x[0], y[j])).real("beta", 0))
                  .map(one -> Quadrature.plain(one, of(0), of(2)).get())
                  .toList();
          return new Answer(fill(20, j -> each.get(j).means[0]), fill(20, j -> each.get(j).sds[0]));
        });
  }

  private static double shrunk(double effect, double estimate) {
    return -square(effect - estimate) / 2 - 3 * Math.abs(effect);
  }

  /**
   * A regression whose log density carries an error that is a hash of the point, as an adaptive
   * solver's does. The error is alike everywhere, so it leaves the moments as they are.
   */
  private static Model noisy(String name, double size) {
    Random random = new Random(32);
    double[][] x = Regressions.rows(40, i -> fill(6, j -> Math.pow(10 + i, j / 2.0)));
    Regressions.Linear linear =
        Regressions.Linear.simulate(x, of(5, 1, 0.3, 0.02, 0, 1e-4), 0.5, random);
    Density exact = linear.density(1);
    Density density =
        new Density(b -> exact.logDensity(b) + size * hash(b))
            .vector("beta", 6, 0)
            .positive("sigma", 1);
    return new Model(name, density, linear::answer);
  }

  static double hash(double[] x) {
    long hash = 0;
    for (double value : x) {
      hash = new SplittableRandom(hash ^ Double.doubleToLongBits(value)).nextLong();
    }
    return hash / 0x1p63;
  }

  /** Ten Poisson rates, most with no events, so that the mode is in a corner of the support. */
  private static Model edge() {
    double[] events = of(0, 0, 0, 2, 0, 0, 7, 0, 0, 1);
    double[] exposure = fill(10, j -> Math.pow(3, j - 2));
    Density density =
        new Density(x -> sum(10, j -> events[j] * Math.log(x[j]) - exposure[j] * x[j]))
            .vector("rate", 10, 1, 0, Density.INFINITY);
    return new Model(
        "edge-undeclared",
        density.undeclared(),
        () ->
            new Answer(
                fill(10, j -> (events[j] + 1) / exposure[j]),
                fill(10, j -> Math.sqrt(events[j] + 1) / exposure[j])));
  }

  /** Six exponential variables in order, whose gaps are independent exponentials. */
  private static Model ordered() {
    Density density =
        new Density(
            x ->
                x[0] > 0 && IntStream.range(1, 6).allMatch(i -> x[i - 1] < x[i])
                    ? -sum(6, i -> x[i])
                    : OUTSIDE);
    for (int i = 1; i <= 6; i++) {
      density.real("time." + i, i);
    }
    return new Model(
        "ordered",
        density,
        () ->
            new Answer(
                fill(6, i -> sum(i + 1, k -> 1.0 / (6 - k))),
                fill(6, i -> Math.sqrt(sum(i + 1, k -> 1 / square(6 - k))))));
  }

  /** Multinomial shares, of which the last is one minus the rest and was never seen. */
  private static Model simplex() {
    double[] counts = of(120, 45, 0, 8, 1, 26);
    double total = sum(6, j -> counts[j]) + 7;
    Density density =
        new Density(x -> sum(6, j -> x[j]) < 1 ? sum(6, j -> counts[j] * Math.log(x[j])) : OUTSIDE)
            .vector("share", 6, 1.0 / 7, 0, 1);
    double[] means = fill(6, j -> (counts[j] + 1) / total);
    return new Model(
        "simplex",
        density,
        () -> new Answer(means, fill(6, j -> Math.sqrt(means[j] * (1 - means[j]) / (total + 1)))));
  }

  /** Two normal components, told apart by the order of their means. */
  private static Model mixture() {
    Random random = new Random(33);
    double[] y = fill(100, i -> (i < 62 ? -2.7 : 2.9) + random.nextGaussian());
    Density density =
        new Density(
                x ->
                    x[0] >= x[1]
                        ? OUTSIDE
                        : sum(4, j -> normal(x[j], 0, 2))
                            + 4 * Math.log(x[4] * (1 - x[4]))
                            + sum(y.length, i -> Math.log(mixed(y[i], x))))
            .real("mu.1", -1)
            .real("mu.2", 1)
            .vector("sigma", 2, 1, 0, Density.INFINITY)
            .between("share", 0.5, 0, 1);
    return new Model(
        "mixture", density, Quadrature.plain(density, of(-2.7, 2.9, 1, 1, 0.6), fill(5, j -> 0.1)));
  }

  private static double mixed(double y, double[] x) {
    return x[4] / x[2] * Math.exp(-square((y - x[0]) / x[2]) / 2)
        + (1 - x[4]) / x[3] * Math.exp(-square((y - x[1]) / x[3]) / 2);
  }

  /** Ten independent Student-t variables with five degrees of freedom, started far in the tails. */
  static Model heavyTails() {
    return new Model(
        "heavy-tails",
        new Density(x -> 3 * sum(10, j -> cauchy(x[j] - 100 * j, Math.sqrt(5)))).vector("x", 10, 0),
        () -> new Answer(fill(10, j -> 100 * j), fill(10, j -> Math.sqrt(5.0 / 3))));
  }

  /** Neighbours correlated at 0.9, standard deviations from 1e-6 to 1e6, means 50 of them away. */
  private static Model scales() {
    double[] sds = fill(13, j -> Math.pow(10, j - 6));
    double[] means = fill(13, j -> 50 * sds[j]);
    Density density =
        new Density(
                x -> {
                  double[] z = fill(13, j -> (x[j] - means[j]) / sds[j]);
                  return -z[0] * z[0] / 2 - sum(12, j -> square(z[j + 1] - 0.9 * z[j])) / 0.38;
                })
            .vector("x", 13, 0);
    return new Model("scales", density, () -> new Answer(means, sds));
  }

  /**
   * Logs of gamma variables with shapes from 3 to 12 (skewness −0.6 to −0.3), mixed by an
   * autoregression and put into different units.
   */
  private static Model skewed(String name, int d) {
    Random random = new Random(34);
    double[] shapes = fill(d, j -> 3 + random.nextInt(10));
    double[] units = fill(d, j -> Math.exp(random.nextGaussian()));
    double[] carry = fill(d, j -> j == 0 ? 0 : 0.9 * Math.cos(j));
    Density density =
        new Density(
                x -> {
                  double[] u =
                      fill(
                          d,
                          j -> x[j] / units[j] - (j == 0 ? 0 : carry[j] * x[j - 1] / units[j - 1]));
                  return dot(shapes, u) - sum(d, j -> Math.exp(u[j]));
                })
            .vector("x", d, 0);
    double[] means = fill(d, j -> Gamma.digamma(shapes[j]));
    double[] variances = fill(d, j -> Gamma.trigamma(shapes[j]));
    for (int j = 1; j < d; j++) {
      means[j] += carry[j] * means[j - 1];
      variances[j] += square(carry[j]) * variances[j - 1];
    }
    return new Model(
        name,
        density,
        () ->
            new Answer(
                fill(d, j -> units[j] * means[j]),
                fill(d, j -> units[j] * Math.sqrt(variances[j]))));
  }

  /** Neal's funnel. Only v is checked: no feasible run measures the others' variance. */
  private static Model funnel() {
    Density density =
        new Density(
                x ->
                    normal(x[0], 0, 3)
                        - 4.5 * x[0]
                        - Math.exp(-x[0]) * sum(9, j -> square(x[j + 1])) / 2)
            .real("v", 0)
            .vector("x", 9, 1);
    Answer answer =
        new Answer(fill(10, j -> j == 0 ? 0 : Double.NaN), fill(10, j -> j == 0 ? 3 : Double.NaN));
    return new Model("funnel", density, () -> answer).hard();
  }

  private static Model improper(String name, Density density) {
    double[] none = fill(density.dimension(), j -> Double.NaN);
    return new Model(name, density, () -> new Answer(none, none), Model.Demand.GIVES_UP);
  }
}
