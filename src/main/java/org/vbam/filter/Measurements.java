package org.vbam.filter;

import static org.vbam.linalg.LinearAlgebraBackend.Op.PLAIN;
import static org.vbam.linalg.LinearAlgebraBackend.Op.TRANSPOSED;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;

/** All that an update needs of a block of measurements: their count, mean and scatter. */
public final class Measurements implements AutoCloseable {
  final Matrix mean;

  /** The lower triangle of Σᵢ (yᵢ − ȳ)(yᵢ − ȳ)ᵀ. */
  final Matrix scatter;

  double count;

  private final LinearAlgebraBackend backend;
  private final Workspace space;
  private final Matrix points;
  private final Matrix repeats;
  private @Nullable Matrix ones;
  private double[] hostMean = new double[0];
  private double[] hostScatter = new double[0];

  /** Makes room for {@code capacity} distinct measurements. */
  public Measurements(LinearAlgebraBackend backend, int dimension, int capacity) {
    this.backend = backend;
    space = new Workspace(backend);
    mean = space.zeros(dimension, 1);
    scatter = space.zeros(dimension, dimension);
    points = space.zeros(dimension, capacity);
    repeats = space.zeros(1, capacity);
  }

  /**
   * Summarises a block.
   *
   * @param values the distinct measurements, one after another
   * @param weights how often each occurs
   */
  public void load(double[] values, double[] weights, int distinct) {
    upload(values, weights, distinct);
    formMean(points, repeats);
    formScatter(points, repeats);
  }

  /** Summarises measurements that are on the backend, one in each column, and overwrites them. */
  public void load(Matrix values) {
    formMean(values, onceEach(values));
    formScatter(values, onceEach(values));
  }

  /**
   * Summarises a block that is spread over processes, each of which calls this with its part.
   *
   * @param sum replaces each value by its sum over the processes
   */
  public void loadPart(double[] values, double[] weights, int distinct, Consumer<double[]> sum) {
    upload(values, weights, distinct);
    pool(points, repeats, sum);
  }

  /** As {@link #load(Matrix)}, for one process's part of a block. */
  public void loadPart(Matrix values, Consumer<double[]> sum) {
    pool(values, onceEach(values), sum);
  }

  /** Takes in the summary of another part of the block, and overwrites that one's mean. */
  public void add(Measurements other) {
    double all = count + other.count;
    backend.combine(1, other.mean, -1, mean, other.mean);
    backend.combine(1, scatter, 1, other.scatter, scatter);
    backend.syrk(count * other.count / all, other.mean, PLAIN, 1, scatter);
    backend.combine(1, mean, other.count / all, other.mean, mean);
    count = all;
  }

  private Matrix onceEach(Matrix values) {
    count = values.columns();
    if (ones == null || ones.columns() != values.columns()) {
      double[][] row = {new double[values.columns()]};
      Arrays.fill(row[0], 1);
      ones = space.of(row);
    }
    return ones;
  }

  private void pool(Matrix values, Matrix weights, Consumer<double[]> sum) {
    int d = mean.rows();
    if (hostMean.length == 0) {
      hostMean = new double[d + 1];
      hostScatter = new double[d * d];
    }
    formMean(values, weights);
    backend.download(mean, hostMean);
    for (int i = 0; i < d; i++) {
      hostMean[i] *= count;
    }
    hostMean[d] = count;
    sum.accept(hostMean);
    count = hostMean[d];
    for (int i = 0; i < d; i++) {
      hostMean[i] /= count;
    }
    backend.upload(hostMean, 0, mean);
    formScatter(values, weights);
    backend.download(scatter, hostScatter);
    sum.accept(hostScatter);
    backend.upload(hostScatter, 0, scatter);
  }

  private void upload(double[] values, double[] weights, int distinct) {
    points.useColumns(distinct);
    repeats.useColumns(distinct);
    backend.upload(values, 0, points);
    backend.upload(weights, 0, repeats);
    count = 0;
    for (int i = 0; i < distinct; i++) {
      count += weights[i];
    }
  }

  private void formMean(Matrix values, Matrix weights) {
    backend.gemm(1 / count, values, PLAIN, weights, TRANSPOSED, 0, mean);
  }

  private void formScatter(Matrix values, Matrix weights) {
    backend.centerAndWeigh(values, mean, weights);
    backend.syrk(1, values, PLAIN, 0, scatter);
  }

  @Override
  public void close() {
    space.release();
  }
}
