package org.vbam.linalg.device;

import java.nio.file.Path;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;

/** A backend that runs kernels: those in {@code kernels/}, and a user's. */
public interface DeviceBackend extends LinearAlgebraBackend, Kernels {
  /** The threads in a block of every launch. */
  int THREADS = 256;

  int LANES = 32;

  /** Returns the blocks that give each of so many items a thread. */
  static int threadEach(int items) {
    return (items + THREADS - 1) / THREADS;
  }

  /** Returns the blocks that give each of so many items a warp. */
  static int warpEach(int items) {
    return (items + THREADS / LANES - 1) / (THREADS / LANES);
  }

  /**
   * Compiles CUDA C, which may include the headers in a folder.
   *
   * @throws InvalidInputException with the compiler's words, if it does not compile
   */
  Kernels compile(String source, Path folder);

  /** Returns about how many chains of a dimension keep the device busy, and fit its memory. */
  int chainsThatFill(int dimension);

  /** The raw handles by which foreign code queues work of its own. */
  record Handles(long context, long stream) {}

  /**
   * Returns them once all work on the context has completed. The stream is non-blocking, so what
   * the foreign code has set up on the default stream would otherwise not be ordered before it.
   */
  Handles shareHandles();

  /** Returns a matrix's address on the device. */
  long address(Matrix a);
}
