package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.vbam.space.Space;

/**
 * Chooses for each bounded parameter between its position, its own value and its logarithm, so that
 * the states are likeliest under a Gaussian. A sum that the data fix is flat in the values and a
 * product in the logarithms, where the bounds' transform makes a thin curved sheet of either.
 */
final class Coordinates {
  /** The knots' spacing in positions, at which a spline is right to about 10⁻⁵. */
  private static final double SPACING = 0.25;

  /** They reach so far at least, where a parameter is within a millionth of its bound. */
  private static final double REACH = 14;

  private static final int MOST_KNOTS = 400;

  /** One choice, and its mean log slope once it is standardised. */
  private record Choice(int number, Splines.Knots knots, double logSlope) {}

  private final List<List<Choice>> choices = new ArrayList<>();
  private final double[][] moments;
  private final Algebra algebra;

  private Coordinates(States states, Space space, Algebra algebra) {
    this.algebra = algebra;
    List<double[]> all = new ArrayList<>();
    for (int k = 0; k < states.dimension(); k++) {
      double[] u = states.columns()[k];
      List<Choice> own = new ArrayList<>();
      for (Splines.Knots knots : knots(space, space.parameterOf(k), u)) {
        double[] y = u.clone();
        double logSlope =
            IntStream.range(0, y.length).mapToDouble(n -> Math.log(knots.apply(y, n, true))).sum()
                / y.length;
        own.add(new Choice(all.size(), knots, logSlope - Math.log(States.variance(y)) / 2));
        all.add(States.standardised(y));
      }
      choices.add(own);
    }
    double[][] columns = all.toArray(double[][]::new);
    moments = algebra.moments(columns, columns);
  }

  /** Returns the layer, unless the positions do about as well. */
  static Optional<Splines> of(States states, Space space, Algebra algebra) {
    int d = states.dimension();
    if (IntStream.range(0, d).map(space::parameterOf).noneMatch(space::isTransformed)) {
      return Optional.empty();
    }
    Coordinates search = new Coordinates(states, space, algebra);
    // A sheet is flat only once all its parameters have changed, so each kind begins a search.
    List<Choice> best =
        IntStream.range(0, 3)
            .mapToObj(search::improved)
            .max(Comparator.comparingDouble(search::likelihood))
            .orElseThrow();
    double gain = search.likelihood(best) - search.likelihood(search.alike(0));
    return gain > ForwardStep.price(states.typicalEss(), d)
        ? Optional.of(new Splines(best.stream().map(Choice::knots).toList()))
        : Optional.empty();
  }

  private List<Choice> alike(int kind) {
    return choices.stream().map(own -> own.get(kind < own.size() ? kind : 0)).toList();
  }

  private List<Choice> improved(int kind) {
    List<Choice> best = alike(kind);
    double most = likelihood(best);
    for (int k = 0; k < choices.size(); k++) {
      for (Choice choice : choices.get(k)) {
        List<Choice> other = new ArrayList<>(best);
        other.set(k, choice);
        double own = choice.number() == best.get(k).number() ? most : likelihood(other);
        best = own > most ? other : best;
        most = Math.max(most, own);
      }
    }
    return best;
  }

  private double likelihood(List<Choice> chosen) {
    double[][] own =
        chosen.stream()
            .map(a -> chosen.stream().mapToDouble(b -> moments[a.number()][b.number()]).toArray())
            .toArray(double[][]::new);
    return algebra
        .cholesky(own)
        .map(
            lower ->
                IntStream.range(0, own.length)
                    .mapToDouble(i -> chosen.get(i).logSlope() - Math.log(lower[i][i]))
                    .sum())
        .filter(Double::isFinite)
        .orElse(Double.NEGATIVE_INFINITY);
  }

  /** Returns the position itself, the value, and the logarithm where two bounds keep its sign. */
  private static List<Splines.Knots> knots(Space space, int i, double[] seen) {
    double from = space.transform()[i];
    double to = space.transform()[space.size() + i];
    List<Splines.Knots> all = new ArrayList<>(List.of(Splines.Knots.NONE));
    double low = Arrays.stream(seen).min().orElseThrow();
    double high = Arrays.stream(seen).max().orElseThrow();
    if (Double.isFinite(from) && Double.isFinite(to)) {
      DoubleUnaryOperator share = u -> 1 / (1 + Math.exp(-u));
      DoubleUnaryOperator slope = u -> share.applyAsDouble(u) * share.applyAsDouble(-u);
      double first = Math.min(-REACH, low - REACH / 2);
      double end = Math.max(REACH, high + REACH / 2);
      all.add(along(first, end, share, slope));
      if (from >= 0 || to <= 0) {
        double sign = from >= 0 ? 1 : -1;
        double nearer = Math.min(Math.abs(from), Math.abs(to)) / (to - from);
        DoubleUnaryOperator size = u -> nearer + share.applyAsDouble(sign * u);
        all.add(
            along(
                first,
                end,
                u -> sign * Math.log(size.applyAsDouble(u)),
                u -> slope.applyAsDouble(u) / size.applyAsDouble(u)));
      }
    } else if (space.isTransformed(i)) {
      double sign = Double.isFinite(from) ? 1 : -1;
      DoubleUnaryOperator size = u -> Math.exp(sign * (u - (low + high) / 2));
      all.add(along(low - REACH, high + REACH, u -> sign * size.applyAsDouble(u), size));
    }
    return all;
  }

  private static Splines.Knots along(
      double first, double end, DoubleUnaryOperator value, DoubleUnaryOperator slope) {
    int count = (int) Math.min(MOST_KNOTS, (end - first) / SPACING);
    double[] u =
        IntStream.rangeClosed(0, count)
            .mapToDouble(k -> first + (end - first) * k / count)
            .toArray();
    return Splines.Knots.rising(
        u, Arrays.stream(u).map(value).toArray(), Arrays.stream(u).map(slope).toArray());
  }
}
