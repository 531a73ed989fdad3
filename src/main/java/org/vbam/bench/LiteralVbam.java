package org.vbam.bench;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.CholeskyDecomposition_F64;
import org.vbam.Target;
import org.vbam.core.SamplingException;

/**
 * The baseline of a reader who types in the paper: its Algorithms 1 and 2 in EJML, formula by
 * formula, with an explicit inverse in each of five passes. A step costs about 40 d³ operations.
 *
 * <p>The model is that of the paper's sampling examples: A = H = B = I, Q = qI and ρ = 1. Products
 * with those identities are not made, since they would only flatter whatever is compared with this.
 */
final class LiteralVbam {
  private static final int PASSES = 5;
  private static final double TARGET_ACCEPTANCE = 0.234;

  /** The paper's symbols that differ between its examples. */
  record Constants(double q, double mu1, double mu2, double k0, double tau, double delta) {
    /** The defaults of {@code --method vbam}. */
    static final Constants USUAL = new Constants(1e-9, 1e-100, 1e100, 1000, 0.99, 1e-50);
  }

  DMatrixRMaj m;
  DMatrixRMaj p;
  DMatrixRMaj sigma;
  double nu;
  DMatrixRMaj theta;
  double lambda;

  private final int d;
  private final Constants constants;
  private final ToDoubleFunction<double[]> target;
  private double logDensity;
  private long k;

  LiteralVbam(ToDoubleFunction<double[]> target, double[] theta0, Constants constants) {
    this.target = target;
    this.constants = constants;
    d = theta0.length;
    m = new DMatrixRMaj(d, 1);
    p = CommonOps_DDRM.identity(d);
    sigma = CommonOps_DDRM.identity(d);
    nu = d + 2;
    theta = new DMatrixRMaj(theta0);
    lambda = 2.38 * 2.38 / d;
    logDensity = target.applyAsDouble(theta0.clone());
  }

  static TimedWork trial(Target target) {
    return new TimedWork(
        1,
        steps -> {
          LiteralVbam chain =
              new LiteralVbam(target::logDensity, target.initialPoint(), Constants.USUAL);
          SplittableRandom random = new SplittableRandom(1);
          double[] z = new double[target.dimension()];
          long began = System.nanoTime();
          for (long step = 0; step < steps; step++) {
            Arrays.setAll(z, i -> random.nextGaussian());
            chain.step(z, random.nextDouble());
          }
          return Rounds.secondsSince(began);
        });
  }

  /** Algorithm 2: one step, from standard normal z and uniform u. */
  void step(double[] z, double u) {
    k++;
    CholeskyDecomposition_F64<DMatrixRMaj> cholesky = DecompositionFactory_DDRM.chol(d, true);
    if (!cholesky.decompose(sigma.copy())) {
      throw new SamplingException("The literal transcription lost a positive definite Sigma.");
    }
    DMatrixRMaj jump = times(cholesky.getT(null), new DMatrixRMaj(z));
    DMatrixRMaj candidate = sum(1, theta, Math.sqrt(lambda), jump);
    double proposed = target.applyAsDouble(candidate.data.clone());
    double alpha = Math.exp(Math.min(0, proposed - logDensity));
    if (u < alpha) {
      theta = candidate;
      logDensity = proposed;
    }
    filter(theta);
    double gain = constants.k0 / Math.max(constants.k0, Math.pow((double) k, constants.tau));
    lambda *= Math.exp(gain * (alpha - TARGET_ACCEPTANCE));
    lambda = Math.min(Math.max(lambda, constants.delta), 1 / constants.delta);
  }

  /** Algorithm 1, with the check of Σ's bounds from Algorithm 2. */
  void filter(DMatrixRMaj y) {
    DMatrixRMaj identity = CommonOps_DDRM.identity(d);
    DMatrixRMaj mPredicted = m;
    DMatrixRMaj pPredicted = sum(1, p, constants.q, identity);
    DMatrixRMaj sigmaPredicted = sigma;
    double nuBefore = nu;

    nu += 1;
    double weight = nu - d - 1;
    for (int j = 1; j <= PASSES; j++) {
      kalmanUpdate(mPredicted, pPredicted, y);
      DMatrixRMaj residual = sum(1, y, -1, m);
      DMatrixRMaj news = sum(1, p, 1, times(residual, transposed(residual)));
      sigma = sum((nuBefore - d - 1) / weight, sigmaPredicted, 1 / weight, news);
    }

    if (!isPositiveDefinite(sum(1, sigma, -constants.mu1, identity))
        || !isPositiveDefinite(sum(constants.mu2, identity, -1, sigma))) {
      sigma = sigmaPredicted;
      kalmanUpdate(mPredicted, pPredicted, y);
    }
  }

  private void kalmanUpdate(DMatrixRMaj mPredicted, DMatrixRMaj pPredicted, DMatrixRMaj y) {
    DMatrixRMaj s = sum(1, pPredicted, 1, sigma);
    DMatrixRMaj inverse = new DMatrixRMaj(d, d);
    CommonOps_DDRM.invert(s, inverse);
    DMatrixRMaj gain = times(pPredicted, inverse);
    m = sum(1, mPredicted, 1, times(gain, sum(1, y, -1, mPredicted)));
    p = sum(1, pPredicted, -1, times(times(gain, s), transposed(gain)));
  }

  private boolean isPositiveDefinite(DMatrixRMaj a) {
    return DecompositionFactory_DDRM.chol(d, true).decompose(a);
  }

  private static DMatrixRMaj times(DMatrixRMaj a, DMatrixRMaj b) {
    return CommonOps_DDRM.mult(a, b, null);
  }

  private static DMatrixRMaj transposed(DMatrixRMaj a) {
    return CommonOps_DDRM.transpose(a, null);
  }

  private static DMatrixRMaj sum(double alpha, DMatrixRMaj a, double beta, DMatrixRMaj b) {
    return CommonOps_DDRM.add(alpha, a, beta, b, null);
  }
}
