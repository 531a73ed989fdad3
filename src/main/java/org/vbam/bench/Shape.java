package org.vbam.bench;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.Target;
import org.vbam.diagnostics.Draws;

/**
 * A normalised density that one Gaussian does not describe, with an exact sampler.
 *
 * @param box each parameter lies between minus this and this
 * @param logEvidence the logarithm of the density's integral
 */
public record Shape(
    String name,
    int dimension,
    double box,
    ToDoubleFunction<double[]> density,
    Function<Random, double[]> exact,
    double logEvidence)
    implements Target {
  private static final double[] LEVELS = {0.025, 0.25, 0.5, 0.75, 0.975};
  private static final int EXACT_DRAWS = 100_000;

  /** A run is right if its {@link #error} is below this. */
  public static final double RIGHT = 4.5;

  public Shape(
      String name,
      int dimension,
      ToDoubleFunction<double[]> density,
      Function<Random, double[]> exact) {
    this(name, dimension, Double.POSITIVE_INFINITY, density, exact, 0);
  }

  public Shape within(double bound) {
    return new Shape(name, dimension, bound, density, exact, logEvidence);
  }

  @Override
  public double logDensity(double[] x) {
    return density.applyAsDouble(x);
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }

  @Override
  public double[] lowerBounds() {
    return Shapes.fill(dimension, i -> -box);
  }

  @Override
  public double[] upperBounds() {
    return Shapes.fill(dimension, i -> box);
  }

  /** Returns each parameter's five quantiles, from exact draws. */
  public double[][] quantiles() {
    Random random = new Random(0);
    double[][] columns = new double[dimension][EXACT_DRAWS];
    for (int n = 0; n < EXACT_DRAWS; n++) {
      double[] x = exact.apply(random);
      for (int i = 0; i < dimension; i++) {
        columns[i][n] = x[i];
      }
    }
    Arrays.stream(columns).forEach(Arrays::sort);
    return Arrays.stream(columns)
        .map(x -> Shapes.fill(LEVELS.length, k -> x[(int) (LEVELS[k] * EXACT_DRAWS)]))
        .toArray(double[][]::new);
  }

  /** Returns the worst quantile's error, in standard errors of 1,000 independent draws. */
  public static double error(Draws draws, double[][] quantiles) {
    double worst = 0;
    for (int i = 0; i < quantiles.length; i++) {
      int quantity = i + 1;
      double[] x =
          IntStream.range(0, draws.chains())
              .mapToObj(c -> draws.read(c, quantity, 1))
              .flatMapToDouble(Arrays::stream)
              .toArray();
      for (int k = 0; k < LEVELS.length; k++) {
        double limit = quantiles[i][k];
        double below = (double) Arrays.stream(x).filter(value -> value < limit).count() / x.length;
        worst =
            Math.max(
                worst, Math.abs(below - LEVELS[k]) / Math.sqrt(LEVELS[k] * (1 - LEVELS[k]) / 1000));
      }
    }
    return worst;
  }
}
