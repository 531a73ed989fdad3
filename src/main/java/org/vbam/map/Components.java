package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.vbam.parallel.Loops;

/**
 * The best approximation of one mode: one map, or where none fits, a mixture with a map for each
 * cluster of the states. That covers what no invertible map makes Gaussian, such as a ring.
 */
final class Components {
  /** Fitting is the slow part, and beyond so many, states that repeat one another add little. */
  private static final int FEW = 1600;

  /** Each try has twice the clusters of the last. */
  private static final int FEWEST = 4;

  private static final int MOST = 16;

  /**
   * A mixture says nothing of the tails beyond the states, so it must have this share of the
   * misfit.
   */
  private static final double MARGIN = 0.6;

  /** Or the states must be likelier under it by this much each, in the logarithm. */
  private static final double WIDER = 0.7;

  /** Clusters overlap as their Gaussians do to this power. With sharp edges, gaps would open. */
  private static final double SOFTNESS = 0.5;

  private static final double GOLDEN = 0.6180339887498949;
  private static final int SWEEPS = 4;

  Approximation best;
  double misfit;
  final double firstMisfit;

  private final States states;
  private final Algebra algebra;
  private final int d;

  Components(Approximation present, States all, Effort effort, Algebra algebra) {
    this.algebra = algebra;
    d = all.dimension();
    states = all;
    boolean whole = present.mixture().size() == 1;
    best = present;
    misfit = whole ? Double.POSITIVE_INFINITY : misfit(present);
    double enough = Math.max(Math.max(FEW, 24 * d), 6 * all.typicalEss());
    int stride = (int) Math.max(1, Math.round(all.count() / enough));
    Optional<Candidates> single =
        (whole ? Optional.of(present) : Clusters.gaussian(all, algebra.backend()))
            .map(from -> new Candidates(from, all.thinned(stride), algebra));
    firstMisfit = whole ? single.orElseThrow().firstMisfit : misfit;
    if (!whole && (misfit < effort.goodEnough() || !effort.splits())) {
      return;
    }
    single.ifPresent(own -> own.fit(effort));
    double alone = single.map(own -> own.misfit).orElse(Double.POSITIVE_INFINITY);
    if (effort.splits() && alone > 2 * Refit.WELL) {
      split(present);
    }
    // A map that is far too wide is level over the states, so only its likelihood shows it.
    boolean tooWide =
        misfit < alone + Refit.BADLY
            && single
                .filter(
                    own ->
                        States.mean(gaps(own.best, states))
                            > States.mean(gaps(best, states)) + WIDER)
                .isPresent();
    if (single.isPresent() && !(misfit < MARGIN * alone) && !tooWide) {
      best = single.get().best;
      misfit = alone;
    }
  }

  private void split(Approximation present) {
    int count = Math.max(FEWEST, Integer.highestOneBit(present.mixture().size()));
    for (double own = Double.POSITIVE_INFINITY;
        count <= MOST && states.distinct() > count * needed() && own > Refit.WELL;
        count *= 2) {
      Optional<Approximation> mixture =
          fitted(Clusters.of(states, count, algebra.backend()), count);
      own = mixture.map(this::misfit).orElse(Double.POSITIVE_INFINITY);
      if (own < Candidates.MARGIN * misfit) {
        best = mixture.orElseThrow();
        misfit = own;
      }
    }
  }

  /**
   * Returns the distinct states that a cluster should have: a few for each term of its Gaussian.
   */
  private double needed() {
    return 20 + d * (d + 3.0);
  }

  /**
   * Divides the target smoothly between the clusters, and fits each part to its share of the
   * states.
   */
  private Optional<Approximation> fitted(int[] labels, int count) {
    double[][] logs =
        IntStream.range(0, count)
            .mapToObj(k -> Clusters.gaussian(states.where(n -> labels[n] == k), algebra.backend()))
            .flatMap(Optional::stream)
            .map(
                q ->
                    States.shifted(
                        q.logDensity(states, Double.POSITIVE_INFINITY, algebra.backend()),
                        0,
                        1 / SOFTNESS))
            .toArray(double[][]::new);
    double[] totals = new double[labels.length];
    Arrays.setAll(
        totals,
        n ->
            Arrays.stream(logs)
                .mapToDouble(own -> own[n])
                .reduce(Double.NEGATIVE_INFINITY, MapMixture::logSum));
    double[] passed = new double[labels.length];
    List<Approximation> gaussians = new ArrayList<>();
    List<States> clusters = new ArrayList<>();
    List<States> shared = new ArrayList<>();
    for (double[] part : logs) {
      States.addMultiple(-1, totals, part);
      double[] before = passed.clone();
      Arrays.setAll(passed, n -> passed[n] + Math.exp(part[n]));
      IntPredicate drawn = n -> before[n] <= n * GOLDEN % 1 && n * GOLDEN % 1 < passed[n];
      States.addMultiple(1, states.logDensity(), part);
      States own = new States(states.columns(), part).where(drawn);
      Clusters.gaussian(own, algebra.backend())
          .ifPresent(
              from -> {
                gaussians.add(from);
                shared.add(own);
                clusters.add(states.where(drawn));
              });
    }
    if (gaussians.size() < 2) {
      return Optional.empty();
    }
    List<Approximation> parts =
        Loops.map(
            gaussians.size(),
            ForwardStep.OPERATIONS * d * states.count(),
            k -> {
              Candidates candidates = new Candidates(gaussians.get(k), shared.get(k), algebra);
              candidates.fit(new Effort(0, true));
              return candidates.best;
            });
    // The target's values give the shares, even where the chains have not gone round.
    double[] shares = Refit.floored(clusters.stream().mapToDouble(States::count).toArray());
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      Approximation now =
          Approximation.ofComponents(parts, shares, new int[shares.length], algebra.backend());
      double[] gaps = clusters.stream().mapToDouble(own -> States.mean(gaps(now, own))).toArray();
      double largest = Arrays.stream(gaps).max().orElseThrow();
      shares =
          Refit.floored(
              States.product(
                  shares, Arrays.stream(gaps).map(gap -> Math.exp(gap - largest)).toArray()));
    }
    return Optional.of(
        Approximation.ofComponents(parts, shares, new int[shares.length], algebra.backend()));
  }

  private double[] gaps(Approximation mixture, States some) {
    double[] gaps = some.logDensity().clone();
    States.addMultiple(
        -1, mixture.logDensity(some, Double.POSITIVE_INFINITY, algebra.backend()), gaps);
    return gaps;
  }

  private double misfit(Approximation mixture) {
    double variance = States.variance(gaps(mixture, states));
    return Double.isNaN(variance) ? Double.POSITIVE_INFINITY : variance;
  }
}
