package org.vbam.random;

/**
 * One chain's random numbers. Each is a function of the seed, the chain, the step and its place in
 * that step: the output of SplitMix64, from a state that is hashed from the first three.
 *
 * <p>So they are the same whichever thread, rank or device asks and however far ahead, and a
 * checkpoint holds no generator. kernels/random.cuh is the twin of this class.
 */
public class RandomStream {
  static final long GOLDEN = 0x9e3779b97f4a7c15L;

  private static final int NORMALS = 0;
  private static final int ACCEPTANCE = 1;
  private static final int OTHERS = 2;

  private final long key;
  private long cursor;

  /** Chains count from 0; the start uses −1. */
  public RandomStream(long seed, int chain) {
    key = mix(mix(seed + GOLDEN) + GOLDEN * chain);
  }

  /** Writes a step's standard normal vector. */
  public void normals(long step, double[] out, int offset, int count) {
    long state = origin(step, NORMALS);
    for (int i = offset; i < offset + count; i++) {
      state += GOLDEN;
      out[i] = Ziggurat.normal(mix(state));
    }
  }

  /** Returns the uniform number that decides a step. */
  public double acceptanceUniform(long step) {
    return unit(origin(step, ACCEPTANCE));
  }

  /** Makes the {@code next} methods give a step's other numbers, in order. */
  public void seekOthers(long step) {
    cursor = origin(step, OTHERS);
  }

  long origin(long step, int use) {
    return mix(key + GOLDEN * (4 * step + use));
  }

  final long nextLong() {
    cursor += GOLDEN;
    return mix(cursor);
  }

  /** Returns a uniform number in [0, 1). */
  public final double nextDouble() {
    return unit(nextLong());
  }

  public final double nextDouble(double from, double to) {
    return from + nextDouble() * (to - from);
  }

  /** Draws χ² by the method of Marsaglia and Tsang (2000) for the gamma distribution. */
  public final double nextChiSquared(double degrees) {
    double shape = degrees / 2;
    double boost = shape < 1 ? Math.pow(1 - nextDouble(), 1 / shape) : 1;
    double a = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
    while (true) {
      double z = Ziggurat.normal(nextLong());
      double root = 1 + z / Math.sqrt(9 * a);
      double v = root * root * root;
      double u = 1 - nextDouble();
      if (v > 0
          && (u < 1 - 0.0331 * z * z * z * z
              || Math.log(u) < z * z / 2 + a * (1 - v + Math.log(v)))) {
        return 2 * a * v * boost;
      }
    }
  }

  static double unit(long bits) {
    return (double) (bits >>> 11) * 0x1p-53;
  }

  static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
