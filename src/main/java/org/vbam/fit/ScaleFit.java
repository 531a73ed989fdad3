package org.vbam.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Effort;
import org.vbam.map.Refit;
import org.vbam.map.ScaleMap;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;
import org.vbam.start.Probe;

/**
 * Finds the scale of a hierarchy, makes a {@link ScaleMap}, and refines that on draws of its own.
 */
record ScaleFit(Space space, Team team, LinearAlgebraBackend host, long seed, Probe probe) {
  private static final int SCALES_TRIED = 3;

  /** The profile takes about so many Hessians. */
  private static final int SECTIONS = 30;

  private static final double TYPICAL_TARGET_ESS = 1000;

  private static final int DRAWS_FOR_A_COORDINATE = 30;
  private static final int ROUNDS = 2;
  private static final int STREAM = -8;

  /** An approximation, its misfit, and the target's values at its draws. */
  record Found(Approximation approximation, double misfit, States draws) {}

  /**
   * A profile waits until the chains have spent as much as one Hessian takes, and is made only if
   * it costs less than sampling without it would, by the slowest coordinate's autocorrelation time.
   */
  boolean isAffordable(Fit.Input input) {
    double d = space.dimension();
    double cost = SECTIONS * d * d;
    States states = input.states();
    double ess = Arrays.stream(states.columns()).mapToDouble(states::ess).min().orElseThrow();
    // Chains that have not mixed understate it, so it counts as no less than a random walk's.
    double autocorrelationTime = Math.max(input.steps() / ess, MapFit.RANDOM_WALK * d);
    return d > 2
        && 2 * input.filterSteps() > d * d
        && (double) probe.remaining() > cost
        && team.agree(cost <= TYPICAL_TARGET_ESS * autocorrelationTime);
  }

  /** Returns an approximation that fits the chains' states better than the present one, if any. */
  Optional<Found> along(int scale, Fit.Input input) {
    int d = space.dimension();
    List<ScaleMap.Section> sections =
        new TailStates(space, team, host, seed, probe).cross(input.states(), scale);
    Optional<Found> found =
        FirstRank.fits(team, d, () -> ScaleMap.of(sections, scale, host))
            .map(q -> new Found(q, 0, input.states()));
    for (int round = 0; round < ROUNDS && found.isPresent(); round++) {
      found = refined(found.get().approximation(), round);
    }
    return found
        .map(
            own ->
                new Found(
                    own.approximation(),
                    Math.max(own.misfit(), misfit(own.approximation(), input.states())),
                    own.draws()))
        .filter(own -> own.misfit() < misfit(input.present(), input.states()));
  }

  private Optional<Found> refined(Approximation from, int round) {
    int d = space.dimension();
    int count = DRAWS_FOR_A_COORDINATE * (d + 10);
    double[][] points =
        from.draws(
            new RandomStream(seed, STREAM),
            (long) round * count,
            probe.remaining() < count ? 0 : count,
            false);
    States drawn = States.of(points, probe.evaluate(points), d);
    return FirstRank.fits(
            team,
            d,
            () ->
                Optional.of(drawn)
                    .filter(own -> 2 * own.count() > count)
                    .map(own -> Refit.of(from, own, new Effort(0, false), host).approximation()))
        .map(q -> new Found(q, misfit(q, drawn), drawn));
  }

  private double misfit(Approximation q, States states) {
    return team.agree(team.rank() == 0 ? Refit.misfit(q, states, host) : 0);
  }

  /**
   * Returns the coordinate that changes the others' widths most, as a hierarchy's scale does; or −1
   * if none changes them enough to matter. Those that the log density moves with are tried.
   */
  int scaleOf(States states) {
    double[] density = States.standardised(states.logDensity());
    double[] correlations =
        Arrays.stream(states.columns())
            .mapToDouble(x -> Math.abs(States.dot(States.standardised(x), density)))
            .toArray();
    int[] ranked =
        IntStream.range(0, correlations.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -correlations[i]))
            .mapToInt(i -> i)
            .toArray();
    double[][] covariance = states.covariance(host);
    int best = -1;
    double most = Refit.BADLY / 2;
    for (int k = 0; k < SCALES_TRIED; k++) {
      int i = (int) team.agree(ranked[k]);
      double[] step = new double[covariance.length];
      step[i] = Math.sqrt(covariance[i][i]);
      double misfit = widening(states, i, step);
      // Alone, a coordinate leaves the ridge of a correlated posterior. With the others following
      // it, the noise of their regression counts. A real scale shows both ways.
      if (team.agree(misfit > most)) {
        misfit = Math.min(misfit, widening(states, i, States.shifted(covariance[i], 0, step[i])));
      }
      best = misfit > most ? i : best;
      most = Math.max(most, misfit);
    }
    return (int) team.agree(best);
  }

  /**
   * Returns the misfit that the others' change of width over a step each way leaves a Gaussian
   * with, but for the largest part: a pair needs no profile.
   */
  private double widening(States states, int scale, double[] step) {
    double[] low = logCurvatures(states, step, -1);
    double[] high = logCurvatures(states, step, 1);
    return -IntStream.range(0, low.length)
        .filter(j -> j != scale)
        .mapToDouble(j -> -Math.pow((high[j] - low[j]) / 2, 2) / 2)
        .filter(Double::isFinite)
        .sorted()
        .skip(1)
        .sum();
  }

  /** Returns them along each axis, a step forward or back from the states' mean. */
  private double[] logCurvatures(States states, double[] step, int sign) {
    int d = space.dimension();
    double[] steps =
        Arrays.stream(states.columns()).mapToDouble(x -> Math.sqrt(States.variance(x))).toArray();
    double[] middle = states.means();
    States.addMultiple(sign, step, middle);
    double[][] points = new double[2 * d + 1][];
    for (int n = 0; n < points.length; n++) {
      points[n] = middle.clone();

      points[n][n / 2 % d] += n == 2 * d ? 0 : (n % 2 - 0.5) * steps[n / 2];
    }
    double[] f = probe.evaluate(points);
    return IntStream.range(0, d)
        .mapToDouble(j -> Math.log(2 * f[2 * d] - f[2 * j] - f[2 * j + 1]))
        .toArray();
  }
}
