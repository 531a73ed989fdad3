package org.vbam.bench;

import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.diagnostics.Summary;

/**
 * What a run gave, and what it cost with its start-up and warm-up.
 *
 * @param ess the smallest bulk or tail ESS of any parameter
 * @param rhat the largest R-hat
 */
record RunEfficiency(double ess, double rhat, double evaluations, double seconds) {
  static RunEfficiency of(Summary summary, double evaluations, double seconds) {
    return new RunEfficiency(summary.minEss(), summary.maxRhat(), evaluations, seconds);
  }

  /** Runs a sampler for so many steps over all chains, and keeps the second half. */
  static RunEfficiency of(Sampler.Builder sampler, int chains, long steps, int thin) {
    long half = Math.max(1, steps / chains / 2);
    try (Result result = sampler.warmup(half).steps(half).thin(thin).build().run()) {
      return of(result.summary(), (double) result.evaluations(), result.samplingSeconds());
    }
  }

  /** Returns the least thinning with which such a run's draws fit in a third of the heap. */
  static int leastThin(int dimension, long steps) {
    double bytes = (double) steps / 2 * (dimension + 1) * Double.BYTES;
    return (int) Math.ceil(3 * bytes / (double) Runtime.getRuntime().maxMemory());
  }

  boolean converged() {
    return rhat < Summary.RHAT_LIMIT;
  }

  double essPerSecond() {
    return ess / seconds;
  }

  double essPerMillion() {
    return 1e6 * ess / evaluations;
  }
}
