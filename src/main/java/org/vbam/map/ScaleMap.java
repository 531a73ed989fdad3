package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;

/**
 * Makes an approximation from Laplace approximations at several values of one coordinate, the scale
 * of a hierarchy, as Rue, Martino and Chopin (2009) do.
 *
 * <p>Given the scale, the others' precision is that of the data plus a multiple of the prior's. So
 * one set of directions makes it diagonal at every value, and each direction's mean and width
 * follow the scale as a child does. That holds far into the neck, where no chain has been.
 */
public final class ScaleMap {
  private static final int FEWEST_SECTIONS = 6;

  /** The marginal of the scale is interpolated at so many points between two sections. */
  private static final int BETWEEN = 4;

  /** The other coordinates' Gaussian where the scale has a value, and the log of its mass. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Section(double at, double[] mean, double[][] covariance, double logMass) {}

  private final List<Section> sections;
  private final int scale;
  private final Algebra algebra;
  private final Section middle;
  private final int d;

  /** The scale less this centre, over this unit, runs across the hinges. */
  private final double centre;

  private final double unit;

  /** The root of each section's weight in the fits. The tails count for more than their mass. */
  private final double[] roots;

  private ScaleMap(List<Section> sections, int scale, Algebra algebra) {
    this.sections = sections;
    this.scale = scale;
    this.algebra = algebra;
    middle = sections.stream().max(Comparator.comparingDouble(Section::logMass)).orElseThrow();
    d = middle.mean().length + 1;
    double[] matter =
        sections.stream()
            .filter(own -> own.logMass() > middle.logMass() - 5)
            .mapToDouble(Section::at)
            .toArray();
    centre = middle.at();
    unit =
        Math.max(
                matter[matter.length - 1] - matter[0],
                (sections.get(sections.size() - 1).at() - sections.get(0).at()) / 2)
            / 5;
    roots =
        sections.stream()
            .mapToDouble(own -> Math.exp((own.logMass() - middle.logMass()) / 4))
            .toArray();
  }

  /** Takes sections in the order of the scale. There is none if they are too few. */
  public static Optional<Approximation> of(
      List<Section> sections, int scale, LinearAlgebraBackend host) {
    if (sections.size() < FEWEST_SECTIONS) {
      return Optional.empty();
    }
    ScaleMap map = new ScaleMap(sections, scale, new Algebra(host));
    return map.algebra
        .cholesky(map.middle.covariance())
        .flatMap(map::behind)
        .filter(q -> Double.isFinite(HostMath.squaredNorm(q.table())));
  }

  private Optional<Approximation> behind(double[][] lower) {
    Linear whitening = algebra.whitening(middle.mean(), lower);
    Section furthest =
        sections.stream()
            .max(
                Comparator.comparingDouble(
                    own ->
                        Math.abs(own.at() - centre)
                            * Math.exp((own.logMass() - middle.logMass()) / 8)))
            .orElseThrow();
    return Optional.of(Eigenpair.vectors(Eigenpair.of(seenBy(whitening.rows(), furthest))))
        .filter(turn -> turn.length > 0)
        .map(
            turn -> {
              double[][] rows = algebra.times(turn, whitening.rows());
              Linear linear =
                  new Linear(
                      whitening.logDeterminant() - Math.log(unit),
                      widened(middle.mean(), centre),
                      widened(rows, 1 / unit),
                      widened(algebra.products(lower, turn, 1), unit));
              Marginals straight =
                  new Marginals(
                      Collections.nCopies(d, new Marginals.Shape(0, MarginalFit.WIDTH, 1, 1)));
              return new Approximation(
                  MapMixture.of(
                      new TransportMap(List.of(linear, children(rows), marginal(), straight))),
                  new double[d],
                  Matrices.identity(d, 1 / MarginalFit.WIDTH));
            });
  }

  private double[][] seenBy(double[][] rows, Section section) {
    return algebra.products(algebra.times(rows, section.covariance()), rows, 1);
  }

  private Conditionals children(double[][] rows) {
    List<double[][]> covariances = sections.stream().map(own -> seenBy(rows, own)).toList();
    List<Term> widths =
        IntStream.of(
                Term.CONSTANT,
                Term.LINE,
                Term.FIRST_HINGE + 1,
                Term.FIRST_HINGE + 2,
                Term.FIRST_HINGE + 3)
            .mapToObj(form -> new Term(Term.WIDTH, scale, form))
            .toList();
    List<Term> means =
        Stream.of(Term.MEAN, Term.GATED)
            .flatMap(role -> Stream.of(Term.constant(role), new Term(role, scale, Term.LINE)))
            .toList();
    List<Conditionals.Child> children = new ArrayList<>();
    for (int k = 0; k < rows.length; k++) {
      int j = k;
      double[] logWidths =
          covariances.stream().mapToDouble(own -> Math.log(own[j][j]) / 2).toArray();
      List<double[]> design = widths.stream().map(this::values).toList();
      double[] ofWidth = regress(design, logWidths, roots);
      double[] fitted = Arrays.stream(Algebra.combine(design, ofWidth)).map(Math::exp).toArray();
      double[] offsets =
          sections.stream()
              .mapToDouble(
                  own -> States.dot(rows[j], own.mean()) - States.dot(rows[j], middle.mean()))
              .toArray();
      double[] ofMean =
          regress(
              means.stream()
                  .map(
                      term ->
                          term.role() == Term.GATED
                              ? States.product(values(term), States.product(fitted, fitted))
                              : values(term))
                  .toList(),
              offsets,
              IntStream.range(0, roots.length).mapToDouble(n -> roots[n] / fitted[n]).toArray());
      children.add(
          new Conditionals.Child(
              k < scale ? k : k + 1,
              Stream.concat(means.stream(), widths.stream()).toList(),
              States.join(ofMean, ofWidth)));
    }
    return new Conditionals(children);
  }

  private double[] values(Term term) {
    return sections.stream()
        .mapToDouble(own -> Term.value(term.form(), (own.at() - centre) / unit))
        .toArray();
  }

  /**
   * Where a width hardly changes, the gated terms repeat the others, so all are damped a little.
   */
  private double[] regress(List<double[]> design, double[] response, double[] weights) {
    return algebra
        .ridge(
            design.stream().map(own -> States.product(own, weights)).toArray(double[][]::new),
            States.product(response, weights),
            1e-7)
        .orElse(new double[design.size()]);
  }

  private Splines marginal() {
    double[] at = sections.stream().mapToDouble(own -> (own.at() - centre) / unit).toArray();
    DoubleStream.Builder places = DoubleStream.builder().add(at[0]);
    DoubleStream.Builder heights = DoubleStream.builder().add(sections.get(0).logMass());
    for (int k = 1; k < at.length; k++) {
      for (int part = 1; part <= BETWEEN; part++) {
        double x = at[k - 1] + (at[k] - at[k - 1]) * part / BETWEEN;
        places.add(x);
        heights.add(
            (parabola(at, Math.max(k - 2, 0), x) + parabola(at, Math.min(k - 1, at.length - 3), x))
                / 2);
      }
    }
    List<Splines.Knots> knots = new ArrayList<>(Collections.nCopies(d, Splines.Knots.NONE));
    knots.set(scale, SplineFit.toNormal(places.build().toArray(), heights.build().toArray()));
    return new Splines(knots);
  }

  /** Returns the log mass on the parabola through three sections. */
  private double parabola(double[] at, int first, double x) {
    double sum = 0;
    for (int i = first; i < first + 3; i++) {
      double term = sections.get(i).logMass();
      for (int j = first; j < first + 3; j++) {
        term *= j == i ? 1 : (x - at[j]) / (at[i] - at[j]);
      }
      sum += term;
    }
    return sum;
  }

  /** Puts the scale's entry among the others'. */
  private double[] widened(double[] others, double own) {
    return IntStream.range(0, d)
        .mapToDouble(i -> i == scale ? own : others[i < scale ? i : i - 1])
        .toArray();
  }

  private double[][] widened(double[][] others, double own) {
    return IntStream.range(0, d)
        .mapToObj(
            i ->
                i == scale
                    ? widened(new double[d - 1], own)
                    : widened(others[i < scale ? i : i - 1], 0))
        .toArray(double[][]::new);
  }
}
