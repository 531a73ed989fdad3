package org.vbam.map;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.vbam.linalg.HostMath;

/** One child as normal, given some terms in its mean and log width, by maximum likelihood. */
final class ConditionalFit {
  /** The mean of log |z| for a standard normal z. */
  private static final double MEAN_LOG_SIZE = -0.635;

  private static final int MOST_SWEEPS = 12;

  final int child;
  final List<Term> terms;

  /** (x − μ) / σ and 1 / σ at each state. */
  double[] residual;

  double[] precision;

  /** The mean log likelihood, or NaN. */
  double fit = Double.NEGATIVE_INFINITY;

  private final Features features;
  private final List<Term> meanTerms;
  private final List<Term> widthTerms;
  private double[] meanCoefficients = new double[0];
  private final double[] widthCoefficients;

  /** Fits the constants alone. */
  ConditionalFit(Features features, int child) {
    this(
        features,
        child,
        List.of(Term.constant(Term.MEAN), Term.constant(Term.WIDTH)),
        new double[0]);
  }

  private ConditionalFit(Features features, int child, List<Term> terms, double[] guess) {
    this.features = features;
    this.child = child;
    this.terms = terms;
    meanTerms = terms.stream().filter(term -> term.role() != Term.WIDTH).toList();
    widthTerms = terms.stream().filter(term -> term.role() == Term.WIDTH).toList();
    widthCoefficients = Arrays.copyOf(guess, widthTerms.size());
    residual = new double[0];
    precision = residual;
    List<double[]> design = widthTerms.stream().map(features::of).toList();
    // Scoring crawls where widths span decades, so a new width begins from the log residuals.
    int rough = guess.length < design.size() ? 2 : 0;
    for (int sweep = 0; ; sweep++) {
      double before = fit;
      fitMean(design);
      if (design.size() == 1
          || sweep == MOST_SWEEPS
          || (sweep > rough && !(Math.abs(fit - before) > 3e-4))) {
        return;
      }
      stepWidth(design, sweep < rough);
    }
  }

  ConditionalFit with(Term... more) {
    List<Term> all = Stream.concat(terms.stream(), Stream.of(more)).distinct().toList();
    return all.size() == terms.size()
        ? this
        : new ConditionalFit(features, child, all, widthCoefficients);
  }

  /** Returns the fit in which a gated constant takes the place of a parent's terms in the mean. */
  ConditionalFit gating(int parent) {
    Stream<Term> others =
        terms.stream()
            .filter(
                term ->
                    term.role() == Term.WIDTH
                        || term.form() == Term.CONSTANT
                        || term.parent() != parent);
    List<Term> all =
        Stream.concat(others, Stream.of(Term.constant(Term.GATED))).distinct().toList();
    return new ConditionalFit(features, child, all, widthCoefficients);
  }

  boolean uses(int parent, int role) {
    return terms.stream()
        .anyMatch(
            term -> term.role() == role && term.parent() == parent && term.form() != Term.CONSTANT);
  }

  /** Returns a term's values as they enter the weighted regression of the mean. */
  double[] weighted(Term term) {
    double[] values = States.product(features.of(term), precision);
    for (int n = 0; n < values.length && term.role() == Term.GATED; n++) {
      values[n] /= precision[n] * precision[n];
    }
    return values;
  }

  /** Fits the mean and the width's constant, given the rest of the width. */
  private void fitMean(List<double[]> widthDesign) {
    double[] logWidth = Algebra.combine(widthDesign, widthCoefficients);
    precision = new double[logWidth.length];
    for (int n = 0; n < logWidth.length; n++) {
      logWidth[n] = Math.max(-Conditionals.WIDEST, Math.min(logWidth[n], Conditionals.WIDEST));
      precision[n] =
          n > 0 && logWidth[n] == logWidth[n - 1] ? precision[n - 1] : Math.exp(-logWidth[n]);
    }
    List<double[]> design = meanTerms.stream().map(this::weighted).toList();
    residual = States.product(features.lines()[child], precision);
    meanCoefficients = Algebra.regress(design, residual);
    States.addMultiple(-1, Algebra.combine(design, meanCoefficients), residual);
    double size = Math.sqrt(HostMath.squaredNorm(residual) / residual.length);
    residual = States.shifted(residual, 0, size);
    precision = States.shifted(precision, 0, size);
    widthCoefficients[0] += Math.log(size);
    for (int t = 0; t < meanCoefficients.length; t++) {
      meanCoefficients[t] /= meanTerms.get(t).role() == Term.GATED ? size * size : 1;
    }
    fit = size > 0 ? -States.mean(logWidth) - Math.log(size) : Double.NaN;
  }

  private void stepWidth(List<double[]> design, boolean rough) {
    double[] wanted = new double[residual.length];
    for (int n = 0; n < wanted.length; n++) {
      double r = residual[n];
      wanted[n] = rough ? Math.log(Math.abs(r) + 1e-9) - MEAN_LOG_SIZE : (r * r - 1) / 2;
    }
    double[] change = Algebra.regress(design, wanted);
    double largest = 1;
    for (double value : rough ? new double[0] : Algebra.combine(design, change)) {
      largest = Math.max(largest, Math.abs(value));
    }
    States.addMultiple(1 / largest, change, widthCoefficients);
  }

  /** Says whether it does no more than a Gaussian would. */
  boolean isLinear() {
    return terms.stream().noneMatch(Term::isCurved);
  }

  boolean hasWidth() {
    return widthTerms.size() > 1;
  }

  int[] parents() {
    return terms.stream()
        .filter(term -> term.form() != Term.CONSTANT)
        .mapToInt(Term::parent)
        .distinct()
        .toArray();
  }

  Conditionals.Child toChild() {
    return new Conditionals.Child(
        child,
        Stream.concat(meanTerms.stream(), widthTerms.stream()).toList(),
        DoubleStream.concat(Arrays.stream(meanCoefficients), Arrays.stream(widthCoefficients))
            .toArray());
  }
}
