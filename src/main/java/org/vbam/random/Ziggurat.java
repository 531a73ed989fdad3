package org.vbam.random;

/**
 * Turns 64 random bits into a standard normal number, by the ziggurat of Marsaglia and Tsang
 * (2000). It is written out, and not taken from a library, because kernels/random.cuh must give the
 * same numbers. One time in seventy it needs more bits, which it hashes from those that it has.
 */
public final class Ziggurat {
  private static final int LAYERS = 256;

  /** Where the tail begins, and the area of each layer. */
  private static final double TAIL = 3.654152885361009;

  private static final double AREA = 0.004928673233974658;

  /** The layers' widths from the lowest up, and then exp(−x²/2) at each. */
  private static final double[] TABLE = build();

  private Ziggurat() {}

  private static double[] build() {
    double[] table = new double[2 * (LAYERS + 1)];
    table[0] = AREA / density(TAIL);
    table[1] = TAIL;
    for (int i = 2; i < LAYERS; i++) {
      table[i] = Math.sqrt(-2 * StrictMath.log(AREA / table[i - 1] + density(table[i - 1])));
    }
    for (int i = 0; i <= LAYERS; i++) {
      table[LAYERS + 1 + i] = density(table[i]);
    }
    return table;
  }

  private static double density(double x) {
    return StrictMath.exp(-x * x / 2);
  }

  public static double[] table() {
    return TABLE.clone();
  }

  static double normal(long bits) {
    int layer = (int) bits & (LAYERS - 1);
    // 2 u − 1, for the u in [0, 1) that the highest 53 bits give.
    double x = (double) ((bits ^ Long.MIN_VALUE) >> 11) * 0x1p-52 * TABLE[layer];
    return Math.abs(x) < TABLE[layer + 1] ? x : atEdge(bits, layer, x);
  }

  private static double atEdge(long first, int layer, double x) {
    long bits = first;
    while (layer == 0) {
      bits = next(bits);
      double beyond = -Math.log(1 - RandomStream.unit(bits)) / TAIL;
      bits = next(bits);
      if (-2 * Math.log(1 - RandomStream.unit(bits)) > beyond * beyond) {
        return Math.copySign(TAIL + beyond, x);
      }
    }
    bits = next(bits);
    double low = TABLE[LAYERS + 1 + layer];
    double height = low + RandomStream.unit(bits) * (TABLE[LAYERS + 2 + layer] - low);
    return height < Math.exp(-x * x / 2) ? x : normal(next(bits));
  }

  private static long next(long bits) {
    return RandomStream.mix(bits + RandomStream.GOLDEN);
  }
}
