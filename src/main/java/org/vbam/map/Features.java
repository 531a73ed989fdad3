package org.vbam.map;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.vbam.parallel.Loops;

/** Standardised states, and the functions of them that terms use, each worked out once. */
final class Features {
  final States states;
  private final Map<Term, double[]> values = new ConcurrentHashMap<>();
  private final double[][] bends;
  private final double[][] sizes;

  Features(States standardised) {
    states = standardised;

    bends = Loops.rows(states.columns(), 8, Features::bend);
    sizes =
        Loops.rows(
            states.columns(),
            8,
            p -> States.standardised(Arrays.stream(p).map(Math::abs).toArray()));
  }

  /** Returns the part of p² that a line in p does not explain, standardised. */
  static double[] bend(double[] p) {
    double[] square = States.product(p, p);
    States.addMultiple(-States.dot(square, p) / p.length, p, square);
    return States.standardised(square);
  }

  double[] of(Term term) {
    return values.computeIfAbsent(
        new Term(Term.MEAN, term.parent(), term.form()),
        own -> Arrays.stream(lines()[own.parent()]).map(p -> Term.value(own.form(), p)).toArray());
  }

  double[][] lines() {
    return states.columns();
  }

  double[][] bends() {
    return bends;
  }

  /** Returns each |p|, standardised. */
  double[][] sizes() {
    return sizes;
  }

  /**
   * Returns the standardised logarithm of a residual's size, which is what a width must explain.
   */
  static double[] logSize(double[] residual) {
    return States.standardised(Arrays.stream(residual).map(r -> Math.log(r * r + 1e-3)).toArray());
  }
}
