package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.linalg.HostMath;
import org.vbam.parallel.Loops;

/**
 * The best way to extend one child's conditional, and what that earns over its price. Products
 * screen the terms, and only the likeliest are fitted. A line earns nothing where the filter's
 * Gaussian would find it too, except by leaving a residual that the marginals can do more with.
 */
final class ForwardStep {
  private static final int MOST_TERMS = 16;

  /** A term is fitted if its screening promises this share of the price. */
  static final double PROMISING = 0.4;

  /** A term is sure if it earns this many times its price. */
  static final double SURE = 4;

  /** About the work of one step, for each state. */
  static final double OPERATIONS = 1000;

  private record Offer(ConditionalFit model, double gain) {}

  /** A parent's line beyond a base's terms, and its product with a series. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Line(double[] unit, double explained) {}

  ConditionalFit model;

  /** In mean log likelihood; 0 if nothing pays. */
  double profit;

  /** The parents that it could choose from. */
  final BitSet allowed;

  private final Features features;
  private final double price;

  ForwardStep(Features features, ConditionalFit now, BitSet allowed) {
    this.features = features;
    this.allowed = allowed;
    model = now;
    price = price(features.states.ess(now.residual), features.lines().length);
    if (now.terms.size() >= MOST_TERMS) {
      return;
    }
    int[] slopes =
        now.isLinear()
            ? ranked(features.lines(), States.product(now.residual, now.precision))
            : new int[0];
    Loops.map(
            1 + Math.min(slopes.length, 2),
            OPERATIONS * now.residual.length,
            k -> k == 0 ? extend(now, 0) : afterLine(now, slopes[k - 1]))
        .forEach(offers -> offers.forEach(this::consider));
  }

  private List<Offer> afterLine(ConditionalFit now, int parent) {
    ConditionalFit line = now.with(new Term(Term.MEAN, parent, Term.LINE));
    List<Offer> offers = new ArrayList<>();
    if (line.fit - now.fit > price) {
      double gain = negentropy(line.residual) - negentropy(now.residual);
      offers.add(new Offer(line, Math.min(gain, line.fit - now.fit)));
      offers.addAll(extend(line, price / 2));
    }
    return offers;
  }

  double merit() {
    return profit / price;
  }

  /** BIC, and the cost of naming one parent among all. */
  static double price(double ess, int dimension) {
    return (Math.log(ess) / 2 + Math.log(2.0 * dimension)) / ess;
  }

  /** Returns what a variable earns by explaining this share of a variance. */
  static double gain(double correlation) {
    return -Math.log(1 - Math.min(correlation * correlation, 1 - 1e-12)) / 2;
  }

  /** Hyvärinen's (1998) approximation, for standardised values. */
  static double negentropy(double[] values) {
    double odd = 0;
    double even = 0;
    for (double u : values) {
      odd += u * Math.exp(-u * u / 2) / values.length;
      even += Math.abs(u) / values.length;
    }
    return 36 / (8 * Math.sqrt(3) - 9) * odd * odd
        + Math.pow(even - Math.sqrt(2 / Math.PI), 2) / (2 - 6 / Math.PI);
  }

  private void consider(Offer offer) {
    if (offer.gain() - price > profit) {
      profit = offer.gain() - price;
      model = offer.model();
    }
  }

  /** Returns the allowed parents, those first whose variable goes most with a series. */
  private int[] ranked(double[][] variables, double[] series) {
    double[] scores = new double[variables.length];
    Arrays.setAll(scores, j -> allowed.get(j) ? Math.abs(States.dot(variables[j], series)) : 0);
    return allowed.stream()
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -scores[j]))
        .mapToInt(j -> j)
        .toArray();
  }

  private int[] parents(ConditionalFit base, int[]... rankings) {
    IntStream tops =
        Arrays.stream(rankings).flatMapToInt(ranking -> Arrays.stream(ranking).limit(1));
    return IntStream.concat(Arrays.stream(base.parents()), tops).distinct().toArray();
  }

  private List<Offer> extend(ConditionalFit base, double surcharge) {
    return Stream.of(inMean(base), inWidth(base))
        .flatMap(Optional::stream)
        .map(offer -> new Offer(offer.model(), offer.gain() - surcharge))
        .toList();
  }

  private Optional<Offer> inMean(ConditionalFit base) {
    double[] pull = States.product(base.residual, base.precision);
    List<Term> means = new ArrayList<>();
    for (int j : parents(base, ranked(features.bends(), pull), ranked(features.lines(), pull))) {
      IntStream.range(base.isLinear() ? Term.SQUARE : Term.LINE, Term.FORMS)
          .forEach(form -> means.add(new Term(Term.MEAN, j, form)));
    }
    if (base.hasWidth()) {
      means.add(Term.constant(Term.GATED));
      Arrays.stream(base.parents()).forEach(j -> means.add(new Term(Term.GATED, j, Term.LINE)));
    }
    return likeliest(base, means, base::weighted, base.residual, 1)
        .map(
            term -> {
              ConditionalFit line =
                  term.form() > Term.LINE
                      ? base.with(new Term(Term.MEAN, term.parent(), Term.LINE))
                      : base;
              ConditionalFit other = line.with(term);
              return new Offer(other, other.fit - (base.isLinear() ? line : base).fit);
            });
  }

  private Optional<Offer> inWidth(ConditionalFit base) {
    double[] size = Features.logSize(base.residual);
    List<Term> widths = new ArrayList<>();
    for (int j : parents(base, ranked(features.lines(), size), ranked(features.sizes(), size))) {
      // A width that grew as exp(p²) would overflow just beyond the states.
      IntStream.range(Term.LINE, Term.FORMS)
          .filter(form -> form != Term.SQUARE)
          .forEach(form -> widths.add(new Term(Term.WIDTH, j, form)));
    }
    // The logarithm of a residual's size has about half of its information.
    return likeliest(base, widths, features::of, size, 2)
        .map(
            term -> {
              ConditionalFit other =
                  base.with(new Term(Term.WIDTH, term.parent(), Term.LINE), term);
              int further = other.terms.size() - base.terms.size() - 1;
              return new Offer(other, other.fit - base.fit - further * price / 2);
            });
  }

  /**
   * Returns the term that explains most of a series beyond the base's terms and its own parent's
   * line. Hinges have a handicap, as a line or a square that does as well carries further.
   */
  private Optional<Term> likeliest(
      ConditionalFit base,
      List<Term> terms,
      Function<Term, double[]> values,
      double[] series,
      double worth) {
    List<double[]> basis = new ArrayList<>();
    for (Term term : terms.isEmpty() ? terms : base.terms) {
      if ((term.role() == Term.WIDTH) == (terms.get(0).role() == Term.WIDTH)) {
        basis.add(Algebra.orthonormal(values.apply(term), basis));
      }
    }
    double[] rest = Algebra.orthonormal(series, basis);
    Map<Integer, Line> lines = new HashMap<>();
    Optional<Term> best = Optional.empty();
    double most = PROMISING * price;
    for (Term term : terms) {
      double[] own = values.apply(term);
      // The series and the lines have no part along the basis, so only the length must lose its
      // own.
      double whole = HostMath.squaredNorm(own);
      double left =
          whole - basis.stream().mapToDouble(unit -> Math.pow(States.dot(unit, own), 2)).sum();
      double along = States.dot(own, rest);
      double explained = 0;
      if (term.form() > Term.LINE) {
        Line line =
            lines.computeIfAbsent(
                term.parent(),
                j -> {
                  double[] unit =
                      Algebra.orthonormal(values.apply(new Term(term.role(), j, Term.LINE)), basis);
                  return new Line(unit, States.dot(unit, rest));
                });
        double shared = States.dot(line.unit(), own);
        explained = line.explained();
        left -= shared * shared;
        along -= shared * explained;
      }
      double further = left > 1e-12 * whole ? along / Math.sqrt(left) : 0;
      double gain = worth * gain(Math.hypot(explained, further));
      gain -= term.role() == Term.MEAN && base.isLinear() ? gain(explained) : 0;
      gain -= term.form() >= Term.FIRST_HINGE ? price / 2 : 0;
      if (gain > most) {
        most = gain;
        best = Optional.of(term);
      }
    }
    return best;
  }
}
