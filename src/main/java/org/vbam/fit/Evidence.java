package org.vbam.fit;

import java.util.Arrays;
import java.util.Optional;
import org.vbam.diagnostics.Convergence;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.random.RandomStream;
import org.vbam.start.Probe;

/**
 * log Z by bridge sampling (Meng and Wong 1996), between the kept draws and fresh ones from the
 * run's approximation. The error is that of Frühwirth-Schnatter (2004), which allows for
 * autocorrelation.
 *
 * @param refusal why there is no estimate, if there is none; the numbers are then NaN
 */
public record Evidence(double logValue, double error, String refusal) {
  public static final Evidence NONE = refused("");

  private static final int BATCH = 4000;
  private static final int MOST_BATCHES = 5;

  /** Batches are added while the fresh draws' part of the error is above this. */
  private static final double GOOD = 0.02;

  private static final double LARGEST_ERROR = 0.3;

  /** On each side, the sum must rest on this many draws, or its error is not known either. */
  private static final double LEAST_OVERLAP = 40;

  private static final int STREAM = -40;

  public static Evidence refused(String why) {
    return new Evidence(Double.NaN, Double.NaN, why);
  }

  /** Without an approximation, half of the draws give a Gaussian. */
  public static Evidence of(
      Optional<Approximation> approximation,
      States draws,
      Probe probe,
      Team team,
      LinearAlgebraBackend host,
      long seed) {
    if (approximation.isPresent()) {
      return of(approximation.get(), draws, probe, team, host, seed);
    }
    States half = draws.where(n -> 2 * n < draws.count());
    return Approximation.gaussian(half.means(), half.covariance(host), host)
        .map(
            gaussian ->
                of(gaussian, draws.where(n -> 2 * n >= draws.count()), probe, team, host, seed))
        .orElse(refused("The draws are too few for their dimension."));
  }

  private static Evidence of(
      Approximation approximation,
      States draws,
      Probe probe,
      Team team,
      LinearAlgebraBackend host,
      long seed) {
    int d = approximation.mean().length;
    double[] kept = approximation.logWeights(draws, host);
    double[] fresh = new double[0];
    Evidence best = refused("The budget has no room for it.");
    RandomStream random = new RandomStream(seed, STREAM);
    for (int batch = 0; batch < MOST_BATCHES && probe.remaining() >= BATCH; batch++) {
      // Half have heavy tails, as in the density that the weights divide by.
      double[][] points = approximation.draws(random, (long) batch * BATCH, BATCH, true);
      double[] inside =
          approximation.logWeights(States.of(points, probe.evaluate(points), d), host);
      double[] weights = Arrays.copyOf(inside, BATCH);
      Arrays.fill(weights, inside.length, BATCH, Double.NEGATIVE_INFINITY);
      fresh = States.join(fresh, weights);
      Bridge bridge = Bridge.between(kept, fresh);
      double error = Math.hypot(bridge.keptError(), bridge.freshError());
      best =
          error < LARGEST_ERROR && bridge.overlap() >= LEAST_OVERLAP
              ? new Evidence(bridge.logRatio(), error, "")
              : refused("The run's approximation of the posterior is too poor to bridge from.");
      if (team.agree(bridge.freshError() < GOOD && best.refusal().isEmpty())) {
        break;
      }
    }
    return best;
  }

  private record Bridge(double logRatio, double keptError, double freshError, double overlap) {
    /** Takes log π/q at the kept draws and at the fresh ones. */
    static Bridge between(double[] kept, double[] fresh) {
      double ess = Convergence.essBulk(new double[][] {kept});
      double logOdds =
          Math.log((ess > 0 ? Math.min(ess, kept.length) : kept.length) / fresh.length);
      double logRatio = States.median(kept);
      double[] ofKept = kept;
      double[] ofFresh = fresh;
      for (int k = 0; k < 200; k++) {
        double shift = logOdds - logRatio;
        ofKept = Arrays.stream(kept).map(w -> 1 / (1 + Math.exp(w + shift))).toArray();
        ofFresh = Arrays.stream(fresh).map(w -> 1 / (1 + Math.exp(-w - shift))).toArray();
        logRatio += Math.log(States.mean(ofFresh) / States.mean(ofKept)) - logOdds;
      }
      double spread =
          Math.sqrt(
              Math.max(
                  0,
                  HostMath.squaredNorm(ofFresh) / fresh.length / Math.pow(States.mean(ofFresh), 2)
                      - 1));
      double error = Convergence.mcseMean(new double[][] {ofKept}) / States.mean(ofKept);
      return new Bridge(
          logRatio,
          Double.isNaN(error) && !(ess > 0) ? 0 : error,
          spread / Math.sqrt(fresh.length),
          Math.min(support(ofKept), support(ofFresh)));
    }

    private static double support(double[] terms) {
      return Math.pow(Arrays.stream(terms).sum(), 2) / HostMath.squaredNorm(terms);
    }
  }
}
