package org.vbam.linalg;

/** Loops over Java arrays that the host backends and the chains share. Internal. */
public final class HostMath {
  /** Each factor of the product is at most 2, so this many cannot overflow. */
  private static final int FACTORS_PER_LOG = 1000;

  /** Beyond this, 1 + exp(−|a|) rounds to 1. */
  private static final double NEGLIGIBLE = 40;

  private static final ThreadLocal<double[][]> SCRATCH =
      ThreadLocal.withInitial(() -> new double[3][FACTORS_PER_LOG]);

  private HostMath() {}

  /** Returns the inner product of two stretches. */
  public static double dot(double[] a, int aFrom, double[] b, int bFrom, int length) {
    // Java may not reorder a sum, so four of them are kept to hide the latency of an addition.
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i + 3 < length; i += 4) {
      s0 += a[aFrom + i] * b[bFrom + i];
      s1 += a[aFrom + i + 1] * b[bFrom + i + 1];
      s2 += a[aFrom + i + 2] * b[bFrom + i + 2];
      s3 += a[aFrom + i + 3] * b[bFrom + i + 3];
    }
    for (; i < length; i++) {
      s0 += a[aFrom + i] * b[bFrom + i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Replaces the first values by their reciprocals. */
  public static void reciprocals(double[] a, int length) {
    for (int i = 0; i < length; i++) {
      a[i] = 1 / a[i];
    }
  }

  /** Returns the sum of squares. */
  public static double squaredNorm(double[] a) {
    return dot(a, 0, a, 0, a.length);
  }

  /**
   * Returns −Σ log(1 + exp(−aᵢ)) over a stretch, with one logarithm for many terms. Each term is
   * good to about 1e-14.
   */
  public static double logSigmoidSum(double[] a, int from, int length) {
    double[][] scratch = SCRATCH.get();
    double[] x = scratch[0];
    double[] e = scratch[1];
    double sum = 0;
    for (int start = from; start < from + length; start += FACTORS_PER_LOG) {
      int n = Math.min(from + length - start, FACTORS_PER_LOG);
      System.arraycopy(a, start, x, 0, n);
      expOfMinusAbs(x, scratch[2], e, n);
      for (int i = 0; i < n; i++) {
        x[i] = Math.min(x[i], 0);
      }
      double even = 1;
      double odd = 1;
      for (int i = 0; i + 1 < n; i += 2) {
        sum += x[i] + x[i + 1];
        even *= 1 + e[i];
        odd *= 1 + e[i + 1];
      }
      if (n % 2 == 1) {
        sum += x[n - 1];
        even *= 1 + e[n - 1];
      }
      sum -= Math.log(even * odd);
    }
    return sum;
  }

  /**
   * Sets e to exp(−|x|), as the 64th power of the (5, 5) Padé approximant at a 64th of it. Java
   * does not vectorise Math.exp, but it does these loops, as long as each stays short. The
   * approximant's error is largest where the exponential is far too small to count beside 1.
   */
  private static void expOfMinusAbs(double[] x, double[] t, double[] e, int n) {
    for (int i = 0; i < n; i++) {
      t[i] = Math.min(Math.abs(x[i]), NEGLIGIBLE) * (1.0 / 64);
    }
    for (int i = 0; i < n; i++) {
      double square = t[i] * t[i];
      double even = 30240 + square * (3360 + square * 30);
      double odd = t[i] * (15120 + square * (420 + square));
      e[i] = (even - odd) / (even + odd);
    }
    for (int i = 0; i < n; i++) {
      double second = e[i] * e[i];
      double fourth = second * second;
      double eighth = fourth * fourth;
      double sixteenth = eighth * eighth;
      double thirtySecond = sixteenth * sixteenth;
      e[i] = thirtySecond * thirtySecond;
    }
  }
}
