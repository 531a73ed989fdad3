package org.vbam.space;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.vbam.core.InvalidInputException;
import org.vbam.state.Snapshot;

/**
 * The parameters' names and bounds, and the map from the coordinates that chains move in (a
 * <em>position</em>) to the user's (a <em>point</em>): an exponential for one bound and a logistic
 * for two. Without the transform the two are the same, and bounds only reject.
 *
 * <p>A parameter with equal bounds is fixed, and positions have no coordinate for it. A periodic
 * one has its circle cut open somewhere, and the two sides of the cut serve as its bounds.
 */
public final class Space {
  /** A bound this many times further off than the start's size would cost it too many digits. */
  private static final double FAR = 1e6;

  /**
   * A model that squares a parameter, or squares it twice, meets the limits of doubles beyond this.
   */
  private static final double EXTREME = 1e60;

  private static final int NAMES_SHOWN = 12;

  private final List<String> names;
  private final double[] lower;
  private final double[] upper;
  private final double[] initial;

  /** The bounds that the transform uses; infinite where it uses none. */
  private final double[] from;

  private final double[] to;
  private final int[] bounded;

  /** The parameter that each of a position's coordinates stands for. */
  private final int[] free;

  private final BitSet periodic;

  /** The bounds between which positions have their points, before those wrap. */
  private final double[] low;

  private final double[] high;
  private final boolean transforms;

  /** An empty initial point means zero, or a point inside the bounds where zero is not. */
  public Space(
      List<String> names,
      double[] lower,
      double[] upper,
      BitSet periodic,
      double[] initial,
      boolean transform) {
    int d = names.size();
    this.names = names;
    this.lower = lower;
    this.upper = upper;
    this.periodic = periodic;
    this.initial = initial.length == 0 ? new double[d] : initial;
    transforms = transform;
    from = new double[d];
    to = new double[d];
    low = lower.clone();
    high = upper.clone();
    free = IntStream.range(0, d).filter(i -> !isFixed(i)).toArray();
    bounded =
        Arrays.stream(free)
            .filter(i -> Double.isFinite(lower[i]) || Double.isFinite(upper[i]))
            .toArray();
    if (free.length == 0) {
      throw new InvalidInputException(
          "Equal bounds fix every parameter, so there is nothing to sample.");
    }
    for (int i = 0; i < d; i++) {
      if (!(lower[i] < upper[i]) && !isFixed(i)) {
        throw new InvalidInputException("The bounds of " + interval(i) + " leave it no room.");
      }
      if (periodic.get(i) && !Double.isFinite(upper[i] - lower[i])) {
        throw new InvalidInputException(
            "A periodic parameter wraps between two finite bounds, which "
                + interval(i)
                + " lacks.");
      }
      if (initial.length == 0 || isFixed(i)) {
        this.initial[i] = isFixed(i) ? lower[i] : inside(lower[i], upper[i]);
      }
      double x = this.initial[i];
      if (isPeriodic(i) && Double.isFinite(x)) {
        this.initial[i] = wrap(i, x);
        cutAt(i, x + period(i) / 2);
        continue;
      }
      if (!(lower[i] < x && x < upper[i]) && !isFixed(i)) {
        throw new InvalidInputException(
            "The initial point "
                + describe(this.initial)
                + " is not strictly inside the bounds of "
                + interval(i)
                + ". Start inside them with --initial.");
      }
      double reach = transform && !isFixed(i) ? FAR * Math.max(1, Math.abs(x)) : 0;
      from[i] = x - lower[i] < reach ? lower[i] : Double.NEGATIVE_INFINITY;
      to[i] = upper[i] - x < reach ? upper[i] : Double.POSITIVE_INFINITY;
    }
  }

  public boolean isFixed(int i) {
    return lower[i] == upper[i] && Double.isFinite(lower[i]);
  }

  /** Says whether a parameter ranges between two bounds, which are not those of a period. */
  public boolean hasTwoBounds(int i) {
    return Double.isFinite(high[i] - low[i]) && !isPeriodic(i) && !isFixed(i);
  }

  public boolean isPeriodic(int i) {
    return periodic.get(i) && !isFixed(i);
  }

  /** Returns a parameter's period, or 0 if it has none. */
  public double period(int i) {
    return isPeriodic(i) ? upper[i] - lower[i] : 0;
  }

  private double wrap(int i, double x) {
    double wrapped = x - period(i) * Math.floor((x - lower[i]) / period(i));
    return lower[i] <= wrapped && wrapped < upper[i] ? wrapped : lower[i];
  }

  /** Moves the cut of a periodic parameter, which outdates every position. */
  public void cutAt(int i, double x) {
    low[i] = lower[i] <= x && x < upper[i] ? x : wrap(i, x);
    high[i] = low[i] + period(i);
    from[i] = transforms ? low[i] : Double.NEGATIVE_INFINITY;
    to[i] = transforms ? high[i] : Double.POSITIVE_INFINITY;
  }

  /** Returns where a parameter's range begins, or ends; for a periodic one, at the cut. */
  public double end(int i, boolean above) {
    return above ? high[i] : low[i];
  }

  /** Returns the bound that the user gave. */
  public double bound(int i, boolean above) {
    return above ? upper[i] : lower[i];
  }

  /** Keeps the cuts. */
  public void keep(Snapshot snapshot) {
    periodic.stream()
        .filter(this::isPeriodic)
        .forEach(i -> cutAt(i, snapshot.keep("cut/" + i, low[i])));
  }

  private static double inside(double lower, double upper) {
    if (lower < 0 && 0 < upper) {
      return 0;
    }
    double nearer = lower >= 0 ? lower : upper;
    double step = Math.min(Math.max(1, Math.abs(nearer)), (upper - lower) / 2);
    return lower >= 0 ? lower + step : upper - step;
  }

  /** Returns x if it is inside the bounds, and else a value about as far inside as x is outside. */
  public static double moveInside(double x, double lower, double upper) {
    if (lower < x && x < upper) {
      return x;
    }
    double broken = x <= lower ? lower : upper;
    double gap = Math.abs(x - broken);
    double step = Math.min(gap > 0 ? gap : Math.max(1, Math.abs(broken)), (upper - lower) / 2);
    return x <= lower ? lower + step : upper - step;
  }

  private String interval(int i) {
    return names.get(i) + " (" + lower[i] + ", " + upper[i] + ")";
  }

  /** Returns the length of a position. */
  public int dimension() {
    return free.length;
  }

  /** Returns the length of a point. */
  public int size() {
    return names.size();
  }

  /** Returns the parameter that one of a position's coordinates stands for. */
  public int parameterOf(int coordinate) {
    return free[coordinate];
  }

  /** Returns the names of a position's coordinates. */
  public List<String> freeNames() {
    return Arrays.stream(free).mapToObj(names::get).toList();
  }

  /** Leaves out the fixed parameters. */
  private double[] freePart(double[] values) {
    return Arrays.stream(free).mapToDouble(i -> values[i]).toArray();
  }

  public List<String> names() {
    return names;
  }

  public double[] initialPoint() {
    return initial.clone();
  }

  /**
   * Writes a position's point.
   *
   * @return the log Jacobian, or negative infinity if the point is not strictly inside the bounds
   */
  public double toPoint(double[] position, double[] point) {
    boolean whole = free.length == initial.length;
    System.arraycopy(whole ? position : initial, 0, point, 0, initial.length);
    for (int k = 0; k < free.length && !whole; k++) {
      point[free[k]] = position[k];
    }
    double logJacobian = 0;
    for (int i : bounded) {
      double u = point[i];
      if (Double.isFinite(from[i]) && Double.isFinite(to[i])) {
        // Measured from the nearer bound, to keep the digits there.
        double e = Math.exp(-Math.abs(u));
        double gap = (to[i] - from[i]) * (e / (1 + e));
        point[i] = u < 0 ? from[i] + gap : to[i] - gap;
        logJacobian += Math.log(gap / (1 + e));
      } else if (isTransformed(i)) {
        point[i] = Double.isFinite(from[i]) ? from[i] + Math.exp(u) : to[i] - Math.exp(-u);
        logJacobian += Double.isFinite(from[i]) ? u : -u;
      }
      if (!(low[i] < point[i] && point[i] < high[i])) {
        logJacobian = Double.NEGATIVE_INFINITY;
      } else if (point[i] >= upper[i]) {
        point[i] = Math.max(lower[i], point[i] - period(i));
      }
    }
    return logJacobian;
  }

  public double[] pointOf(double[] position) {
    double[] point = new double[size()];
    toPoint(position, point);
    return point;
  }

  /** Returns, for each parameter, what kernels/space.cuh needs to do as {@link #toPoint} does. */
  public double[] table() {
    return IntStream.range(0, size())
        .boxed()
        .flatMapToDouble(
            i ->
                DoubleStream.of(
                    low[i],
                    high[i],
                    from[i],
                    to[i],
                    initial[i],
                    lower[i],
                    upper[i],
                    Arrays.binarySearch(free, i)))
        .toArray();
  }

  /** Returns the bounds that the transform uses. */
  public double[] transform() {
    return DoubleStream.concat(Arrays.stream(from), Arrays.stream(to)).toArray();
  }

  /** Returns the position of a point inside the bounds. */
  public double[] toPosition(double[] point) {
    double[] position = point.clone();
    for (int i : bounded) {
      position[i] = unwrap(i, point[i]);
      if (isTransformed(i)) {
        position[i] = Math.log(gap(from[i], position[i])) - Math.log(gap(to[i], position[i]));
      }
    }
    return free.length == position.length ? position : freePart(position);
  }

  /** Returns the value between a parameter's {@link #end}s that stands for x. */
  public double unwrap(int i, double x) {
    return isPeriodic(i) ? wrap(i, x) + (wrap(i, x) < low[i] ? period(i) : 0) : x;
  }

  public boolean isTransformed(int i) {
    return Double.isFinite(from[i]) || Double.isFinite(to[i]);
  }

  /** Returns the derivative of a parameter by its position, where the parameter is x. */
  private double slope(int i, double x) {
    double width = Double.isFinite(to[i] - from[i]) ? to[i] - from[i] : 1;
    return gap(from[i], x) * gap(to[i], x) / width;
  }

  private static double gap(double bound, double x) {
    return Double.isFinite(bound) ? Math.abs(x - bound) : 1;
  }

  /** Carries a covariance of points to one of positions, to first order about a position. */
  public double[][] toPositions(double[][] covariance, double[] position) {
    double[] slope = slopes(position);
    double[][] carried = new double[free.length][free.length];
    for (int j = 0; j < free.length; j++) {
      for (int k = 0; k < free.length; k++) {
        carried[j][k] = covariance[free[j]][free[k]] / (slope[j] * slope[k]);
      }
    }
    return carried;
  }

  /** Reverses {@link #toPositions}. A fixed parameter has zeros. */
  public double[][] toPoints(double[][] covariance, double[] position) {
    double[] slope = slopes(position);
    double[][] carried = new double[size()][size()];
    for (int j = 0; j < free.length; j++) {
      for (int k = 0; k < free.length; k++) {
        carried[free[j]][free[k]] = covariance[j][k] * (slope[j] * slope[k]);
      }
    }
    return carried;
  }

  /** Returns the derivative of each free parameter by its coordinate. */
  public double[] slopes(double[] position) {
    double[] point = pointOf(position);
    return Arrays.stream(free).mapToDouble(i -> slope(i, unwrap(i, point[i]))).toArray();
  }

  /**
   * Says whether a value is as near to a bound, or as large, as doubles can be. That limit is a
   * wall which makes an improper posterior look proper to a chain on the logarithmic scale.
   */
  public boolean isAtLimitOfDoubles(int i, double x) {
    double near = Math.max(1000 * Math.ulp(x), 1 / EXTREME);
    return !isFixed(i)
        && !isPeriodic(i)
        && (Math.abs(x) > EXTREME || x - from[i] < near || to[i] - x < near);
  }

  /** Names a point for a message, as in (k1=0.0, k2=1.5). A long one is cut short. */
  public String describe(double[] point) {
    return describe(names, point);
  }

  /** As {@link #describe(double[])}, for any names. */
  public static String describe(List<String> names, double[] point) {
    return describe(names, point, Double::toString);
  }

  /** As {@link #describe(double[])}, to four digits. */
  public String describeRoughly(double[] point) {
    return describe(names, point, value -> String.format(Locale.ROOT, "%.4g", value));
  }

  private static String describe(
      List<String> names, double[] point, DoubleFunction<String> digits) {
    StringJoiner text = new StringJoiner(", ", "(", ")");
    for (int i = 0; i < Math.min(point.length, NAMES_SHOWN); i++) {
      text.add(names.get(i) + "=" + digits.apply(point[i]));
    }
    if (point.length > NAMES_SHOWN) {
      text.add("and " + (point.length - NAMES_SHOWN) + " more");
    }
    return text.toString();
  }
}
