package org.vbam.start;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Along each of some directions, the step at which the log density drops by ½ on average. */
final class Scales {
  private static final int MOST_ROUNDS = 24;

  /** A direction with no drop this far beyond the first guess is flat, and keeps the guess. */
  private static final double FLAT = 1e16;

  /** Steps stay where their squares are well within the default bounds on Σ. */
  private static final double EXTREME = 1e40;

  final double[] steps;

  /** +1 or −1 where the edge of the support set the step and only that way is open; else 0. */
  final int[] open;

  /** See {@link #reach(double)}. */
  final double reach;

  private final double wanted;
  private final double[] tooShort;
  private final double[] tooLong;

  /** Searches from a guess at each step. All directions are probed together. */
  Scales(Probe probe, EvaluatedPoint point, double[][] directions, double[] guesses, double noise) {
    int d = directions.length;
    reach = reach(noise);
    wanted = reach * reach / 2;
    steps = Arrays.stream(guesses).map(guess -> guess * reach).toArray();
    open = new int[d];
    tooShort = new double[d];
    tooLong = new double[d];
    Arrays.fill(tooLong, Double.POSITIVE_INFINITY);
    int[] active = IntStream.range(0, d).toArray();
    for (int round = 0; round < MOST_ROUNDS && active.length > 0; round++) {
      double[][] along =
          Arrays.stream(active).mapToObj(i -> directions[i]).toArray(double[][]::new);
      double[] v =
          point.bothSides(probe, along, Arrays.stream(active).mapToDouble(i -> steps[i]).toArray());
      int left = 0;
      for (int k = 0; k < active.length; k++) {
        int i = active[k];
        if (steps[i] > FLAT * guesses[i] && tooLong[i] == Double.POSITIVE_INFINITY) {
          steps[i] = guesses[i] * reach;
        } else if (!refine(i, point.f(), v[2 * k], v[2 * k + 1])) {
          active[left++] = i;
        }
      }
      active = Arrays.copyOf(active, left);
    }
    Arrays.setAll(steps, i -> Math.min(Math.max(steps[i] / reach, 1 / EXTREME), EXTREME));
  }

  /** Improves one step from the values on its two sides, and says whether it is found. */
  private boolean refine(int i, double middle, double plus, double minus) {
    double drop = middle - (plus + minus) / 2;
    double quadratic = drop > 0 ? Math.sqrt(wanted / drop) : Double.POSITIVE_INFINITY;
    if (drop >= wanted / 2 && drop <= 2 * wanted) {
      steps[i] = Math.min(steps[i] * quadratic, tooLong[i]);
      open[i] = 0;
      return true;
    }
    if (drop > wanted) {
      tooLong[i] = steps[i];
      open[i] = Boolean.compare(Double.isFinite(plus), Double.isFinite(minus));
    } else {
      tooShort[i] = steps[i];
    }
    if (tooLong[i] < 1.5 * tooShort[i]) {
      steps[i] = tooShort[i];
      return true;
    }
    double next =
        steps[i] * (Double.isFinite(drop) ? Math.min(Math.max(quadratic, 1e-3), 30) : 0.1);
    boolean inside = next > 1.2 * tooShort[i] && next < tooLong[i] / 1.2;
    steps[i] = inside ? next : Math.sqrt(tooShort[i] * tooLong[i]);
    return false;
  }

  /** A noisy log density is probed at this multiple of the steps, where its drop stands out. */
  static double reach(double noise) {
    return Math.sqrt(Math.max(1, 40 * noise));
  }
}
