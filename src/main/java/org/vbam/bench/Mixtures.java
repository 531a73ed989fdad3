package org.vbam.bench;

import java.util.function.IntPredicate;
import java.util.function.ToDoubleBiFunction;

/** The targets of {@code vbam bench shapes} that have separate modes. */
public final class Mixtures {
  private Mixtures() {}

  /** Returns a mixture of two targets, with this share for the first. */
  public static Shape mixture(String name, double share, Shape first, Shape second) {
    return new Shape(
        name,
        first.dimension(),
        x ->
            logSum(
                Math.log(share) + first.logDensity(x), Math.log(1 - share) + second.logDensity(x)),
        random -> (random.nextDouble() < share ? first : second).exact().apply(random));
  }

  public static Shape ball(int d, double mean, double sd) {
    return Shapes.chain("ball", d, (x, i) -> mean, (x, i) -> sd);
  }

  public static Shape twins(int d) {
    return mixture("twins-" + d, 1.0 / 3, ball(d, -5, 1), ball(d, 5, 1)).within(10);
  }

  public static Shape narrowAndWide(int d) {
    return mixture("narrow-and-wide", 0.25, ball(d, -3, 0.4), ball(d, 2, 1)).within(10);
  }

  /** Beaujean and Caldwell's (2013). The first two parameters have two modes each. */
  public static Shape logGammas(int d) {
    IntPredicate skewed = i -> i == 0 || (i > 1 && i <= d / 2);
    ToDoubleBiFunction<Integer, Double> part =
        (i, x) -> skewed.test(i) ? Shapes.logGamma(x) : Shapes.normal(x, 0, 1);
    return new Shape(
            "log-gamma-mixture",
            d,
            x ->
                Shapes.sum(
                    0,
                    d,
                    i ->
                        i < 2
                            ? Math.log(0.5)
                                + logSum(
                                    part.applyAsDouble(i, x[i] - 10),
                                    part.applyAsDouble(i, x[i] + 10))
                            : part.applyAsDouble(i, x[i] - 10)),
            random ->
                Shapes.fill(
                    d,
                    i ->
                        (i < 2 && random.nextBoolean() ? -10 : 10)
                            + (skewed.test(i)
                                ? Math.log(random.nextExponential())
                                : random.nextGaussian())))
        .within(30);
  }

  /** The survey runs these targets on earlier releases too, so they use nothing of the engine. */
  private static double logSum(double a, double b) {
    return Math.max(a, b) + (a == b ? Math.log(2) : Math.log1p(Math.exp(-Math.abs(a - b))));
  }
}
