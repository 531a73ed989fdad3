package org.vbam.targets;

import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;

/**
 * A multivariate normal density, zero at its mean on the log scale. Building it costs O(d³); a
 * point costs one triangular product, d² operations.
 */
public final class Gaussian implements Target, BackendTarget {
  private final Ellipsoid shape;

  /**
   * Copies the mean and the covariance.
   *
   * @throws InvalidInputException if the sizes differ, or the covariance is not symmetric and
   *     positive definite
   */
  public Gaussian(double[] mean, double[][] covariance) {
    this(new Ellipsoid(mean, covariance));
  }

  private Gaussian(Ellipsoid shape) {
    this.shape = shape;
  }

  /**
   * Returns N(0, M Mᵀ) with standard normal entries in M, the example of Roberts and Rosenthal
   * (2009). A seed gives the same M on every JDK.
   */
  public static Gaussian random(int dimension, long seed) {
    return new Gaussian(Ellipsoid.random(dimension, seed));
  }

  /** Returns a copy of the mean. */
  public double[] mean() {
    return shape.mean();
  }

  /** Returns a copy of the covariance. */
  public double[][] covariance() {
    return shape.matrix();
  }

  @Override
  public int dimension() {
    return shape.dimension();
  }

  @Override
  public double logDensity(double[] x) {
    return shape.logDensity(shape.squaredDistance(x), Double.POSITIVE_INFINITY);
  }

  @Override
  public Batch prepare(LinearAlgebraBackend backend, int capacity) {
    return shape.prepare(backend, capacity, Double.POSITIVE_INFINITY);
  }

  @Override
  public double[] initialPoint() {
    return shape.mean();
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }
}
