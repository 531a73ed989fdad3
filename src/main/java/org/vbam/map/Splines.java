package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Each coordinate alone, through a monotone rational quadratic spline (Gregory and Delbourgo 1982),
 * which goes on straight beyond its knots. It has an inverse in closed form.
 */
record Splines(List<Knots> coordinates) implements Layer {
  static final int KIND = 3;

  /** Rising x and y, and dy/dx at each. Without any, the coordinate stays as it is. */
  @SuppressWarnings("ArrayRecordComponent")
  record Knots(double[] x, double[] y, double[] slopes) {
    static final Knots NONE = new Knots(new double[0], new double[0], new double[0]);

    /** Leaves out those that rounding has spoilt. */
    static Knots rising(double[] x, double[] y, double[] slopes) {
      double[] last = {Double.NEGATIVE_INFINITY};
      IntStream.Builder usable = IntStream.builder();
      for (int k = 0; k < x.length; k++) {
        if (Double.isFinite(y[k] + Math.log(slopes[k])) && y[k] - last[0] > 1e4 * Math.ulp(y[k])) {
          usable.add(k);
          last[0] = y[k];
        }
      }
      int[] kept = usable.build().toArray();
      UnaryOperator<double[]> select =
          all -> Arrays.stream(kept).mapToDouble(k -> all[k]).toArray();
      return new Knots(select.apply(x), select.apply(y), select.apply(slopes));
    }

    /** Changes one entry, and returns dy/dx. */
    double apply(double[] values, int i, boolean forward) {
      double[] from = forward ? x : y;
      double v = values[i];
      int last = x.length - 1;
      if (last < 0) {
        return 1;
      }
      if (!(v > from[0] && v < from[last])) {
        int end = v < from[last] ? 0 : last;
        values[i] =
            forward ? y[end] + (v - x[end]) * slopes[end] : x[end] + (v - y[end]) / slopes[end];
        return slopes[end];
      }
      int found = Arrays.binarySearch(from, v);
      int k = found < 0 ? -found - 2 : found;
      double width = x[k + 1] - x[k];
      double height = y[k + 1] - y[k];
      double left = slopes[k] * width / height;
      double right = slopes[k + 1] * width / height;
      double bend = left + right - 2;
      double t = (v - from[k]) / (forward ? width : height);
      if (!forward) {
        double b = left - t * bend;
        t = 2 * t / (b + Math.sqrt(b * b + 4 * (1 - b) * t));
      }
      double both = t * (1 - t);
      double below = 1 + bend * both;
      values[i] = forward ? y[k] + height * (t * t + left * both) / below : x[k] + width * t;
      return height
          / width
          * (right * t * t + 2 * both + left * (1 - t) * (1 - t))
          / (below * below);
    }

    double[] table() {
      return States.join(new double[] {x.length}, x, y, slopes);
    }

    static Knots read(DoubleBuffer table) {
      int count = (int) table.get();
      return new Knots(
          TransportMap.take(table, count),
          TransportMap.take(table, count),
          TransportMap.take(table, count));
    }
  }

  static Splines read(DoubleBuffer table) {
    int count = TransportMap.take(table, (int) table.get()).length;
    return new Splines(Stream.generate(() -> Knots.read(table)).limit(count).toList());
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
    for (int i = 0; i < x.length; i++) {
      double slope = coordinates.get(i).apply(x, i, forward);
      logSlope += slope == 1 ? 0 : Math.log(slope);
    }
    return logSlope;
  }

  @Override
  public double[] table() {
    return States.join(
        new double[] {KIND}, TransportMap.indexed(coordinates.stream().map(Knots::table).toList()));
  }
}
