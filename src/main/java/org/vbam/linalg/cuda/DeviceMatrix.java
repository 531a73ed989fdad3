package org.vbam.linalg.cuda;

import jcuda.driver.CUdeviceptr;
import org.vbam.linalg.Matrix;

/** A matrix in device memory. Its leading dimension is its number of rows. */
final class DeviceMatrix extends Matrix {
  private final DeviceContext context;
  final CUdeviceptr pointer;

  /** Allocates, with arbitrary contents. The context must be current. */
  DeviceMatrix(DeviceContext context, int rows, int columns) {
    super(rows, columns);
    this.context = context;
    pointer = context.allocate(Transfers.bytes(size()));
  }

  static DeviceMatrix of(Matrix a, DeviceContext context) {
    if (a instanceof DeviceMatrix matrix && context.owns(matrix.pointer)) {
      return matrix;
    }
    throw new IllegalStateException("The matrix is closed, or is another backend's.");
  }

  @Override
  public void close() {
    context.free(pointer);
  }
}
