package org.vbam.map;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.vbam.linalg.LinearAlgebraBackend;

/** A Gaussian for a part of the posterior where no chain has been, and some states in that part. */
public record Extension(Approximation gaussian, States states) {
  /**
   * A Gaussian overstates a ragged part's mass. This share of the proposals is enough to get there.
   */
  public static final double SMALL_SHARE = 0.03;

  /** A mixture covers a part unless it is too light there by e to this power. */
  private static final double TOO_LIGHT = 1;

  private record Component(Approximation approximation, double share, int mode) {}

  /**
   * Returns the mixture with one more component for each part that it does not cover, or nothing if
   * it covers all. A component joins the mode that is likeliest at its mean.
   *
   * @param visited the chains' states
   * @param mostShare of a new component, beside the 1 of the present ones
   */
  public static Optional<Approximation> of(
      Approximation present,
      States visited,
      List<Extension> parts,
      double mostShare,
      LinearAlgebraBackend host) {
    MapMixture mixture = present.mixture();
    List<Component> all = new ArrayList<>();
    for (int k = 0; k < mixture.size(); k++) {
      all.add(new Component(present.component(k), mixture.shares()[k], mixture.modes()[k]));
    }
    double whole = logMass(present, visited, host);
    for (Extension part : parts) {
      if (!part.isCovered(present, whole, host)) {
        all.add(
            new Component(
                part.gaussian,
                Math.min(mostShare, Math.exp(logMass(part.gaussian, part.states, host) - whole)),
                mixture.modes()[mixture.labelOf(part.gaussian.mean())]));
      }
    }
    all.sort(Comparator.comparingInt(Component::mode));
    return all.size() == mixture.size()
        ? Optional.empty()
        : Optional.of(
            Approximation.ofComponents(
                all.stream().map(Component::approximation).toList(),
                Refit.floored(all.stream().mapToDouble(Component::share).toArray()),
                all.stream().mapToInt(Component::mode).toArray(),
                host));
  }

  /**
   * Says whether a mixture is heavy enough here, given its {@link #logMass} where the chains are.
   */
  public boolean isCovered(Approximation present, double whole, LinearAlgebraBackend host) {
    return !(logMass(present, states, host) > whole + TOO_LIGHT);
  }

  /** Returns the median of log π − log q, which is the log of π's mass where q has its shape. */
  public static double logMass(Approximation q, States states, LinearAlgebraBackend host) {
    double[] gaps = states.logDensity().clone();
    States.addMultiple(-1, q.logDensity(states, Double.POSITIVE_INFINITY, host), gaps);
    return States.median(gaps);
  }
}
