package org.vbam.start;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.calibration.Posterior;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.map.Approximation;
import org.vbam.map.States;

/**
 * A simulator's predictions to first order about a position, and the Kalman update that they give.
 * Beside the Jacobian it needs no run, so the noise's parameters are fitted for free.
 */
final class Linearisation {
  /** Differences of the priors and the likelihood are taken over this share of a scale. */
  private static final double STEP = 1e-3;

  /** A prior that is flat or convex here still holds a step back by this share of its precision. */
  private static final double LEAST_PRECISION = 0.05;

  /** The noise and the covariance depend on each other, and are updated in turn so many times. */
  private static final int NOISE_PASSES = 2;

  private static final double NEAR_NOISE_SDS = 3;

  /** With {@code fitsNoise}, its noise parameters are at their conditional optimum. */
  final double[] position;

  final double[] linked;

  /** Each input's derivatives of the linked predictions. */
  final double[][] jacobian;

  private final Posterior posterior;
  private final double[] widths;
  private final LinearAlgebraBackend backend;
  private final int k;

  /** The precision of the inputs and the log density's gradient, in the priors' widths. */
  private double[][] precision = new double[0][];

  private final double[] gradient;
  private double[] sds = new double[0];
  private double[] spread;

  /** NaN until {@link #getNoiseSd} has estimated an entry. */
  private final double[] noiseSds;

  private @Nullable GaussianApproximation approximation;

  Linearisation(
      Posterior posterior,
      double[] widths,
      double[] at,
      double[] linked,
      double[][] jacobian,
      boolean fitsNoise,
      LinearAlgebraBackend backend) {
    this.posterior = posterior;
    this.widths = widths;
    this.linked = linked;
    this.jacobian = jacobian;
    this.backend = backend;
    position = at.clone();
    k = posterior.inputs;
    noiseSds = new double[position.length];
    Arrays.fill(noiseSds, Double.NaN);
    gradient = new double[k];
    spread = new double[linked.length];
    // The first fit of the noise only gives the predictions' variance something to begin from.
    for (int pass = 0; pass <= NOISE_PASSES && fitsNoise && position.length > k; pass++) {
      IntStream.range(k, position.length).forEach(this::fitNoise);
      if (pass < NOISE_PASSES && !posterior.calibration.hasOwnLikelihood) {
        update();
        spread = predictionSds();
      }
    }
    update();
  }

  double logDensity() {
    return posterior.logDensity(position, linked);
  }

  /**
   * As in variational Bayes, the noise sees the predictions' own uncertainty too. Otherwise a model
   * with many parameters would fit the noise away.
   */
  private double expectedLogDensity(int coordinate, double value) {
    double[] moved = position.clone();
    moved[coordinate] = value;
    double sum = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
      double[] shifted = linked.clone();
      States.addMultiple(sign, spread, shifted);
      sum += posterior.logDensity(moved, shifted) / 2;
    }
    return sum;
  }

  /** A pattern search, which needs no derivatives and minds no bounds. */
  private void fitNoise(int i) {
    double best = expectedLogDensity(i, position[i]);
    double step = widths[i] / 2;
    for (int tries = 0; tries < 100 && Math.abs(step) > 2 * STEP * widths[i]; tries++) {
      double value = expectedLogDensity(i, position[i] + step);
      if (!(value > best)) {
        step = -step;
        value = expectedLogDensity(i, position[i] + step);
      }
      position[i] += value > best ? step : 0;
      step *= value > best ? 2 : 0.25;
      best = Math.max(best, value);
    }
  }

  private void update() {
    sds = posterior.sds(position, linked);
    double[][] scaled = new double[k][linked.length];
    for (int j = 0; j < k; j++) {
      int input = j;
      Arrays.setAll(scaled[j], i -> jacobian[input][i] * widths[input] / sds[i]);
    }
    try (Matrix rows = Matrices.upload(backend, scaled);
        Matrix square = backend.allocate(k, k)) {
      backend.syrk(1, rows, LinearAlgebraBackend.Op.PLAIN, 0, square);
      backend.mirrorLower(square);
      precision = Matrices.download(backend, square);
    }
    if (posterior.calibration.hasOwnLikelihood) {
      differenceLikelihood();
    } else {
      double[] slopes = posterior.slopes(position, linked, sds);
      Arrays.setAll(gradient, j -> widths[j] * States.dot(jacobian[j], slopes));
    }
    double middle = posterior.logPrior(position);
    for (int j = 0; j < k; j++) {
      double[] moved = position.clone();
      moved[j] += STEP * widths[j];
      double above = posterior.logPrior(moved) - middle;
      moved[j] -= 2 * STEP * widths[j];
      double below = posterior.logPrior(moved) - middle;
      boolean inside = Double.isFinite(above + below);
      gradient[j] += inside ? (above - below) / (2 * STEP) : 0;
      precision[j][j] += Math.max(LEAST_PRECISION, inside ? -(above + below) / (STEP * STEP) : 1);
    }
  }

  /** A likelihood of the user's is known only by its values. The sds give the steps. */
  private void differenceLikelihood() {
    double[] steps = new double[k];
    Arrays.setAll(steps, j -> 10 * STEP / Math.sqrt(1 + precision[j][j]));
    double middle = logDensity();
    double[][] curvature = new double[k][k];
    for (int j = 0; j < k; j++) {
      for (int i = j; i >= 0; i--) {
        double[] change = new double[linked.length];
        States.addMultiple(steps[j] * widths[j], jacobian[j], change);
        States.addMultiple(i < j ? steps[i] * widths[i] : 0, jacobian[i], change);
        double[] moved = linked.clone();
        States.addMultiple(1, change, moved);
        double above = posterior.logDensity(position, moved) - middle;
        States.addMultiple(-2, change, moved);
        double below = posterior.logDensity(position, moved) - middle;
        curvature[j][i] =
            i < j ? (-above - below - curvature[i][i] - curvature[j][j]) / 2 : -above - below;
        gradient[j] = i < j ? gradient[j] : (above - below) / (2 * steps[j]);
      }
    }
    double[][] rough = precision;
    precision = new double[k][k];
    for (int j = 0; j < k; j++) {
      for (int i = 0; i < k; i++) {
        precision[j][i] = curvature[Math.max(i, j)][Math.min(i, j)] / (steps[i] * steps[j]);
      }
    }
    // Far from the data, a heavy-tailed likelihood is convex.
    precision = gaussian(LEAST_PRECISION).isPresent() ? precision : rough;
  }

  /** Returns a Gaussian whose covariance is the precision, with this added to its diagonal. */
  private Optional<Approximation> gaussian(double damping) {
    double[][] damped = Arrays.stream(precision).map(double[]::clone).toArray(double[][]::new);
    IntStream.range(0, k).forEach(j -> damped[j][j] += damping + 1e-13 * k * damped[j][j]);
    return Approximation.gaussian(new double[k], damped, backend);
  }

  /** Returns the rows of L⁻¹, for a precision of L Lᵀ: directions of one sd, in widths. */
  private double[][] directions(double damping) {
    Optional<Approximation> factored = gaussian(damping);
    if (factored.isEmpty()) {
      return Matrices.identity(k, STEP);
    }
    try (Matrix factor = Matrices.upload(backend, factored.get().factor());
        Matrix inverse = Matrices.upload(backend, Matrices.identity(k, 1))) {
      backend.trsm(factor, inverse);
      return Matrices.download(backend, inverse);
    }
  }

  private double[] predictionSds() {
    double[][] directions = directions(0);
    Arrays.setAll(directions, j -> States.product(directions[j], widths));
    try (Matrix left = Matrices.upload(backend, directions);
        Matrix right = Matrices.upload(backend, jacobian);
        Matrix changes = backend.allocate(k, linked.length);
        Matrix squares = backend.allocate(1, linked.length)) {
      backend.gemm(
          1, left, LinearAlgebraBackend.Op.PLAIN, right, LinearAlgebraBackend.Op.PLAIN, 0, changes);
      backend.columnSquaredNorms(changes, squares);
      return Arrays.stream(Matrices.values(backend, squares)).map(Math::sqrt).toArray();
    }
  }

  /** Returns the update's step in widths, held back as Levenberg and Marquardt do. */
  double[] step(double damping) {
    double[] step = new double[k];
    for (double[] direction : directions(damping)) {
      States.addMultiple(States.dot(direction, gradient), direction, step);
    }
    return step;
  }

  /** Returns by how much the whole step would raise the log density. */
  double promise() {
    return States.dot(step(0), gradient) / 2;
  }

  /** Returns a damping under which each input moves by about a width at most. */
  double firstDamping() {
    return Math.sqrt(HostMath.squaredNorm(gradient) / k) / 30;
  }

  /** Returns an input's sd given the others. */
  double scale(int input) {
    return widths[input] / Math.sqrt(precision[input][input]);
  }

  /** Returns the square of how many sds away another position's inputs lie. */
  double distance2(double[] other) {
    double[] way = new double[k];
    Arrays.setAll(way, j -> (other[j] - position[j]) / widths[j]);
    return IntStream.range(0, k).mapToDouble(j -> way[j] * States.dot(precision[j], way)).sum();
  }

  /** Says whether a position is within a few sds, in the inputs and in each noise parameter. */
  boolean isNear(double[] other) {
    return distance2(other) < k + 4
        && IntStream.range(k, other.length)
            .allMatch(j -> Math.abs(other[j] - position[j]) < NEAR_NOISE_SDS * getNoiseSd(j));
  }

  /** Returns the conditional sd of noise coordinate {@code j}, from the curvature. */
  private double getNoiseSd(int j) {
    if (!Double.isNaN(noiseSds[j])) {
      return noiseSds[j];
    }
    double h = 10 * STEP * widths[j];
    double fall =
        2 * expectedLogDensity(j, position[j])
            - expectedLogDensity(j, position[j] + h)
            - expectedLogDensity(j, position[j] - h);
    double sd = fall > 0 ? Math.min(h / Math.sqrt(fall), 2 * widths[j]) : widths[j];
    noiseSds[j] = sd > 0 ? sd : h;
    return noiseSds[j];
  }

  double[] predict(double[] other) {
    double[] predicted = linked.clone();
    IntStream.range(0, k)
        .forEach(j -> States.addMultiple(other[j] - position[j], jacobian[j], predicted));
    return predicted;
  }

  /** Says whether it predicts another run to within a hundredth of the change. */
  boolean explains(double[] other, double[] otherLinked) {
    double[] predicted = predict(other);
    double error = 0;
    double change = 0;
    for (int i = 0; i < sds.length; i++) {
      error += Math.pow((predicted[i] - otherLinked[i]) / sds[i], 2);
      change += Math.pow((linked[i] - otherLinked[i]) / sds[i], 2);
    }
    return error < 1e-4 * change;
  }

  GaussianApproximation approximation() {
    approximation = approximation == null ? computeApproximation() : approximation;
    return approximation;
  }

  private GaussianApproximation computeApproximation() {
    int d = position.length;
    double[][] directions = new double[d][d];
    double[][] own = directions(0);
    double logVolume = 0;
    for (int j = 0; j < d; j++) {
      if (j < k) {
        directions[j] = Arrays.copyOf(States.product(own[j], widths), d);
      } else {
        directions[j][j] = getNoiseSd(j);
      }
      logVolume += Math.log(directions[j][j]);
    }
    return new GaussianApproximation(
            new EvaluatedPoint(position, logDensity()),
            new WhiteningBasis(directions, logVolume),
            0)
        .weighed();
  }
}
