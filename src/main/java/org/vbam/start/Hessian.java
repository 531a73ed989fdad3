package org.vbam.start;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.vbam.evaluation.PairStencil;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.map.Eigenpair;

/** Minus the Hessian of the log density in a basis, by central differences: d² + d evaluations. */
final class Hessian {
  /** In a basis of unit scales, eigenvalues below this are rounding or noise. */
  private static final double LEAST_EIGENVALUE = 1e-10;

  private final WhiteningBasis basis;
  private final double[][] values;

  Hessian(WhiteningBasis basis, double[][] values) {
    this.basis = basis;
    this.values = values;
  }

  /** Differences are taken over this multiple of the basis's directions. */
  Hessian(Probe probe, EvaluatedPoint point, WhiteningBasis basis, double step) {
    this.basis = basis;
    double[][] directions = basis.directions();
    int d = directions.length;
    values = new double[d][d];
    double[] steps = new double[d];
    Arrays.fill(steps, step);
    double[] diagonal = computeCurvatures(point, point.bothSides(probe, directions, steps), step);
    double[] pairs =
        computeCurvatures(
            point, probe.evaluateStencil(new PairStencil(point.x(), directions, step)), step);
    for (int i = 0, pair = 0; i < d; i++) {
      values[i][i] = Double.isFinite(diagonal[i]) ? diagonal[i] : 1;
      for (int j = 0; j < i; j++) {
        double mixed = (pairs[pair++] - diagonal[i] - diagonal[j]) / 2;
        values[i][j] = Double.isFinite(mixed) ? mixed : 0;
        values[j][i] = values[i][j];
      }
    }
  }

  private static double[] computeCurvatures(EvaluatedPoint point, double[] sides, double step) {
    double[] curvatures = new double[sides.length / 2];
    Arrays.setAll(
        curvatures,
        i -> (point.f() - sides[2 * i] + (point.f() - sides[2 * i + 1])) / (step * step));
    return curvatures;
  }

  /** Returns the basis in which this Hessian is the identity. */
  WhiteningBasis whitened(LinearAlgebraBackend backend) {
    try (Matrix factor = Matrices.upload(backend, values);
        Matrix directions = Matrices.upload(backend, basis.directions());
        Matrix status = backend.allocate(1, 1)) {
      backend.cholesky(factor, status, 0);
      if (Matrices.values(backend, status)[0] != 0) {
        return alongEigenvectors();
      }
      backend.trsm(factor, directions);
      double logDeterminant =
          WhiteningBasis.ofFactor(Matrices.download(backend, factor)).logVolume();
      return new WhiteningBasis(
          Matrices.download(backend, directions), basis.logVolume() - logDeterminant);
    }
  }

  /** Where the curvature is not positive, its size is still a first guess at the scale. */
  private WhiteningBasis alongEigenvectors() {
    List<Eigenpair> pairs = Eigenpair.of(values);
    if (pairs.isEmpty()) {
      return basis;
    }
    double[] lengths =
        pairs.stream()
            .mapToDouble(pair -> 1 / Math.sqrt(Math.max(Math.abs(pair.value()), LEAST_EIGENVALUE)))
            .toArray();
    DMatrixRMaj turned =
        CommonOps_DDRM.mult(
            new DMatrixRMaj(Eigenpair.vectors(pairs)), new DMatrixRMaj(basis.directions()), null);
    return new WhiteningBasis(turned.get2DData(), basis.logVolume()).stretched(lengths);
  }
}
