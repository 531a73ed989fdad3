package org.vbam.diagnostics;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;

/** The mean and covariance of the parameters, over the draws of all chains. */
public final class Moments {
  /** The draws in one {@code syrk}: enough for its full speed, and little memory. */
  private static final int STRETCH = 256;

  private Moments() {}

  /** Returns the parameters' means, which are NaN if there are no draws. */
  public static double[] mean(Draws draws) {
    Draws unwrapped = draws.unwrapped();
    return Arrays.stream(parameters(draws)).mapToDouble(q -> mean(unwrapped, q)).toArray();
  }

  private static double mean(Draws draws, int quantity) {
    if (draws.length() == 0) {
      return Double.NaN;
    }
    double[] means = new double[draws.chains()];
    for (int c = 0; c < means.length; c++) {
      means[c] = centre(draws.read(c, quantity, 1), 0, draws.length());
    }
    return centre(means, 0, means.length);
  }

  /**
   * Returns the parameters' covariance with divisor n − 1, which is NaN for fewer than two draws.
   * It takes O(n d²) time and O(d²) memory.
   */
  public static double[][] covariance(Draws given) {
    Draws draws = given.unwrapped();
    int[] parameters = parameters(draws);
    int d = parameters.length;
    long total = (long) draws.chains() * draws.length();
    if (d == 0 || total < 2) {
      double[][] undefined = new double[d][d];
      Arrays.stream(undefined).forEach(row -> Arrays.fill(row, Double.NaN));
      return undefined;
    }
    double[] mean = mean(draws);
    int rows = Math.min(STRETCH, draws.length());
    double[] values = new double[rows * d];
    try (LinearAlgebraBackend backend = Backends.openHost()) {
      Matrix stretch = backend.allocate(rows, d);
      Matrix sum = backend.allocate(d, d);
      for (int c = 0; c < draws.chains(); c++) {
        for (int first = 0; first < draws.length(); first += rows) {
          int count = Math.min(rows, draws.length() - first);
          for (int j = 0; j < d; j++) {
            draws.copy(c, parameters[j], first, count, values, j * rows);
            shift(values, j * rows, count, mean[j]);
            Arrays.fill(values, j * rows + count, (j + 1) * rows, 0);
          }
          backend.upload(values, 0, stretch);
          backend.syrk(1.0 / (total - 1), stretch, Op.TRANSPOSED, 1, sum);
        }
      }
      backend.mirrorLower(sum);
      return Matrices.download(backend, sum);
    }
  }

  static int[] parameters(Draws draws) {
    return IntStream.range(0, draws.names().size()).filter(draws::isParameter).toArray();
  }

  /**
   * Subtracts a stretch's mean from it and returns the mean. Summing distances from the first value
   * keeps the digits of a narrow spread far from zero, and makes a constant exactly zero.
   */
  static double centre(double[] values, int from, int count) {
    double origin = values[from];
    double sum = 0;
    for (int i = from; i < from + count; i++) {
      values[i] -= origin;
      sum += values[i];
    }
    shift(values, from, count, sum / count);
    return origin + sum / count;
  }

  private static void shift(double[] values, int from, int count, double origin) {
    for (int i = from; i < from + count; i++) {
      values[i] -= origin;
    }
  }

  /** Divides by a power of two, so that squares stay in range, and returns that power. */
  static double rescale(double[] values) {
    int exponent = Math.getExponent(largestMagnitude(values));
    double factor = Math.scalb(1.0, -exponent);
    for (int i = 0; i < values.length; i++) {
      values[i] *= factor;
    }
    return Math.scalb(1.0, exponent);
  }

  /** Returns NaN if any value is. */
  static double largestMagnitude(double[] values) {
    // Without their signs, doubles are ordered as their bits are, and NaN comes last.
    long largest = 0;
    for (double value : values) {
      largest = Math.max(largest, Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
    }
    return Double.longBitsToDouble(largest);
  }
}
