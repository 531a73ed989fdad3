package org.vbam.models;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;

/** Answers from exact draws, so many that their error is below {@link Quadrature#ACCURACY}. */
final class Exact {
  private static final int DRAWS = 1_000_000;
  private static final int CELLS = 20_000;

  private Exact() {}

  /** A draw that is not wanted is rejected. */
  static Supplier<Answer> draws(
      int d, Function<Random, double[]> draw, Predicate<double[]> wanted) {
    return () -> {
      Random random = new Random(1);
      double[] means = new double[d];
      double[] squares = new double[d];
      for (int n = 0; n < DRAWS; ) {
        double[] x = draw.apply(random);
        if (wanted.test(x)) {
          n++;
          for (int i = 0; i < d; i++) {
            double offset = x[i] - means[i];
            means[i] += offset / n;
            squares[i] += offset * (x[i] - means[i]);
          }
        }
      }
      return new Answer(means, Terms.fill(d, i -> Math.sqrt(squares[i] / DRAWS)));
    };
  }

  static Supplier<Answer> draws(int d, Function<Random, double[]> draw) {
    return draws(d, draw, x -> true);
  }

  /** Returns draws of a log density on an interval, from its sums over a fine grid. */
  static ToDoubleFunction<Random> line(DoubleUnaryOperator logDensity, double low, double high) {
    double width = (high - low) / CELLS;
    double[] logs = Terms.fill(CELLS, k -> logDensity.applyAsDouble(low + (k + 0.5) * width));
    ToIntFunction<Random> cell = choice(logs);
    return random -> low + (cell.applyAsInt(random) + random.nextDouble()) * width;
  }

  /** Returns draws of an index, given the logarithms of the odds. */
  static ToIntFunction<Random> choice(double[] logs) {
    double top = Arrays.stream(logs).max().orElseThrow();
    double[] sums = Terms.fill(logs.length, k -> Math.exp(logs[k] - top));
    Arrays.parallelPrefix(sums, Double::sum);
    return random -> {
      int at = Arrays.binarySearch(sums, random.nextDouble() * sums[sums.length - 1]);
      return at < 0 ? -at - 1 : at;
    };
  }

  /** Returns a gamma variable of whole shape and unit rate. */
  static double gamma(int shape, Random random) {
    return AhrensDieterMarsagliaTsangGammaSampler.of(random::nextLong, shape, 1).sample();
  }
}
