package org.vbam.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.vbam.linalg.HostMath;

/** The targets of {@code vbam bench shapes}. */
public final class Shapes {
  private static final double LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

  private Shapes() {}

  public static List<Shape> all() {
    return List.of(
        banana(20),
        funnel(10),
        funnel(30),
        pairs(20),
        skewed(100),
        EightSchools.centred(),
        rotated(banana(20), 5),
        Mixtures.twins(10),
        Mixtures.twins(50),
        Mixtures.narrowAndWide(12),
        Mixtures.logGammas(10));
  }

  public static double[] fill(int count, IntToDoubleFunction value) {
    double[] values = new double[count];
    Arrays.setAll(values, value);
    return values;
  }

  public static double sum(int from, int to, IntToDoubleFunction term) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += term.applyAsDouble(i);
    }
    return sum;
  }

  public static double normal(double x, double mean, double sd) {
    double z = (x - mean) / sd;
    return -z * z / 2 - Math.log(sd) - LOG_ROOT_TWO_PI;
  }

  /** The density of the logarithm of an exponential variable. */
  public static double logGamma(double x) {
    return x - Math.exp(x);
  }

  /** Returns a target in which each parameter is normal, given those before it. */
  public static Shape chain(
      String name,
      int d,
      ToDoubleBiFunction<double[], Integer> mean,
      ToDoubleBiFunction<double[], Integer> sd) {
    return new Shape(
        name,
        d,
        x -> sum(0, d, i -> normal(x[i], mean.applyAsDouble(x, i), sd.applyAsDouble(x, i))),
        random -> {
          double[] x = new double[d];
          Arrays.setAll(
              x, i -> random.nextGaussian(mean.applyAsDouble(x, i), sd.applyAsDouble(x, i)));
          return x;
        });
  }

  public static Shape banana(int d) {
    return chain(
        "banana", d, (x, i) -> i == 1 ? 10 - 0.1 * x[0] * x[0] : 0, (x, i) -> i == 0 ? 10 : 1);
  }

  /** Neal's. */
  public static Shape funnel(int d) {
    return chain("funnel-" + d, d, (x, i) -> 0, (x, i) -> i == 0 ? 3 : Math.exp(x[0] / 2));
  }

  /** Rosenbrock's. */
  public static Shape pairs(int d) {
    return chain(
        "pairs",
        d,
        (x, i) -> i % 2 == 0 ? 1 : x[i - 1] * x[i - 1],
        (x, i) -> Math.sqrt(i % 2 == 0 ? 0.5 : 0.05));
  }

  public static Shape skewed(int d) {
    return new Shape(
        "log-gamma",
        d,
        x -> sum(0, d, i -> logGamma(x[i])),
        random -> fill(d, i -> Math.log(random.nextExponential())));
  }

  /** Returns a target under a random rotation. */
  public static Shape rotated(Shape shape, long seed) {
    int d = shape.dimension();
    double[][] turn = RandomMatrices_DDRM.orthogonal(d, d, new Random(seed)).get2DData();
    return new Shape(
        "rotated-" + shape.name(),
        d,
        x -> shape.logDensity(fill(d, i -> HostMath.dot(turn[i], 0, x, 0, d))),
        shape.exact().andThen(x -> fill(d, j -> sum(0, d, i -> turn[i][j] * x[i]))));
  }
}
