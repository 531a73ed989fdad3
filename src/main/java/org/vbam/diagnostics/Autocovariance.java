package org.vbam.diagnostics;

import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;
import org.vbam.linalg.HostMath;

/**
 * The mean autocovariance of centred series of one length, worked out only as far as it is asked
 * for. The first lags are inner products, O(n) each. Later ones come by FFT, a block at a time.
 */
final class Autocovariance {
  /** Up to about this lag, inner products cost less than the transforms. */
  private static final int DIRECT_LAGS = 128;

  /**
   * From 8,192 points on, JTransforms starts threads that keep the JVM alive for a minute, and its
   * switch for that is global. Transforms of two such blocks stay on the calling thread.
   */
  private static final int BLOCK = 2048;

  private static final int MAX_SEPARATE_SERIES = 64;

  private final double[] values;
  private final int series;
  private final int length;
  private double[][][] spectra = new double[0][][];
  private double[] blockOfLags = new double[0];
  private int blockHeld = -1;

  /** Many short series, time by time, so that a lag is one long inner product. */
  private double[] byTime = new double[0];

  /** Takes series that lie one after another, each with mean zero. */
  Autocovariance(double[] values, int series, int length) {
    this.values = values;
    this.series = series;
    this.length = length;
  }

  /** Returns Σ xₜ xₜ₊ₗ / length, averaged over the series. Ask for the lags in rising order. */
  double at(int lag) {
    double sum = 0;
    if (length < BLOCK / 4 && series > MAX_SEPARATE_SERIES) {
      if (byTime.length == 0) {
        byTime = transpose();
      }
      sum = HostMath.dot(byTime, 0, byTime, lag * series, (length - lag) * series);
    } else if (lag < DIRECT_LAGS) {
      for (int s = 0; s < series; s++) {
        sum += HostMath.dot(values, s * length, values, s * length + lag, length - lag);
      }
    } else {
      if (blockHeld != lag / BLOCK) {
        blockHeld = lag / BLOCK;
        blockOfLags = correlate(blockHeld);
      }
      sum = blockOfLags[lag % BLOCK];
    }
    return sum / length / series;
  }

  private double[] transpose() {
    double[] transposed = new double[series * length];
    for (int s = 0; s < series; s++) {
      for (int t = 0; t < length; t++) {
        transposed[t * series + s] = values[s * length + t];
      }
    }
    return transposed;
  }

  /** Correlates every block with the pair of blocks that begins {@code apart} blocks later. */
  private double[] correlate(int apart) {
    if (spectra.length == 0) {
      transformBlocks();
    }
    double[] sum = new double[2 * BLOCK];
    for (double[][] blocks : spectra) {
      for (int i = 0; i + apart < blocks.length; i++) {
        addProduct(blocks[i], blocks[i + apart], 1, sum);
        if (i + apart + 1 < blocks.length) {
          // A delay of half the transform's length turns the sign of the odd frequencies.
          addProduct(blocks[i], blocks[i + apart + 1], -1, sum);
        }
      }
    }
    Transform.FFT.realInverse(sum, true);
    return sum;
  }

  private void transformBlocks() {
    spectra = new double[series][(length + BLOCK - 1) / BLOCK][];
    for (int s = 0; s < series; s++) {
      for (int b = 0; b < spectra[s].length; b++) {
        int from = s * length + b * BLOCK;
        double[] block = new double[2 * BLOCK];
        System.arraycopy(values, from, block, 0, Math.min(BLOCK, length - b * BLOCK));
        Transform.FFT.realForward(block);
        spectra[s][b] = block;
      }
    }
  }

  /** Adds conj(a) · b. The first two entries are the two real frequencies, both even. */
  private static void addProduct(double[] a, double[] b, double oddSign, double[] sum) {
    sum[0] += a[0] * b[0];
    sum[1] += a[1] * b[1];
    double sign = 1;
    for (int k = 2; k < sum.length; k += 2) {
      sign *= oddSign;
      sum[k] += sign * (a[k] * b[k] + a[k + 1] * b[k + 1]);
      sum[k + 1] += sign * (a[k] * b[k + 1] - a[k + 1] * b[k]);
    }
  }

  /** Returns the autocorrelations at all lags. */
  double[] correlations() {
    double variance = at(0);
    double[] correlations = new double[length];
    Arrays.setAll(correlations, lag -> at(lag) / variance);
    return correlations;
  }

  /** Loads JTransforms only for a chain that needs it. */
  private static final class Transform {
    static final DoubleFFT_1D FFT = new DoubleFFT_1D(2L * BLOCK);
  }
}
