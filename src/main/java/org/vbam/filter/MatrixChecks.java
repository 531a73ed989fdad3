package org.vbam.filter;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;

/** Checks and copies the matrices that a user gives. Tolerances are relative to the diagonal. */
final class MatrixChecks {
  private static final double ASYMMETRY = 1e-8;
  private static final double ROUNDING = 1e-10;

  /** A smaller matrix is factored in less time than a native library takes to load. */
  private static final int MAX_SIZE_IN_JAVA = 256;

  private MatrixChecks() {}

  static double[][] copy(double[][] a) {
    return Arrays.stream(a).map(double[]::clone).toArray(double[][]::new);
  }

  /** Returns a copy of a finite matrix of this shape. */
  static double[][] matrix(String name, double[][] a, int rows, int columns) {
    if (a.length != rows || Arrays.stream(a).anyMatch(row -> row.length != columns)) {
      String found = a.length + " x " + (a.length == 0 ? 0 : a[0].length);
      throw new InvalidInputException(
          name + " must be " + rows + " x " + columns + ", but is " + found + ".");
    }
    for (double[] row : a) {
      for (double value : row) {
        if (!Double.isFinite(value)) {
          throw new InvalidInputException(name + " holds " + value + "; it must be finite.");
        }
      }
    }
    return copy(a);
  }

  /** Returns a copy of a symmetric, positive definite or semidefinite matrix. */
  static double[][] covariance(String name, double[][] given, int size, boolean definite) {
    double[][] a = matrix(name, given, size, size);
    DMatrixRMaj correlation = new DMatrixRMaj(size, size);
    boolean positive = true;
    boolean diagonal = true;
    for (int i = 0; i < size; i++) {
      positive &= definite ? a[i][i] > 0 : a[i][i] >= 0;
      correlation.set(i, i, definite ? 1 : 1 + ROUNDING);
      for (int j = 0; j < i && positive; j++) {
        double unit = Math.sqrt(a[i][i]) * Math.sqrt(a[j][j]);
        if (Math.abs(a[i][j] - a[j][i]) > ASYMMETRY * unit) {
          throw new InvalidInputException(
              name + " is not symmetric: see row " + (i + 1) + ", column " + (j + 1) + ".");
        }
        a[j][i] = a[i][j];
        if (a[i][j] != 0) {
          diagonal = false;
          positive = unit > 0;
          correlation.set(i, j, a[i][j] / unit);
          correlation.set(j, i, a[i][j] / unit);
        }
      }
    }
    if (!positive || !(diagonal || hasCholeskyFactor(correlation))) {
      throw new InvalidInputException(
          name + " is not positive " + (definite ? "definite." : "semidefinite."));
    }
    return a;
  }

  private static boolean hasCholeskyFactor(DMatrixRMaj a) {
    if (a.numRows <= MAX_SIZE_IN_JAVA) {
      return DecompositionFactory_DDRM.chol(a.numRows, true).decompose(a);
    }
    try (LinearAlgebraBackend host = Backends.openHost()) {
      Matrix factor = host.allocate(a.numRows, a.numRows);
      Matrix status = host.allocate(1, 1);
      host.upload(a.data, 0, factor);
      host.cholesky(factor, status, 0);
      return Matrices.values(host, status)[0] == 0;
    }
  }

  /** Returns c if the matrix is c · I, and NaN otherwise. */
  static double multipleOfIdentity(double[][] a) {
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a[i].length; j++) {
        if (a[i].length != a.length || a[i][j] != (i == j ? a[0][0] : 0)) {
          return Double.NaN;
        }
      }
    }
    return a[0][0];
  }
}
