package org.vbam.start;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.vbam.linalg.HostMath;
import org.vbam.map.States;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;

/**
 * Anneals a population from an even spread over the region to the posterior: sequential Monte Carlo
 * with the moves of differential evolution (ter Braak 2006). While the density is flattened,
 * members cross the small hills that would stop a climb. Each sweep is one batch.
 */
final class Annealing {
  /** Each fall in temperature leaves this share of the population's effective size. */
  private static final double KEPT = 0.6;

  /** A coordinate without a range gets this many sds on each side of a mode. */
  private static final double WIDTH = 10;

  /** A density that does not settle within so many temperatures has no top. */
  private static final int MOST_LEVELS = 100;

  /** A member's place is in the unit cube, and its height is the model's own log density. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Member(double[] place, EvaluatedPoint point, double height) {}

  private final Probe probe;
  private final Space space;
  private final Region region;
  private final Mode around;
  private final RandomStream random;
  private final int d;

  Annealing(Probe probe, Space space, Region region, Mode around, RandomStream random) {
    this.probe = probe;
    this.space = space;
    this.region = region;
    this.around = around;
    this.random = random;
    d = space.dimension();
  }

  /** Returns the distinct members at the end and the highest point of all, the highest first. */
  List<EvaluatedPoint> run(int number, int size) {
    random.seekOthers(number);
    Member[] members =
        evaluate(
            Stream.generate(() -> DoubleStream.generate(random::nextDouble).limit(d).toArray())
                .limit(size)
                .toArray(double[][]::new));
    Comparator<Member> byHeight = Comparator.comparingDouble(Member::height);
    Member highest = Arrays.stream(members).max(byHeight).orElseThrow();
    double power = 0;
    for (int level = 0;
        power < 1 && level < MOST_LEVELS && Double.isFinite(highest.height());
        level++) {
      double rise = rise(members, 1 - power);
      members = resample(members, weights(members, rise));
      power = rise < 1 - power ? power + rise : 1;
      for (int sweep = 0; sweep < 2 + Math.sqrt(d); sweep++) {
        Member[] tried = sweep(members, power);
        highest =
            Stream.concat(Stream.of(highest), Arrays.stream(tried)).max(byHeight).orElseThrow();
      }
    }
    return Stream.concat(Stream.of(highest), Arrays.stream(members))
        .distinct()
        .filter(member -> Double.isFinite(member.height()))
        .sorted(byHeight.reversed())
        .map(Member::point)
        .toList();
  }

  /** Gives each member a Metropolis step, and returns the candidates. */
  private Member[] sweep(Member[] members, double power) {
    Member[] tried =
        evaluate(Arrays.stream(members).map(own -> propose(own, members)).toArray(double[][]::new));
    for (int n = 0; n < members.length; n++) {
      boolean accepted =
          Math.log(random.nextDouble()) < power * (tried[n].height() - members[n].height());
      members[n] = accepted ? tried[n] : members[n];
    }
    return tried;
  }

  /** Adds the whole difference of two others, which goes from hill to hill, or a part of it. */
  private double[] propose(Member own, Member[] all) {
    double[] a = all[(int) (random.nextDouble() * all.length)].place();
    double[] b = all[(int) (random.nextDouble() * all.length)].place();
    double part = Math.min(1, Math.exp(random.nextDouble(-3.5, 0.7)));
    double[] place = new double[d];
    for (int k = 0; k < d; k++) {
      double moved = own.place()[k] + part * (a[k] - b[k]) * random.nextDouble(0.9, 1.1);
      place[k] = moved - Math.floor(moved);
    }
    return place;
  }

  private Member[] evaluate(double[][] places) {
    double[][] positions = Arrays.stream(places).map(this::position).toArray(double[][]::new);
    double[] values = probe.evaluate(positions);
    Member[] members = new Member[places.length];
    for (int n = 0; n < members.length; n++) {
      double height = values[n] - space.toPoint(positions[n], new double[space.size()]);
      members[n] =
          new Member(
              places[n],
              new EvaluatedPoint(positions[n], values[n]),
              Double.isFinite(height) ? height : Double.NEGATIVE_INFINITY);
    }
    return members;
  }

  private double[] position(double[] place) {
    double[] base = around.center().x().clone();
    Arrays.setAll(
        base, k -> base[k] + (region.spans(k) ? 0 : (2 * place[k] - 1) * WIDTH * around.sds()[k]));
    return region.moved(base, k -> place[k]);
  }

  /** Returns the largest rise in the density's power, up to a limit, that keeps enough members. */
  private static double rise(Member[] members, double most) {
    long inside = Arrays.stream(members).filter(own -> Double.isFinite(own.height())).count();
    double rise = most;
    while (rise > Double.MIN_NORMAL
        && 1 / HostMath.squaredNorm(weights(members, rise)) < KEPT * (double) inside) {
      rise *= 0.8;
    }
    return rise;
  }

  private static double[] weights(Member[] members, double rise) {
    double top = Arrays.stream(members).mapToDouble(Member::height).max().orElseThrow();
    double[] weights =
        Arrays.stream(members).mapToDouble(own -> Math.exp(rise * (own.height() - top))).toArray();
    return States.shifted(weights, 0, Arrays.stream(weights).sum());
  }

  private Member[] resample(Member[] members, double[] weights) {
    Member[] next = new Member[members.length];
    double passed = -random.nextDouble() / members.length;
    int from = -1;
    for (int n = 0; n < next.length; n++) {
      while (passed <= (double) n / next.length && from < members.length - 1) {
        passed += weights[++from];
      }
      next[n] = members[Math.max(from, 0)];
    }
    return next;
  }
}
