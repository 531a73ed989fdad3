package org.vbam.core;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The methods of {@code org.vbam.Target}, which is the type to implement. */
public interface LogDensity {
  /** Returns the number of parameters. */
  int dimension();

  /**
   * Returns the log density up to a constant, or negative infinity outside the support. NaN rejects
   * the point and is reported; positive infinity or an exception ends the run, unless the point is
   * far from the posterior. A call that hangs there is ended by an {@link Error} in its thread.
   *
   * @param x the point; it may be overwritten, and must not be kept
   */
  double logDensity(double[] x);

  /**
   * Evaluates several points at once. A target that overrides this gets one point from every chain
   * in each call. A point's value must not depend on the other points.
   *
   * @param points the first {@code count} are to be evaluated
   * @param values receives their log densities
   */
  default void logDensities(double[][] points, int count, double[] values) {
    for (int i = 0; i < count; i++) {
      values[i] = logDensity(points[i]);
    }
  }

  /**
   * Returns the names of further numbers that the target gives with each density. They are stored
   * with the draws.
   */
  default List<String> derivedNames() {
    return List.of();
  }

  /**
   * As {@link #logDensity(double[])}, for a target with {@link #derivedNames}.
   *
   * @param derived receives a value for each name; it holds NaN at first
   */
  default double logDensity(double[] x, double[] derived) {
    return logDensity(x);
  }

  /**
   * As {@link #logDensities(double[][], int, double[])}, for a target with {@link #derivedNames}.
   */
  default void logDensities(double[][] points, int count, double[] values, double[][] derived) {
    for (int i = 0; i < count; i++) {
      values[i] = logDensity(points[i], derived[i]);
    }
  }

  /** Returns the parameters' names: by default theta.1, theta.2 and so on. */
  default List<String> names() {
    return IntStream.rangeClosed(1, dimension()).mapToObj(i -> "theta." + i).toList();
  }

  /**
   * Returns a point inside the support. The default, an empty array, leaves the choice to the
   * sampler: zero, or a point inside the bounds where zero is not.
   */
  default double[] initialPoint() {
    return new double[0];
  }

  /** Says whether a parameter, counted from 0, wraps between its bounds, as an angle does. */
  default boolean isPeriodic(int parameter) {
    return false;
  }

  /**
   * Turns independent uniform numbers in (0, 1), one for each parameter, into a draw from the
   * prior. Modes are sought among such draws. The default, an empty array, offers none.
   */
  default double[] fromPrior(double[] uniforms) {
    return new double[0];
  }

  /**
   * Returns the lower bounds. The target is called only strictly above them, but for a parameter
   * that is periodic, or that equal bounds fix.
   */
  default double[] lowerBounds() {
    double[] bounds = new double[dimension()];
    Arrays.fill(bounds, Double.NEGATIVE_INFINITY);
    return bounds;
  }

  /** Returns the upper bounds. The target is called only strictly below them. */
  default double[] upperBounds() {
    double[] bounds = new double[dimension()];
    Arrays.fill(bounds, Double.POSITIVE_INFINITY);
    return bounds;
  }

  /**
   * Says whether several threads may evaluate at once. If not, every evaluation is made on the
   * thread that runs the sampler.
   */
  default boolean isThreadSafe() {
    return false;
  }
}
