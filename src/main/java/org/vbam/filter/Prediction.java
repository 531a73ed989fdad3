package org.vbam.filter;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;

/**
 * The model over s steps at once: Aˢ, Bˢ, ρˢ and the noise Σₖ AᵏQAᵏᵀ. They are worked out once, by
 * repeated squaring, so a prediction costs the same for any s.
 */
final class Prediction {
  final int steps;
  final LinearMap a;
  final LinearMap b;
  final double rho;

  private final Workspace space;
  private final Matrix q;

  Prediction(LinearAlgebraBackend backend, StateSpaceModel model, int steps) {
    this.steps = steps;
    space = new Workspace(backend);
    a = power(model.a);
    b = power(model.b);
    rho = Math.pow(model.rho, steps);
    q = space.of(noise(model));
  }

  /** P⁻ ← A P Aᵀ + Q. */
  void covariance(Matrix p, Matrix predicted) {
    space.backend.combine(1, a.sandwich(p, predicted), 1, q, predicted);
  }

  /** Returns a number that B Σ Bᵀ's eigenvalues exceed, given one that Σ's do. */
  double noiseFloor(double floor) {
    return b instanceof LinearMap.Scaling s ? s.factor() * s.factor() * floor : 0;
  }

  private LinearMap power(double[][] m) {
    double factor = MatrixChecks.multipleOfIdentity(m);
    return Double.isNaN(factor)
        ? LinearMap.of(space, power(new DMatrixRMaj(m), steps).get2DData())
        : new LinearMap.Scaling(space.backend, Math.pow(factor, steps));
  }

  private static DMatrixRMaj power(DMatrixRMaj m, int s) {
    if (s == 1) {
      return m;
    }
    DMatrixRMaj half = power(m, s / 2);
    DMatrixRMaj even = CommonOps_DDRM.mult(half, half, null);
    return s % 2 == 0 ? even : CommonOps_DDRM.mult(m, even, null);
  }

  private double[][] noise(StateSpaceModel model) {
    DMatrixRMaj one = new DMatrixRMaj(model.q);
    if (MatrixChecks.multipleOfIdentity(model.a) == 1) {
      CommonOps_DDRM.scale(steps, one);
      return one.get2DData();
    }
    return noise(new DMatrixRMaj(model.a), one, steps).get2DData();
  }

  private static DMatrixRMaj noise(DMatrixRMaj a, DMatrixRMaj q, int s) {
    if (s == 1) {
      return q;
    }
    DMatrixRMaj half = noise(a, q, s / 2);
    DMatrixRMaj even = propagate(power(a, s / 2), half, half);
    return s % 2 == 0 ? even : propagate(a, even, q);
  }

  private static DMatrixRMaj propagate(DMatrixRMaj a, DMatrixRMaj p, DMatrixRMaj q) {
    DMatrixRMaj result = q.copy();
    CommonOps_DDRM.multAddTransB(CommonOps_DDRM.mult(a, p, null), a, result);
    return result;
  }

  void release() {
    space.release();
  }
}
