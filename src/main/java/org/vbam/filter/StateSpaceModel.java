package org.vbam.filter;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.Matrices;

/**
 * The model x ← A x + N(0, Q), y = H x + N(0, Σ), whose unknown Σ evolves by ρ and B. Immutable.
 * Matrices are arrays of rows; those that are multiples of the identity take a fast path.
 */
public final class StateSpaceModel {
  final double[][] a;
  final double[][] q;
  final double[][] h;
  final double[][] b;
  final double rho;

  private StateSpaceModel(double[][] a, double[][] q, double[][] h, double[][] b, double rho) {
    this.a = a;
    this.q = q;
    this.h = h;
    this.b = b;
    this.rho = rho;
  }

  /** Returns a model with a constant Σ: ρ = 1 and B = I. A and Q are n × n, and H is d × n. */
  public static StateSpaceModel of(double[][] a, double[][] q, double[][] h) {
    int n = a.length;
    if (n == 0 || h.length == 0) {
      throw new InvalidInputException("A and H must have at least one row.");
    }
    return new StateSpaceModel(
        MatrixChecks.matrix("A", a, n, n),
        MatrixChecks.covariance("Q", q, n, false),
        MatrixChecks.matrix("H", h, h.length, n),
        Matrices.identity(h.length, 1),
        1);
  }

  /** Returns the random walk: A = H = I and Q = q I. */
  public static StateSpaceModel randomWalk(int dimension, double q) {
    double[][] identity = Matrices.identity(dimension, 1);
    return of(identity, Matrices.identity(dimension, q), identity);
  }

  /**
   * Returns the constant-velocity model. Its state is d positions, which are measured, and then d
   * velocities, driven by white noise of spectral density q over a time step dt.
   */
  public static StateSpaceModel constantVelocity(int dimension, double dt, double q) {
    double[][] a = Matrices.identity(2 * dimension, 1);
    double[][] noise = new double[2 * dimension][2 * dimension];
    double[][] h = new double[dimension][2 * dimension];
    for (int i = 0; i < dimension; i++) {
      int v = dimension + i;
      a[i][v] = dt;
      noise[i][i] = q * dt * dt * dt / 3;
      noise[i][v] = q * dt * dt / 2;
      noise[v][i] = noise[i][v];
      noise[v][v] = q * dt;
      h[i][i] = 1;
    }
    return of(a, noise, h);
  }

  /** Returns this model with forgetting. B is √ρ I, since with B = I, Σ would grow for ever. */
  public StateSpaceModel withForgetting(double rho) {
    return withForgetting(rho, Matrices.identity(measurementSize(), Math.sqrt(rho)));
  }

  /** Returns this model with ρ in (0, 1] and a d × d matrix B. */
  public StateSpaceModel withForgetting(double rho, double[][] b) {
    if (!(rho > 0 && rho <= 1)) {
      throw new InvalidInputException("rho must be in (0, 1], but is " + rho + ".");
    }
    return new StateSpaceModel(a, q, h, MatrixChecks.matrix("B", b, h.length, h.length), rho);
  }

  /** Returns n, the size of the state. */
  public int stateSize() {
    return a.length;
  }

  /** Returns d, the size of a measurement. */
  public int measurementSize() {
    return h.length;
  }

  /** Returns ρ, the share of Σ's weight that survives a step. */
  public double rho() {
    return rho;
  }

  /** Says whether B = I. */
  public boolean hasIdentityB() {
    return MatrixChecks.multipleOfIdentity(b) == 1;
  }

  /** Says whether the rows of H, HA, HA², … span the state space. Costs O(n³). */
  public boolean isObservable() {
    double[][] transposed = new double[a.length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a.length; j++) {
        transposed[i][j] = a[j][i];
      }
    }
    return spans(h, transposed);
  }

  /** Says whether the columns of Q, AQ, A²Q, … span the state space. Costs O(n³). */
  public boolean isControllable() {
    return spans(q, a);
  }

  /** Says whether some vectors and their images under powers of a map span the whole space. */
  private static boolean spans(double[][] vectors, double[][] map) {
    if (Math.abs(MatrixChecks.multipleOfIdentity(vectors)) > 0) {
      return true;
    }
    int n = map.length;
    List<double[]> basis = new ArrayList<>();
    Deque<double[]> waiting = new ArrayDeque<>(Arrays.asList(MatrixChecks.copy(vectors)));
    while (basis.size() < n && !waiting.isEmpty()) {
      double[] v = waiting.remove();
      double before = Math.sqrt(HostMath.squaredNorm(v));
      for (double[] e : basis) {
        double along = HostMath.dot(v, 0, e, 0, n);
        Arrays.setAll(v, i -> v[i] - along * e[i]);
      }
      double after = Math.sqrt(HostMath.squaredNorm(v));
      if (after > 1e-10 * before) {
        Arrays.setAll(v, i -> v[i] / after);
        basis.add(v);
        waiting.add(Arrays.stream(map).mapToDouble(r -> HostMath.dot(r, 0, v, 0, n)).toArray());
      }
    }
    return basis.size() == n;
  }
}
