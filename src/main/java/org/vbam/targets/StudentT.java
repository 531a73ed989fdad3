package org.vbam.targets;

import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;

/**
 * A multivariate Student-t density, at the cost of a {@link Gaussian}. With ν > 2 degrees of
 * freedom its covariance is ν / (ν − 2) times the scale matrix.
 */
public final class StudentT implements Target, BackendTarget {
  private final Ellipsoid shape;
  private final double dof;

  /**
   * Copies the centre and the scale matrix.
   *
   * @throws InvalidInputException if the sizes differ, the matrix is not symmetric and positive
   *     definite, or the degrees of freedom are not positive
   */
  public StudentT(double[] mean, double[][] scale, double dof) {
    this(Arguments.positive("The degrees of freedom", dof), new Ellipsoid(mean, scale));
  }

  private StudentT(double dof, Ellipsoid shape) {
    this.shape = shape;
    this.dof = dof;
  }

  /** Returns the density whose scale matrix is the covariance of {@link Gaussian#random}. */
  public static StudentT random(int dimension, long seed, double dof) {
    return new StudentT(
        Arguments.positive("The degrees of freedom", dof), Ellipsoid.random(dimension, seed));
  }

  /** Returns a copy of the centre. */
  public double[] mean() {
    return shape.mean();
  }

  /** Returns a copy of the scale matrix. */
  public double[][] scale() {
    return shape.matrix();
  }

  @Override
  public int dimension() {
    return shape.dimension();
  }

  @Override
  public double logDensity(double[] x) {
    return shape.logDensity(shape.squaredDistance(x), dof);
  }

  @Override
  public Batch prepare(LinearAlgebraBackend backend, int capacity) {
    return shape.prepare(backend, capacity, dof);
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
