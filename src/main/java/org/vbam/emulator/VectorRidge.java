package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.map.States;
import org.vbam.parallel.Deadline;

/**
 * A regression of many outputs: a linear trend and a {@link KernelRidge} for each of their leading
 * components.
 *
 * @param ridge its coefficients are those of each component in turn
 * @param linear for each component, what multiplies a point's {@link KernelRidge#columns column}
 * @param components each as outputs, one after another
 * @param error the typical length of its leave-one-out errors, in sds
 */
@SuppressWarnings("ArrayRecordComponent")
record VectorRidge(
    KernelRidge ridge, double[] linear, double[] components, double[] mean, double error) {
  /** Components are added until no point is missed by more than this many of the noise's sds. */
  private static final double NEGLIGIBLE = 0.003;

  /** There are at most so many more than there are inputs. */
  private static final int MOST_EXTRA = 64;

  /**
   * Fits the outputs at some points.
   *
   * @param whitening the rows that turn points, as they will be asked for, into these
   * @param sds what each output's errors are measured in
   */
  static VectorRidge fit(
      double[][] points,
      double[][] whitening,
      double[][] outputs,
      double[] sds,
      double[] weights,
      LinearAlgebraBackend backend) {
    int d = whitening.length;
    double[] mean = new double[sds.length];
    double total = Arrays.stream(weights).sum();
    IntStream.range(0, points.length)
        .forEach(n -> States.addMultiple(weights[n] / total, outputs[n], mean));
    double[][] left = new double[points.length][sds.length];
    for (int n = 0; n < left.length; n++) {
      double[] own = outputs[n];
      Arrays.setAll(left[n], i -> (own[i] - mean[i]) / sds[i]);
    }
    // Gram–Schmidt, taking each time the point that is missed most.
    List<double[]> components = new ArrayList<>();
    List<double[]> responses = new ArrayList<>();
    while (components.size() < Math.min(sds.length, d + MOST_EXTRA)) {
      Deadline.check();
      double[] squares = new double[left.length];
      Arrays.setAll(squares, n -> weights[n] * HostMath.squaredNorm(left[n]));
      int worst =
          IntStream.range(0, left.length)
              .reduce((a, b) -> squares[b] > squares[a] ? b : a)
              .orElseThrow();
      if (!(squares[worst] > NEGLIGIBLE * NEGLIGIBLE)) {
        break;
      }
      double[] unit = States.shifted(left[worst], 0, Math.sqrt(HostMath.squaredNorm(left[worst])));
      double[] along = Arrays.stream(left).mapToDouble(row -> States.dot(row, unit)).toArray();
      IntStream.range(0, left.length).forEach(n -> States.addMultiple(-along[n], unit, left[n]));
      components.add(States.product(unit, sds));
      responses.add(along);
    }
    RidgeFit.Result fit =
        components.isEmpty()
            ? null
            : RidgeFit.ofAll(points, responses.toArray(double[][]::new), weights, backend);
    if (fit == null || fit.ridge().alpha().length == 0) {
      return new VectorRidge(KernelRidge.constant(0), new double[0], new double[0], mean, 0);
    }
    try (Matrix known = KernelRidge.upload(backend, linearPart(fit.ridge().centres(), d), d + 2);
        Matrix alpha = KernelRidge.upload(backend, fit.ridge().alpha(), known.columns());
        Matrix linear = backend.allocate(d + 2, components.size())) {
      backend.gemm(fit.linear(), known, Op.PLAIN, alpha, Op.PLAIN, 0, linear);
      return new VectorRidge(
          fit.ridge().after(whitening),
          Matrices.values(backend, linear),
          States.join(components.toArray(double[][]::new)),
          mean,
          fit.error());
    }
  }

  /** Returns the nominal operation count of one prediction. */
  double countOperations() {
    double kernelCount = (double) ridge.centres().length / (ridge.metric().length + 2);
    return kernelCount
        + mean.length
        + OperationCounts.PER_MULTIPLY_ADD
            * (ridge.centres().length + ridge.alpha().length + linear.length + components.length);
  }

  /** Returns the centres' columns as (z, 0, 0). */
  static double[] linearPart(double[] centres, int d) {
    double[] part = new double[centres.length];
    Arrays.setAll(part, at -> at % (d + 2) < d ? centres[at] / -2 : 0);
    return part;
  }

  /** Keeps a regression on a backend, for batches of up to some points. */
  final class Resident implements AutoCloseable {
    private final LinearAlgebraBackend backend;
    private final List<Matrix> fixed = new ArrayList<>();
    private final List<Matrix> batch = new ArrayList<>();

    Resident(LinearAlgebraBackend backend, int capacity) {
      this.backend = backend;
      if (components.length > 0) {
        int rows = ridge.metric().length + 2;
        int known = ridge.centres().length / rows;
        fixed.add(KernelRidge.upload(backend, ridge.centres(), rows));
        fixed.add(KernelRidge.upload(backend, ridge.alpha(), known));
        fixed.add(KernelRidge.upload(backend, linear, rows));
        fixed.add(KernelRidge.upload(backend, components, mean.length));
        IntStream.of(rows, known, components.length / mean.length, mean.length)
            .forEach(height -> batch.add(backend.allocate(height, capacity)));
      }
    }

    /** Adds its outputs at each point to the sums. A device waits once. */
    void add(double[][] points, double[][] sums) {
      double[] all = new double[mean.length * points.length];
      if (!batch.isEmpty()) {
        batch.forEach(matrix -> matrix.useColumns(points.length));
        Matrix columns = batch.get(0);
        Matrix kernel = batch.get(1);
        Matrix scores = batch.get(2);
        backend.upload(KernelRidge.columns(ridge.metric(), points, false), 0, columns);
        backend.gemm(1, fixed.get(0), Op.TRANSPOSED, columns, Op.PLAIN, 0, kernel);
        backend.reciprocals(kernel);
        backend.gemm(1, fixed.get(1), Op.TRANSPOSED, kernel, Op.PLAIN, 0, scores);
        backend.gemm(1, fixed.get(2), Op.TRANSPOSED, columns, Op.PLAIN, 1, scores);
        backend.gemm(1, fixed.get(3), Op.PLAIN, scores, Op.PLAIN, 0, batch.get(3));
        backend.download(batch.get(3), all);
      }
      for (int n = 0; n < points.length; n++) {
        for (int i = 0; i < mean.length; i++) {
          sums[n][i] += mean[i] + all[n * mean.length + i];
        }
      }
    }

    @Override
    public void close() {
      fixed.forEach(Matrix::close);
      batch.forEach(Matrix::close);
    }
  }

  double[] table() {
    return Packed.of(
        States.join(ridge.metric()),
        ridge.centres(),
        ridge.alpha(),
        linear,
        components,
        mean,
        new double[] {error});
  }

  static VectorRidge read(DoubleBuffer table) {
    double[] flat = Packed.take(table);
    int d = (int) Math.round(Math.sqrt(flat.length));
    double[][] metric = new double[d][];
    Arrays.setAll(metric, i -> Arrays.copyOfRange(flat, i * d, (i + 1) * d));
    return new VectorRidge(
        new KernelRidge(metric, Packed.take(table), Packed.take(table), 0),
        Packed.take(table),
        Packed.take(table),
        Packed.take(table),
        Packed.take(table)[0]);
  }
}
