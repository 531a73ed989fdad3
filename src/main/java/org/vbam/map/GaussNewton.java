package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.vbam.linalg.Matrices;
import org.vbam.parallel.Loops;

/**
 * Lowers an approximation's misfit by a step of Gauss and Newton in its Gaussian, in its last
 * marginals and in the conditionals before those. Maximum likelihood knows them only as well as the
 * states' ESS allows, and only as far as the chains have been. The target's values pin them down
 * from far fewer states, which is what lets a chain into a neck or a tail that none has yet seen.
 */
final class GaussNewton {
  /** As if the fit so far were worth this share of the states. */
  private static final double DAMPING = 2e-4;

  /** Up to this dimension the correlations are refined too. */
  private static final int MOST_CORRELATED = 26;

  private static final int MOST_COEFFICIENTS = 1200;

  private final Approximation approximation;
  private final Algebra algebra;
  private final int d;
  private final TransportMap head;
  private final List<Conditionals> generations;
  private final List<Marginals> marginals;

  /** Those between the two, if they leave the children as they are. */
  private final List<Splines> splines;

  /** The derivative of the approximation's log density by each coefficient, at each state. */
  private final List<double[]> slopes = new ArrayList<>();

  GaussNewton(Approximation approximation, Algebra algebra) {
    this.approximation = approximation;
    this.algebra = algebra;
    d = approximation.mean().length;
    List<Layer> layers = approximation.map(0).layers();
    int end = layers.size();
    marginals =
        end > 0 && layers.get(end - 1) instanceof Marginals last ? List.of(last) : List.of();
    end -= marginals.size();
    splines =
        end > 1
                && layers.get(end - 1) instanceof Splines own
                && layers.get(end - 2) instanceof Conditionals before
                && !(end > 2 && layers.get(end - 3) instanceof Conditionals)
                && before.children().stream()
                    .allMatch(child -> own.coordinates().get(child.index()).x().length == 0)
            ? List.of(own)
            : List.of();
    end -= splines.size();
    int first = end;
    while (first > 0 && layers.get(first - 1) instanceof Conditionals) {
      first--;
    }
    head = new TransportMap(layers.subList(0, first));
    generations = layers.subList(first, end).stream().map(Conditionals.class::cast).toList();
  }

  int coefficients() {
    return 2 * d * (1 + marginals.size())
        + (d <= MOST_CORRELATED ? d * (d - 1) / 2 : 0)
        + generations.stream()
            .flatMap(layer -> layer.children().stream())
            .mapToInt(child -> child.terms().size())
            .sum();
  }

  /**
   * Returns the approximation after the step and after parts of it, unless the states are too few.
   */
  List<Approximation> step(States states, double[] weights) {
    if (coefficients() > Math.min(states.distinct() / 2, MOST_COEFFICIENTS)) {
      return List.of();
    }
    States x = states.through(head);
    States y = x.through(TransportMap.IDENTITY.then(generations).then(splines));
    States z = y.through(TransportMap.IDENTITY.then(marginals));
    double[][] w = approximation.whiten(z, algebra);
    // Minus the gradient of the log density: at first the Gaussian's, Σ⁻¹ (z − m).
    double[][] inverse = algebra.whitening(approximation.mean(), approximation.factor()).rows();
    double[][] pull = algebra.times(algebra.products(Matrices.identity(d, 1), inverse, 1), w);
    Loops.map(d, 4.0 * d * z.count(), i -> slopes(i, z.columns()[i], w, pull[i]))
        .forEach(slopes::addAll);
    Loops.map(
            d * marginals.size(),
            40.0 * d * y.count(),
            i -> slopes(marginals.get(0).shapes.get(i), y.columns()[i], pull[i]))
        .forEach(slopes::addAll);
    List<Conditionals.Child> children =
        generations.stream().flatMap(layer -> layer.children().stream()).toList();
    Loops.map(
            children.size(),
            100.0 * children.size() * y.count(),
            k -> slopes(children.get(k), x, y, pull))
        .forEach(slopes::addAll);
    double[] gaps = z.logDensity().clone();
    States.addMultiple(0.5, States.squaredNorms(w), gaps);
    return solve(gaps, weights).stream()
        .flatMap(
            change ->
                Stream.of(1, 3)
                    .map(part -> moved(DoubleBuffer.wrap(States.shifted(change, 0, part)))))
        .toList();
  }

  /** Those of the Gaussian's mean, width and correlations. */
  private List<double[]> slopes(int i, double[] z, double[][] w, double[] pull) {
    List<double[]> own = new ArrayList<>();
    own.add(pull.clone());
    own.add(States.product(pull, States.shifted(z, approximation.mean()[i], 1)));
    for (int j = 0; j < i && d <= MOST_CORRELATED; j++) {
      own.add(States.product(w[i], w[j]));
    }
    return own;
  }

  /** Also takes the pull back through the marginal. */
  private static List<double[]> slopes(Marginals.Shape shape, double[] y, double[] pull) {
    double[][] sides = new double[2][y.length];
    for (int n = 0; n < y.length; n++) {
      double v = (y[n] - shape.centre()) / shape.width();
      double sign = v < 0 ? -1 : 1;
      double p = v < 0 ? shape.below() : shape.above();
      double log = Math.log(1 + Math.abs(v));
      double power = Math.exp(p * log);
      sides[v < 0 ? 0 : 1][n] = log - pull[n] * sign * (log * power - (power - 1) / p) / p;
      pull[n] = (pull[n] * power - sign * (p - 1)) / (1 + Math.abs(v)) / shape.width();
    }
    return Arrays.asList(sides);
  }

  private static List<double[]> slopes(
      Conditionals.Child child, States x, States mapped, double[][] pulls) {
    double[] y = mapped.columns()[child.index()];
    double[] pull = pulls[child.index()];
    double[][] own = new double[child.terms().size()][y.length];
    double[][] sums = new double[3][y.length];
    for (int t = 0; t < own.length; t++) {
      Term term = child.terms().get(t);
      Arrays.setAll(own[t], n -> Term.value(term.form(), x.columns()[term.parent()][n]));
      States.addMultiple(child.coefficients()[t], own[t], sums[term.role()]);
    }
    double[][] byRole = new double[3][y.length];
    for (int n = 0; n < y.length; n++) {
      double width = Math.exp(sums[Term.WIDTH][n]);
      byRole[Term.MEAN][n] = pull[n] / width;
      byRole[Term.WIDTH][n] = pull[n] * (y[n] + 2 * width * sums[Term.GATED][n]) - 1;
      byRole[Term.GATED][n] = pull[n] * width;
    }
    Arrays.setAll(own, t -> States.product(own[t], byRole[child.terms().get(t).role()]));
    return Arrays.asList(own);
  }

  /** Overwrites the gaps and the slopes. */
  private Optional<double[]> solve(double[] given, double[] weights) {
    double[] roots = Arrays.stream(weights).map(Math::sqrt).toArray();
    double total = States.dot(roots, roots);
    UnaryOperator<double[]> weighed =
        values -> {
          double mean = States.dot(values, weights) / total;
          for (int n = 0; n < values.length; n++) {
            values[n] = roots[n] * (values[n] - mean);
          }
          return values;
        };
    double[] gaps = weighed.apply(given);
    double[][] design = Loops.rows(slopes.toArray(double[][]::new), 3, weighed);
    return algebra.ridge(design, gaps, DAMPING);
  }

  /** Reads the changes in the order of the slopes. */
  private Approximation moved(DoubleBuffer change) {
    double[] mean = approximation.mean().clone();
    double[][] scaled = new double[d][];
    double[][] shear = Matrices.identity(d, 1);
    for (int i = 0; i < d; i++) {
      mean[i] += change.get();
      scaled[i] = States.shifted(approximation.factor()[i], 0, Math.exp(-change.get()));
      change.get(shear[i], 0, d <= MOST_CORRELATED ? i : 0);
    }
    List<Marginals> shapes =
        marginals.stream()
            .map(
                layer ->
                    new Marginals(
                        layer.shapes.stream()
                            .map(shape -> shape.moved(change.get(), change.get()))
                            .toList()))
            .toList();
    List<Conditionals> moved = new ArrayList<>();
    for (Conditionals layer : generations) {
      List<Conditionals.Child> children = new ArrayList<>();
      for (Conditionals.Child child : layer.children()) {
        double[] coefficients =
            Arrays.stream(child.coefficients()).map(value -> value + change.get()).toArray();
        children.add(new Conditionals.Child(child.index(), child.terms(), coefficients));
      }
      moved.add(new Conditionals(children));
    }
    return new Approximation(
        MapMixture.of(head.then(moved).then(splines).then(shapes)),
        mean,
        d <= MOST_CORRELATED ? algebra.times(scaled, shear) : scaled);
  }

  /**
   * Returns the map with more terms in each child's own parents, all at zero. Too slight to pay in
   * likelihood, they decide how a dependence goes on beyond the states.
   */
  static TransportMap enriched(TransportMap map) {
    return new TransportMap(
        map.layers().stream()
            .map(
                layer ->
                    layer instanceof Conditionals some
                        ? new Conditionals(
                            some.children().stream().map(GaussNewton::enriched).toList())
                        : layer)
            .toList());
  }

  private static Conditionals.Child enriched(Conditionals.Child child) {
    Set<Term> terms = new LinkedHashSet<>(child.terms());
    boolean widens =
        child.terms().stream().anyMatch(term -> term.role() == Term.WIDTH && term.isCurved());
    for (Term term : child.terms()) {
      if (term.role() != Term.GATED && term.isCurved()) {
        terms.add(new Term(term.role(), term.parent(), Term.FIRST_HINGE + 1));
        terms.add(new Term(term.role(), term.parent(), Term.FIRST_HINGE + 3));
      } else if (term.role() == Term.MEAN && widens) {
        terms.add(new Term(Term.GATED, term.parent(), term.form()));
      }
    }
    return new Conditionals.Child(
        child.index(), List.copyOf(terms), Arrays.copyOf(child.coefficients(), terms.size()));
  }
}
