package org.vbam.start;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/**
 * The start of a density that offers its gradient. A Hessian then takes d calls and not d², and
 * BFGS climbs from it. It serves a smooth top, and leaves any other to the {@link CurvatureStart}.
 *
 * @param gradients those at positions; NaN where there is none
 */
public record GradientStart(
    Probe probe, UnaryOperator<double[][]> gradients, LinearAlgebraBackend backend, long seed) {
  private static final int MOST_HESSIANS = 8;
  private static final int STEPS = 30;

  /** A step that promises less than this is at the top. */
  private static final double SMALL_GAIN = 0.01;

  /** Gradients are differenced over this share of a scale. */
  private static final double DIFFERENCE = 1e-4;

  private static final int STREAM = -23;

  public Optional<GaussianApproximation> find(EvaluatedPoint from) {
    int d = from.x().length;
    WhiteningBasis basis =
        new WhiteningBasis(Matrices.identity(d, 1), 0)
            .stretched(Arrays.stream(from.x()).map(x -> x == 0 ? 1 : Math.abs(x) / 10).toArray());
    EvaluatedPoint point = from;
    RandomStream random = new RandomStream(seed, STREAM);
    try {
      for (int round = 0; round < MOST_HESSIANS; round++) {
        basis = whitened(point, basis);
        EvaluatedPoint top = climb(point, basis);
        if (round > 0 && top.f() < point.f() + 0.5) {
          GaussianApproximation found = GaussianApproximation.sized(probe, top, basis, random);
          return Optional.of(found).filter(own -> own.isSmooth(probe, random));
        }
        point = top;
      }
    } catch (Probe.Exhausted e) {
      // The other start knows what to make of a small budget.
    }
    return Optional.empty();
  }

  /** Returns the slopes along the basis's directions, at each position. */
  private double[][] slopes(double[][] positions, WhiteningBasis basis) {
    try (Matrix own = Matrices.upload(backend, gradients.apply(positions));
        Matrix directions = Matrices.upload(backend, basis.directions());
        Matrix slopes = backend.allocate(positions.length, directions.rows())) {
      backend.gemm(
          1,
          own,
          LinearAlgebraBackend.Op.PLAIN,
          directions,
          LinearAlgebraBackend.Op.TRANSPOSED,
          0,
          slopes);
      return Matrices.download(backend, slopes);
    }
  }

  private WhiteningBasis whitened(EvaluatedPoint point, WhiteningBasis basis) {
    int d = point.x().length;
    double[][] positions = new double[d + 1][];
    Arrays.setAll(
        positions, i -> i < d ? point.shifted(DIFFERENCE, basis.directions()[i]) : point.x());
    double[][] slopes = slopes(positions, basis);
    double[][] values = new double[d][d];
    for (int i = 0; i < d; i++) {
      for (int j = 0; j < d; j++) {
        double value =
            (slopes[d][j] - slopes[i][j] + (slopes[d][i] - slopes[j][i])) / (2 * DIFFERENCE);
        values[i][j] = Double.isFinite(value) ? value : i == j ? 1 : 0;
      }
    }
    return new Hessian(basis, values).whitened(backend);
  }

  private EvaluatedPoint climb(EvaluatedPoint from, WhiteningBasis basis) {
    int d = from.x().length;
    double[][] metric = Matrices.identity(d, 1);
    EvaluatedPoint point = from;
    double[] slope = slopes(new double[][] {point.x()}, basis)[0];
    for (int k = 0; k < STEPS; k++) {
      double[] before = slope;
      double[] step = Arrays.stream(metric).mapToDouble(row -> States.dot(row, before)).toArray();
      double promise = States.dot(step, slope);
      if (!(promise > 2 * SMALL_GAIN)) {
        break;
      }
      double[] direction = basis.combine(step);
      EvaluatedPoint higher =
          LineSearch.along(probe, point, direction, promise, Math.sqrt(HostMath.squaredNorm(step)));
      if (!(higher.f() > point.f())) {
        break;
      }
      double length =
          (States.dot(higher.x(), direction) - States.dot(point.x(), direction))
              / HostMath.squaredNorm(direction);
      point = higher;
      slope = slopes(new double[][] {point.x()}, basis)[0];
      States.addMultiple(-1, slope, before);
      Climb.updateMetric(metric, States.shifted(step, 0, 1 / length), before);
    }
    return point;
  }
}
