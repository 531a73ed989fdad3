package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.arrays.Selection;
import org.vbam.diagnostics.Convergence;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.parallel.Loops;

/**
 * Some of the chains' states, chain after chain and in the order of their steps.
 *
 * @param columns each coordinate's values
 * @param logDensity the target's, in those coordinates
 */
@SuppressWarnings("ArrayRecordComponent")
public record States(double[][] columns, double[] logDensity) {
  private static final int BATCHES = 128;

  /**
   * A fit to so many values, or states, is quick; and so many for each effective one lose little.
   */
  private static final double FEW_VALUES = 1e5;

  private static final double FEW_STATES = 600;
  private static final double STATES_PER_ESS = 2.5;

  /** This keeps nearly collinear coordinates from large slopes that cancel. */
  private static final double TREND_DAMPING = 0.01;

  /** A thread maps so many states at a time, at about this cost for each value. */
  private static final int STRETCH = 128;

  private static final double OPERATIONS_OF_A_LAYER = 20;

  /** Takes rows of a log density and then a position. */
  public static States ofRows(double[] rows, int dimension) {
    double[][] all = Matrices.rows(rows, dimension + 1);
    return new States(Arrays.copyOfRange(all, 1, all.length), all[0]);
  }

  /** Takes those of some positions that are inside the support. */
  public static States of(double[][] positions, double[] values, int dimension) {
    return ofRows(new double[0], dimension).with(positions, values);
  }

  /** Returns the mode that each belongs to. */
  public int[] labels(MapMixture mixture) {
    int[] labels = new int[count()];
    Loops.each(
        mixture.size() == 1 ? 0 : count(),
        OPERATIONS_OF_A_LAYER * mixture.size() * count() * columns.length,
        n -> labels[n] = mixture.labelOf(position(n)));
    return labels;
  }

  public States inComponent(MapMixture mixture, int label) {
    int[] labels = labels(mixture);
    return where(n -> labels[n] == label);
  }

  /** Reverses {@link #ofRows}. */
  public double[] toRows() {
    return Matrices.flatten(
        Stream.concat(Stream.of(logDensity), Arrays.stream(columns)).toArray(double[][]::new));
  }

  public int count() {
    return logDensity.length;
  }

  int dimension() {
    return columns.length;
  }

  public double[] position(int n) {
    double[] x = new double[columns.length];
    Arrays.setAll(x, i -> columns[i][n]);
    return x;
  }

  public double[][] positions() {
    return IntStream.range(0, count()).mapToObj(this::position).toArray(double[][]::new);
  }

  public States where(IntPredicate wanted) {
    int[] kept = IntStream.range(0, count()).filter(wanted).toArray();
    UnaryOperator<double[]> select =
        all -> {
          double[] some = new double[kept.length];
          for (int k = 0; k < some.length; k++) {
            some[k] = all[kept[k]];
          }
          return some;
        };
    return new States(Loops.rows(columns, 1, select), select.apply(logDensity));
  }

  /** Returns every so many. */
  public States thinned(int stride) {
    return stride <= 1 ? this : where(n -> n % stride == 0);
  }

  /**
   * Leaves out states that add little to a likelihood, where they are many enough to be slow. Their
   * log densities would still tell a regression something new.
   */
  States forLikelihood() {
    double enough = Math.max(FEW_VALUES / columns.length, FEW_STATES);
    return count() < 2 * enough
        ? this
        : thinned((int) (count() / Math.max(enough, STATES_PER_ESS * typicalEss())));
  }

  /** Returns these, and then those of some points that are inside the support. */
  public States with(double[][] points, double[] values) {
    DoubleStream more =
        IntStream.range(0, points.length)
            .filter(k -> Double.isFinite(values[k]))
            .boxed()
            .flatMapToDouble(
                k -> DoubleStream.concat(DoubleStream.of(values[k]), Arrays.stream(points[k])));
    return ofRows(join(toRows(), more.toArray()), dimension());
  }

  States through(TransportMap map) {
    if (map.layers().isEmpty()) {
      return this;
    }
    double[][] mapped = new double[columns.length][count()];
    double[] density = new double[count()];
    Loops.each(
        (count() + STRETCH - 1) / STRETCH,
        OPERATIONS_OF_A_LAYER * map.layers().size() * count() * columns.length,
        k -> {
          double[] last = new double[0];
          double[] y = last;
          double logSlope = 0;
          for (int n = k * STRETCH; n < Math.min((k + 1) * STRETCH, density.length); n++) {
            double[] x = position(n);
            // A chain that stays repeats its state.
            if (!Arrays.equals(x, last)) {
              last = x;
              y = x.clone();
              logSlope = map.forward(y);
            }
            density[n] = logDensity[n] - logSlope;
            for (int i = 0; i < y.length; i++) {
              mapped[i][n] = y[i];
            }
          }
        });
    return new States(mapped, density);
  }

  public static double[] join(double[]... parts) {
    DoubleBuffer all =
        DoubleBuffer.allocate(Arrays.stream(parts).mapToInt(part -> part.length).sum());
    Arrays.stream(parts).forEach(all::put);
    return all.array();
  }

  public double[][] covariance(LinearAlgebraBackend host) {
    double[][] centred = minus(means());
    return new Algebra(host).moments(centred, centred);
  }

  /** Returns the log density's regression on the standardised coordinates. A Gaussian has none. */
  public double[] trend(LinearAlgebraBackend host) {
    return new Algebra(host)
        .ridge(
            Loops.rows(columns, 4, States::standardised),
            shifted(logDensity, mean(logDensity), 1),
            TREND_DAMPING)
        .orElse(new double[columns.length]);
  }

  public double[] means() {
    double[] means = new double[columns.length];
    Loops.each(means.length, (double) count() * means.length, i -> means[i] = mean(columns[i]));
    return means;
  }

  double[][] minus(double[] centre) {
    return scaled(centre, i -> 1);
  }

  double[][] scaled(double[] centre, IntToDoubleFunction width) {
    double[][] centred = new double[columns.length][];
    Loops.each(
        centred.length,
        (double) count() * centred.length,
        i -> centred[i] = shifted(columns[i], centre[i], width.applyAsDouble(i)));
    return centred;
  }

  /**
   * Returns how many states these are worth if each stay at a point counts as one, by its length.
   */
  public double distinct() {
    double squares = 0;
    int stay = 0;
    for (int n = 0; n < count(); n++) {
      stay++;
      if (n + 1 == count() || columns[0][n + 1] != columns[0][n]) {
        squares += (double) stay * stay;
        stay = 0;
      }
    }
    return (double) count() * count() / squares;
  }

  /** Returns the effective size of a series over these states. A stuck chain must not buy terms. */
  public double ess(double[] series) {
    // The means of batches have the same standard error, and are far fewer.
    int size = Math.max(1, series.length / BATCHES);
    double[] means = new double[series.length / size];
    for (int n = 0; n < means.length * size; n++) {
      means[n / size] += series[n] / size;
    }
    double ess =
        Math.min(
            variance(series) / Math.pow(Convergence.mcseMean(new double[][] {means}), 2),
            distinct());
    return ess > 4 ? ess : 4;
  }

  /** Returns the median effective size of a few of the coordinates. */
  double typicalEss() {
    int few = Math.min(columns.length, 7);
    return median(
        IntStream.range(0, few).mapToDouble(k -> ess(columns[k * columns.length / few])).toArray());
  }

  /**
   * Returns by how much whitened states are further from standard normal than so few would be by
   * chance. The target's values cannot show that: within hard edges, a Gaussian far outside them
   * may fit exactly.
   */
  static double atypicality(double[][] w, double ess) {
    double[] excess = new double[w.length];
    Loops.each(
        w.length,
        2.0 * w.length * w[0].length,
        i -> {
          double square = HostMath.squaredNorm(w[i]) / w[i].length;
          excess[i] = Math.max(0, (square - 1 - Math.log(variance(w[i]))) / 2 - 0.05 - 8 / ess);
        });
    return Arrays.stream(excess).sum();
  }

  public static double median(double[] values) {
    return values.length == 0 ? Double.NaN : ranked(values, values.length / 2)[0];
  }

  /** Returns the values that sorting would put at some places. */
  static double[] ranked(double[] values, int... places) {
    double[] partitioned = values.clone();
    Selection.select(partitioned, places.clone());
    return Arrays.stream(places).mapToDouble(place -> partitioned[place]).toArray();
  }

  public static double mean(double[] values) {
    return sumAbout(values, 0, false) / values.length;
  }

  public static double variance(double[] values) {
    return sumAbout(values, mean(values), true) / values.length;
  }

  /** Two sums hide the latency of an addition. */
  private static double sumAbout(double[] values, double centre, boolean squares) {
    double even = 0;
    double odd = 0;
    for (int n = 0; n < values.length; n += 2) {
      double a = values[n] - centre;
      double b = n + 1 < values.length ? values[n + 1] - centre : 0;
      even += squares ? a * a : a;
      odd += squares ? b * b : b;
    }
    return even + odd;
  }

  /** Returns (values − centre) / width. */
  public static double[] shifted(double[] values, double centre, double width) {
    double[] shifted = new double[values.length];
    double factor = 1 / width;
    for (int n = 0; n < shifted.length; n++) {
      shifted[n] = (values[n] - centre) * factor;
    }
    return shifted;
  }

  /** Returns the values with mean 0 and variance 1, or zeros if they are constant. */
  public static double[] standardised(double[] values) {
    double sd = Math.sqrt(variance(values));
    return sd > 0 ? shifted(values, mean(values), sd) : new double[values.length];
  }

  public static double[] product(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int n = 0; n < product.length; n++) {
      product[n] = a[n] * b[n];
    }
    return product;
  }

  public static void addMultiple(double factor, double[] values, double[] sum) {
    for (int n = 0; n < sum.length; n++) {
      sum[n] += factor * values[n];
    }
  }

  public static double dot(double[] a, double[] b) {
    return HostMath.dot(a, 0, b, 0, a.length);
  }

  static double[] squaredNorms(double[][] columns) {
    double[] sums = new double[columns[0].length];
    for (double[] column : columns) {
      for (int n = 0; n < sums.length; n++) {
        sums[n] += column[n] * column[n];
      }
    }
    return sums;
  }
}
