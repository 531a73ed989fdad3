package org.vbam.linalg.ejml;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.dense.row.mult.MatrixMatrixMult_DDRM;
import org.jspecify.annotations.Nullable;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.Shapes;

/**
 * The pure Java backend. EJML is row-major, so it sees each matrix as its transpose. It has no
 * triangular product or symmetric update on column-major storage; those are loops here.
 */
final class EjmlBackend implements LinearAlgebraBackend {
  static final String NAME = "ejml";

  private volatile boolean closed;

  private final class HeapMatrix extends Matrix {
    private @Nullable DMatrixRMaj transpose;

    /** Reused, because a decomposition allocates its work space. */
    private @Nullable CholeskyDecompositionInner_DDRM decomposition;

    HeapMatrix(int rows, int columns) {
      super(rows, columns);
      transpose = new DMatrixRMaj(columns, rows);
    }

    DMatrixRMaj transposeFor(EjmlBackend user) {
      if (transpose == null || closed || user != EjmlBackend.this) {
        throw new IllegalStateException("The matrix is closed, or is another backend's.");
      }
      if (transpose.numRows != columns()) {
        transpose.numRows = columns();
      }
      return transpose;
    }

    CholeskyDecompositionInner_DDRM decomposition() {
      if (decomposition == null) {
        decomposition = new CholeskyDecompositionInner_DDRM(true);
      }
      return decomposition;
    }

    @Override
    public void close() {
      transpose = null;
      decomposition = null;
    }
  }

  private DMatrixRMaj transpose(Matrix a) {
    if (a instanceof HeapMatrix heap) {
      return heap.transposeFor(this);
    }
    throw new IllegalStateException("The matrix is another backend's.");
  }

  private double[] data(Matrix a) {
    return transpose(a).data;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String description() {
    return "EJML, pure Java";
  }

  @Override
  public boolean isDevice() {
    return false;
  }

  @Override
  public Matrix allocate(int rows, int columns) {
    if (closed) {
      throw new IllegalStateException("The backend is closed.");
    }
    return new HeapMatrix(rows, columns);
  }

  @Override
  public void upload(double[] source, int offset, Matrix destination) {
    Shapes.transfer(destination, source, offset);
    System.arraycopy(source, offset, data(destination), 0, destination.size());
  }

  @Override
  public void startDownload(Matrix source, double[] destination, int offset) {
    Shapes.transfer(source, destination, offset);
    System.arraycopy(data(source), 0, destination, offset, source.size());
  }

  @Override
  public void await() {}

  @Override
  public void copy(Matrix source, Matrix destination) {
    Shapes.same(source, destination);
    System.arraycopy(data(source), 0, data(destination), 0, source.size());
  }

  @Override
  public void combine(double alpha, Matrix a, double beta, Matrix b, Matrix c) {
    Shapes.same(a, b);
    Shapes.same(a, c);
    CommonOps_DDRM.add(alpha, transpose(a), beta, transpose(b), transpose(c));
  }

  @Override
  public void addToDiagonal(double value, Matrix a) {
    Shapes.square(a);
    double[] values = data(a);
    for (int i = 0; i < a.size(); i += a.rows() + 1) {
      values[i] += value;
    }
  }

  @Override
  public void mirrorLower(Matrix a) {
    Shapes.square(a);
    double[] values = data(a);
    int n = a.rows();
    for (int j = 0; j < n; j++) {
      for (int i = j + 1; i < n; i++) {
        values[j + i * n] = values[i + j * n];
      }
    }
  }

  @Override
  public void gemm(double alpha, Matrix a, Op opA, Matrix b, Op opB, double beta, Matrix c) {
    Shapes.gemm(a, opA, b, opB, c);
    scale(beta, data(c), 0, c.size());
    // Cᵀ += α op(B)ᵀ op(A)ᵀ
    DMatrixRMaj left = transpose(b);
    DMatrixRMaj right = transpose(a);
    if (opB == Op.PLAIN && opA == Op.PLAIN) {
      MatrixMatrixMult_DDRM.multAdd_reorder(alpha, left, right, transpose(c));
    } else if (opB == Op.PLAIN) {
      MatrixMatrixMult_DDRM.multAddTransB(alpha, left, right, transpose(c));
    } else if (opA == Op.PLAIN) {
      MatrixMatrixMult_DDRM.multAddTransA_reorder(alpha, left, right, transpose(c));
    } else {
      MatrixMatrixMult_DDRM.multAddTransAB(alpha, left, right, transpose(c));
    }
  }

  @Override
  public void syrk(double alpha, Matrix a, Op op, double beta, Matrix c) {
    Shapes.syrk(a, op, c);
    double[] x = data(a);
    double[] y = data(c);
    int n = c.rows();
    int depth = Shapes.columns(a, op);
    for (int j = 0; j < n; j++) {
      scale(beta, y, j + j * n, n - j);
      if (op == Op.PLAIN) {
        for (int k = 0; k < depth; k++) {
          axpy(alpha * x[j + k * n], x, j + k * n, y, j + j * n, n - j);
        }
      } else {
        for (int i = j; i < n; i++) {
          y[i + j * n] += alpha * HostMath.dot(x, i * depth, x, j * depth, depth);
        }
      }
    }
  }

  @Override
  public void trmm(Matrix lower, Matrix b) {
    Shapes.triangular(lower, b);
    double[] l = data(lower);
    double[] x = data(b);
    int n = b.rows();
    for (int column = 0; column < b.size(); column += n) {
      for (int j = n - 1; j >= 0; j--) {
        double value = x[column + j];
        x[column + j] = 0;
        axpy(value, l, j + j * n, x, column + j, n - j);
      }
    }
  }

  @Override
  public void trsm(Matrix lower, Matrix b) {
    Shapes.triangular(lower, b);
    double[] l = data(lower);
    double[] x = data(b);
    int n = b.rows();
    for (int column = 0; column < b.size(); column += n) {
      for (int j = 0; j < n; j++) {
        x[column + j] /= l[j + j * n];
        axpy(-x[column + j], l, j + 1 + j * n, x, column + j + 1, n - j - 1);
      }
    }
  }

  @Override
  public void trsmRight(Matrix lower, Matrix b) {
    Shapes.triangularRight(lower, b);
    int m = b.rows();
    int n = b.columns();
    double[] l = data(lower);
    double[] x = data(b);
    for (int j = 0; j < n; j++) {
      for (int k = 0; k < j; k++) {
        axpy(-l[j + k * n], x, k * m, x, j * m, m);
      }
      for (int i = j * m; i < (j + 1) * m; i++) {
        x[i] /= l[j + j * n];
      }
    }
  }

  @Override
  public void cholesky(Matrix a, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    // EJML reads its upper triangle, which is our lower, and leaves L in its lower.
    DMatrixRMaj stored = transpose(a);
    boolean factored = ((HeapMatrix) a).decomposition().decompose(stored);
    CommonOps_DDRM.transpose(stored);
    data(status)[slot] = factored && Double.isFinite(CommonOps_DDRM.trace(stored)) ? 0 : 1;
  }

  @Override
  public void trace(Matrix a, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    data(status)[slot] = CommonOps_DDRM.trace(transpose(a));
  }

  @Override
  public void diagonalChange(Matrix a, Matrix b, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    Shapes.same(a, b);
    double[] x = data(a);
    double[] y = data(b);
    double largest = 0;
    for (int i = 0; i < a.size(); i += a.rows() + 1) {
      largest = Math.max(largest, Math.abs((x[i] - y[i]) / x[i]));
    }
    data(status)[slot] = largest;
  }

  @Override
  public void center(Matrix a, Matrix mean) {
    Shapes.require(mean, a.rows(), 1);
    for (int column = 0; column < a.size(); column += a.rows()) {
      axpy(-1, data(mean), 0, data(a), column, a.rows());
    }
  }

  @Override
  public void centerAndWeigh(Matrix a, Matrix mean, Matrix weights) {
    Shapes.require(weights, 1, a.columns());
    center(a, mean);
    for (int j = 0; j < a.columns(); j++) {
      scale(Math.sqrt(data(weights)[j]), data(a), j * a.rows(), a.rows());
    }
  }

  @Override
  public void reciprocals(Matrix a) {
    HostMath.reciprocals(data(a), a.size());
  }

  @Override
  public void columnSquaredNorms(Matrix a, Matrix row) {
    Shapes.require(row, 1, a.columns());
    double[] x = data(a);
    for (int j = 0; j < a.columns(); j++) {
      data(row)[j] = HostMath.dot(x, j * a.rows(), x, j * a.rows(), a.rows());
    }
  }

  @Override
  public void columnLogSigmoidSums(Matrix a, Matrix row) {
    Shapes.require(row, 1, a.columns());
    for (int j = 0; j < a.columns(); j++) {
      data(row)[j] = HostMath.logSigmoidSum(data(a), j * a.rows(), a.rows());
    }
  }

  @Override
  public void close() {
    closed = true;
  }

  private static void axpy(double alpha, double[] x, int xFrom, double[] y, int yFrom, int length) {
    for (int i = 0; i < length; i++) {
      y[yFrom + i] += alpha * x[xFrom + i];
    }
  }

  private static void scale(double factor, double[] x, int from, int length) {
    if (factor == 0) {
      Arrays.fill(x, from, from + length, 0);
    } else if (factor != 1) {
      for (int i = from; i < from + length; i++) {
        x[i] *= factor;
      }
    }
  }
}
