package org.vbam.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.map.States;
import org.vbam.random.RandomStream;
import org.vbam.start.EvaluatedPoint;
import org.vbam.start.Probe;

/**
 * Metropolis walkers on a tempered density, which are then cooled without resampling, so that each
 * settles where it has got to. A step changes one coordinate, and is one batch for them all.
 *
 * @param sds each coordinate's, which sets the length of its steps
 * @param hottest the density's power over the first quarter of the steps; it is 1 over the last
 * @param logWeight what is added to a point's log density, to draw the walkers somewhere
 */
@SuppressWarnings("ArrayRecordComponent")
record TemperedWalk(double[] sds, double hottest, ToDoubleFunction<EvaluatedPoint> logWeight) {
  private static final int WALKERS = 32;
  private static final int SWEEPS = 64;

  /** A walker's states are kept from this share of the sweeps on. */
  private static final double SETTLED = 0.6;

  /** The steps' lengths in sds, between which they are even in the logarithm. */
  private static final double SHORTEST = 0.5;

  private static final double LONGEST = 30;

  /** Returns the evaluations that a walk takes. */
  static long cost(int dimension) {
    return (long) WALKERS * SWEEPS * dimension;
  }

  /** Begins at states that are evenly spread among some, and returns each walker's last states. */
  List<States> from(States starts, Probe probe, RandomStream random) {
    int d = sds.length;
    EvaluatedPoint[] walkers =
        IntStream.range(0, WALKERS)
            .map(k -> k * starts.count() / WALKERS)
            .mapToObj(n -> new EvaluatedPoint(starts.position(n), starts.logDensity()[n]))
            .toArray(EvaluatedPoint[]::new);
    double[] heights = Arrays.stream(walkers).mapToDouble(this::height).toArray();
    States[] kept = new States[WALKERS];
    Arrays.fill(kept, States.ofRows(new double[0], d));
    double[] z = new double[WALKERS];
    for (int step = 0; step < SWEEPS * d; step++) {
      double passed = (double) step / (SWEEPS * d);
      double power = Math.pow(hottest, Math.max(0, Math.min(1, 1.5 - 2 * passed)));
      int i = step % d;
      random.normals(step, z, 0, WALKERS);
      random.seekOthers(step);
      double[][] tried = Arrays.stream(walkers).map(at -> at.x().clone()).toArray(double[][]::new);
      for (int k = 0; k < WALKERS; k++) {
        tried[k][i] += sds[i] * SHORTEST * Math.pow(LONGEST / SHORTEST, random.nextDouble()) * z[k];
      }
      double[] values = probe.evaluate(tried);
      for (int k = 0; k < WALKERS; k++) {
        EvaluatedPoint candidate = new EvaluatedPoint(tried[k], values[k]);
        double height = height(candidate);
        if (Math.log(random.nextDouble()) < power * (height - heights[k])) {
          walkers[k] = candidate;
          heights[k] = height;
        }
        if (i == d - 1 && passed > SETTLED) {
          kept[k] = kept[k].with(new double[][] {walkers[k].x()}, new double[] {walkers[k].f()});
        }
      }
    }
    return List.of(kept);
  }

  private double height(EvaluatedPoint at) {
    return Double.isFinite(at.f())
        ? at.f() + logWeight.applyAsDouble(at)
        : Double.NEGATIVE_INFINITY;
  }
}
