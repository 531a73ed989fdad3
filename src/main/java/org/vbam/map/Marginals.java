package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.stream.Stream;

/**
 * Each coordinate alone: with v = (x − centre) / width, y = ±((1 + |v|)^p − 1) / p. The two sides
 * have their own powers p, for skew and for tails. At p = 1 it only standardises.
 */
final class Marginals implements Layer {
  static final int KIND = 0;

  record Shape(double centre, double width, double below, double above) {
    /** Returns this with other powers, within the range that {@link MarginalFit} allows. */
    Shape moved(double belowBy, double aboveBy) {
      double low = Math.max(0.1, below + belowBy);
      double high = Math.max(0.1, above + aboveBy);
      double excess = Math.max(1, (low + high) / MarginalFit.LIGHTEST_PAIR);
      return new Shape(centre, width, low / excess, high / excess);
    }

    boolean isStraight() {
      return below == 1 && above == 1;
    }
  }

  final List<Shape> shapes;
  private final double logWidths;

  Marginals(List<Shape> shapes) {
    this.shapes = shapes;
    logWidths = shapes.stream().mapToDouble(shape -> Math.log(shape.width())).sum();
  }

  static Marginals read(DoubleBuffer table, int dimension) {
    return new Marginals(
        Stream.generate(() -> new Shape(table.get(), table.get(), table.get(), table.get()))
            .limit(dimension)
            .toList());
  }

  @Override
  public double forward(double[] x) {
    double logSlope = -logWidths;
    for (int i = 0; i < x.length; i++) {
      Shape shape = shapes.get(i);
      double v = (x[i] - shape.centre()) / shape.width();
      double p = v < 0 ? shape.below() : shape.above();
      if (p != 1) {
        double log = Math.log(1 + Math.abs(v));
        v = Math.copySign((Math.exp(p * log) - 1) / p, v);
        logSlope += (p - 1) * log;
      }
      x[i] = v;
    }
    return logSlope;
  }

  @Override
  public double inverse(double[] y) {
    double logSlope = -logWidths;
    for (int i = 0; i < y.length; i++) {
      Shape shape = shapes.get(i);
      double v = y[i];
      double p = v < 0 ? shape.below() : shape.above();
      if (p != 1) {
        double log = Math.log(1 + p * Math.abs(v)) / p;
        v = Math.copySign(Math.exp(log) - 1, v);
        logSlope += (p - 1) * log;
      }
      y[i] = shape.centre() + shape.width() * v;
    }
    return logSlope;
  }

  @Override
  public double[] table() {
    DoubleBuffer table = DoubleBuffer.allocate(1 + 4 * shapes.size()).put(KIND);
    shapes.forEach(s -> table.put(s.centre()).put(s.width()).put(s.below()).put(s.above()));
    return table.array();
  }
}
