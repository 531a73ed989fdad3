package org.vbam.linalg.cuda;

import static jcuda.driver.JCudaDriver.cuMemAllocHost;
import static jcuda.driver.JCudaDriver.cuMemFreeHost;
import static jcuda.driver.JCudaDriver.cuMemcpyDtoHAsync;
import static jcuda.driver.JCudaDriver.cuMemcpyHtoDAsync;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;

/**
 * Copies between Java arrays and the device without waiting. The collector moves arrays, so values
 * pass through pinned buffers. Each transfer takes the next free stretch, and a wait frees them
 * all. Buffers are added as needed and kept, so a repeated pattern of transfers allocates once.
 * Every method needs the context to be current.
 */
final class Transfers {
  /** Doubles in a buffer: 4 MiB. */
  static final int BUFFER_SIZE = 1 << 19;

  /** A block sends up its normals and its states, and brings down its products. */
  private static final int MATRICES_BETWEEN_WAITS = 3;

  private record Pinned(Pointer pointer, DoubleBuffer values) {}

  private final DeviceContext context;
  private final List<Pinned> buffers = new ArrayList<>();
  private final List<Runnable> arrivals = new ArrayList<>();

  /** The doubles taken since the last wait, counted through the buffers in order. */
  private long taken;

  /** Pinned memory cannot be paged out. Past this much, a transfer waits instead of taking more. */
  private long mostBuffers = 1;

  Transfers(DeviceContext context) {
    this.context = context;
    addBuffer();
  }

  /** Allows for what a run with a matrix of this size moves between two waits. */
  void expect(int size) {
    mostBuffers = Math.max(mostBuffers, (long) MATRICES_BETWEEN_WAITS * size / BUFFER_SIZE + 2);
  }

  void upload(double[] source, int offset, CUdeviceptr destination, int size) {
    for (int done = 0; done < size; ) {
      Pinned stretch = take(size - done);
      int count = stretch.values().capacity();
      stretch.values().put(0, source, offset + done, count);
      CUdeviceptr to = destination.withByteOffset(bytes(done));
      Status.driver(
          cuMemcpyHtoDAsync(to, stretch.pointer(), bytes(count), context.stream()),
          "cuMemcpyHtoDAsync");
      done += count;
    }
  }

  void startDownload(CUdeviceptr source, int size, double[] destination, int offset) {
    for (int done = 0; done < size; ) {
      Pinned stretch = take(size - done);
      int count = stretch.values().capacity();
      CUdeviceptr from = source.withByteOffset(bytes(done));
      Status.driver(
          cuMemcpyDtoHAsync(stretch.pointer(), from, bytes(count), context.stream()),
          "cuMemcpyDtoHAsync");
      int at = offset + done;
      arrivals.add(() -> stretch.values().get(0, destination, at, count));
      done += count;
    }
  }

  /** Waits, and fills the arrays of the downloads. After a fault they are left as they were. */
  void await() {
    try {
      context.synchronize();
      arrivals.forEach(Runnable::run);
      taken = 0;
    } finally {
      arrivals.clear();
    }
  }

  /** Takes a stretch of up to this many doubles; fewer at the end of a buffer. */
  private Pinned take(int wanted) {
    if (taken == mostBuffers * BUFFER_SIZE) {
      await();
    } else if (taken == (long) buffers.size() * BUFFER_SIZE) {
      addBuffer();
    }
    Pinned buffer = buffers.get((int) (taken / BUFFER_SIZE));
    int start = (int) (taken % BUFFER_SIZE);
    int count = Math.min(wanted, BUFFER_SIZE - start);
    taken += count;
    return new Pinned(
        buffer.pointer().withByteOffset(bytes(start)), buffer.values().slice(start, count));
  }

  private void addBuffer() {
    Pointer pointer = new Pointer();
    Status.driver(cuMemAllocHost(pointer, bytes(BUFFER_SIZE)), "cuMemAllocHost");
    context.onClose(() -> cuMemFreeHost(pointer));
    buffers.add(new Pinned(pointer, pointer.getByteBuffer().asDoubleBuffer()));
  }

  static long bytes(int doubles) {
    return (long) doubles * Double.BYTES;
  }
}
