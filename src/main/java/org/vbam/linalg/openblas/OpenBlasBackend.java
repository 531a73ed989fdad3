package org.vbam.linalg.openblas;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dpotrf_work;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLeft;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNonUnit;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRight;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.blas_set_num_threads;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_daxpy;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dgemv;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dscal;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dsyrk;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dtrmm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dtrmv;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dtrsm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dtrsv;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.Shapes;

/**
 * The tuned CPU backend. OpenBLAS is held to one thread: the sampler's threads run chains, and a
 * threaded product would round differently from one thread count to the next.
 */
final class OpenBlasBackend implements LinearAlgebraBackend {
  private final Set<NativeMatrix> live = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  /** Whether OpenBLAS has kernels for small matrices, by which panels beat its trmm. */
  private final boolean smallKernels;

  OpenBlasBackend() {
    this(Panels.SMALL_KERNELS);
  }

  OpenBlasBackend(boolean smallKernels) {
    this.smallKernels = smallKernels;
    Loader.load(openblas.class);
    blas_set_num_threads(1);
  }

  void forget(NativeMatrix matrix) {
    live.remove(matrix);
  }

  private NativeMatrix own(Matrix a) {
    if (a instanceof NativeMatrix matrix && matrix.isUsableBy(this)) {
      return matrix;
    }
    throw new IllegalStateException("The matrix is closed, or is another backend's.");
  }

  /** Every operation takes the matrices that it writes from here. */
  private NativeMatrix out(Matrix a) {
    return own(a).written();
  }

  private static int flag(Op op) {
    return op == Op.PLAIN ? CblasNoTrans : CblasTrans;
  }

  @Override
  public String name() {
    return "openblas";
  }

  @Override
  public String description() {
    return "OpenBLAS on the CPU";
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
    NativeMatrix matrix = new NativeMatrix(this, rows, columns);
    live.add(matrix);
    return matrix;
  }

  @Override
  public void upload(double[] source, int offset, Matrix destination) {
    Shapes.transfer(destination, source, offset);
    out(destination).values.put(0, source, offset, destination.size());
  }

  @Override
  public void startDownload(Matrix source, double[] destination, int offset) {
    Shapes.transfer(source, destination, offset);
    own(source).values.get(0, destination, offset, source.size());
  }

  @Override
  public void await() {}

  @Override
  public void copy(Matrix source, Matrix destination) {
    Shapes.same(source, destination);
    out(destination).values.put(0, own(source).values, 0, source.size());
  }

  @Override
  public void combine(double alpha, Matrix a, double beta, Matrix b, Matrix c) {
    Shapes.same(a, b);
    Shapes.same(a, c);
    if (c == a && c == b) {
      cblas_dscal(c.size(), alpha + beta, out(c).start(), 1);
    } else if (c == b) {
      combine(beta, b, alpha, a, c);
    } else {
      if (c != a) {
        copy(a, c);
      }
      if (alpha != 1) {
        cblas_dscal(c.size(), alpha, out(c).start(), 1);
      }
      cblas_daxpy(c.size(), beta, own(b).start(), 1, out(c).start(), 1);
    }
  }

  @Override
  public void addToDiagonal(double value, Matrix a) {
    Shapes.square(a);
    DoubleBuffer x = out(a).values;
    for (int i = 0; i < a.size(); i += a.rows() + 1) {
      x.put(i, x.get(i) + value);
    }
  }

  @Override
  public void mirrorLower(Matrix a) {
    Shapes.square(a);
    DoubleBuffer x = out(a).values;
    int n = a.rows();
    for (int j = 1; j < n; j++) {
      for (int i = 0; i < j; i++) {
        x.put(i + j * n, x.get(j + i * n));
      }
    }
  }

  @Override
  public void gemm(double alpha, Matrix a, Op opA, Matrix b, Op opB, double beta, Matrix c) {
    Shapes.gemm(a, opA, b, opB, c);
    if (c.columns() == 1 || (c.columns() <= NativeMatrix.FEW_COLUMNS && opB == Op.PLAIN)) {
      for (int j = 0; j < c.columns(); j++) {
        cblas_dgemv(
            CblasColMajor,
            flag(opA),
            a.rows(),
            a.columns(),
            alpha,
            own(a).start(),
            a.rows(),
            own(b).columnStart(j),
            1,
            beta,
            out(c).columnStart(j),
            1);
      }
    } else {
      cblas_dgemm(
          CblasColMajor,
          flag(opA),
          flag(opB),
          c.rows(),
          c.columns(),
          Shapes.columns(a, opA),
          alpha,
          own(a).start(),
          a.rows(),
          own(b).start(),
          b.rows(),
          beta,
          out(c).start(),
          c.rows());
    }
  }

  @Override
  public void syrk(double alpha, Matrix a, Op op, double beta, Matrix c) {
    Shapes.syrk(a, op, c);
    cblas_dsyrk(
        CblasColMajor,
        CblasLower,
        flag(op),
        c.rows(),
        Shapes.columns(a, op),
        alpha,
        own(a).start(),
        a.rows(),
        beta,
        out(c).start(),
        c.rows());
  }

  @Override
  public void trmm(Matrix lower, Matrix b) {
    Shapes.triangular(lower, b);
    int n = b.rows();
    if (b.columns() <= NativeMatrix.FEW_COLUMNS) {
      for (int j = 0; j < b.columns(); j++) {
        cblas_dtrmv(
            CblasColMajor,
            CblasLower,
            CblasNoTrans,
            CblasNonUnit,
            n,
            own(lower).start(),
            n,
            out(b).columnStart(j),
            1);
      }
    } else {
      cblas_dtrmm(
          CblasColMajor,
          CblasLeft,
          CblasLower,
          CblasNoTrans,
          CblasNonUnit,
          n,
          b.columns(),
          1,
          own(lower).start(),
          n,
          out(b).start(),
          n);
    }
  }

  @Override
  public void trmm(Matrix lower, Matrix b, Matrix c) {
    if (c != b && lower.rows() <= Panels.LARGEST && (smallKernels || b.columns() == 1)) {
      Shapes.triangular(lower, b);
      Shapes.same(b, c);
      own(lower).panels().multiply(own(b), out(c));
    } else {
      LinearAlgebraBackend.super.trmm(lower, b, c);
    }
  }

  @Override
  public void trsm(Matrix lower, Matrix b) {
    Shapes.triangular(lower, b);
    int n = b.rows();
    if (b.columns() == 1) {
      cblas_dtrsv(
          CblasColMajor,
          CblasLower,
          CblasNoTrans,
          CblasNonUnit,
          n,
          own(lower).start(),
          n,
          out(b).start(),
          1);
    } else {
      solve(CblasLeft, CblasNoTrans, lower, b);
    }
  }

  @Override
  public void trsmRight(Matrix lower, Matrix b) {
    Shapes.triangularRight(lower, b);
    solve(CblasRight, CblasTrans, lower, b);
  }

  private void solve(int side, int op, Matrix lower, Matrix b) {
    cblas_dtrsm(
        CblasColMajor,
        side,
        CblasLower,
        op,
        CblasNonUnit,
        b.rows(),
        b.columns(),
        1,
        own(lower).start(),
        lower.rows(),
        out(b).start(),
        b.rows());
  }

  @Override
  public void cholesky(Matrix a, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    int info =
        LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, (byte) 'L', a.rows(), out(a).start(), a.rows());
    out(status).values.put(slot, info == 0 && Double.isFinite(traceOf(a)) ? 0 : 1);
  }

  @Override
  public void trace(Matrix a, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    out(status).values.put(slot, traceOf(a));
  }

  private double traceOf(Matrix a) {
    DoubleBuffer x = own(a).values;
    double sum = 0;
    for (int i = 0; i < a.size(); i += a.rows() + 1) {
      sum += x.get(i);
    }
    return sum;
  }

  @Override
  public void diagonalChange(Matrix a, Matrix b, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    Shapes.same(a, b);
    DoubleBuffer x = own(a).values;
    DoubleBuffer y = own(b).values;
    double largest = 0;
    for (int i = 0; i < a.size(); i += a.rows() + 1) {
      largest = Math.max(largest, Math.abs((x.get(i) - y.get(i)) / x.get(i)));
    }
    out(status).values.put(slot, largest);
  }

  @Override
  public void center(Matrix a, Matrix mean) {
    Shapes.require(mean, a.rows(), 1);
    for (int j = 0; j < a.columns(); j++) {
      cblas_daxpy(a.rows(), -1, own(mean).start(), 1, out(a).at(j * a.rows()), 1);
    }
  }

  @Override
  public void centerAndWeigh(Matrix a, Matrix mean, Matrix weights) {
    Shapes.require(weights, 1, a.columns());
    center(a, mean);
    for (int j = 0; j < a.columns(); j++) {
      double weight = own(weights).values.get(j);
      if (weight != 1) {
        cblas_dscal(a.rows(), Math.sqrt(weight), out(a).at(j * a.rows()), 1);
      }
    }
  }

  @Override
  public void reciprocals(Matrix a) {
    for (int j = 0; j < a.columns(); j++) {
      double[] column = column(a, j);
      HostMath.reciprocals(column, column.length);
      out(a).values.put(j * a.rows(), column);
    }
  }

  @Override
  public void columnSquaredNorms(Matrix a, Matrix row) {
    Shapes.require(row, 1, a.columns());
    for (int j = 0; j < a.columns(); j++) {
      out(row).values.put(j, HostMath.squaredNorm(column(a, j)));
    }
  }

  @Override
  public void columnLogSigmoidSums(Matrix a, Matrix row) {
    Shapes.require(row, 1, a.columns());
    for (int j = 0; j < a.columns(); j++) {
      out(row).values.put(j, HostMath.logSigmoidSum(column(a, j), 0, a.rows()));
    }
  }

  private double[] column(Matrix a, int j) {
    NativeMatrix matrix = own(a);
    matrix.values.get(j * a.rows(), matrix.column);
    return matrix.column;
  }

  @Override
  public void close() {
    closed = true;
    List.copyOf(live).forEach(NativeMatrix::close);
  }
}
