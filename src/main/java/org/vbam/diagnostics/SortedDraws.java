package org.vbam.diagnostics;

import java.util.Arrays;

/** Values in rising order, each with the place that it came from. None may be NaN. */
final class SortedDraws {
  private static final int DIGIT_BITS = 11;
  private static final int DIGIT_MASK = (1 << DIGIT_BITS) - 1;

  private static final int KEY_BITS = 3 * DIGIT_BITS;
  private static final int INDEX_BITS = Long.SIZE - KEY_BITS;

  /** Below this length, the tables of a radix sort cost more than comparisons. */
  private static final int MIN_RADIX_LENGTH = 256;

  private final double[] values;
  private final int[] places;

  private SortedDraws(double[] values, int[] places) {
    this.values = values;
    this.places = places;
  }

  /** Sorts by radix, in O(n): the JDK has no sort of primitives that carries an index along. */
  static SortedDraws of(double[] draws) {
    int n = draws.length;
    SortedDraws sorted = new SortedDraws(draws.clone(), new int[n]);
    for (int i = 0; i < n; i++) {
      sorted.places[i] = i;
    }
    sorted.sortRange(0, n);
    return sorted;
  }

  /**
   * Sorts by the leading 33 bits in which the values differ, and then each run that shares those.
   * It is stable.
   */
  private void sortRange(int from, int to) {
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    for (int i = from; i < to; i++) {
      long key = toOrderedBits(values[i]);
      min = Math.min(min, key);
      max = Math.max(max, key);
    }
    if (min >= max) {
      return;
    }
    int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(max - min) - KEY_BITS);
    // The key is above the index, so a pass moves one array.
    long[] entries = new long[to - from];
    for (int k = 0; k < entries.length; k++) {
      entries[k] = (toOrderedBits(values[from + k]) - min) >>> shift << INDEX_BITS | k;
    }
    entries = sortEntries(entries);
    double[] oldValues = Arrays.copyOfRange(values, from, to);
    int[] oldPlaces = Arrays.copyOfRange(places, from, to);
    int runStart = 0;
    boolean isRunSorted = true;
    for (int k = 0; k < entries.length; k++) {
      int index = (int) entries[k] & Integer.MAX_VALUE;
      values[from + k] = oldValues[index];
      places[from + k] = oldPlaces[index];
      isRunSorted &= k == runStart || values[from + k - 1] <= values[from + k];
      if (k + 1 == entries.length || (entries[k] ^ entries[k + 1]) >>> INDEX_BITS != 0) {
        if (!isRunSorted) {
          sortRange(from + runStart, from + k + 1);
        }
        runStart = k + 1;
        isRunSorted = true;
      }
    }
  }

  /** Returns the entries by rising key, in this array or another. Their top bits may be flipped. */
  private static long[] sortEntries(long[] entries) {
    if (entries.length < MIN_RADIX_LENGTH) {
      Arrays.setAll(entries, k -> entries[k] ^ Long.MIN_VALUE);
      Arrays.sort(entries);
      return entries;
    }
    long[] source = entries;
    long[] destination = new long[entries.length];
    for (int shift = INDEX_BITS; shift < Long.SIZE; shift += DIGIT_BITS) {
      int[] next = new int[DIGIT_MASK + 2];
      for (long entry : source) {
        next[((int) (entry >>> shift) & DIGIT_MASK) + 1]++;
      }
      for (int i = 1; i < next.length; i++) {
        next[i] += next[i - 1];
      }
      for (long entry : source) {
        destination[next[(int) (entry >>> shift) & DIGIT_MASK]++] = entry;
      }
      long[] swap = source;
      source = destination;
      destination = swap;
    }
    return source;
  }

  /** Maps doubles to longs of the same signed order. */
  private static long toOrderedBits(double value) {
    long bits = Double.doubleToRawLongBits(value);
    return bits ^ ((bits >> 63) >>> 1);
  }

  double min() {
    return values[0];
  }

  double max() {
    return values[values.length - 1];
  }

  /** Returns the quantile of R's type 7, rounded as R rounds it, since ties depend on that. */
  double quantile(double probability) {
    double position = 1 + (values.length - 1) * probability;
    int below = (int) position;
    double low = values[below - 1];
    double share = position - below;
    return share == 0 || values[below] == low ? low : (1 - share) * low + share * values[below];
  }

  /** Returns the distances from a finite centre, by merging outwards instead of sorting again. */
  SortedDraws fold(double centre) {
    int n = values.length;
    SortedDraws folded = new SortedDraws(new double[n], new int[n]);
    int up = 0;
    while (up < n && values[up] < centre) {
      up++;
    }
    int down = up - 1;
    for (int i = 0; i < n; i++) {
      boolean lower = up == n || (down >= 0 && centre - values[down] <= values[up] - centre);
      int taken = lower ? down-- : up++;
      folded.values[i] = Math.abs(values[taken] - centre);
      folded.places[i] = places[taken];
    }
    return folded;
  }

  /**
   * Ranks the values whose place is below {@code count}, ties sharing their mean rank, and returns
   * the ranks' normal scores by place.
   */
  double[] normalScores(int count) {
    NormalScores table = NormalScores.of(count);
    double[] scores = new double[count];
    int ranked = 0;
    int start = 0;
    while (start < values.length) {
      int end = start;
      int ties = 0;
      for (; end < values.length && values[end] == values[start]; end++) {
        ties += places[end] < count ? 1 : 0;
      }
      for (int i = start; i < end; i++) {
        if (places[i] < count) {
          scores[places[i]] = table.shared(ranked, ties);
        }
      }
      ranked += ties;
      start = end;
    }
    return scores;
  }
}
