package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.map.States;

/**
 * A fitted kernel ridge regression: offset + Σ αᵢ / (1 + |M w − M wᵢ|²).
 *
 * <p>That is the Cauchy kernel. It mixes Gaussian kernels of all widths, and costs one division.
 * Its denominators for many points are one matrix product.
 *
 * @param metric M, by rows
 * @param centres the {@link #columns} of the training points
 */
@SuppressWarnings("ArrayRecordComponent")
record KernelRidge(double[][] metric, double[] centres, double[] alpha, double offset) {
  /** Points are predicted in batches whose kernel matrix fits in the cache. */
  private static final int BATCH = 128;

  static KernelRidge constant(double value) {
    return new KernelRidge(new double[0][], new double[0], new double[0], value);
  }

  /**
   * Returns a column for each point, with z = M w: (z, 1, |z|²), or for a centre (−2z, 1 + |z|²,
   * 1). The product of the two is the kernel's denominator.
   */
  static double[] columns(double[][] metric, double[][] points, boolean asCentres) {
    int d = metric.length;
    double[] columns = new double[(d + 2) * points.length];
    for (int n = 0, at = 0; n < points.length; n++, at += d + 2) {
      double square = 0;
      for (int i = 0; i < d; i++) {
        double z = HostMath.dot(metric[i], 0, points[n], 0, d);
        columns[at + i] = asCentres ? -2 * z : z;
        square += z * z;
      }
      columns[at + d] = asCentres ? 1 + square : 1;
      columns[at + d + 1] = asCentres ? 1 : square;
    }
    return columns;
  }

  static Matrix upload(LinearAlgebraBackend backend, double[] values, int rows) {
    Matrix matrix = backend.allocate(rows, values.length / rows);
    backend.upload(values, 0, matrix);
    return matrix;
  }

  /** A device waits once, however many points there are. */
  double[] predict(double[][] points, LinearAlgebraBackend backend) {
    double[] values = new double[points.length];
    if (alpha.length > 0 && points.length > 0) {
      int rows = metric.length + 2;
      int width = Math.min(BATCH, points.length);
      double[] all = columns(metric, points, false);
      try (Matrix known = upload(backend, centres, rows);
          Matrix weights = Matrices.upload(backend, alpha);
          Matrix batch = backend.allocate(rows, width);
          Matrix kernel = backend.allocate(alpha.length, width);
          Matrix sums = backend.allocate(1, width)) {
        for (int first = 0; first < points.length; first += width) {
          int count = Math.min(width, points.length - first);
          batch.useColumns(count);
          kernel.useColumns(count);
          sums.useColumns(count);
          backend.upload(all, first * rows, batch);
          backend.gemm(1, known, Op.TRANSPOSED, batch, Op.PLAIN, 0, kernel);
          backend.reciprocals(kernel);
          backend.gemm(1, weights, Op.TRANSPOSED, kernel, Op.PLAIN, 0, sums);
          backend.startDownload(sums, values, first);
        }
        backend.await();
      }
    }
    return States.shifted(values, -offset, 1);
  }

  /** Returns it for points of which these rows give its own. */
  KernelRidge after(double[][] rows) {
    double[][] both = new double[metric.length][metric.length];
    for (int i = 0; i < metric.length; i++) {
      for (int j = 0; j < metric.length; j++) {
        States.addMultiple(metric[i][j], rows[j], both[i]);
      }
    }
    return new KernelRidge(both, centres, alpha, offset);
  }

  /** Returns the gradient at a point. */
  double[] gradient(double[] point) {
    int d = metric.length;
    double[] column = columns(metric, new double[][] {point}, false);
    double[] inMetric = new double[d];
    for (int n = 0, at = 0; n < alpha.length; n++, at += d + 2) {
      double kernel = 1 / HostMath.dot(centres, at, column, 0, d + 2);
      for (int i = 0; i < d; i++) {
        inMetric[i] -= alpha[n] * kernel * kernel * (2 * column[i] + centres[at + i]);
      }
    }
    double[] gradient = new double[d];
    for (int i = 0; i < d; i++) {
      States.addMultiple(inMetric[i], metric[i], gradient);
    }
    return gradient;
  }

  double[] table() {
    return States.join(
        new double[] {offset, metric.length, alpha.length}, States.join(metric), centres, alpha);
  }

  static KernelRidge read(DoubleBuffer table) {
    double offset = table.get();
    int d = (int) table.get();
    int count = (int) table.get();
    KernelRidge ridge =
        new KernelRidge(new double[d][d], new double[(d + 2) * count], new double[count], offset);
    Arrays.stream(ridge.metric).forEach(table::get);
    table.get(ridge.centres).get(ridge.alpha);
    return ridge;
  }
}
