package org.vbam.linalg;

import static org.junit.jupiter.api.Assertions.fail;

import java.util.SplittableRandom;
import org.vbam.linalg.LinearAlgebraBackend.Op;

/** Textbook loops over arrays of rows: the expected values of the backend contract. */
public final class Plain {
  public interface Entry {
    double at(int i, int j);
  }

  private Plain() {}

  public static double[][] matrix(int rows, int columns, Entry entry) {
    double[][] a = new double[rows][columns];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        a[i][j] = entry.at(i, j);
      }
    }
    return a;
  }

  static double[][] random(int rows, int columns, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return matrix(rows, columns, (i, j) -> random.nextDouble(-1, 1));
  }

  /** Returns a well-conditioned lower triangle with a positive diagonal. */
  static double[][] lower(int n, long seed) {
    double[][] r = random(n, n, seed);
    return matrix(n, n, (i, j) -> i < j ? 0 : i == j ? 2 + r[i][j] : r[i][j] / Math.sqrt(n));
  }

  static double[][] withUpper(double[][] a, double value) {
    return matrix(a.length, a.length, (i, j) -> i < j ? value : a[i][j]);
  }

  static double[][] apply(Op op, double[][] a) {
    return op == Op.PLAIN ? a : matrix(a[0].length, a.length, (i, j) -> a[j][i]);
  }

  static double[][] sum(double alpha, double[][] a, double beta, double[][] b) {
    return matrix(a.length, a[0].length, (i, j) -> alpha * a[i][j] + beta * b[i][j]);
  }

  static double[][] product(double[][] a, double[][] b) {
    double[][] c = new double[a.length][b[0].length];
    for (int i = 0; i < a.length; i++) {
      for (int k = 0; k < b.length; k++) {
        for (int j = 0; j < b[0].length; j++) {
          c[i][j] += a[i][k] * b[k][j];
        }
      }
    }
    return c;
  }

  static double[][] columnSums(double[][] a, Entry term) {
    double[][] sums = new double[1][a[0].length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a[0].length; j++) {
        sums[0][j] += term.at(i, j);
      }
    }
    return sums;
  }

  public static void assertClose(double[][] actual, double[][] expected) {
    assertClose(actual, expected, 1e-12);
  }

  /** Compares to a share of the largest expected entry. NaN matches nothing. */
  public static void assertClose(double[][] actual, double[][] expected, double share) {
    if (actual.length != expected.length || actual[0].length != expected[0].length) {
      fail("The shapes differ.");
    }
    double largest = 0;
    for (double[] row : expected) {
      for (double value : row) {
        largest = Math.max(largest, Math.abs(value));
      }
    }
    for (int i = 0; i < expected.length; i++) {
      for (int j = 0; j < expected[0].length; j++) {
        if (!(Math.abs(actual[i][j] - expected[i][j]) <= share * largest)) {
          fail("Entry (" + i + ", " + j + ") is " + actual[i][j] + ", not " + expected[i][j]);
        }
      }
    }
  }
}
