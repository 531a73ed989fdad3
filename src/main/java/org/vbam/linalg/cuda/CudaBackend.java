package org.vbam.linalg.cuda;

import static jcuda.driver.JCudaDriver.cuCtxSynchronize;
import static jcuda.driver.JCudaDriver.cuMemcpyDtoDAsync;
import static jcuda.driver.JCudaDriver.cuMemsetD8Async;
import static org.vbam.linalg.device.DeviceBackend.threadEach;

import java.nio.file.Path;
import jcuda.CudaException;
import jcuda.driver.CUdeviceptr;
import org.vbam.core.SamplingException;
import org.vbam.linalg.BackendProvider.Device;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.Shapes;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.Kernels;

/**
 * The GPU backend. Every operation is queued on one stream and computed on the device, in a number
 * of launches that does not depend on its size. A device error is a {@link SamplingException}, from
 * the call that meets it or from the next wait.
 */
final class CudaBackend implements DeviceBackend {
  /** A longer column has work for a whole block. */
  private static final int SHORT_COLUMN = 1024;

  /** A chain takes about this many vectors, with its part of a block. */
  private static final int VECTORS_OF_A_CHAIN = 40;

  private final Gpu gpu;
  private final String description;
  private final DeviceContext context;
  private final Transfers transfers;
  private final KernelCompiler compiler;
  private final KernelModule kernels;
  private final Blas blas;
  private final Solver solver;

  private CudaBackend(Gpu gpu, DeviceContext context, KernelCompiler compiler, byte[] image) {
    this.compiler = compiler;
    this.gpu = gpu;
    this.context = context;
    description =
        "cuBLAS and cuSOLVER of CUDA "
            + Gpu.formatVersion(compiler.version)
            + " on "
            + gpu.description();
    transfers = new Transfers(context);
    kernels = new KernelModule(context, image);
    blas = new Blas(context);
    solver = new Solver(context);
  }

  static LinearAlgebraBackend open(Device device) {
    try {
      Binding.loadDriver();
      Gpu gpu = Gpu.find(device);
      // These map about a gigabyte, so they wait until there is a device.
      KernelCompiler compiler =
          new KernelCompiler(Toolkit.load(gpu.listGenerations()), gpu.architecture());
      byte[] image = compiler.compileShipped();
      DeviceContext context = new DeviceContext(gpu);
      try {
        return context.call(() -> new CudaBackend(gpu, context, compiler, image));
      } catch (RuntimeException | Error e) {
        context.close();
        throw e;
      }
    } catch (SamplingException e) {
      throw new BackendUnavailableException(String.valueOf(e.getMessage()), e);
    } catch (CudaException e) {
      SamplingException explained = Status.failure("JCuda", String.valueOf(e.getMessage()));
      throw new BackendUnavailableException(String.valueOf(explained.getMessage()), e);
    }
  }

  private DeviceMatrix own(Matrix a) {
    return DeviceMatrix.of(a, context);
  }

  private CUdeviceptr at(Matrix a) {
    return own(a).pointer;
  }

  @Override
  public void launch(String kernel, int blocks, Object... arguments) {
    kernels.launch(kernel, blocks, arguments);
  }

  @Override
  public Kernels compile(String source, Path folder) {
    return new KernelModule(context, compiler.compileModel(source, folder));
  }

  @Override
  public int chainsThatFill(int dimension) {
    long fitting = gpu.bytes() / 2 / Transfers.bytes(dimension) / VECTORS_OF_A_CHAIN;
    long warps = (long) kernels.getResidentBlockCount("step_chains") * (THREADS / LANES);
    return (int) Math.max(1, Math.min(fitting, warps * gpu.multiprocessors()));
  }

  @Override
  public Handles shareHandles() {
    context.run(() -> Status.driver(cuCtxSynchronize(), "cuCtxSynchronize"));
    return new Handles(RawHandle.of(context.context()), RawHandle.of(context.stream()));
  }

  @Override
  public long address(Matrix a) {
    return RawHandle.of(at(a));
  }

  @Override
  public String name() {
    return CudaProvider.NAME;
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public boolean isDevice() {
    return true;
  }

  @Override
  public Matrix allocate(int rows, int columns) {
    return context.call(
        () -> {
          DeviceMatrix a = new DeviceMatrix(context, rows, columns);
          transfers.expect(a.size());
          Status.driver(
              cuMemsetD8Async(a.pointer, (byte) 0, Transfers.bytes(a.size()), context.stream()),
              "cuMemsetD8Async");
          return a;
        });
  }

  @Override
  public void upload(double[] source, int offset, Matrix destination) {
    Shapes.transfer(destination, source, offset);
    context.run(() -> transfers.upload(source, offset, at(destination), destination.size()));
  }

  @Override
  public void startDownload(Matrix source, double[] destination, int offset) {
    Shapes.transfer(source, destination, offset);
    context.run(() -> transfers.startDownload(at(source), source.size(), destination, offset));
  }

  @Override
  public void await() {
    context.run(transfers::await);
  }

  @Override
  public void copy(Matrix source, Matrix destination) {
    Shapes.same(source, destination);
    long bytes = Transfers.bytes(source.size());
    context.run(
        () ->
            Status.driver(
                cuMemcpyDtoDAsync(at(destination), at(source), bytes, context.stream()),
                "cuMemcpyDtoDAsync"));
  }

  @Override
  public void combine(double alpha, Matrix a, double beta, Matrix b, Matrix c) {
    Shapes.same(a, b);
    Shapes.same(a, c);
    launch("combine", threadEach(a.size()), a.size(), alpha, at(a), beta, at(b), at(c));
  }

  @Override
  public void addToDiagonal(double value, Matrix a) {
    Shapes.square(a);
    launch("add_to_diagonal", threadEach(a.rows()), a.rows(), value, at(a));
  }

  @Override
  public void mirrorLower(Matrix a) {
    Shapes.square(a);
    launch("mirror_lower", threadEach(a.size()), a.rows(), at(a));
  }

  @Override
  public void gemm(double alpha, Matrix a, Op opA, Matrix b, Op opB, double beta, Matrix c) {
    Shapes.gemm(a, opA, b, opB, c);
    context.run(() -> blas.gemm(alpha, own(a), opA, own(b), opB, beta, own(c)));
  }

  @Override
  public void syrk(double alpha, Matrix a, Op op, double beta, Matrix c) {
    Shapes.syrk(a, op, c);
    context.run(() -> blas.syrk(alpha, own(a), op, beta, own(c)));
  }

  @Override
  public void trmm(Matrix lower, Matrix b) {
    trmm(lower, b, b);
  }

  @Override
  public void trmm(Matrix lower, Matrix b, Matrix product) {
    Shapes.triangular(lower, b);
    Shapes.same(b, product);
    context.run(() -> blas.trmm(own(lower), own(b), own(product)));
  }

  @Override
  public void trsm(Matrix lower, Matrix b) {
    Shapes.triangular(lower, b);
    context.run(() -> blas.trsm(own(lower), own(b)));
  }

  @Override
  public void trsmRight(Matrix lower, Matrix b) {
    Shapes.triangularRight(lower, b);
    context.run(() -> blas.trsmRight(own(lower), own(b)));
  }

  @Override
  public void cholesky(Matrix a, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    context.run(
        () -> {
          CUdeviceptr info = solver.factor(own(a));
          kernels.launch("factor_status", 1, a.rows(), at(a), info, at(status), slot);
        });
  }

  @Override
  public void trace(Matrix a, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    launch("trace", 1, a.rows(), at(a), at(status), slot);
  }

  @Override
  public void diagonalChange(Matrix a, Matrix b, Matrix status, int slot) {
    Shapes.slot(a, status, slot);
    Shapes.same(a, b);
    launch("diagonal_change", 1, a.rows(), at(a), at(b), at(status), slot);
  }

  @Override
  public void center(Matrix a, Matrix mean) {
    Shapes.require(mean, a.rows(), 1);
    launch("center", threadEach(a.size()), a.rows(), a.size(), at(a), at(mean));
  }

  @Override
  public void centerAndWeigh(Matrix a, Matrix mean, Matrix weights) {
    Shapes.require(mean, a.rows(), 1);
    Shapes.require(weights, 1, a.columns());
    int size = a.size();
    launch("center_and_weigh", threadEach(size), a.rows(), size, at(a), at(mean), at(weights));
  }

  @Override
  public void reciprocals(Matrix a) {
    launch("reciprocals", threadEach(a.size()), a.size(), at(a));
  }

  @Override
  public void columnSquaredNorms(Matrix a, Matrix row) {
    sumColumns("column_squared_norms", a, row);
  }

  @Override
  public void columnLogSigmoidSums(Matrix a, Matrix row) {
    sumColumns("column_log_sigmoid_sums", a, row);
  }

  private void sumColumns(String kernel, Matrix a, Matrix row) {
    Shapes.require(row, 1, a.columns());
    boolean byWarp = a.rows() <= SHORT_COLUMN;
    int blocks = byWarp ? DeviceBackend.warpEach(a.columns()) : a.columns();
    launch(kernel, blocks, byWarp ? LANES : THREADS, a.rows(), a.columns(), a, row);
  }

  @Override
  public void close() {
    context.close();
  }
}
