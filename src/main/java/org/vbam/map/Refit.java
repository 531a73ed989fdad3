package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.linalg.LinearAlgebraBackend;

/**
 * The best approximation that some states give, mode by mode. A fit that fails or overflows has no
 * finite misfit, and so leaves the present approximation.
 *
 * @param before and after: the misfits of the present approximation and of this one
 * @param ess about how many independent states they were worth
 */
public record Refit(Approximation approximation, double before, double after, double ess) {
  /** With this misfit, about five of six independent draws are accepted; with the next, four. */
  public static final double WELL = 0.1;

  public static final double BADLY = 0.4;

  /** Beyond this dimension, fits are slow, and thousands of states are few for the correlations. */
  public static final int HIGH_DIMENSION = 32;

  /** No mode's share of the jumps falls below this part of an even one. */
  private static final double LEAST_SHARE = 0.1;

  /** With this share of the states, a mode's approximation follows them wherever they have gone. */
  public static final double WELL_VISITED = 0.2;

  /** Fits the states. With no effort, it fits only the modes' shares. */
  public static Refit of(
      Approximation present, States states, Effort effort, LinearAlgebraBackend host) {
    Algebra algebra = new Algebra(host);
    MapMixture mixture = present.mixture();
    int count = mixture.modeCount();
    int[] labels = Arrays.stream(states.labels(mixture)).map(k -> mixture.modes()[k]).toArray();
    List<Approximation> modes = new ArrayList<>();
    double[] shares = new double[count];
    double before = 0;
    double after = 0;
    for (int m = 0; m < count; m++) {
      int mode = m;
      States own = count == 1 ? states : states.where(n -> labels[n] == mode);
      shares[m] = (double) own.count() / states.count();
      modes.add(present.mode(m, host));
      if (own.distinct() > 1 && !effort.equals(Effort.NONE)) {
        Components fit = new Components(modes.get(m), own, effort, algebra);
        boolean kept = shares[m] > WELL_VISITED || staysPut(modes.get(m), fit.best, algebra);
        modes.set(m, kept ? fit.best : modes.get(m));
        before += shares[m] * fit.firstMisfit;
        after += shares[m] * (kept ? fit.misfit : fit.firstMisfit);
      }
    }
    // The counts are believed as far as the chains have jumped.
    double jumps =
        (double) IntStream.range(1, labels.length).filter(n -> labels[n] != labels[n - 1]).count();
    double trust = jumps / (jumps + 10 * count);
    Arrays.setAll(
        shares,
        m ->
            trust * shares[m]
                + (1 - trust)
                    * Arrays.stream(mixture.labelsOf(m))
                        .mapToDouble(k -> mixture.shares()[k])
                        .sum());
    Approximation approximation = Approximation.ofModes(modes, floored(shares), host);
    double ess = states.through(approximation.map(0)).typicalEss();
    return new Refit(approximation, before, after, ess);
  }

  /**
   * A few states may be fitted best by the far slope of some other approximation, which no jump
   * would then reach.
   */
  private static boolean staysPut(Approximation old, Approximation other, Algebra algebra) {
    int d = old.mean().length;
    States middle = States.ofRows(States.join(new double[1], other.position(0, new double[d])), d);
    return IntStream.range(0, old.mixture().size())
        .anyMatch(
            k -> States.squaredNorms(old.whiten(middle.through(old.map(k)), algebra))[0] < d + 9);
  }

  /**
   * Returns the present Gaussian behind new marginals, if a coordinate is clearly skewed or
   * long-tailed behind the present ones. One among hundreds hardly shows in the misfit, and yet it
   * holds up the run. There is none where the map has other layers, or several modes.
   */
  public static Optional<Approximation> marginalsOnly(
      Approximation present, States states, LinearAlgebraBackend host) {
    TransportMap map = present.map(0);
    if (present.mixture().size() > 1
        || !map.layers().stream().allMatch(Marginals.class::isInstance)) {
      return Optional.empty();
    }
    Marginals left = MarginalFit.clearest(states.through(map));
    if (left.shapes.stream().allMatch(Marginals.Shape::isStraight)) {
      return Optional.empty();
    }
    Marginals clear = map.layers().isEmpty() ? left : MarginalFit.clearest(states);
    return new Candidates(present, states, new Algebra(host))
        .behind(new TransportMap(List.of(clear)));
  }

  /** Says, far sooner than a search would, whether one term of a map would gain much. */
  public static boolean showsStrongDependence(States states, LinearAlgebraBackend host) {
    return Screening.findsStrongTerm(states, new Algebra(host));
  }

  /** Returns an approximation's misfit over some states. */
  public static double misfit(
      Approximation approximation, States states, LinearAlgebraBackend host) {
    return of(approximation, states, Effort.MEASURE, host).before();
  }

  /** Returns shares that add up to 1, none of them very small. */
  static double[] floored(double[] masses) {
    double floor = LEAST_SHARE * Arrays.stream(masses).average().orElseThrow();
    double[] raised = Arrays.stream(masses).map(mass -> Math.max(mass, floor)).toArray();
    return States.shifted(raised, 0, Arrays.stream(raised).sum());
  }

  /** Says whether the new approximation is worth changing to. */
  public boolean differs() {
    return after < before || approximation.mixture().modeCount() > 1;
  }
}
