package org.vbam.adapt;

import java.util.List;
import org.vbam.chain.Chain;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;

/**
 * The normal vectors z and their products L z for a stretch of steps of some chains, made by one
 * triangular product. Stretches begin at fixed steps of a block, so a resumed run repeats the very
 * same products.
 */
final class Increments {
  final double[] normals;
  final double[] products;

  private final LinearAlgebraBackend backend;
  private final List<Chain> chains;
  private final int dimension;
  private final int capacity;
  private final Matrix resident;
  private final Matrix multiplied;
  private boolean made;
  private long blockStart;
  private long blockEnd;
  private long first;
  private int steps;
  private long drawnAhead = -1;

  /** Without {@code keepNormals}, the products overwrite them. */
  Increments(LinearAlgebraBackend backend, List<Chain> chains, int capacity, boolean keepNormals) {
    this.backend = backend;
    this.chains = chains;
    this.capacity = capacity;
    dimension = chains.get(0).position.length;
    resident = backend.allocate(dimension, capacity * chains.size());
    multiplied = backend.allocate(dimension, resident.columns());
    normals = new double[resident.size()];
    products = keepNormals ? new double[resident.size()] : normals;
  }

  void beginBlock(long start, int length) {
    blockStart = start;
    blockEnd = start + length;
    selectStretch(start);
  }

  Increments another() {
    return new Increments(backend, chains, capacity, true);
  }

  boolean holds(long step) {
    return first <= step && step < first + steps;
  }

  /** Says whether it has no steps beyond another's. */
  boolean isBefore(Increments other) {
    return steps == 0 || first <= other.first;
  }

  void outdate() {
    steps = 0;
  }

  void selectStretch(long step) {
    first = step - (step - blockStart) % capacity;
    steps = (int) Math.min(capacity, blockEnd - first);
    made = false;
  }

  /** Returns where a step's vectors begin, after making its stretch if need be. */
  int locate(int chain, long step, Matrix factor) {
    if (step >= first + steps) {
      selectStretch(step);
    }
    if (!made) {
      make(factor);
    }
    return (chain * steps + (int) (step - first)) * dimension;
  }

  void make(Matrix factor) {
    for (int c = 0; c < chains.size() && drawnAhead != first; c++) {
      drawNormals(c);
    }
    drawnAhead = -1;
    multiply(factor);
  }

  /** Draws the normals of the next block's first stretch. */
  void drawNextBlock() {
    beginBlock(blockEnd, (int) (blockEnd - blockStart));
    for (int c = 0; c < chains.size(); c++) {
      drawNormals(c);
    }
    drawnAhead = first;
  }

  /** Draws one chain's normals of the present stretch. */
  void drawNormals(int chain) {
    for (int k = 0; k < steps; k++) {
      chains
          .get(chain)
          .random
          .normals(first + k, normals, (chain * steps + k) * dimension, dimension);
    }
  }

  void multiply(Matrix factor) {
    resident.useColumns(steps * chains.size());
    multiplied.useColumns(steps * chains.size());
    backend.upload(normals, 0, resident);
    backend.trmm(factor, resident, multiplied);
    backend.download(multiplied, products);
    made = true;
  }
}
