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
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Posteriors with a shelf, against a bound, or on a thin sheet or ring. */
final class Thin {
  private Thin() {}

  static List<Model> all() {
    return List.of(
        saturation(),
        upperLimits(),
        piled(3, 1e-5),
        piled(8, 40),
        sheet("ratio-sheet", 0.002, 1e3, 1, -1, 0),
        sheet("power-sheet", 0.005, 1e-2, 1, 2, -1, 0.5, 0, 0),
        ring("ring-2", 2, 1e3, 0.01, 0),
        ring("ring-3", 3, 1, 0.02, 0.02),
        ring("ring-6", 6, 1e-3, 0.03, 0.5),
        simplex(3, 100),
        simplex(9, 1));
  }

  /** A rate so fast that the data nearly saturate: 1% of its mass is on a shelf up to the bound. */
  private static Model saturation() {
    DoubleUnaryOperator left = logRate -> Math.exp(-Math.exp(logRate));
    DoubleUnaryOperator marginal = logRate -> normal(left.applyAsDouble(logRate), 0.4, 0.1);
    Density density =
        new Density(
                x ->
                    marginal.applyAsDouble(x[0])
                        + normal(x[1], 500 + 80 * left.applyAsDouble(x[0]), 10)
                        + normal(x[2], x[1] / 1e4, 1e-3))
            .between("log_rate", 0, -8, 20)
            .positive("plateau", 100)
            .real("offset", 0);
    ToDoubleFunction<Random> rate = Exact.line(marginal, -8, 20);
    return new Model(
        "saturation",
        density,
        Exact.draws(
            3,
            random -> {
              double logRate = rate.applyAsDouble(random);
              double plateau = 500 + 80 * left.applyAsDouble(logRate) + 10 * random.nextGaussian();
              return of(logRate, plateau, plateau / 1e4 + 1e-3 * random.nextGaussian());
            }));
  }

  /** The log fluxes of 20 sources, from upper limits to clear detections. */
  private static Model upperLimits() {
    int d = 20;
    IntFunction<DoubleUnaryOperator> source =
        i -> logFlux -> normal(Math.exp(logFlux - 30), 0.3 * i, 1);
    Density density =
        new Density(x -> sum(d, i -> source.apply(i).applyAsDouble(x[i])))
            .vector("log_flux", d, 29, 22, 35);
    return new Model(
        "upper-limits",
        density,
        () -> {
          List<ToDoubleFunction<Random>> each =
              IntStream.range(0, d).mapToObj(i -> Exact.line(source.apply(i), 22, 35)).toList();
          return Exact.draws(d, random -> fill(d, i -> each.get(i).applyAsDouble(random))).get();
        });
  }

  /** A correlated Gaussian whose mean lies beyond a bound in every third parameter. */
  private static Model piled(int d, double unit) {
    double[] means = fill(d, i -> i % 3 == 0 ? -1 : 2);
    Density density =
        new Density(
                x -> {
                  double[] z = fill(d, i -> x[i] / unit - means[i]);
                  return -z[0] * z[0] / 2
                      - sum(d - 1, i -> square((z[i + 1] - 0.8 * z[i]) / 0.6)) / 2;
                })
            .vector("x", d, 5 * unit, 0, 50 * unit);
    Function<Random, double[]> draw =
        random -> {
          double[] x = new double[d];
          double z = 0;
          // Most draws fall below a bound, and begin again at once.
          for (int i = 0; i < d; i = x[i] < 0 ? 0 : i + 1) {
            z = i == 0 ? random.nextGaussian() : 0.8 * z + 0.6 * random.nextGaussian();
            x[i] = unit * (means[i] + z);
          }
          return x;
        };
    return new Model("piled-" + d, density, Exact.draws(d, draw, density::isInside));
  }

  /**
   * Only a product of powers is measured, to a relative error, so the box alone bounds the sheet.
   */
  private static Model sheet(String name, double error, double unit, double... powers) {
    int d = powers.length;
    Density density =
        new Density(
                x -> normal(Math.exp(sum(d, i -> powers[i] * Math.log(x[i] / unit))) / 3, 1, error))
            .vector("x", d, unit, 0.2 * unit, 10 * unit);
    // The first has the power 1. Given the rest it is normal, with a width that weighs them.
    List<ToDoubleFunction<Random>> rest =
        IntStream.range(0, d)
            .mapToObj(i -> Exact.line(x -> -powers[i] * Math.log(x), 0.2, 10))
            .toList();
    Function<Random, double[]> draw =
        random -> {
          double[] x = fill(d, i -> i == 0 ? 1 : rest.get(i).applyAsDouble(random));
          x[0] =
              3
                  * (1 + error * random.nextGaussian())
                  / Math.exp(sum(d, i -> powers[i] * Math.log(x[i])));
          return fill(d, i -> unit * x[i]);
        };
    return new Model(name, density, Exact.draws(d, draw, density::isInside));
  }

  /** A ring in the first two parameters. The others follow the first, with the given spread. */
  private static Model ring(String name, int d, double radius, double width, double spread) {
    Density density =
        new Density(
                x ->
                    normal(Math.hypot(x[0], x[1]) / radius, 1, width)
                        + sum(d - 2, i -> normal(x[i + 2] / radius, 0.5 * x[0] / radius, spread)))
            .vector("x", d, 0.3 * radius);
    ToDoubleFunction<Random> distance =
        Exact.line(r -> normal(r, 1, width) + Math.log(r), 1 - 8 * width, 1 + 8 * width);
    return new Model(
        name,
        density,
        Exact.draws(
            d,
            random -> {
              double r = distance.applyAsDouble(random);
              double angle = random.nextDouble(2 * Math.PI);
              return fill(
                  d,
                  i ->
                      radius
                          * (i == 0
                              ? r * Math.cos(angle)
                              : i == 1
                                  ? r * Math.sin(angle)
                                  : 0.5 * r * Math.cos(angle) + spread * random.nextGaussian()));
            }));
  }

  /** A Dirichlet with few counts, for amounts that may not exceed a total. No bound is declared. */
  private static Model simplex(int d, double total) {
    double[] shapes = fill(d + 1, i -> i == d ? 1 : 1 + i % 3);
    double all = sum(d + 1, i -> shapes[i]);
    Density density =
        new Density(
                x ->
                    Arrays.stream(x).sum() < total && Arrays.stream(x).allMatch(v -> v > 0)
                        ? sum(d, i -> (shapes[i] - 1) * Math.log(x[i]))
                        : Double.NEGATIVE_INFINITY)
            .vector("amount", d, total / (2 * d));
    return new Model(
        "simplex-" + d,
        density,
        () ->
            new Answer(
                fill(d, i -> total * shapes[i] / all),
                fill(d, i -> total * Math.sqrt(shapes[i] * (all - shapes[i]) / (all + 1)) / all)));
  }
}
