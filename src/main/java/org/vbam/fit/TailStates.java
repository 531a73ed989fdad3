package org.vbam.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.check.TailCheck;
import org.vbam.emulator.Emulator;
import org.vbam.evaluation.Key;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Extension;
import org.vbam.map.ScaleMap;
import org.vbam.map.States;
import org.vbam.map.Tails;
import org.vbam.parallel.Team;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;
import org.vbam.start.Probe;
import org.vbam.start.Profile;
import org.vbam.start.WhiteningBasis;

/** Finds states far out in a long tail of one mode, beyond where the chains have been. */
record TailStates(Space space, Team team, LinearAlgebraBackend host, long seed, Probe probe) {
  /** Each section of a profile costs some d² evaluations. */
  private static final int LARGEST_DIMENSION = 64;

  /** The share of its distance by which the furthest draw of an emulator is moved. */
  private static final double FURTHER = 0.3;

  /** The streams of the profiles count down from the first. */
  private static final int STREAM = -10;

  private static final int EXTREMES_STREAM = -9;
  private static final int CROSSING = 5;
  private static final int ENDS = 3;

  private static final int MOST_NECKS = 2;

  /** An end is one part in so many of the states, and at least so many for each coordinate. */
  private static final int END = 20;

  boolean canProfile() {
    return space.dimension() > 1 && space.dimension() <= LARGEST_DIMENSION;
  }

  /**
   * Returns the parts of a coordinate's longer tail; none if the approximation, or the emulator
   * that has taken its place, is right there.
   *
   * @param tail as {@link org.vbam.check.Finding} numbers it
   * @param number how many tails have been followed before
   */
  List<Extension> follow(
      Approximation whole, Optional<Emulator> emulator, States all, int tail, int number) {
    int label = tail / space.dimension();
    int i = tail % space.dimension();
    Approximation mode = whole.component(label);
    States draws = all.inComponent(whole.mixture(), label);
    double sign = Math.copySign(1, TailCheck.Marginal.of(draws, space).get(i).skew());
    RandomStream random = new RandomStream(seed, EXTREMES_STREAM);
    boolean holds =
        emulator.isPresent()
            ? covers(
                emulator.get(),
                draws,
                extremes(emulator.get(), label, draws.means(), i, sign, random))
            : holds(mode, draws, Tails.extremes(mode, i, sign, random));
    return holds ? List.of() : profile(draws, draws, i, sign, number, Profile::follow);
  }

  /**
   * Returns the posterior's parts about and beyond both ends of a curved approximation. Along a
   * thin ridge it looks complete, and yet ends where the chains happened to turn back.
   */
  List<Extension> beyondEnds(Approximation whole, States all) {
    int d = space.dimension();
    int[] labels = all.labels(whole.mixture());
    List<States> parts =
        IntStream.range(0, whole.mixture().size())
            .mapToObj(k -> all.where(n -> labels[n] == k))
            .toList();
    IntToDoubleFunction within =
        i ->
            parts.stream()
                    .filter(own -> own.count() > 1)
                    .mapToDouble(own -> own.count() * States.variance(own.columns()[i]))
                    .sum()
                / States.variance(all.columns()[i]);
    int i =
        (int)
            team.agree(
                IntStream.range(0, d)
                    .boxed()
                    .min(Comparator.comparingDouble(within::applyAsDouble))
                    .orElseThrow());
    List<Extension> found = new ArrayList<>(beyondEnd(all, i, -1));
    found.addAll(beyondEnd(all, i, 1));
    return found;
  }

  /**
   * Returns the parts about and beyond the narrow end of each scale of a hierarchy. The log density
   * rises that way, over one sd by more than it varies in a Gaussian. A lesser scale's sections
   * would only slide into the neck of the greater.
   */
  List<Extension> necks(States all) {
    double[] trend = all.trend(host);
    Arrays.setAll(trend, i -> team.agree(trend[i]));
    return IntStream.range(0, trend.length)
        .filter(i -> Math.abs(trend[i]) > Math.sqrt(trend.length / 2.0))
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -Math.abs(trend[i])))
        .limit(MOST_NECKS)
        .flatMap(i -> beyondEnd(all, i, trend[i] > 0 ? 1 : -1).stream())
        .toList();
  }

  private List<Extension> beyondEnd(States all, int i, int sign) {
    double[] x = all.columns()[i];
    double[] sorted = Arrays.stream(x).sorted().toArray();
    int few = Math.min(x.length / 2, Math.max(x.length / END, END * space.dimension()));
    States end =
        sign < 0
            ? all.where(n -> x[n] <= sorted[few])
            : all.where(n -> x[n] >= sorted[x.length - 1 - few]);
    return space.isPeriodic(space.parameterOf(i))
        ? List.of()
        : profile(end, all, i, sign, ENDS + sign, Profile::extend);
  }

  private boolean holds(Approximation mode, States draws, double[][] points) {
    if (points.length > probe.remaining()) {
      return false;
    }
    States all = draws.with(points, probe.evaluate(points));
    int inside = all.count() - draws.count();
    return team.agree(2 * inside > points.length && Tails.holds(mode, all, inside, host));
  }

  /**
   * Returns the emulator's draws in a mode that lie furthest out, as {@link Tails#extremes} does.
   * The furthest are moved further still, to where it has stopped.
   */
  private double[][] extremes(
      Emulator emulator, int label, double[] middle, int i, double sign, RandomStream random) {
    double[][] points =
        Arrays.stream(
                emulator
                    .manyStates(random, Tails.DRAWS / 2, host)
                    .inComponent(emulator.approximation().mixture(), label)
                    .positions())
            .map(Key::new)
            .distinct()
            .map(Key::point)
            .sorted(Comparator.comparingDouble(x -> -sign * x[i]))
            .limit(Tails.EXTREMES)
            .toArray(double[][]::new);
    for (int k = 0; k < points.length; k++) {
      double[] point = points[k];
      double stretch = FURTHER * Math.max(0, 1 - 2.0 * k / points.length);
      Arrays.setAll(point, j -> point[j] + stretch * (point[j] - middle[j]));
    }
    return points;
  }

  /** A proposal's tail may be too heavy, but on the whole not too light by a factor e. */
  private boolean covers(Emulator emulator, States draws, double[][] points) {
    if (points.length > probe.remaining()) {
      return false;
    }
    double usual = States.median(emulator.logWeights(draws, host));
    States inside = States.of(points, probe.evaluate(points), space.dimension());
    return team.agree(
        Arrays.stream(emulator.logWeights(inside, host))
                .map(weight -> Math.pow(Math.max(0, weight - usual), 2))
                .sum()
            < points.length);
  }

  /** Returns the sections across the whole range of a scale. */
  List<ScaleMap.Section> cross(States states, int scale) {
    return profile(states, states, scale, 1, CROSSING, Profile::cross);
  }

  /** One of a profile's ways to go. */
  private interface Way<T> {
    List<T> go(
        Profile profile,
        double[] middle,
        double sd,
        double[] slope,
        WhiteningBasis others,
        DoubleUnaryOperator score);
  }

  /** Begins among some draws, and goes on while there is mass that bears on the sd of all. */
  private <T> List<T> profile(
      States draws, States all, int i, double sign, int number, Way<T> way) {
    TailCheck.Marginal marginal = TailCheck.Marginal.of(all, space).get(i);
    RandomStream random = new RandomStream(seed, STREAM - number);
    int d = space.dimension();
    int parameter = space.parameterOf(i);
    double[] middle = draws.means();
    double[][] covariance = draws.covariance(host);
    int[] rest = IntStream.range(0, d).filter(j -> j != i).toArray();
    double[] slope = Arrays.stream(covariance[i]).map(value -> value / covariance[i][i]).toArray();
    double[][] given = new double[d - 1][];
    Arrays.setAll(
        given,
        j ->
            Arrays.stream(rest)
                .mapToDouble(k -> covariance[rest[j]][k] - slope[rest[j]] * covariance[i][k])
                .toArray());
    DoubleUnaryOperator score =
        at -> {
          double[] position = middle.clone();
          position[i] = at;
          return (space.pointOf(position)[parameter] - marginal.mean())
              / marginal.sd()
              * Math.sqrt((double) draws.count() / all.count());
        };
    Profile profile = new Profile(probe, host, i, random);
    double sd = sign * Math.sqrt(covariance[i][i]);
    return Approximation.gaussian(new double[d - 1], given, host)
        .map(
            others ->
                way.go(profile, middle, sd, slope, WhiteningBasis.ofFactor(others.factor()), score))
        .orElse(List.of());
  }
}
