package org.vbam.fit;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.vbam.check.TailCheck;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.space.Space;
import org.vbam.start.EvaluatedPoint;
import org.vbam.start.Probe;

/**
 * Finds mass that lies far from the chains along one bounded parameter. Where the data cease to
 * depend on a parameter, its density is level up to the bound. Such a shelf can hold one draw in a
 * thousand and half of the variance, and no move of the peak's size reaches it.
 */
record Shelves(Space space, Team team, LinearAlgebraBackend host, Probe probe) {
  /** The points across a range. Those within this many sds of the states' mean are not needed. */
  private static final int POINTS = 12;

  static final double NEAR = 3;

  /** A shelf matters if it would add this share to a variance. */
  static final double NOTICEABLE = 0.01;

  /**
   * A line is level where its log density changes by less than this from point to point. Down to
   * this depth, ten sds of the other parameters, they may lift it to a shelf.
   */
  private static final double LEVEL = 0.5;

  private static final double DEEPEST = 50;

  /** A slope is taken over this share of an sd. */
  private static final double DIFFERENCE = 0.1;

  /** Returns the rows of states on the shelves of each mode that the chains have visited well. */
  double[] find(Approximation whole, States all) {
    DoubleStream.Builder rows = DoubleStream.builder();
    for (int label = 0; label < whole.mixture().size(); label++) {
      States own = all.inComponent(whole.mixture(), label);
      if (own.count() > Refit.WELL_VISITED * all.count()) {
        Arrays.stream(find(own)).forEach(rows);
      }
    }
    return rows.build().toArray();
  }

  private double[] find(States states) {
    int d = space.dimension();
    double middle = States.median(states.logDensity());
    double[] typical =
        states.position(
            IntStream.range(0, states.count())
                .filter(n -> states.logDensity()[n] == middle)
                .findFirst()
                .orElseThrow());
    double height = middle - space.toPoint(typical, new double[space.size()]);
    List<TailCheck.Marginal> marginals = TailCheck.Marginal.of(states, space);
    List<States> lines =
        evaluate(IntStream.range(0, d).mapToObj(k -> line(typical, k, marginals.get(k))).toList());
    States found = States.ofRows(new double[0], d);
    for (int k = 0; k < d; k++) {
      Scan scan = new Scan(space, k, marginals.get(k), space.pointOf(typical), height);
      List<States> own = new ArrayList<>(List.of(lines.get(k)));
      Optional<EvaluatedPoint> level = scan.faintLevel(lines.get(k));
      if (level.isPresent()) {
        double[] crest = climb(level.get(), k, states);
        own.addAll(evaluate(List.<double[][]>of(line(crest, k, marginals.get(k)))));
      }
      for (States line : own) {
        States shelf = line.where(n -> scan.share(line, n) > NOTICEABLE);
        found = found.with(shelf.positions(), shelf.logDensity());
      }
    }
    return team.concatenate(team.rank() == 0 ? found.toRows() : new double[0]);
  }

  /** Judges points along one coordinate beside a typical point, whose log density is given. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Scan(
      Space space, int k, TailCheck.Marginal marginal, double[] typical, double logDensity) {
    private double score(double[] point) {
      return (point[space.parameterOf(k)] - marginal.mean()) / marginal.sd();
    }

    private double score(States line, int n) {
      return score(space.pointOf(line.position(n)));
    }

    /**
     * Returns the logarithm of a point's height over the typical one, in the user's coordinates.
     */
    private double height(States line, int n) {
      return line.logDensity()[n]
          - space.toPoint(line.position(n), new double[space.size()])
          - logDensity;
    }

    /** Returns what a shelf of a point's height, across the range, would add to the variance. */
    double share(States line, int n) {
      int i = space.parameterOf(k);
      // The marginal's height at the typical state, times the range.
      double mass =
          Math.exp(-Math.pow(score(typical), 2) / 2)
              / Math.sqrt(2 * Math.PI)
              * (space.end(i, true) - space.end(i, false))
              / marginal.sd();
      return mass * Math.exp(height(line, n)) * Math.pow(score(line, n), 2);
    }

    /** Returns the weightiest point at which the line is level, unless that is noticeable. */
    Optional<EvaluatedPoint> faintLevel(States line) {
      return IntStream.range(1, line.count())
          .filter(n -> score(line, n - 1) * score(line, n) > 0)
          .filter(
              n ->
                  Math.abs(height(line, n) - height(line, n - 1)) < LEVEL
                      && height(line, n) > -DEEPEST)
          .boxed()
          .max(Comparator.comparingDouble(n -> share(line, n)))
          .filter(n -> share(line, n) <= NOTICEABLE)
          .map(n -> new EvaluatedPoint(line.position(n), line.logDensity()[n]));
    }
  }

  /**
   * Takes a step of Newton's in the other coordinates, with the states' covariance given this one.
   * They make up for a parameter that has ceased to act, so a line passes beside its shelf.
   */
  private double[] climb(EvaluatedPoint from, int k, States states) {
    double[][] given = states.covariance(host);
    double[] along = given[k].clone();
    IntStream.range(0, along.length)
        .forEach(j -> States.addMultiple(-along[j] / along[k], along, given[j]));
    int[] others = IntStream.range(0, along.length).filter(j -> j != k).toArray();
    double[][] points = new double[others.length][];
    for (int n = 0; n < points.length; n++) {
      points[n] = from.x().clone();
      points[n][others[n]] += DIFFERENCE * Math.sqrt(Math.abs(given[others[n]][others[n]]));
    }
    double[] crest = from.x().clone();
    double[] values = points.length > probe.remaining() ? new double[0] : probe.evaluate(points);
    for (int n = 0; n < values.length; n++) {
      int j = others[n];
      double slope = (values[n] - from.f()) / (points[n][j] - from.x()[j]);
      States.addMultiple(Double.isFinite(slope) ? slope : 0, given[j], crest);
    }
    return team.concatenate(team.rank() == 0 ? crest : new double[0]);
  }

  /** Returns the points of each line that are inside the support; none if the budget is short. */
  private List<States> evaluate(List<double[][]> lines) {
    double[][] points = lines.stream().flatMap(Arrays::stream).toArray(double[][]::new);
    boolean skipped = points.length == 0 || points.length > probe.remaining();
    DoubleBuffer values = DoubleBuffer.wrap(skipped ? new double[0] : probe.evaluate(points));
    List<States> found = new ArrayList<>();
    for (double[][] line : lines) {
      double[] own = new double[skipped ? 0 : line.length];
      values.get(own);
      found.add(States.of(Arrays.copyOf(line, own.length), own, space.dimension()));
    }
    return found;
  }

  private double[][] line(double[] position, int k, TailCheck.Marginal marginal) {
    int i = space.parameterOf(k);
    double width = space.end(i, true) - space.end(i, false);
    return IntStream.range(0, space.hasTwoBounds(i) ? POINTS : 0)
        .mapToDouble(n -> space.end(i, false) + width * (n + 0.5) / POINTS)
        .filter(value -> Math.abs(value - marginal.mean()) > NEAR * marginal.sd())
        .mapToObj(
            value -> {
              double[] point = space.pointOf(position);
              point[i] = value;
              double[] moved = position.clone();
              moved[k] = space.toPosition(point)[k];
              return moved;
            })
        .toArray(double[][]::new);
  }
}
