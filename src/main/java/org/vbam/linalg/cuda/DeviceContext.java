package org.vbam.linalg.cuda;

import static jcuda.driver.CUstream_flags.CU_STREAM_NON_BLOCKING;
import static jcuda.driver.JCudaDriver.cuCtxPopCurrent;
import static jcuda.driver.JCudaDriver.cuCtxPushCurrent;
import static jcuda.driver.JCudaDriver.cuDevicePrimaryCtxRelease;
import static jcuda.driver.JCudaDriver.cuDevicePrimaryCtxRetain;
import static jcuda.driver.JCudaDriver.cuMemAlloc;
import static jcuda.driver.JCudaDriver.cuMemFree;
import static jcuda.driver.JCudaDriver.cuStreamCreate;
import static jcuda.driver.JCudaDriver.cuStreamDestroy;
import static jcuda.driver.JCudaDriver.cuStreamSynchronize;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import jcuda.CudaException;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUresult;
import jcuda.driver.CUstream;

/**
 * One backend's share of a device: the primary context, a stream, and all that must be released.
 *
 * <p>The context is pushed for each call and popped after it. So any thread may call, and a target
 * with CUDA code of its own finds its thread as it left it.
 */
final class DeviceContext implements AutoCloseable {
  private final Gpu gpu;
  private final CUcontext context = new CUcontext();
  private final CUcontext popped = new CUcontext();
  private final CUstream stream = new CUstream();
  private final Set<CUdeviceptr> memory = new HashSet<>();
  private final Deque<IntSupplier> releases = new ArrayDeque<>();
  private boolean closed;

  DeviceContext(Gpu gpu) {
    this.gpu = gpu;
    Status.driver(cuDevicePrimaryCtxRetain(context, gpu.handle()), "cuDevicePrimaryCtxRetain");
    try {
      run(() -> Status.driver(cuStreamCreate(stream, CU_STREAM_NON_BLOCKING), "cuStreamCreate"));
    } catch (RuntimeException e) {
      attempt(() -> cuDevicePrimaryCtxRelease(gpu.handle()));
      throw e;
    }
    onClose(() -> cuStreamDestroy(stream));
  }

  CUstream stream() {
    return stream;
  }

  CUcontext context() {
    return context;
  }

  /** Makes CUDA calls with the context current. */
  synchronized <T> T call(Supplier<T> calls) {
    if (closed) {
      throw new IllegalStateException("The backend is closed.");
    }
    try {
      Status.driver(cuCtxPushCurrent(context), "cuCtxPushCurrent");
      try {
        return calls.get();
      } finally {
        attempt(() -> cuCtxPopCurrent(popped));
      }
    } catch (CudaException e) {
      // The host program has switched JCuda's exceptions on.
      throw Status.failure("JCuda", String.valueOf(e.getMessage()));
    }
  }

  void run(Runnable calls) {
    call(
        () -> {
          calls.run();
          return this;
        });
  }

  /** Registers a call to be made at the close, after those that are registered later. */
  void onClose(IntSupplier release) {
    releases.push(release);
  }

  /** Returns device memory with arbitrary contents. The context must be current. */
  CUdeviceptr allocate(long bytes) {
    CUdeviceptr pointer = new CUdeviceptr();
    int code = cuMemAlloc(pointer, bytes);
    Status.driver(code, "cuMemAlloc of " + bytes + " bytes");
    memory.add(pointer);
    return pointer;
  }

  /** Says whether memory came from this context and has not been freed. */
  synchronized boolean owns(CUdeviceptr pointer) {
    return memory.contains(pointer);
  }

  /** Frees memory ahead of the close, if that has not been done. */
  synchronized void free(CUdeviceptr pointer) {
    if (memory.remove(pointer)) {
      whenIdle(() -> attempt(() -> cuMemFree(pointer)));
    }
  }

  /** Waits for the stream. The context must be current. */
  void synchronize() {
    Status.driver(cuStreamSynchronize(stream), "cuStreamSynchronize");
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    whenIdle(
        () -> {
          memory.forEach(pointer -> attempt(() -> cuMemFree(pointer)));
          releases.forEach(DeviceContext::attempt);
        });
    memory.clear();
    releases.clear();
    attempt(() -> cuDevicePrimaryCtxRelease(gpu.handle()));
  }

  /**
   * Releases things once no queued work can use them. After a device fault every call fails, so
   * errors are passed over: the next wait reports the fault, and the rest must still be released.
   */
  private void whenIdle(Runnable release) {
    boolean pushed = attempt(() -> cuCtxPushCurrent(context));
    attempt(() -> cuStreamSynchronize(stream));
    release.run();
    if (pushed) {
      attempt(() -> cuCtxPopCurrent(popped));
    }
  }

  private static boolean attempt(IntSupplier call) {
    try {
      return call.getAsInt() == CUresult.CUDA_SUCCESS;
    } catch (CudaException e) {
      return false;
    }
  }
}
