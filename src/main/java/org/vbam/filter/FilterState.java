package org.vbam.filter;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.Matrices;

/** What the filter believes: x ~ N(m, P), and Σ inverse-Wishart with mean Σ and ν degrees. */
public final class FilterState {
  final double[] m;
  final double[][] p;
  final double[][] sigma;

  /** ν − d − 1: how many measurements Σ is worth. */
  final double weight;

  FilterState(double[] m, double[][] p, double[][] sigma, double weight) {
    this.m = m;
    this.p = p;
    this.sigma = sigma;
    this.weight = weight;
  }

  /** Returns a state. P must be positive semidefinite, Σ positive definite and ν above d + 1. */
  public static FilterState of(double[] m, double[][] p, double[][] sigma, double nu) {
    int d = sigma.length;
    if (!(nu > d + 1 && Double.isFinite(nu))) {
      throw new InvalidInputException(
          "nu must be above d + 1 = " + (d + 1) + ", but is " + nu + ".");
    }
    return new FilterState(
        MatrixChecks.matrix("m", new double[][] {m}, 1, m.length)[0],
        MatrixChecks.covariance("P", p, m.length, false),
        MatrixChecks.covariance("Sigma", sigma, d, true),
        nu - d - 1);
  }

  /** Returns the paper's usual start: m = 0, P = I, Σ = I and ν = d + 2. */
  public static FilterState standard(StateSpaceModel model) {
    int n = model.stateSize();
    return new FilterState(
        new double[n], Matrices.identity(n, 1), Matrices.identity(model.measurementSize(), 1), 1);
  }

  /** Returns the state that {@link #toArray} gave, bit for bit and unchecked. */
  public static FilterState fromArray(StateSpaceModel model, double[] values) {
    int n = model.stateSize();
    int d = model.measurementSize();
    int pEnd = 1 + n + n * n;
    if (values.length != pEnd + d * d) {
      throw new InvalidInputException("The stored filter state does not fit the model's sizes.");
    }
    return new FilterState(
        Arrays.copyOfRange(values, 1, 1 + n),
        Matrices.rows(Arrays.copyOfRange(values, 1 + n, pEnd), n),
        Matrices.rows(Arrays.copyOfRange(values, pEnd, values.length), d),
        values[0]);
  }

  /** Returns ν − d − 1, m, P and Σ in one array, for storing. */
  public double[] toArray() {
    return DoubleBuffer.allocate(1 + m.length + m.length * m.length + sigma.length * sigma.length)
        .put(weight)
        .put(m)
        .put(Matrices.flatten(p))
        .put(Matrices.flatten(sigma))
        .array();
  }

  /** Returns m, the state's mean. */
  public double[] mean() {
    return m.clone();
  }

  /** Returns P, the state's covariance. */
  public double[][] stateCovariance() {
    return MatrixChecks.copy(p);
  }

  /** Returns Σ, the covariance of the measurement noise. */
  public double[][] noiseCovariance() {
    return MatrixChecks.copy(sigma);
  }

  /** Returns ν. */
  public double degreesOfFreedom() {
    return weight + sigma.length + 1;
  }

  /** Returns a copy of a symmetric, positive definite matrix, and refuses any other by name. */
  public static double[][] checkedCovariance(String name, double[][] matrix) {
    return MatrixChecks.covariance(name, matrix, matrix.length, true);
  }
}
