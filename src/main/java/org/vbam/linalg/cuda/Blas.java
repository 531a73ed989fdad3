package org.vbam.linalg.cuda;

import static jcuda.jcublas.JCublas2.cublasCreate;
import static jcuda.jcublas.JCublas2.cublasDestroy;
import static jcuda.jcublas.JCublas2.cublasDgemm;
import static jcuda.jcublas.JCublas2.cublasDsyrk;
import static jcuda.jcublas.JCublas2.cublasDtrmm;
import static jcuda.jcublas.JCublas2.cublasDtrsm;
import static jcuda.jcublas.JCublas2.cublasSetStream;
import static jcuda.jcublas.cublasDiagType.CUBLAS_DIAG_NON_UNIT;
import static jcuda.jcublas.cublasFillMode.CUBLAS_FILL_MODE_LOWER;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_T;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_LEFT;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_RIGHT;

import jcuda.Pointer;
import jcuda.jcublas.cublasHandle;
import jcuda.runtime.cudaStream_t;
import org.vbam.linalg.LinearAlgebraBackend.Op;
import org.vbam.linalg.Shapes;

/**
 * Queues cuBLAS's products and solves on the context's stream. The context must be current. In the
 * default pointer mode cuBLAS reads a scalar before it returns, so a Java array can hold one.
 */
final class Blas {
  private final cublasHandle handle = new cublasHandle();

  Blas(DeviceContext context) {
    Status.blas(cublasCreate(handle), "cublasCreate");
    context.onClose(() -> cublasDestroy(handle));
    Status.blas(cublasSetStream(handle, new cudaStream_t(context.stream())), "cublasSetStream");
  }

  void gemm(
      double alpha, DeviceMatrix a, Op opA, DeviceMatrix b, Op opB, double beta, DeviceMatrix c) {
    int code =
        cublasDgemm(
            handle,
            flag(opA),
            flag(opB),
            c.rows(),
            c.columns(),
            Shapes.columns(a, opA),
            scalar(alpha),
            a.pointer,
            a.rows(),
            b.pointer,
            b.rows(),
            scalar(beta),
            c.pointer,
            c.rows());
    Status.blas(code, "cublasDgemm");
  }

  void syrk(double alpha, DeviceMatrix a, Op op, double beta, DeviceMatrix c) {
    int code =
        cublasDsyrk(
            handle,
            CUBLAS_FILL_MODE_LOWER,
            flag(op),
            c.rows(),
            Shapes.columns(a, op),
            scalar(alpha),
            a.pointer,
            a.rows(),
            scalar(beta),
            c.pointer,
            c.rows());
    Status.blas(code, "cublasDsyrk");
  }

  void trmm(DeviceMatrix lower, DeviceMatrix b, DeviceMatrix product) {
    // B itself is the one overlap that cuBLAS allows, though it is then slower.
    int n = b.rows();
    int code =
        cublasDtrmm(
            handle,
            CUBLAS_SIDE_LEFT,
            CUBLAS_FILL_MODE_LOWER,
            CUBLAS_OP_N,
            CUBLAS_DIAG_NON_UNIT,
            n,
            b.columns(),
            scalar(1),
            lower.pointer,
            n,
            b.pointer,
            n,
            product.pointer,
            n);
    Status.blas(code, "cublasDtrmm");
  }

  void trsm(DeviceMatrix lower, DeviceMatrix b) {
    solve(CUBLAS_SIDE_LEFT, CUBLAS_OP_N, lower, b);
  }

  void trsmRight(DeviceMatrix lower, DeviceMatrix b) {
    solve(CUBLAS_SIDE_RIGHT, CUBLAS_OP_T, lower, b);
  }

  private void solve(int side, int op, DeviceMatrix lower, DeviceMatrix b) {
    int code =
        cublasDtrsm(
            handle,
            side,
            CUBLAS_FILL_MODE_LOWER,
            op,
            CUBLAS_DIAG_NON_UNIT,
            b.rows(),
            b.columns(),
            scalar(1),
            lower.pointer,
            lower.rows(),
            b.pointer,
            b.rows());
    Status.blas(code, "cublasDtrsm");
  }

  private static int flag(Op op) {
    return op == Op.PLAIN ? CUBLAS_OP_N : CUBLAS_OP_T;
  }

  private static Pointer scalar(double value) {
    return Pointer.to(new double[] {value});
  }
}
