package org.vbam.models;

import static org.vbam.models.Terms.fill;
import static org.vbam.models.Terms.normal;
import static org.vbam.models.Terms.of;
import static org.vbam.models.Terms.square;
import static org.vbam.models.Terms.sum;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.hipparchus.special.Gamma;

/** Posteriors with many local optima, a hidden second mode, failures or steps. */
final class Rugged {
  private Rugged() {}

  static List<Model> all() {
    return List.of(
        ripples(),
        chirp(),
        secondMode(8, 0.3, 1e3, 1, 4, 6),
        secondMode(15, 0.15, 1, 3, 11),
        secondMode(24, 0.25, 1e-2, 0, 17),
        failures(2, 0.4, 1e4, 0.6),
        failures(8, 0.2, 1e-3, 0),
        changePoints("two-change-points", 90, 1, 4, 2, 3.5),
        changePoints("three-change-points", 40, 3600, 3, 9, 4, 10));
  }

  /** A bowl with deep ripples along oblique directions, far from the middle of its box. */
  private static Model ripples() {
    int d = 5;
    double[] units = fill(d, i -> Math.pow(10, i - 2));
    double[] top = of(2.3, -1.7, 0.6, -2.9, 1.4);
    DoubleUnaryOperator ripple = u -> -12 * u * u - 20 * (1 - Math.cos(2 * Math.PI * u));
    UnaryOperator<double[]> reflect =
        z -> {
          double along = sum(d, i -> z[i] * (i + 1)) * 2 / sum(d, i -> square(i + 1));
          return fill(d, i -> z[i] - along * (i + 1));
        };
    Density density =
        new Density(
            x ->
                Arrays.stream(reflect.apply(fill(d, i -> x[i] / units[i] - top[i])))
                    .map(ripple)
                    .sum());
    IntStream.range(0, d)
        .forEach(i -> density.between("x." + (i + 1), 0, -5 * units[i], 5 * units[i]));
    ToDoubleFunction<Random> one = Exact.line(ripple, -2, 2);
    return new Model(
        "ripples",
        density,
        Exact.draws(
            d,
            random -> {
              double[] z = reflect.apply(fill(d, i -> one.applyAsDouble(random)));
              return fill(d, i -> (z[i] + top[i]) * units[i]);
            }));
  }

  /** A wave whose frequency drifts. Nothing leads from its side lobes to the one that counts. */
  private static Model chirp() {
    Random random = new Random(51);
    double[] t = fill(80, i -> random.nextDouble(-50, 50));
    double[] truth = of(0.153, -4.1e-4, 1.2, -0.7);
    ToDoubleBiFunction<double[], Double> wave =
        (x, at) -> {
          double phase = 2 * Math.PI * at * (x[0] + x[1] * at);
          return x[2] * Math.sin(phase) + x[3] * Math.cos(phase);
        };
    double[] y = fill(80, i -> wave.applyAsDouble(truth, t[i]) + 0.6 * random.nextGaussian());
    Density density =
        new Density(x -> sum(80, i -> normal(y[i], wave.applyAsDouble(x, t[i]), 0.6)))
            .between("frequency", 0.1, 0.05, 0.25)
            .between("drift", 0, -1e-3, 1e-3)
            .vector("amplitude", 2, 0.5, -3, 3);
    return new Model("chirp", density, Quadrature.plain(density, truth, of(5e-4, 2e-5, 0.1, 0.1)));
  }

  /** Two correlated Gaussians in a box. The narrower differs only in a few parameters. */
  private static Model secondMode(int d, double share, double unit, int... differing) {
    double narrow = 0.6;
    double[] first = fill(d, i -> 3 * Math.sin(2.0 * i + 1));
    double[] second = first.clone();
    IntStream.range(0, differing.length)
        .forEach(k -> second[differing[k]] += k % 2 == 0 ? 5.5 : -4.5);
    ToDoubleBiFunction<double[], double[]> form =
        (x, mean) -> {
          double[] z = fill(d, i -> (x[i] / unit - mean[i]) / 0.4);
          return -z[0] * z[0] / 2 - sum(d - 1, i -> square((z[i + 1] - 0.6 * z[i]) / 0.8)) / 2;
        };
    Density density =
        new Density(
                x -> {
                  double wide = Math.log(1 - share) + form.applyAsDouble(x, first);
                  double other =
                      Math.log(share)
                          - d * Math.log(narrow)
                          + form.applyAsDouble(x, second) / square(narrow);
                  return wide + Terms.softplus(other - wide);
                })
            .vector("x", d, 0, -10 * unit, 10 * unit);
    double variance = 0.16 * (1 - share + share * square(narrow));
    return new Model(
        "second-mode-" + d,
        density,
        () ->
            new Answer(
                fill(d, i -> unit * (first[i] + share * (second[i] - first[i]))),
                fill(
                    d,
                    i ->
                        unit
                            * Math.sqrt(
                                variance + share * (1 - share) * square(second[i] - first[i])))));
  }

  /** A Gaussian whose model gives NaN at a share of all points, and in an oblique slab. */
  private static Model failures(int d, double share, double unit, double slab) {
    Predicate<double[]> clear = x -> !(Math.abs((x[0] - x[1]) / unit + 0.7) < slab / 2);
    Density density =
        new Density(
                x ->
                    (Shapes.hash(x) + 1) / 2 < share && Math.abs(x[0]) > 1e-6 * unit
                            || !clear.test(x)
                        ? Double.NaN
                        : sum(d, i -> normal(x[i] / unit, 3 + i, 1 + 0.1 * i)))
            .vector("x", d, 0, -20 * unit, 30 * unit);
    return new Model(
        "scattered-failures-" + d,
        density,
        Exact.draws(
            d,
            random -> fill(d, i -> unit * (3 + i + (1 + 0.1 * i) * random.nextGaussian())),
            clear));
  }

  /** Poisson counts whose rate jumps at times that are kept in order by returning −∞. */
  private static Model changePoints(String name, int n, double unit, double... rates) {
    int changes = rates.length - 1;
    Random noise = new Random(52);
    // The events before each interval.
    int[] events = new int[n + 1];
    for (int i = 0; i < n; i++) {
      events[i + 1] = events[i];
      for (double t = -Math.log(1 - noise.nextDouble());
          t < rates[i * rates.length / n];
          t -= Math.log(1 - noise.nextDouble())) {
        events[i + 1]++;
      }
    }
    Function<double[], int[]> edges =
        x ->
            IntStream.rangeClosed(0, changes + 1)
                .map(k -> k == 0 ? 0 : k > changes ? n : (int) (x[k - 1] / unit))
                .toArray();
    Density density =
        new Density(
            x -> {
              int[] at = edges.apply(x);
              return IntStream.range(1, changes).anyMatch(k -> x[k] <= x[k - 1])
                  ? Double.NEGATIVE_INFINITY
                  : sum(
                      changes + 1,
                      k ->
                          (events[at[k + 1]] - events[at[k]] + 1) * Math.log(x[changes + k])
                              - (at[k + 1] - at[k] + 0.4) * x[changes + k]);
            });
    IntStream.range(0, changes)
        .forEach(
            k ->
                density.between(
                    "time." + (k + 1), unit * (k + 1.5) * n / (changes + 2), 0, unit * n));
    density.vector("rate", changes + 1, 1, 0, Density.INFINITY);
    IntFunction<double[]> corner =
        cell -> fill(changes, k -> unit * (Math.floorDiv(cell, (int) Math.pow(n, k)) % n + 0.5));
    Supplier<Answer> answer =
        () -> {
          ToIntFunction<Random> cells =
              Exact.choice(
                  fill(
                      (int) Math.pow(n, changes),
                      cell -> {
                        int[] at = edges.apply(corner.apply(cell));
                        return IntStream.range(0, changes).anyMatch(k -> at[k + 1] < at[k])
                            ? Double.NEGATIVE_INFINITY
                            : sum(
                                changes + 1,
                                k -> {
                                  int shape = events[at[k + 1]] - events[at[k]] + 2;
                                  return Gamma.logGamma(shape)
                                      - shape * Math.log(at[k + 1] - at[k] + 0.4);
                                });
                      }));
          Function<Random, double[]> draw =
              random -> {
                double[] times = corner.apply(cells.applyAsInt(random));
                int[] at = edges.apply(times);
                return fill(
                    2 * changes + 1,
                    i ->
                        i < changes
                            ? times[i] + unit * random.nextDouble(-0.5, 0.5)
                            : Exact.gamma(
                                    events[at[i - changes + 1]] - events[at[i - changes]] + 2,
                                    random)
                                / (at[i - changes + 1] - at[i - changes] + 0.4));
              };
          return Exact.draws(
                  2 * changes + 1, draw, x -> density.logDensity(x) > Double.NEGATIVE_INFINITY)
              .get();
        };
    return new Model(name, density, answer);
  }
}
