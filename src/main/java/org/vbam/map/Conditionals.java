package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * y = (x − μ) / σ for some children, whose μ and log σ are sums of terms in the other coordinates.
 */
record Conditionals(List<Child> children) implements Layer {
  static final int KIND = 2;

  /** Widths stay within e to this of the child's own. */
  static final double WIDEST = 30;

  /** A coordinate, with its terms and their coefficients. */
  @SuppressWarnings("ArrayRecordComponent")
  record Child(int index, List<Term> terms, double[] coefficients) {
    /** Returns the sums of the terms, by their roles. */
    double[] sums(double[] x) {
      return sums(x, new Hinges());
    }

    private double[] sums(double[] x, Hinges hinges) {
      double[] sums = new double[3];
      for (int t = 0; t < coefficients.length; t++) {
        Term term = terms.get(t);
        sums[term.role()] += coefficients[t] * hinges.value(term.form(), x[term.parent()]);
      }
      return sums;
    }
  }

  /** Remembers each hinge's last value, as the children of a hierarchy all ask for the same. */
  private static final class Hinges {
    private final double[] at = new double[Term.FORMS];
    private final double[] values = new double[Term.FORMS];

    double value(int form, double p) {
      if (form < Term.FIRST_HINGE || at[form] != p || values[form] == 0) {
        at[form] = p;
        values[form] = Term.value(form, p);
      }
      return values[form];
    }
  }

  static Conditionals read(DoubleBuffer table) {
    int count = (int) table.get();
    TransportMap.take(table, count);
    List<Child> children = new ArrayList<>();
    for (int c = 0; c < count; c++) {
      int index = (int) table.get();
      double[] coefficients = new double[(int) table.get()];
      List<Term> terms = new ArrayList<>();
      for (int t = 0; t < coefficients.length; t++) {
        terms.add(new Term((int) table.get(), (int) table.get(), (int) table.get()));
        coefficients[t] = table.get();
      }
      children.add(new Child(index, terms, coefficients));
    }
    return new Conditionals(children);
  }

  @Override
  public double forward(double[] x) {
    return apply(x, true);
  }

  @Override
  public double inverse(double[] y) {
    return apply(y, false);
  }

  private double apply(double[] x, boolean forward) {
    double logSlope = 0;
    Hinges hinges = new Hinges();
    for (Child child : children) {
      double[] sums = child.sums(x, hinges);
      double logWidth = Math.max(-WIDEST, Math.min(sums[Term.WIDTH], WIDEST));
      double width = Math.exp(logWidth);
      double mean = sums[Term.MEAN] + width * width * sums[Term.GATED];
      int i = child.index();
      x[i] = forward ? (x[i] - mean) / width : mean + width * x[i];
      logSlope -= logWidth;
    }
    return logSlope;
  }

  /** The children's offsets come first, so that each of a warp's lanes can find its own. */
  @Override
  public double[] table() {
    DoubleStream.Builder head = DoubleStream.builder().add(KIND).add(children.size());
    DoubleStream.Builder body = DoubleStream.builder();
    int offset = 1 + children.size();
    for (Child child : children) {
      head.add(offset);
      body.add(child.index()).add(child.terms().size());
      for (int t = 0; t < child.terms().size(); t++) {
        Term term = child.terms().get(t);
        body.add(term.role()).add(term.parent()).add(term.form()).add(child.coefficients()[t]);
      }
      offset += 2 + 4 * child.terms().size();
    }
    return DoubleStream.concat(head.build(), body.build()).toArray();
  }
}
