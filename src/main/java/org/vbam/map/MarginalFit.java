package org.vbam.map;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.vbam.parallel.Loops;

/** Finds each coordinate's skew and tails by maximum likelihood, over a grid of the two powers. */
final class MarginalFit {
  /** The powers are 0.1, 0.2 and so on; this one is 1. */
  private static final int STRAIGHT = 9;

  private static final int POWERS = 26;

  /** Both tails lighter than this would leave a chain that goes beyond them no way back. */
  static final double LIGHTEST_PAIR = 3;

  /** The width, in half ranges of the middle 68%. */
  static final double WIDTH = 1.4;

  private MarginalFit() {}

  /** Returns the layer that gives each coordinate mean 0 and variance 1. */
  static Marginals standardising(States states) {
    return new Marginals(
        Arrays.stream(states.columns())
            .map(x -> new Marginals.Shape(States.mean(x), Math.sqrt(States.variance(x)), 1, 1))
            .toList());
  }

  /** A coordinate whose shape does not pay stays straight. */
  static Marginals of(States states) {
    return fitted(states, ess -> 0.7 * Math.log(ess) / ess);
  }

  /** As {@link #of}, at a price that the luckiest of all coordinates would not pay by chance. */
  static Marginals clearest(States states) {
    return fitted(states, ess -> ForwardStep.price(ess, states.dimension()));
  }

  private static Marginals fitted(States all, DoubleUnaryOperator price) {
    States states = all.forLikelihood();
    return new Marginals(
        Loops.map(
            states.dimension(),
            4.0 * POWERS * states.count() * states.dimension(),
            i -> shape(states.columns()[i], states, price)));
  }

  private static Marginals.Shape shape(double[] x, States states, DoubleUnaryOperator price) {
    int n = x.length;
    double[] quantiles = States.ranked(x, n * 16 / 100, n / 2, n * 84 / 100);
    double centre = quantiles[1];
    double width = WIDTH * (quantiles[2] - quantiles[0]) / 2;
    // For each side: the sum of log(1 + |v|), and for each power the sums of |y| and of y².
    double[] logs = new double[2];
    double[][] sums = new double[2][POWERS];
    double[][] squares = new double[2][POWERS];
    for (double value : x) {
      int side = value < centre ? 0 : 1;
      double log = Math.log(1 + Math.abs(value - centre) / width);
      double root = Math.exp(log / 10);
      double power = 1;
      logs[side] += log;
      for (int k = 0; k < POWERS; k++) {
        power *= root;
        sums[side][k] += power - 1;
        squares[side][k] += (power - 1) * (power - 1);
      }
    }
    double[][] fits = new double[POWERS][POWERS];
    int below = STRAIGHT;
    int above = STRAIGHT;
    double best = Double.NEGATIVE_INFINITY;
    for (int b = 0; b < POWERS; b++) {
      for (int a = 0; a < POWERS && power(a) + power(b) <= LIGHTEST_PAIR; a++) {
        double mean = (sums[1][a] / power(a) - sums[0][b] / power(b)) / n;
        double square =
            (squares[1][a] / (power(a) * power(a)) + squares[0][b] / (power(b) * power(b))) / n;
        fits[b][a] =
            ((power(a) - 1) * logs[1] + (power(b) - 1) * logs[0]) / n
                - Math.log(square - mean * mean) / 2;
        if (fits[b][a] > best) {
          best = fits[b][a];
          below = b;
          above = a;
        }
      }
    }
    double gain = best - fits[STRAIGHT][STRAIGHT];
    boolean pays = gain > price.applyAsDouble(n) && gain > price.applyAsDouble(states.ess(x));
    return pays
        ? new Marginals.Shape(centre, width, power(below), power(above))
        : new Marginals.Shape(centre, width > 0 ? width : 1, 1, 1);
  }

  private static double power(int k) {
    return (k + 1) / 10.0;
  }
}
