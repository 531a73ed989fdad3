package org.vbam.filter;

import static org.vbam.linalg.LinearAlgebraBackend.Op.PLAIN;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;

/**
 * VB-AKF: a Kalman filter that also learns the covariance Σ of its measurement noise. This is
 * Algorithm 1 of Mbalawata, Särkkä, Vihola and Haario, "Adaptive Metropolis algorithm using
 * variational Bayesian adaptive Kalman filter", with the bounds check of its Algorithm 2.
 *
 * <p>An update takes C measurements after s steps; C = s = 1 is the paper's. A pass costs about 2.3
 * d³ operations where H = I. An update whose Σ breaks the bounds, or is not positive definite, is
 * refused: Σ is kept, and m and P get one Kalman update with it.
 *
 * <p>The state stays on the backend, and an update returns while a device still works. Not
 * thread-safe.
 */
public final class VariationalKalmanFilter implements AutoCloseable {
  private static final int S_FAILED = 0;
  private static final int SIGMA_FAILED = 1;
  private static final int CHANGE = 2;

  private final LinearAlgebraBackend backend;
  private final StateSpaceModel model;
  private final UpdateRule rule;
  private final Workspace space;
  private final LinearMap h;
  private final NoiseBounds bounds;
  private Prediction prediction;

  private final Matrix m;
  private final Matrix p;
  private Matrix sigma;
  private Matrix factor;

  /** ν − d − 1. */
  private double weight;

  private long refusals;
  private boolean pending;
  private double count;
  private @Nullable Measurements single;

  private final Matrix mPredicted;
  private final Matrix pPredicted;
  private final Matrix hph;
  private final Matrix innovation;
  private final Matrix s;
  private final Matrix g;
  private final Matrix residual;
  private final Matrix fixedPart;
  private Matrix newSigma;
  private Matrix spare;
  private final Matrix status;
  private final double[] results = new double[3];

  /** Makes a filter on a backend, which the caller closes after the filter. */
  public VariationalKalmanFilter(
      LinearAlgebraBackend backend, StateSpaceModel model, FilterState start, UpdateRule rule) {
    int n = model.stateSize();
    int d = model.measurementSize();
    this.backend = backend;
    this.model = model;
    this.rule = rule;
    space = new Workspace(backend);
    h = LinearMap.of(space, model.h);
    prediction = new Prediction(backend, model, 1);
    m = space.zeros(n, 1);
    p = space.zeros(n, n);
    sigma = space.zeros(d, d);
    factor = space.zeros(d, d);
    mPredicted = space.zeros(n, 1);
    pPredicted = space.zeros(n, n);
    hph = space.zeros(d, d);
    innovation = space.zeros(d, 1);
    s = space.zeros(d, d);
    g = space.zeros(n, d);
    residual = space.zeros(d, 1);
    fixedPart = space.zeros(d, d);
    newSigma = space.zeros(d, d);
    spare = space.zeros(d, d);
    status = space.zeros(results.length, 1);
    bounds = new NoiseBounds(space, rule, s);
    try {
      reset(start);
    } catch (InvalidInputException e) {
      close();
      throw e;
    }
  }

  /** Predicts one step and takes in one measurement. */
  public void update(double[] y) {
    int d = model.measurementSize();
    if (single == null) {
      single = new Measurements(backend, d, 1);
    }
    single.load(
        MatrixChecks.matrix("A measurement", new double[][] {y}, 1, d)[0], new double[] {1}, 1);
    update(single, 1);
  }

  /** Predicts some steps and takes in a block of measurements, one in each row. */
  public void update(double[][] ys, int steps) {
    int d = model.measurementSize();
    double[][] rows = MatrixChecks.matrix("The block", ys, Math.max(1, ys.length), d);
    double[] once = new double[rows.length];
    Arrays.fill(once, 1);
    try (Measurements y = new Measurements(backend, d, rows.length)) {
      y.load(Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray(), once, rows.length);
      update(y, steps);
      settle();
    }
  }

  /** As above, for a block that is summarised already. Allocates only if the steps change. */
  public void update(Measurements y, int steps) {
    settle();
    useSteps(steps);
    count = y.count;

    assign(prediction.a.times(m, mPredicted), mPredicted);
    prediction.covariance(p, pPredicted);
    assign(prediction.b.sandwich(sigma, newSigma), newSigma);
    double newWeight = prediction.rho * weight + count;

    // Σᵢ (yᵢ − Hm)(yᵢ − Hm)ᵀ = scatter + C (ȳ − Hm)(ȳ − Hm)ᵀ, so the passes need only the last
    // term.
    backend.combine(weight / newWeight, newSigma, 1 / newWeight, y.scatter, fixedPart);
    backend.combine(1, y.mean, -1, h.times(mPredicted, residual), innovation);
    double change = 0;
    for (int pass = 1; pass <= rule.passes(); pass++) {
      kalmanUpdate(newSigma);
      backend.combine(1, y.mean, -1, h.times(m, residual), residual);
      backend.combine(1, fixedPart, count / newWeight, h.sandwich(p, hph), spare);
      backend.syrk(count / newWeight, residual, PLAIN, 1, spare);
      Matrix previous = newSigma;
      newSigma = spare;
      spare = previous;
      if (rule.tolerance() > 0 && pass < rule.passes()) {
        double lastChange = change;
        backend.diagonalChange(newSigma, previous, status, CHANGE);
        backend.download(status, results);
        change = results[CHANGE];
        // The passes contract linearly, so the next change would be about change² / lastChange.
        // That of m would be larger by the weight that damps it in Σ.
        if (change * change * newWeight <= rule.tolerance() * lastChange * count) {
          break;
        }
      }
    }

    backend.mirrorLower(newSigma);
    backend.copy(newSigma, spare);
    backend.cholesky(spare, status, SIGMA_FAILED);
    backend.startDownload(status, results, 0);
    bounds.start(newSigma, prediction.noiseFloor(bounds.floor) * weight / newWeight);
    weight = newWeight;
    pending = true;
  }

  /**
   * Sets m and P from their predictions. With S = H P⁻ Hᵀ + Σ/C = L Lᵀ and G = P⁻ Hᵀ L⁻ᵀ, the gain
   * is K = G L⁻¹ and K S Kᵀ = G Gᵀ, so nothing is inverted.
   */
  private void kalmanUpdate(Matrix noise) {
    backend.combine(1, h.sandwich(pPredicted, hph), 1 / count, noise, s);
    backend.cholesky(s, status, S_FAILED);
    assign(h.transposedAfter(pPredicted, g), g);
    backend.trsmRight(s, g);
    backend.copy(innovation, residual);
    backend.trsm(s, residual);
    backend.copy(mPredicted, m);
    backend.gemm(1, g, PLAIN, residual, PLAIN, 1, m);
    backend.copy(pPredicted, p);
    backend.syrk(-1, g, PLAIN, 1, p);
    backend.mirrorLower(p);
  }

  /** Waits for the last update, and takes or refuses its Σ. */
  private void settle() {
    if (!pending) {
      return;
    }
    pending = false;
    backend.await();
    if (results[S_FAILED] == 0 && results[SIGMA_FAILED] == 0 && bounds.admit(newSigma)) {
      Matrix oldSigma = sigma;
      Matrix oldFactor = factor;
      sigma = newSigma;
      factor = spare;
      newSigma = oldSigma;
      spare = oldFactor;
      return;
    }
    refusals++;
    kalmanUpdate(sigma);
    backend.trace(p, status, CHANGE);
    backend.download(status, results);
    if (results[S_FAILED] != 0 || !Double.isFinite(results[CHANGE])) {
      backend.copy(mPredicted, m);
      backend.copy(pPredicted, p);
    }
  }

  private void useSteps(int steps) {
    if (steps < 1) {
      throw new InvalidInputException("An update needs at least one step, but got " + steps + ".");
    }
    if (steps != prediction.steps) {
      prediction.release();
      prediction = new Prediction(backend, model, steps);
    }
  }

  private void assign(Matrix value, Matrix variable) {
    if (value != variable) {
      backend.copy(value, variable);
    }
  }

  /** Keeps a share, in (0, 1], of all that was learnt: Σ's weight shrinks and P grows alike. */
  public void forget(double share) {
    if (!(share > 0 && share <= 1)) {
      throw new InvalidInputException("The share to keep must be in (0, 1], but is " + share + ".");
    }
    settle();
    weight *= share;
    backend.combine(1 / share, p, 0, p, p);
  }

  /** Returns the resident Cholesky factor of Σ, to be read until the next update. */
  public Matrix noiseFactor() {
    settle();
    return factor;
  }

  /** Returns the resident H m, to be read until the next update. */
  public Matrix measurementMean() {
    settle();
    return h.times(m, residual);
  }

  /** Returns ν − d − 1: how many measurements Σ is worth. */
  public double weight() {
    return weight;
  }

  /** Returns how many updates were refused. */
  public long refusals() {
    settle();
    return refusals;
  }

  /** Downloads the state. */
  public FilterState state() {
    settle();
    return new FilterState(
        Matrices.values(backend, m),
        Matrices.download(backend, p),
        Matrices.download(backend, sigma),
        weight);
  }

  /** Replaces the state. */
  public void reset(FilterState state) {
    if (state.m.length != m.rows() || state.sigma.length != sigma.rows()) {
      throw new InvalidInputException(
          "The model needs m of size " + m.rows() + " and Sigma of size " + sigma.rows() + ".");
    }
    settle();
    backend.upload(Matrices.flatten(state.sigma), 0, spare);
    backend.cholesky(spare, status, SIGMA_FAILED);
    backend.download(status, results);
    if (results[SIGMA_FAILED] != 0) {
      throw new InvalidInputException("Sigma is not positive definite.");
    }
    backend.copy(spare, factor);
    backend.upload(state.m, 0, m);
    backend.upload(Matrices.flatten(state.p), 0, p);
    backend.upload(Matrices.flatten(state.sigma), 0, sigma);
    weight = state.weight;
    bounds.floor = 0;
  }

  /** Releases the filter's matrices. */
  @Override
  public void close() {
    space.release();
    prediction.release();
    if (single != null) {
      single.close();
    }
  }
}
