package org.vbam.emulator;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.map.Eigenpair;
import org.vbam.map.States;
import org.vbam.parallel.Deadline;
import org.vbam.parallel.Loops;

/**
 * Fits a {@link KernelRidge}. The leave-one-out error chooses its width, its nugget, its metric,
 * and one of several responses. Or it fits them all, with a linear kernel added, and the
 * coefficients of each follow one another.
 */
final class RidgeFit implements AutoCloseable {
  /** The widths are √d times powers of 2, and the nuggets powers of 100, within these exponents. */
  private static final int NARROWEST = -2;

  private static final int WIDEST = 6;
  private static final int LEAST_NUGGET = -6;
  private static final int LARGEST_NUGGET = 1;

  /** A step of the search must leave less than this share of the error. */
  private static final double MARGIN = 0.97;

  /** An error beyond this counts ever less, so that a few wild points do not decide. */
  private static final double LARGE_ERROR = 0.5;

  /** An error that no better fit would show in the draws. */
  private static final double NEGLIGIBLE = 0.003;

  /** The search makes some twenty fits, and so has at most this many of the points. */
  private static final int MOST_TO_TUNE = 270;

  /** The linear kernel has this many times the variance of the other, at a typical point. */
  private static final double LINEAR = 10;

  private static final int MOST_METRICS = 4;

  /** About the work of a fit, for each pair of points. */
  private static final double OPERATIONS = 20;

  /** The metric comes from the gradients at so many points. */
  private static final int GRADIENTS = 100;

  /** A regression of one of the responses, and its mean leave-one-out error. */
  record Result(KernelRidge ridge, int response, double nugget, double linear, double error) {}

  private record Setting(int width, int nugget) {
    boolean isInRange() {
      return width >= NARROWEST
          && width <= WIDEST
          && nugget >= LEAST_NUGGET
          && nugget <= LARGEST_NUGGET;
    }

    List<Setting> neighbours() {
      return List.of(
          new Setting(width, nugget - 1),
          new Setting(width, nugget + 1),
          new Setting(width - 1, nugget),
          new Setting(width + 1, nugget),
          new Setting(width + 1, nugget - 1),
          new Setting(width - 1, nugget + 1));
    }
  }

  private final double[][] points;
  private final double[] weights;
  private final double[] means;
  private final LinearAlgebraBackend backend;
  private final boolean joint;
  private final int n;
  private final int d;
  private final Matrix responses;
  private final Matrix noise;
  private Setting setting = new Setting(2, -3);

  /** Takes every so many of the points. */
  private RidgeFit(
      double[][] all,
      double[][] values,
      double[] precisions,
      int stride,
      boolean joint,
      LinearAlgebraBackend backend) {
    this.joint = joint;
    this.backend = backend;
    n = (all.length - 1) / stride + 1;
    d = all[0].length;
    UnaryOperator<double[]> some =
        each ->
            IntStream.range(0, each.length)
                .filter(i -> i % stride == 0)
                .mapToDouble(i -> each[i])
                .toArray();
    points = IntStream.range(0, n).mapToObj(i -> all[i * stride]).toArray(double[][]::new);
    weights = some.apply(precisions);
    double[][] centred = Arrays.stream(values).map(some).toArray(double[][]::new);
    means = new double[centred.length];
    for (int k = 0; k < means.length; k++) {
      means[k] = joint ? 0 : States.dot(centred[k], weights) / Arrays.stream(weights).sum();
      centred[k] = States.shifted(centred[k], means[k], 1);
    }
    double[] variances = new double[n * n];
    for (int i = 0; i < n; i++) {
      variances[i * (n + 1)] = 1 / weights[i];
    }
    responses = KernelRidge.upload(backend, States.join(centred), n);
    noise = KernelRidge.upload(backend, variances, n);
  }

  /**
   * Returns the best regression. It takes O(n³) time.
   *
   * @param responses several versions of the values at the points, of which any will do
   * @param weights each point's precision, at most 1
   */
  static Result of(
      double[][] points, double[][] responses, double[] weights, LinearAlgebraBackend backend) {
    return of(points, responses, weights, false, backend);
  }

  /** Fits responses that have been centred, and whose errors add up as a vector's do. */
  static Result ofAll(
      double[][] points, double[][] responses, double[] weights, LinearAlgebraBackend backend) {
    return of(points, responses, weights, true, backend);
  }

  private static Result of(
      double[][] points,
      double[][] responses,
      double[] weights,
      boolean joint,
      LinearAlgebraBackend backend) {
    int d = points[0].length;
    int stride = (points.length - 1) / Math.max(MOST_TO_TUNE, joint ? 8 * d : 0) + 1;
    try (RidgeFit some = new RidgeFit(points, responses, weights, stride, joint, backend)) {
      // Points that only just fix the linear part cannot be left out.
      Result tuned =
          joint && points.length < 2 * d
              ? some.solve(Matrices.identity(d, 1), new Setting(3, -5))
              : some.fit();
      if ((stride == 1 && !joint)
          || (joint && points.length < 2 * d)
          || tuned.ridge().alpha().length == 0) {
        return tuned;
      }
      try (RidgeFit all = new RidgeFit(points, responses, weights, 1, joint, backend)) {
        Result whole = all.solve(tuned.ridge().metric(), tuned.nugget(), tuned.linear());
        if (joint && whole.ridge().alpha().length > 0) {
          return all.sharpened(whole);
        }
        return whole.error() < tuned.error() / MARGIN ? whole : tuned;
      }
    }
  }

  @Override
  public void close() {
    responses.close();
    noise.close();
  }

  private Result fit() {
    Result plain = search(Matrices.identity(d, 1));
    if (d == 1 || plain.error() < NEGLIGIBLE || plain.ridge().alpha().length == 0) {
      return plain;
    }
    Result turned = search(metricOf(plain.ridge()));
    return turned.error() < plain.error() ? turned : plain;
  }

  /**
   * Learns the metric again from each better fit. With many inputs, a few directions come to
   * matter.
   */
  private Result sharpened(Result first) {
    Result best = first;
    for (int pass = 0; pass < MOST_METRICS && best.error() > NEGLIGIBLE; pass++) {
      double[][] unit = metricOf(best.ridge());
      double length =
          Math.sqrt(
              Arrays.stream(unit).mapToDouble(HostMath::squaredNorm).sum()
                  * best.linear()
                  / LINEAR);
      Result next =
          solve(
              Arrays.stream(unit)
                  .map(row -> States.shifted(row, 0, length))
                  .toArray(double[][]::new),
              best.nugget(),
              best.linear());
      if (!(next.error() < MARGIN * best.error())) {
        return next.error() < best.error() ? next : best;
      }
      best = next;
    }
    return best;
  }

  /** Goes downhill on the grid of settings, from the last that was best. */
  private Result search(double[][] metric) {
    Map<Setting, Result> tried = new HashMap<>();
    Result best = tried.computeIfAbsent(setting, first -> solve(metric, first));
    for (Setting before = null; !setting.equals(before) && best.error() > NEGLIGIBLE; ) {
      before = setting;
      List<Setting> near = before.neighbours().stream().filter(Setting::isInRange).toList();
      for (Setting other : near) {
        if (!tried.containsKey(other)) {
          solveNext(near, metric, tried);
        }
        Result result = Objects.requireNonNull(tried.get(other));
        if (result.error() < MARGIN * best.error()) {
          best = result;
          setting = other;
          break;
        }
      }
    }
    return best;
  }

  /** Tries the first setting that is new, and on other threads those that may be needed next. */
  private void solveNext(List<Setting> settings, double[][] metric, Map<Setting, Result> tried) {
    List<Setting> next =
        settings.stream()
            .filter(own -> !tried.containsKey(own))
            .limit(backend.isDevice() ? 1 : Loops.width())
            .toList();
    List<Result> results =
        Loops.map(next.size(), OPERATIONS * next.size() * n * n, k -> solve(metric, next.get(k)));
    IntStream.range(0, next.size()).forEach(k -> tried.put(next.get(k), results.get(k)));
  }

  private Result solve(double[][] unit, Setting at) {
    double width = Math.sqrt(d) * Math.pow(2, at.width());
    double[][] metric =
        Arrays.stream(unit).map(row -> States.shifted(row, 0, width)).toArray(double[][]::new);
    double length = Arrays.stream(metric).mapToDouble(HostMath::squaredNorm).sum();
    return solve(metric, Math.pow(100, at.nugget()), joint ? LINEAR / length : 0);
  }

  private Result solve(double[][] metric, double nugget, double linear) {
    Deadline.check();
    double[] centres = KernelRidge.columns(metric, points, true);
    try (Matrix left = KernelRidge.upload(backend, centres, d + 2);
        Matrix right =
            KernelRidge.upload(backend, KernelRidge.columns(metric, points, false), d + 2);
        Matrix gram = backend.allocate(n, n);
        Matrix inverse = backend.allocate(n, n);
        Matrix half = backend.allocate(n, means.length);
        Matrix alphas = backend.allocate(n, means.length);
        Matrix diagonal = backend.allocate(1, n);
        Matrix status = backend.allocate(1, 1)) {
      backend.gemm(1, left, Op.TRANSPOSED, right, Op.PLAIN, 0, gram);
      backend.reciprocals(gram);
      if (joint) {
        backend.upload(VectorRidge.linearPart(centres, d), 0, left);
        backend.gemm(linear, left, Op.TRANSPOSED, left, Op.PLAIN, 1, gram);
      }
      backend.combine(1, gram, nugget, noise, gram);
      backend.cholesky(gram, status, 0);
      backend.addToDiagonal(1, inverse);
      backend.trsm(gram, inverse);
      backend.columnSquaredNorms(inverse, diagonal);
      backend.copy(responses, half);
      backend.trsm(gram, half);
      backend.gemm(1, inverse, Op.TRANSPOSED, half, Op.PLAIN, 0, alphas);
      Result best = new Result(KernelRidge.constant(means[0]), 0, nugget, linear, Double.MAX_VALUE);
      boolean factored = Matrices.values(backend, status)[0] == 0;
      double[] all = Matrices.values(backend, alphas);
      double[] precisions = Matrices.values(backend, diagonal);
      for (int k = 0; k < (joint ? 1 : means.length) && factored; k++) {
        double[] alpha = joint ? all : Arrays.copyOfRange(all, k * n, (k + 1) * n);
        double error = leaveOneOut(alpha, precisions);
        if (error < best.error()) {
          best =
              new Result(
                  new KernelRidge(metric, centres, alpha, means[k]), k, nugget, linear, error);
        }
      }
      return best;
    }
  }

  /** Leaving out point i misses it by αᵢ / (K⁻¹)ᵢᵢ. */
  private double leaveOneOut(double[] alpha, double[] precisions) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double size = 0;
      for (int at = i; at < alpha.length; at += n) {
        size += alpha[at] * alpha[at];
      }
      sum += weights[i] * Math.log1p(Math.sqrt(size) / precisions[i] / LARGE_ERROR);
    }
    return LARGE_ERROR * sum / Arrays.stream(weights).sum();
  }

  /** With signs at random, the responses' squared gradients add up on average. */
  private KernelRidge signedSum(KernelRidge ridge, int seed) {
    SplittableRandom signs = new SplittableRandom(seed);
    double[] sum = new double[n];
    for (int at = 0; at < ridge.alpha().length; at += n) {
      States.addMultiple(
          at == 0 || signs.nextBoolean() ? 1 : -1,
          Arrays.copyOfRange(ridge.alpha(), at, at + n),
          sum);
    }
    return new KernelRidge(ridge.metric(), ridge.centres(), sum, 0);
  }

  /** Returns a metric that is short in the directions in which a regression changes most. */
  private double[][] metricOf(KernelRidge ridge) {
    double least = States.median(weights);
    DMatrixRMaj gradients =
        new DMatrixRMaj(
            IntStream.range(0, n)
                .filter(i -> weights[i] >= least)
                .limit(Math.max(GRADIENTS, joint ? 8L * d : 0))
                .mapToObj(i -> signedSum(ridge, i).gradient(points[i]))
                .toArray(double[][]::new));
    DMatrixRMaj spread = CommonOps_DDRM.multTransA(gradients, gradients, null);
    double mean = CommonOps_DDRM.trace(spread) / d;
    List<Eigenpair> pairs = mean > 0 ? Eigenpair.of(spread.get2DData()) : List.of();
    // The fourth root goes half of the way, and many responses a little further, as the gradients
    // are themselves estimates.
    double power = joint ? -0.35 : -0.25;
    return pairs.isEmpty()
        ? Matrices.identity(d, 1)
        : pairs.stream()
            .map(
                pair ->
                    States.shifted(
                        pair.vector(), 0, Math.pow(Math.abs(pair.value()) / mean + 1e-6, power)))
            .toArray(double[][]::new);
  }
}
