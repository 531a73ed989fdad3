package org.vbam.chain;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.vbam.evaluation.Dispatcher;
import org.vbam.evaluation.Evaluation;
import org.vbam.evaluation.Key;
import org.vbam.space.Space;

/**
 * Runs copies of the chains ahead, to guess the points that they will ask for. Where a candidate's
 * density is known the copy decides as the chain will; elsewhere it takes the likelier decision. An
 * accepted independent draw wipes out earlier mistakes, so the guesses reach far.
 */
public final class Prefetcher {
  /** A guess that is less likely to be right is not worth an evaluation. */
  private static final double LEAST_CHANCE = 0.03;

  /** Of two guesses that are as likely, the one that is needed first goes first. */
  private static final double PATIENCE = 60;

  private static final int FURTHEST = 512;
  private static final int MOST_CONTRARY = 5;

  @SuppressWarnings("ArrayRecordComponent")
  private record Guess(double[] point, double chance, double worth) {}

  private final Space space;
  private final Dispatcher dispatcher;

  /** The step at which the chains may change, or end. */
  public long horizon;

  public Prefetcher(Space space, Dispatcher dispatcher) {
    this.space = space;
    this.dispatcher = dispatcher;
  }

  /** Returns up to so many points that no worker has, given each chain's next step. */
  List<double[]> guess(Chain[] chains, Proposal[] proposals, long[] steps, int most) {
    long slowest = Arrays.stream(steps).min().orElseThrow();
    Map<Key, Guess> guesses = new LinkedHashMap<>();
    // After the likeliest course come those in which one of the first decisions goes the other way.
    for (int contrary = -1;
        contrary < MOST_CONTRARY
            && guesses.values().stream().filter(guess -> guess.chance() > 0.5).count() < most;
        contrary++) {
      for (int c = 0; c < chains.length; c++) {
        Proposal.Forecast copy = proposals[c].forecast().orElse(null);
        if (copy != null) {
          follow(chains[c], copy, steps[c], new Course(slowest, contrary, most), guesses);
        }
      }
    }
    return guesses.values().stream()
        .sorted(Comparator.comparingDouble(guess -> -guess.worth()))
        .limit(most)
        .map(Guess::point)
        .toList();
  }

  /**
   * The slowest chain's step, the open decision that is to go the unlikelier way, and the most
   * guesses.
   */
  private record Course(long slowest, int contrary, int most) {}

  private void follow(
      Chain chain, Proposal.Forecast copy, long first, Course course, Map<Key, Guess> guesses) {
    int open = 0;
    double[] position = chain.position.clone();
    double[] candidate = new double[position.length];
    double[] point = new double[space.size()];
    double logDensity = chain.logDensity;
    // The chance that the copy's state is the chain's.
    double chance = 1;
    int good = 0;
    for (long step = first;
        step < Math.min(horizon, first + FURTHEST) && good < course.most() && copy.reaches(step);
        step++) {
      double hastings = copy.propose(step, position, candidate);
      double value = space.toPoint(candidate, point);
      double right = copy.isIndependent() ? 1 : chance;
      double uniform = chain.random.acceptanceUniform(step);
      Evaluation job = value > Double.NEGATIVE_INFINITY ? dispatcher.find(point) : null;
      boolean known = !(value > Double.NEGATIVE_INFINITY) || (job != null && job.isDone());
      if (!known && job == null && right > LEAST_CHANCE) {
        Guess guess =
            new Guess(
                point.clone(),
                right,
                right * Math.exp((double) (course.slowest() - step) / PATIENCE));
        guesses.putIfAbsent(new Key(guess.point()), guess);
        good += right > 0.5 ? 1 : 0;
      }
      value +=
          job == null || !job.isDone()
              ? 0
              : job.failure == null ? job.results[0] : Double.NEGATIVE_INFINITY;
      double alpha = known ? Math.exp(value - logDensity + hastings) : copy.likelyAlpha();
      boolean accepted = uniform < alpha;
      double sure = known ? 1 : Math.min(0.95, 0.55 + Math.abs(uniform - alpha));
      if (!known && open++ == course.contrary()) {
        accepted = !accepted;
        sure = 1 - sure;
      }
      if (course.contrary() >= 0 && open > course.contrary() + MOST_CONTRARY) {
        return;
      }
      chance = accepted && copy.isIndependent() ? Math.max(chance, 0.8) * sure : chance * sure;
      copy.decide(accepted, candidate);
      if (accepted) {
        System.arraycopy(candidate, 0, position, 0, position.length);
        logDensity = known ? value : logDensity - hastings + copy.likelyLogRatio();
      }
    }
  }
}
