package org.vbam.filter;

import static org.vbam.linalg.LinearAlgebraBackend.Op.PLAIN;
import static org.vbam.linalg.LinearAlgebraBackend.Op.TRANSPOSED;

import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;

/** One of the model's matrices M. Products with the identity cost nothing. */
interface LinearMap {
  /** Returns M X: X itself, or {@code result} after filling it. */
  Matrix times(Matrix x, Matrix result);

  /** Returns X Mᵀ: X itself, or {@code result} after filling it. */
  Matrix transposedAfter(Matrix x, Matrix result);

  /** Returns M X Mᵀ: X itself, or {@code result} after filling it. X must be whole. */
  Matrix sandwich(Matrix x, Matrix result);

  static LinearMap of(Workspace space, double[][] rows) {
    double factor = MatrixChecks.multipleOfIdentity(rows);
    return Double.isNaN(factor) ? dense(space, space.of(rows)) : new Scaling(space.backend, factor);
  }

  static LinearMap dense(Workspace space, Matrix m) {
    return new Dense(space.backend, m, space.zeros(m.rows(), m.columns()));
  }

  /** A multiple of the identity. */
  record Scaling(LinearAlgebraBackend backend, double factor) implements LinearMap {
    @Override
    public Matrix times(Matrix x, Matrix result) {
      return scale(factor, x, result);
    }

    @Override
    public Matrix transposedAfter(Matrix x, Matrix result) {
      return times(x, result);
    }

    @Override
    public Matrix sandwich(Matrix x, Matrix result) {
      return scale(factor * factor, x, result);
    }

    private Matrix scale(double by, Matrix x, Matrix result) {
      if (by == 1) {
        return x;
      }
      backend.combine(by, x, 0, x, result);
      return result;
    }
  }

  /** Any other matrix. */
  record Dense(LinearAlgebraBackend backend, Matrix m, Matrix work) implements LinearMap {
    @Override
    public Matrix times(Matrix x, Matrix result) {
      backend.gemm(1, m, PLAIN, x, PLAIN, 0, result);
      return result;
    }

    @Override
    public Matrix transposedAfter(Matrix x, Matrix result) {
      backend.gemm(1, x, PLAIN, m, TRANSPOSED, 0, result);
      return result;
    }

    @Override
    public Matrix sandwich(Matrix x, Matrix result) {
      return transposedAfter(times(x, work), result);
    }
  }
}
