package org.vbam.start;

import static org.vbam.linalg.LinearAlgebraBackend.Op.TRANSPOSED;

import java.util.Arrays;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;

/**
 * Directions that are each about one standard deviation long, and uncorrelated under the target.
 *
 * @param directions one in each row of a matrix D; the covariance is DᵀD
 * @param logVolume log |det D|
 */
@SuppressWarnings("ArrayRecordComponent")
public record WhiteningBasis(double[][] directions, double logVolume) {
  /** Returns the basis whose directions are the columns of a Cholesky factor. */
  public static WhiteningBasis ofFactor(double[][] lower) {
    int d = lower.length;
    double[][] directions = new double[d][d];
    double logVolume = 0;
    for (int j = 0; j < d; j++) {
      logVolume += Math.log(lower[j][j]);
      for (int i = j; i < d; i++) {
        directions[j][i] = lower[i][j];
      }
    }
    return new WhiteningBasis(directions, logVolume);
  }

  /** Returns this basis with each direction multiplied by its factor. */
  WhiteningBasis stretched(double[] factors) {
    double[][] stretched = new double[directions.length][];
    Arrays.setAll(stretched, i -> Arrays.stream(directions[i]).map(v -> v * factors[i]).toArray());
    return new WhiteningBasis(stretched, logVolume + Arrays.stream(factors).map(Math::log).sum());
  }

  /** Returns the sum of the directions, each times its weight. */
  double[] combine(double[] weights) {
    double[] sum = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      double[] direction = directions[i];
      double weight = weights[i];
      for (int j = 0; j < sum.length; j++) {
        sum[j] += weight * direction[j];
      }
    }
    return sum;
  }

  /** Returns DᵀD, with its diagonal raised by enough to be positive definite despite rounding. */
  public double[][] covariance(LinearAlgebraBackend backend) {
    int d = directions.length;
    try (Matrix rows = Matrices.upload(backend, directions);
        Matrix square = backend.allocate(d, d)) {
      backend.syrk(1, rows, TRANSPOSED, 0, square);
      backend.mirrorLower(square);
      double[][] covariance = Matrices.download(backend, square);
      for (int i = 0; i < d; i++) {
        covariance[i][i] *= 1 + 16 * d * Math.ulp(1.0);
      }
      return covariance;
    }
  }
}
