package org.vbam.start;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.map.States;

/** A mode's Gaussian approximation, with the means to measure distances from it. */
public final class Mode {
  private final GaussianApproximation gaussian;
  private final double[] sds;

  /** The Cholesky factor of its covariance; empty if rounding leaves it none. */
  private final double[][] factor;

  private final double[][] columns;

  public Mode(GaussianApproximation gaussian, LinearAlgebraBackend host) {
    this.gaussian = gaussian;
    double[][] covariance = gaussian.basis().covariance(host);
    sds =
        IntStream.range(0, covariance.length)
            .mapToDouble(i -> Math.sqrt(covariance[i][i]))
            .toArray();
    factor =
        Approximation.gaussian(center().x(), covariance, host)
            .map(Approximation::factor)
            .orElse(new double[0][]);
    columns = factor.length == 0 ? factor : Matrices.rows(States.join(factor), factor.length);
  }

  public GaussianApproximation gaussian() {
    return gaussian;
  }

  EvaluatedPoint center() {
    return gaussian.center();
  }

  WhiteningBasis basis() {
    return gaussian.basis();
  }

  double[] sds() {
    return sds;
  }

  /** Returns how many sds a position lies from the centre. */
  double distance(double[] x) {
    return between(x, center().x());
  }

  /** As {@link #distance}, squared and without the correlations, which is far quicker. */
  double offset(double[] x) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += (x[i] - center().x()[i]) / sds[i] * ((x[i] - center().x()[i]) / sds[i]);
    }
    return sum;
  }

  /** Returns how many sds two positions lie apart. */
  double between(double[] a, double[] b) {
    double[] w = new double[a.length];
    Arrays.setAll(w, i -> a[i] - b[i]);
    for (int j = 0; j < w.length; j++) {
      w[j] /= columns.length == 0 ? sds[j] : columns[j][j];
      if (columns.length > 0 && w[j] != 0) {
        subtractMultiple(w[j], columns[j], w, j + 1);
      }
    }
    return Math.sqrt(HostMath.squaredNorm(w));
  }

  /** Substitution by columns is made of this loop, which the JIT vectorises. */
  private static void subtractMultiple(double factor, double[] column, double[] w, int from) {
    for (int i = from; i < w.length; i++) {
      w[i] -= factor * column[i];
    }
  }

  /** Returns its Gaussian as an approximation, without correlations if rounding spoils them. */
  public Approximation approximation() {
    double[][] diagonal = Matrices.identity(sds.length, 1);
    IntStream.range(0, sds.length).forEach(i -> diagonal[i][i] = sds[i]);
    return new Approximation(
        MapMixture.IDENTITY, center().x(), factor.length == 0 ? diagonal : factor);
  }
}
