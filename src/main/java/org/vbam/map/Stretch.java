package org.vbam.map;

import java.util.Arrays;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;

/**
 * One thread's part of some long rows. It goes to a backend a block at a time, so that the copies
 * stay in the cache, and transposed: a row is a column there.
 */
final class Stretch implements AutoCloseable {
  /** A block has about so many values, but at least this length. */
  private static final int VALUES = 1 << 16;

  private static final int SHORTEST = 256;

  final int blocks;
  final Matrix block;

  private final LinearAlgebraBackend backend;
  private final double[][] rows;
  private final int first;
  private final int end;
  private final int length;
  private double[] values;

  /** Stretches that are multiplied together must be told the same most rows. */
  Stretch(LinearAlgebraBackend backend, double[][] rows, int number, int stretches, int mostRows) {
    this.backend = backend;
    this.rows = rows;
    first = rows[0].length * number / stretches;
    end = rows[0].length * (number + 1) / stretches;
    blocks = Math.max(1, (end - first) / Math.max(SHORTEST, VALUES / mostRows));
    length = (end - first + blocks - 1) / blocks;
    block = backend.allocate(length, rows.length);
    values = new double[block.size()];
  }

  private int start(int k) {
    return Math.min(end, first + k * length);
  }

  private int count(int k) {
    return Math.min(length, end - start(k));
  }

  /** Uploads a block. Zeros fill up the last. */
  Matrix load(int k) {
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(rows[i], start(k), values, i * length, count(k));
      Arrays.fill(values, i * length + count(k), (i + 1) * length, 0);
    }
    backend.upload(values, 0, block);
    return block;
  }

  /** Puts what a block has become in its place in other rows. */
  void store(Matrix result, int k, double[][] into) {
    values = values.length < result.size() ? new double[result.size()] : values;
    backend.download(result, values);
    for (int i = 0; i < into.length; i++) {
      System.arraycopy(values, i * length, into[i], start(k), count(k));
    }
  }

  @Override
  public void close() {
    block.close();
  }
}
