package org.vbam.map;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;

/** Divides states into clusters, each of which a Gaussian describes. */
public final class Clusters {
  private static final int SWEEPS = 8;

  private Clusters() {}

  /**
   * Halves the states along their widest direction until there are so many clusters, a power of
   * two, and then gives each state in turn to the Gaussian under which it is likeliest.
   */
  public static int[] of(States states, int count, LinearAlgebraBackend host) {
    double[][] z =
        Arrays.stream(states.columns()).map(States::standardised).toArray(double[][]::new);
    int[] labels = new int[states.count()];
    for (int made = 1; made < count; made *= 2) {
      for (int k = 0; k < made; k++) {
        int label = k;
        int[] members = IntStream.range(0, labels.length).filter(n -> labels[n] == label).toArray();
        double[] along = widest(new States(z, states.logDensity()).where(n -> labels[n] == label));
        double middle = States.median(along);
        for (int n = 0; n < members.length; n++) {
          labels[members[n]] += along[n] > middle ? made : 0;
        }
      }
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      double[] most = new double[labels.length];
      Arrays.fill(most, Double.NEGATIVE_INFINITY);
      int[] old = labels.clone();
      for (int k = 0; k < count; k++) {
        int label = k;
        double[] own =
            gaussian(states.where(n -> old[n] == label), host)
                .map(q -> q.logDensity(states, Double.POSITIVE_INFINITY, host))
                .orElse(most);
        for (int n = 0; n < own.length; n++) {
          labels[n] = own[n] > most[n] ? k : labels[n];
          most[n] = Math.max(most[n], own[n]);
        }
      }
    }
    return labels;
  }

  /** Returns each state's place along the first principal component, by the power method. */
  private static double[] widest(States some) {
    double[][] centred = some.minus(some.means());
    double[] along =
        Arrays.stream(centred).max(Comparator.comparingDouble(HostMath::squaredNorm)).orElseThrow();
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      double[] unit = States.standardised(along);
      along =
          Algebra.combine(
              Arrays.asList(centred),
              Arrays.stream(centred).mapToDouble(x -> States.dot(x, unit)).toArray());
    }
    return along;
  }

  /** Returns the Gaussian with the moments of some states, unless they are too few. */
  static Optional<Approximation> gaussian(States some, LinearAlgebraBackend host) {
    return some.count() > some.dimension() && some.distinct() > some.dimension() + 1
        ? Approximation.gaussian(some.means(), some.covariance(host), host)
        : Optional.empty();
  }
}
