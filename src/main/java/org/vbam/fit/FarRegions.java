package org.vbam.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.vbam.check.TailCheck;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Clusters;
import org.vbam.map.Extension;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;
import org.vbam.start.EvaluatedPoint;
import org.vbam.start.Probe;

/**
 * Finds regions that hold little mass and much of a variance. One draw in 500, at 20 sds, is nearly
 * half of it; if several parameters must change to get there, no line, climb or chain shows that.
 *
 * <p>Tempered walkers leave the draws, drawn outwards by the fourth power of their distance in sds,
 * which is a region's weight in the error of an sd. If they find any, more go out from there, drawn
 * by the square and away from what is covered already. Gaussians then cover all their states.
 */
final class FarRegions {
  private static final int WALKS = 4;

  /** The density's power in the first walk, which must cross valleys, and in the others. */
  private static final double HOT = 0.25;

  private static final double WARM = 0.6;

  /** Beyond so many sds the weight is level, or it would drive walkers up a long tail for ever. */
  private static final double FURTHEST = 50;

  /** Walkers shun a place as log π/q falls from the first to the second, about its usual value. */
  private static final double UNCOVERED = 2;

  private static final double COVERED = -2;

  /** A visit to a region with this share of a variance keeps all its states. */
  private static final double LARGE_SHARE = 0.1;

  private static final int CLUSTERS = 16;

  /** Few states understate a region: variances get this factor, and this share of the draws'. */
  private static final double INFLATION = 1.3;

  private static final double WIDENING = 0.03;

  /** The walks' streams count down from this. */
  private static final int STREAM = -60;

  private final Space space;
  private final Team team;
  private final LinearAlgebraBackend host;
  private final Approximation present;
  private final States draws;
  private final List<TailCheck.Marginal> marginals;
  private final double[] sds;
  private final int d;

  /** A walker's last states, and about the most that their region adds to a variance. */
  private record Visit(States states, double share) {}

  FarRegions(
      Space space, Team team, LinearAlgebraBackend host, Approximation present, States draws) {
    this.space = space;
    this.team = team;
    this.host = host;
    this.present = present;
    this.draws = draws;
    d = space.dimension();
    marginals = TailCheck.Marginal.of(draws, space);
    sds = Arrays.stream(draws.columns()).mapToDouble(x -> Math.sqrt(States.variance(x))).toArray();
  }

  /** Returns the approximation with components for the regions that it lacks, if any matter. */
  Optional<Approximation> cover(Probe probe, long seed) {
    double logMass = Extension.logMass(present, draws, host);
    List<Visit> visits = new ArrayList<>();
    Optional<Approximation> extended = Optional.empty();
    States starts = draws;
    for (int n = 0; n < WALKS && probe.remaining() >= TemperedWalk.cost(d); n++) {
      TemperedWalk walk =
          n == 0
              ? new TemperedWalk(sds, HOT, at -> 2 * Math.log(squaredDistance(at.x())))
              : beyond(extended.orElse(present));
      for (States own : walk.from(starts, probe, new RandomStream(seed, STREAM - n))) {
        visits.add(new Visit(own, team.agree(uncoveredShare(own, logMass))));
      }
      if (visits.stream().noneMatch(visit -> visit.share() > Shelves.NOTICEABLE)) {
        break;
      }
      States found = pooled(visits);
      extended = FirstRank.fits(team, d, () -> extendedTo(found));
      starts = found;
    }
    return extended;
  }

  private TemperedWalk beyond(Approximation q) {
    double logMass = team.agree(Extension.logMass(q, draws, host));
    return new TemperedWalk(
        sds, WARM, at -> Math.log(squaredDistance(at.x())) + logExcess(q, logMass, at));
  }

  private static double logExcess(Approximation q, double logMass, EvaluatedPoint at) {
    return Math.max(
        COVERED, Math.min(at.f() - q.whitened(at.x()).logDensity() - logMass, UNCOVERED));
  }

  /** Returns the largest squared distance of a parameter from its mean, in sds, within limits. */
  private double squaredDistance(double[] position) {
    double[] point = space.pointOf(position);
    double most = Shelves.NEAR;
    for (int k = 0; k < d; k++) {
      int i = space.parameterOf(k);
      double z = (space.unwrap(i, point[i]) - marginals.get(k).mean()) / marginals.get(k).sd();
      most = Math.max(most, Math.abs(z));
    }
    return Math.pow(Math.min(most, FURTHEST), 2);
  }

  /** Returns about the most that some states' region adds to a variance, or 0 if it is covered. */
  private double uncoveredShare(States states, double logMass) {
    return describe(states)
            .filter(part -> !part.isCovered(present, logMass, host))
            .map(part -> Math.exp(Extension.logMass(part.gaussian(), states, host) - logMass))
            .filter(Double::isFinite)
            .orElse(0.0)
        * Arrays.stream(states.positions()).mapToDouble(this::squaredDistance).average().orElse(0);
  }

  /** Returns some states of each visit: more by only the root of its share, which is rough. */
  private States pooled(List<Visit> visits) {
    double most = visits.stream().mapToDouble(Visit::share).max().orElseThrow();
    DoubleStream.Builder rows = DoubleStream.builder();
    for (Visit visit : visits) {
      double part = Math.sqrt(Math.min(1, visit.share() / Math.min(most, LARGE_SHARE)));
      Arrays.stream(visit.states().where(n -> (int) ((n + 1) * part) > (int) (n * part)).toRows())
          .forEach(rows);
    }
    return States.ofRows(rows.build().toArray(), d);
  }

  private Optional<Approximation> extendedTo(States found) {
    int count = Math.min(CLUSTERS, Integer.highestOneBit(Math.max(1, found.count() / (d + 2))));
    int[] labels = Clusters.of(found, count, host);
    List<Extension> parts =
        IntStream.range(0, count)
            .mapToObj(k -> found.where(n -> labels[n] == k))
            .filter(own -> own.count() > 1)
            .flatMap(own -> describe(own).stream())
            .toList();
    return Extension.of(present, draws, parts, Extension.SMALL_SHARE, host);
  }

  /** The fewer a region's states, the less their correlations are believed. */
  private Optional<Extension> describe(States states) {
    double[][] covariance = states.covariance(host);
    double belief = states.count() / (states.count() + (double) d * d);
    for (int i = 0; i < d; i++) {
      double variance = INFLATION * covariance[i][i] + WIDENING * sds[i] * sds[i];
      covariance[i] = States.shifted(covariance[i], 0, 1 / (INFLATION * belief));
      covariance[i][i] = variance;
    }
    return Approximation.gaussian(states.means(), covariance, host)
        .map(gaussian -> new Extension(gaussian, states));
  }
}
