package org.vbam.draws;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Reads a few neighbouring quantities of all tiles at once. With thousands of chains a tile holds
 * only a few draws of each quantity, and reading them one by one would take millions of calls.
 */
final class SlabCache {
  /** A slab holds about this many values, 16 MB, unless one quantity is more. */
  private static final int VALUES = 1 << 21;

  /** Threads take the quantities in order, so they are on two slabs at most. */
  private static final int KEPT = 2;

  private final Spool spool;
  private final int quantities;
  private final int tileRows;
  private final Map<Integer, double[]> slabs = new LinkedHashMap<>();

  SlabCache(Spool spool, int quantities, int tileRows) {
    this.spool = spool;
    this.quantities = quantities;
    this.tileRows = tileRows;
  }

  synchronized void clear() {
    slabs.clear();
  }

  /** Copies some rows of a quantity from one of the spool's first tiles, whose number is fixed. */
  synchronized void copy(
      int tiles, int tile, int quantity, int row, int count, double[] into, int offset) {
    int fitting = (int) Math.min(VALUES / ((long) tiles * tileRows), Spool.LONGEST_READ / tileRows);
    int width = Math.max(1, Math.min(quantities, fitting));
    int first = quantity - quantity % width;
    int stretch = Math.min(width, quantities - first) * tileRows;
    double[] slab = slabs.get(first);
    if (slab == null) {
      if (slabs.size() == KEPT) {
        slabs.remove(slabs.keySet().iterator().next());
      }
      slab = new double[tiles * stretch];
      for (int k = 0; k < tiles; k++) {
        spool.read(((long) k * quantities + first) * tileRows, slab, k * stretch, stretch);
      }
      slabs.put(first, slab);
    }
    System.arraycopy(
        slab, tile * stretch + (quantity - first) * tileRows + row, into, offset, count);
  }
}
