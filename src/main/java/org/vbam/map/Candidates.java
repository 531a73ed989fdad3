package org.vbam.map;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.vbam.parallel.Loops;

/**
 * Approximations of one mode, fitted to its states in several ways, and the best of them.
 *
 * <p>The target's log density is known at every state, so an approximation is judged by its misfit:
 * the variance of the difference between the two. An approximation that fits the states' noise has
 * more, not less, so none need be held out.
 */
final class Candidates {
  /** An approximation must have less than this share of the best one's misfit to replace it. */
  static final double MARGIN = 0.88;

  /** One with this many times the best one's misfit is not worth refining. */
  private static final double HOPELESS = 4;

  /**
   * Beyond this dimension, the states that are kept are too few to find directions or coordinates.
   */
  private static final int MOST_TO_ROTATE = 64;

  /**
   * The moves have a Student-t reference too, so heavy tails in all directions alike are no misfit.
   */
  private static final double[] DOFS = {4, 10, 30, Double.POSITIVE_INFINITY};

  /** A map has come far if a Gaussian has this many times its misfit. */
  private static final double FAR_WORSE = 20;

  private record Scored(Approximation approximation, double misfit) {}

  /** The present w, made exactly white over these states, and the layer that does so. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Regressors(double[][] values, Linear whitening) {}

  Approximation best;
  double misfit;
  final double firstMisfit;

  private final States states;
  private final Algebra algebra;
  private final double[][] whitened;
  private final int d;
  private final double ownEss;
  private final boolean hadMap;
  private Optional<Regressors> regressors = Optional.empty();

  Candidates(Approximation present, States states, Algebra algebra) {
    this.states = states;
    this.algebra = algebra;
    d = states.dimension();
    best = present;
    hadMap = !present.mixture().isIdentity();

    States behind = states.through(present.map(0));
    ownEss = behind.typicalEss();
    whitened = present.whiten(behind, algebra);
    misfit = misfit(behind, whitened);
    firstMisfit = misfit;
  }

  /** Says whether the best is so near that a better one would not show. */
  private boolean isGood() {
    return misfit < 0.02 + 0.002 * d;
  }

  /** Tries the simplest first. */
  void fit(Effort effort) {
    if (isGood() || misfit < effort.goodEnough() || states.distinct() < 20 + d / 2.0) {
      return;
    }

    consider(refine(new Scored(best, misfit)));
    if (!isGood() && !hadMap) {
      // The values alone can give the marginals, long before the chains have mixed.
      consider(refine(new Scored(Tails.withRoom(best), misfit)));
    }
    if (hadMap) {
      consider(gaussians(best.map(0)));
    }
    Scored gaussian = gaussians(TransportMap.IDENTITY);
    double plain = gaussian.misfit();
    consider(gaussian);
    if (!effort.structure()) {
      tryMarginals(TransportMap.IDENTITY);
      return;
    }
    // In many dimensions a search from nothing is slow, and does not overtake a map that has come
    // far.
    boolean afresh = d <= Refit.HIGH_DIMENSION || plain < FAR_WORSE * misfit;
    if (afresh) {
      tryLayers(TransportMap.IDENTITY);
    }
    effort
        .space()
        .filter(unused -> afresh && misfit > Refit.WELL && d <= MOST_TO_ROTATE)
        .flatMap(space -> Coordinates.of(states, space, algebra))
        .map(layer -> new TransportMap(List.of(layer)))
        .ifPresent(
            base -> {
              consider(refine(gaussians(base)));
              tryLayers(base);
            });

    if (misfit > Refit.WELL && effort.space().isPresent()) {
      trySplines(afresh);
    }
    if (afresh
        && d > 1
        && d <= MOST_TO_ROTATE
        && misfit > 0.25 + 0.01 * d
        && states.distinct() > 12 * d) {
      Rotation.of(states, algebra).ifPresent(turn -> tryLayers(new TransportMap(List.of(turn))));
    }
  }

  /** Returns the present Gaussian behind another map, unless it fits worse there. */
  Optional<Approximation> behind(TransportMap map) {
    States mapped = states.through(map);
    double[] mean = mapped.means();
    double[][] centred = mapped.minus(mean);
    return carried(map, mean, centred, algebra.moments(centred, centred))
        .filter(approximation -> score(approximation, mapped).misfit() < misfit / MARGIN);
  }

  private void tryLayers(TransportMap base) {
    tryMarginals(base);
    for (TransportMap more :
        isGood() || d == 1
            ? List.<TransportMap>of()
            : StructureSearch.of(states.through(base).forLikelihood(), algebra)) {
      TransportMap map = base.then(more.layers());
      Scored refined = refine(gaussians(map));
      consider(refined);
      tryMarginals(
          GaussNewton.enriched(
              refined.misfit() < Double.POSITIVE_INFINITY ? refined.approximation().map(0) : map));
    }
  }

  /** Tries them behind the best map's other layers, and before all others. */
  private void trySplines(boolean afresh) {
    List<Layer> layers = best.map(0).layers();
    int end = layers.size();
    while (end > 0
        && (layers.get(end - 1) instanceof Marginals || layers.get(end - 1) instanceof Splines)) {
      end--;
    }
    for (int kept : IntStream.of(end, afresh ? 0 : end).distinct().toArray()) {
      TransportMap base = new TransportMap(layers.subList(0, kept));
      Optional<Scored> own =
          SplineFit.of(states.through(base), algebra).stream()
              .map(layer -> gaussians(base.then(List.of(layer))))
              .min(Comparator.comparingDouble(Scored::misfit))
              .map(this::refine);
      own.ifPresent(this::consider);
      own.filter(
              scored ->
                  kept == 0
                      && misfit > Refit.WELL
                      && scored.misfit() < misfit / MARGIN + Refit.BADLY)
          .ifPresent(scored -> tryLayers(scored.approximation().map(0)));
    }
  }

  private void tryMarginals(TransportMap base) {
    if (!isGood()) {
      consider(refine(gaussians(base.then(List.of(MarginalFit.of(states.through(base)))))));
    }
  }

  private void consider(Scored other) {
    if (other.misfit() < MARGIN * misfit - 0.005) {
      best = other.approximation();
      misfit = other.misfit();
    }
  }

  private Scored refine(Scored first) {
    Scored now = first;
    boolean more = first.misfit() < Math.min(HOPELESS * misfit + 1, Double.MAX_VALUE);
    for (int k = 0; k < 4 && more; k++) {
      GaussNewton refine = new GaussNewton(now.approximation(), algebra);
      // What is fitted to the misfit itself does better on these states than on others.
      double optimism = 1 + 2 * refine.coefficients() / states.distinct();
      Scored before = now;
      for (Approximation approximation :
          refine.step(states, DoubleStream.generate(() -> 1).limit(states.count()).toArray())) {
        double own = optimism * score(approximation, states.through(approximation.map(0))).misfit();
        if (own < MARGIN * before.misfit()) {
          now = new Scored(approximation, own);
          break;
        }
      }
      more = now.misfit() < 0.75 * before.misfit();
    }
    return now;
  }

  private Scored score(Approximation approximation, States mapped) {
    return new Scored(approximation, misfit(mapped, approximation.whiten(mapped, algebra)));
  }

  /**
   * Returns the best of the states' own Gaussian, with its correlations shrunk or dropped, and the
   * present one.
   */
  private Scored gaussians(TransportMap map) {
    States mapped = states.through(map);
    double[] mean = mapped.means();
    double[][] centred = mapped.minus(mean);
    double[][] covariance = algebra.moments(centred, centred);
    double kept = Algebra.signalShare(covariance, mapped.typicalEss());
    double[] shares = DoubleStream.of(0, kept, 1).distinct().toArray();
    return Loops.map(
            shares.length + 1,
            (100.0 + d) * d * states.count(),
            k ->
                (k == 0
                        ? carried(map, mean, centred, covariance)
                        : algebra
                            .cholesky(Algebra.shrunk(covariance, shares[k - 1]))
                            .map(lower -> new Approximation(MapMixture.of(map), mean, lower)))
                    .map(approximation -> score(approximation, mapped)))
        .stream()
        .flatMap(Optional::stream)
        .min(Comparator.comparingDouble(Scored::misfit))
        .orElse(new Scored(best, Double.POSITIVE_INFINITY));
  }

  /**
   * Carries the present Gaussian behind another map, by regressing the new coordinates on its w. It
   * may know far more than the states do, from the start's Hessian and from the filter.
   */
  private Optional<Approximation> carried(
      TransportMap map, double[] mean, double[][] centred, double[][] covariance) {
    if (states.distinct() < 3 * d) {
      return Optional.empty();
    }
    return regressors()
        .flatMap(
            old -> {
              double[][] explained = algebra.moments(centred, old.values());
              double[][] slopes = algebra.times(explained, old.whitening().rows());
              double[][] sum = algebra.products(slopes, slopes, 1);
              double[][] seen = algebra.products(explained, explained, 1);
              double[] centre = new double[d];
              for (int i = 0; i < d; i++) {
                States.addMultiple(1, covariance[i], sum[i]);
                States.addMultiple(-1, seen[i], sum[i]);
                centre[i] = mean[i] - States.dot(slopes[i], old.whitening().centre());
              }
              return algebra
                  .cholesky(sum)
                  .map(factor -> new Approximation(MapMixture.of(map), centre, factor));
            });
  }

  private Optional<Regressors> regressors() {
    if (regressors.isEmpty()) {
      States w = new States(whitened, states.logDensity());
      double[] offset = w.means();
      double[][] old = w.minus(offset);
      regressors =
          algebra
              .cholesky(algebra.moments(old, old))
              .map(
                  lower ->
                      new Regressors(algebra.solve(lower, old), algebra.whitening(offset, lower)));
    }
    return regressors;
  }

  /**
   * Infinite if anything has overflowed. The lowest weights are raised: no chain sticks at those.
   */
  private double misfit(States mapped, double[][] w) {
    double[] radii2 = States.squaredNorms(w);
    double least = Double.POSITIVE_INFINITY;
    for (double dof : DOFS) {
      double[] weights = new double[radii2.length];
      // The Gaussian has the states' covariance, which is more than a Student-t's scale.
      double stretch = Double.isInfinite(dof) ? 1 : dof / (dof - 2);
      Arrays.setAll(
          weights, n -> mapped.logDensity()[n] - Approximation.radial(stretch * radii2[n], dof, d));
      double floor = States.ranked(weights, weights.length / 100)[0];
      Arrays.setAll(weights, n -> Math.max(weights[n], floor));
      double variance = States.variance(weights);
      least = variance < least ? variance : least;
    }
    return least + States.atypicality(w, ownEss);
  }
}
