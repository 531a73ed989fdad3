package org.vbam.start;

import java.util.Arrays;
import org.vbam.linalg.Matrices;
import org.vbam.random.RandomStream;

/**
 * Finds the bulk of a target whose mode is no guide to it, by Metropolis steps on one parameter at
 * a time. In a centred hierarchy a climb runs down the funnel's neck even where the data rule the
 * neck out, whereas these steps keep the groups apart. A few walkers share each batch.
 */
final class Sweeps {
  static final int WALKERS = 4;
  static final int SWEEPS = 120;

  /** The best acceptance rate of a walk in one dimension, and its step in standard deviations. */
  private static final double ACCEPTANCE = 0.44;

  private static final double STEP = 2.4;

  /** The random streams' steps that the rest of the start uses lie below this. */
  private static final long FIRST_STEP = 1000;

  /** The mean of the later half of the sweeps. */
  final double[] mean;

  private final double[] steps;

  Sweeps(Probe probe, EvaluatedPoint from, double[] scales, RandomStream random) {
    int d = scales.length;
    mean = new double[d];
    steps = Arrays.stream(scales).map(scale -> STEP * scale).toArray();
    double[][] x = new double[WALKERS][];
    Arrays.setAll(x, k -> from.x().clone());
    double[] f = new double[WALKERS];
    Arrays.fill(f, from.f());
    double[] z = new double[WALKERS];
    double[] before = new double[WALKERS];
    long step = FIRST_STEP;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int i = 0; i < d; i++, step++) {
        random.normals(step, z, 0, WALKERS);
        for (int k = 0; k < WALKERS; k++) {
          before[k] = x[k][i];
          x[k][i] += (sweep == 0 ? scales[i] : steps[i]) * z[k];
        }
        double[] proposed = probe.evaluate(x);
        random.seekOthers(step);
        double acceptance = 0;
        for (int k = 0; k < WALKERS; k++) {
          double alpha = Math.exp(Math.min(0, proposed[k] - f[k]));
          acceptance += alpha / WALKERS;
          // The first sweep only scatters: groups that all start at one value are the neck already.
          if (sweep == 0 ? Double.isFinite(proposed[k]) : random.nextDouble() < alpha) {
            f[k] = proposed[k];
          } else {
            x[k][i] = before[k];
          }
          mean[i] += 2 * sweep < SWEEPS ? 0 : x[k][i] / (WALKERS * SWEEPS / 2.0);
        }
        steps[i] *= Math.exp((2 * sweep < SWEEPS ? 1.5 : 0.3) * (acceptance - ACCEPTANCE));
      }
    }
  }

  /** Returns each parameter's scale given the others. */
  WhiteningBasis basis() {
    WhiteningBasis axes = new WhiteningBasis(Matrices.identity(steps.length, 1), 0);
    return axes.stretched(Arrays.stream(steps).map(step -> step / STEP).toArray());
  }
}
