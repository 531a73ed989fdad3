package org.vbam.fit;

import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.map.Tails;
import org.vbam.parallel.Team;
import org.vbam.random.RandomStream;
import org.vbam.start.Probe;

/**
 * Tries a fitted approximation on the target itself, at points of its own choosing.
 *
 * @param step the run's, which numbers the random draws
 */
record TargetTrials(Team team, LinearAlgebraBackend host, long seed, long step, Probe probe) {
  private static final int ROUNDS_IN_TAILS = 2;
  private static final int STATES_BESIDE_TAILS = 1500;

  /** The streams of the points in the tails and of the draws, after the start's. */
  private static final int TAIL_STREAM = -2;

  private static final int DRAW_STREAM = -5;

  /**
   * What the target's values in the tails have shown.
   *
   * @param corrected the approximation that they give, if they change it
   * @param unexplained the largest share of a mode's points at which that is still far out
   */
  record InTails(Optional<Approximation> corrected, double unexplained) {}

  /**
   * Says whether one approximation's variational bound, from so many draws, is above another's less
   * an allowance. Chains that have not mixed see only a corner of the target, which a far too
   * narrow approximation fits well; its bound shows that. Without the budget, it says yes.
   */
  boolean favours(Approximation other, Approximation present, int draws, double allowance) {
    return probe.remaining() < 2L * draws
        || team.agree(bound(other, draws) > bound(present, draws) - allowance);
  }

  /** Returns the middle of log π − log q over draws from an approximation q. */
  private double bound(Approximation q, int draws) {
    double[][] points = q.draws(new RandomStream(seed, DRAW_STREAM), step << 8, draws, false);
    States inside = States.of(points, probe.evaluate(points), q.mean().length);
    if (2 * inside.count() <= draws) {
      return Double.NEGATIVE_INFINITY;
    }
    double[] own = q.logDensity(inside, Double.POSITIVE_INFINITY, host);
    return IntStream.range(0, own.length)
        .mapToDouble(n -> inside.logDensity()[n] - own[n])
        .sorted()
        .toArray()[own.length - draws / 2];
  }

  /** Tries the tails of each well visited mode that has one component. */
  InTails inTails(Approximation whole, States states) {
    Optional<Approximation> best = Optional.empty();
    double unexplained = 0;
    for (int k = 0; k < whole.mixture().size(); k++) {
      Approximation now = best.orElse(whole);
      States inMode = states.inComponent(now.mixture(), k);
      if (inMode.count() > Refit.WELL_VISITED * states.count()
          && now.mixture().labelsOf(now.mixture().modes()[k]).length == 1) {
        InTails own = inTailsOfMode(now.component(k), inMode);
        unexplained = Math.max(unexplained, own.unexplained());
        if (own.corrected().isPresent()) {
          best = Optional.of(now.withComponent(k, own.corrected().get(), host));
        }
      }
    }
    return new InTails(best, unexplained);
  }

  private InTails inTailsOfMode(Approximation mode, States states) {
    int stride = (states.count() - 1) / STATES_BESIDE_TAILS + 1;
    States all = states.where(n -> n % stride == 0);
    int few = all.count();
    Optional<Approximation> best = Optional.empty();
    for (int round = 0; round < ROUNDS_IN_TAILS && (round == 0 || best.isPresent()); round++) {
      Approximation now = best.orElse(mode);
      double[][] points = Tails.points(now, new RandomStream(seed, TAIL_STREAM - round), step << 8);
      if (points.length == 0 || points.length > probe.remaining()) {
        break;
      }
      States seen = all.with(points, probe.evaluate(points));
      all = seen;
      Optional<Approximation> before = best;
      best =
          FirstRank.fits(
                  team, mode.mean().length, () -> Tails.refit(now, seen, seen.count() - few, host))
              .or(() -> before);
    }
    return new InTails(
        best,
        all.count() > few
            ? team.agree(Tails.unexplained(best.orElse(mode), all, all.count() - few, host))
            : 0);
  }
}
