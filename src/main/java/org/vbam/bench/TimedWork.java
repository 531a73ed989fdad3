package org.vbam.bench;

import java.util.function.LongToDoubleFunction;
import org.vbam.Result;
import org.vbam.Sampler;

/**
 * Work that is timed in whole units, such as blocks, so that no run leaves out a share of the cost.
 *
 * @param work what a unit holds: steps over all chains, or operations
 * @param seconds does some units, and returns the time that they took
 */
record TimedWork(double work, LongToDoubleFunction seconds) {
  /** A run's steps fit in an int, which ram.c and the thinning need. */
  private static final long MOST_UNITS = 10_000_000;

  private static final double MOST_GROWTH = 16;

  /** Times a sampler that adapts throughout. Like the baselines it keeps only the last state. */
  static TimedWork adapting(Sampler.Builder sampler, int chains, int block) {
    return new TimedWork((double) chains * block, n -> time(sampler.warmup(0), n * block));
  }

  /** Times a sampler over a warm-up and as many steps after it. */
  static TimedWork halves(Sampler.Builder sampler, int chains, int block) {
    return new TimedWork(2.0 * chains * block, n -> time(sampler.warmup(n * block), n * block));
  }

  private static double time(Sampler.Builder sampler, long steps) {
    int thin = (int) Math.min(steps, Integer.MAX_VALUE);
    try (Result result = sampler.steps(steps).thin(thin).build().run()) {
      return result.samplingSeconds();
    }
  }

  /** Returns how many units take about this long. The runs that find out also warm up the JIT. */
  long unitsFor(double wanted, long firstGuess) {
    long units = firstGuess;
    while (true) {
      double growth = Math.min(wanted / seconds.applyAsDouble(units), MOST_GROWTH);
      long next = Math.min(Math.max(1, Math.round(growth * (double) units)), MOST_UNITS);
      if (next < 2 * units) {
        return next;
      }
      units = next;
    }
  }

  /** Does some units, and returns the work a second. */
  double rate(long units) {
    return work * (double) units / seconds.applyAsDouble(units);
  }
}
