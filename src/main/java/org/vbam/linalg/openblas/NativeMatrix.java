package org.vbam.linalg.openblas;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;
import org.vbam.core.SamplingException;
import org.vbam.linalg.Matrix;

/** A matrix outside the Java heap, so that OpenBLAS works on it without a copy. */
final class NativeMatrix extends Matrix {
  /** Doubles in a cache line. Vector loads that straddle two lines take twice as long. */
  private static final int LINE = 8;

  /** Up to this many columns, a product for each beats one that first repacks the other operand. */
  static final int FEW_COLUMNS = 6;

  private final OpenBlasBackend owner;
  private final Pointer memory;
  private final DoublePointer storage;
  private final DoublePointer cursor;
  private final DoublePointer[] firstColumns;
  private final long first;
  private boolean closed;
  private @Nullable Panels panels;

  /** Whether the panels hold the present values. */
  private boolean packed;

  /** The same values, for Java to read and write by absolute index. */
  final DoubleBuffer values;

  /** Work space on the heap for one column. */
  final double[] column;

  NativeMatrix(OpenBlasBackend owner, int rows, int columns) {
    super(rows, columns);
    this.owner = owner;
    // JavaCPP's own allocation asks the system for the process's size each time, under a lock.
    long length = (long) size() + 2 * LINE;
    memory = Pointer.calloc(length, Double.BYTES);
    if (memory == null || memory.isNull()) {
      throw new SamplingException("There is no memory left for a " + this + " matrix.");
    }
    storage = new DoublePointer(memory).capacity(length);
    first = Math.floorMod(-storage.address() / Double.BYTES, LINE);
    storage.position(first).limit(first + size());
    values = storage.asBuffer();
    cursor = new DoublePointer(storage);
    firstColumns = new DoublePointer[Math.min(columns, FEW_COLUMNS)];
    Arrays.setAll(firstColumns, j -> new DoublePointer(storage).position(first + (long) j * rows));
    column = new double[rows];
  }

  boolean isUsableBy(OpenBlasBackend backend) {
    return !closed && backend == owner;
  }

  /** Returns the first value's address. Several threads may use it at once. */
  DoublePointer start() {
    return storage;
  }

  /** Returns the address of one of the first few columns. Several threads may use it at once. */
  DoublePointer columnStart(int j) {
    return firstColumns[j];
  }

  /** Returns a value's address, valid until the next call. Only for a matrix being written. */
  DoublePointer at(int index) {
    return cursor.position(first + index);
  }

  /** Is told that its values change. */
  NativeMatrix written() {
    packed = false;
    return this;
  }

  /** Returns the lower triangle. Several threads may ask at once. */
  synchronized Panels panels() {
    if (panels == null) {
      panels = new Panels(owner, rows());
    }
    if (!packed) {
      panels.pack(values);
      packed = true;
    }
    return panels;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      if (panels != null) {
        panels.close();
      }
      Pointer.free(memory);
      owner.forget(this);
    }
  }
}
