package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.random.RandomStream;

/**
 * All that a run has learned: a normalised density over positions, which can be drawn from. It is a
 * Gaussian behind the mixture's maps.
 *
 * @param factor the lower Cholesky factor of the Gaussian's covariance, by rows
 */
@SuppressWarnings("ArrayRecordComponent")
public record Approximation(MapMixture mixture, double[] mean, double[][] factor) {
  /** The degrees of freedom of its heavy-tailed draws. */
  private static final double HEAVY = 4;

  /** Returns a mixture of approximations, given each one's share and mode. */
  public static Approximation ofComponents(
      List<Approximation> parts, double[] shares, int[] modes, LinearAlgebraBackend host) {
    int d = parts.get(0).mean.length;
    Algebra algebra = new Algebra(host);
    return parts.size() == 1
        ? parts.get(0)
        : new Approximation(
            new MapMixture(parts.stream().map(part -> part.whole(algebra)).toList(), shares, modes),
            new double[d],
            Matrices.identity(d, 1));
  }

  /** Returns a mixture of modes, with shares by the logarithms of their masses. */
  public static Approximation byMasses(
      List<Approximation> modes, double[] logMasses, LinearAlgebraBackend host) {
    double largest = Arrays.stream(logMasses).max().orElseThrow();
    return ofModes(
        modes,
        Refit.floored(Arrays.stream(logMasses).map(mass -> Math.exp(mass - largest)).toArray()),
        host);
  }

  /** Each mode may be a mixture itself. */
  static Approximation ofModes(
      List<Approximation> modes, double[] shares, LinearAlgebraBackend host) {
    List<Approximation> parts = new ArrayList<>();
    DoubleStream.Builder own = DoubleStream.builder();
    IntStream.Builder owners = IntStream.builder();
    for (int m = 0; m < modes.size(); m++) {
      for (int k = 0; k < modes.get(m).mixture.size(); k++) {
        parts.add(modes.get(m).component(k));
        own.add(shares[m] * modes.get(m).mixture.shares()[k]);
        owners.add(m);
      }
    }
    return ofComponents(parts, own.build().toArray(), owners.build().toArray(), host);
  }

  /** Returns it with another approximation for one component. */
  public Approximation withComponent(int label, Approximation other, LinearAlgebraBackend host) {
    return ofComponents(
        IntStream.range(0, mixture.size())
            .mapToObj(k -> k == label ? other : component(k))
            .toList(),
        mixture.shares(),
        mixture.modes(),
        host);
  }

  /** Returns the approximation of one mode alone, with all its components. */
  public Approximation mode(int mode, LinearAlgebraBackend host) {
    int[] labels = mixture.labelsOf(mode);
    double[] shares = Arrays.stream(labels).mapToDouble(k -> mixture.shares()[k]).toArray();
    return ofComponents(
        Arrays.stream(labels).mapToObj(this::component).toList(),
        States.shifted(shares, 0, Arrays.stream(shares).sum()),
        new int[labels.length],
        host);
  }

  /** Returns a Gaussian, or nothing if the covariance is not positive definite. */
  public static Optional<Approximation> gaussian(
      double[] mean, double[][] covariance, LinearAlgebraBackend host) {
    return new Algebra(host)
        .cholesky(covariance)
        .map(factor -> new Approximation(MapMixture.IDENTITY, mean, factor));
  }

  /** Returns one component alone. */
  public Approximation component(int label) {
    List<Layer> layers = map(label).layers();
    if (mixture.size() == 1) {
      return this;
    }
    Linear gaussian = (Linear) layers.get(layers.size() - 1);
    return new Approximation(
        MapMixture.of(new TransportMap(layers.subList(0, layers.size() - 1))),
        gaussian.centre(),
        gaussian.inverseRows());
  }

  TransportMap map(int label) {
    return mixture.maps().get(label);
  }

  /** Returns one mode's map with the Gaussian as a last layer. */
  private TransportMap whole(Algebra algebra) {
    return map(0).then(List.of(algebra.whitening(mean, factor)));
  }

  double logVolume() {
    return IntStream.range(0, mean.length).mapToDouble(i -> Math.log(factor[i][i])).sum();
  }

  public double[][] covariance(LinearAlgebraBackend host) {
    return square(factor, host);
  }

  /** Returns the position in a mode whose whitened coordinates are w. */
  public double[] position(int label, double[] w) {
    double[] y = new double[w.length];
    Arrays.setAll(y, i -> mean[i] + HostMath.dot(factor[i], 0, w, 0, i + 1));
    map(label).inverse(y);
    return y;
  }

  /** Returns one of a stream's draws, from the Gaussian or from a Student-t. */
  public double[] draw(RandomStream random, long number, boolean heavy) {
    double[] w = new double[mean.length];
    random.normals(number, w, 0, w.length);
    random.seekOthers(number);
    double width = heavy ? Math.sqrt(random.nextChiSquared(HEAVY) / HEAVY) : 1;
    return position(mixture.pick(random.nextDouble()), States.shifted(w, 0, width));
  }

  /** Returns draws from a number on, less any that overflow. If mixed, half are the Student-t's. */
  public double[][] draws(RandomStream random, long first, int count, boolean mixed) {
    return IntStream.range(0, count)
        .mapToObj(n -> draw(random, first + n, mixed && n % 2 == 0))
        .filter(x -> Double.isFinite(HostMath.squaredNorm(x)))
        .toArray(double[][]::new);
  }

  /** Returns log π/q, where q is an even mixture of the Gaussian's draws and the Student-t's. */
  public double[] logWeights(States states, LinearAlgebraBackend host) {
    double[] weights = logDensity(states, Double.POSITIVE_INFINITY, host);
    double[] heavy = logDensity(states, HEAVY, host);
    Arrays.setAll(
        weights,
        n -> states.logDensity()[n] - MapMixture.logSum(weights[n], heavy[n]) + Math.log(2));
    return weights;
  }

  /**
   * A position as its likeliest mode sees it.
   *
   * @param logSlope log |det ∂w/∂x|
   * @param logDensity of an even mixture of the Gaussian's draws and the Student-t's, in all modes
   */
  public record Whitened(int label, double[] w, double logSlope, double logDensity) {}

  /** It needs no backend, so any thread may ask. */
  public Whitened whitened(double[] position) {
    int d = mean.length;
    double logVolume = logVolume();
    double normal = logNormaliser(Double.POSITIVE_INFINITY, d);
    double heavy = logNormaliser(HEAVY, d);
    Whitened best = new Whitened(0, position, 0, Double.NEGATIVE_INFINITY);
    double all = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < mixture.size(); k++) {
      double[] y = position.clone();
      double logSlope = map(k).forward(y) - logVolume;
      double[] w = whiten(y);
      double radius2 = HostMath.squaredNorm(w);
      double part =
          Math.log(mixture.shares()[k] / 2)
              + logSlope
              + MapMixture.logSum(normal - radius2 / 2, heavy + radial(radius2, HEAVY, d));
      if (Double.isFinite(part)) {
        all = MapMixture.logSum(all, part);
        best = part > best.logDensity() ? new Whitened(k, w, logSlope, part) : best;
      }
    }
    return new Whitened(best.label(), best.w(), best.logSlope(), all);
  }

  /** Returns w for a point behind a map. */
  public double[] whiten(double[] y) {
    double[] w = new double[y.length];
    Arrays.setAll(w, i -> (y[i] - mean[i] - HostMath.dot(factor[i], 0, w, 0, i)) / factor[i][i]);
    return w;
  }

  /**
   * Says whether a position lies beyond all but about 10⁻⁷ of every mode's mass: 6 sds out in two
   * dimensions, by Laurent and Massart's bound on χ². It needs no backend, so any thread may ask.
   */
  public boolean isRemote(double[] position) {
    int d = mean.length;
    for (TransportMap map : mixture.maps()) {
      double[] y = position.clone();
      map.forward(y);
      if (HostMath.squaredNorm(whiten(y)) < d + 2 * Math.sqrt(12.0 * d) + 24) {
        return false;
      }
    }
    return true;
  }

  /** Returns the covariance of positions in a mode, to first order about its middle. */
  public double[][] spread(int label, LinearAlgebraBackend host) {
    int d = mean.length;
    double[][] slopes = new double[d][d];
    for (int j = 0; j < d; j++) {
      for (int sign = -1; sign <= 1; sign += 2) {
        double[] y = mean.clone();
        for (int i = j; i < d; i++) {
          y[i] += sign * factor[i][j] / 8;
        }
        map(label).inverse(y);
        for (int i = 0; i < d; i++) {
          slopes[i][j] += 4 * sign * y[i];
        }
      }
    }
    return square(slopes, host);
  }

  /** Returns A Aᵀ, with its diagonal raised by enough to be positive definite despite rounding. */
  private static double[][] square(double[][] rows, LinearAlgebraBackend host) {
    double[][] square = new Algebra(host).products(rows, rows, 1);
    for (int i = 0; i < rows.length; i++) {
      square[i][i] *= 1 + 16 * rows.length * Math.ulp(1.0);
    }
    return square;
  }

  /**
   * Returns the log density at states, with this many degrees of freedom in place of the Gaussian.
   */
  public double[] logDensity(States states, double dof, LinearAlgebraBackend host) {
    double[] sum = new double[states.count()];
    Arrays.fill(sum, Double.NEGATIVE_INFINITY);
    States flat = new States(states.columns(), new double[sum.length]);
    int d = mean.length;
    double constant = logNormaliser(dof, d) - logVolume();
    for (int k = 0; k < mixture.size(); k++) {
      States mapped = flat.through(map(k));
      double[] radii2 = States.squaredNorms(whiten(mapped, new Algebra(host)));
      for (int n = 0; n < sum.length; n++) {
        double part =
            Math.log(mixture.shares()[k])
                + constant
                - mapped.logDensity()[n]
                + radial(radii2[n], dof, d);
        sum[n] = Double.isFinite(part) ? MapMixture.logSum(sum[n], part) : sum[n];
      }
    }
    return sum;
  }

  private static double logNormaliser(double dof, int d) {
    return Double.isInfinite(dof)
        ? -d * Math.log(2 * Math.PI) / 2
        : LogGamma.value((dof + d) / 2) - LogGamma.value(dof / 2) - d * Math.log(dof * Math.PI) / 2;
  }

  /** Returns a standard Student-t's log density, up to a constant; the Gaussian's at infinity. */
  public static double radial(double radius2, double dof, int d) {
    return Double.isInfinite(dof) ? -radius2 / 2 : -(dof + d) / 2 * Math.log(1 + radius2 / dof);
  }

  /** Returns w for states that have been through a map. */
  double[][] whiten(States mapped, Algebra algebra) {
    boolean diagonal =
        IntStream.range(0, mean.length)
            .allMatch(i -> Arrays.stream(factor[i], 0, i).allMatch(value -> value == 0));
    return diagonal
        ? mapped.scaled(mean, i -> factor[i][i])
        : algebra.solve(factor, mapped.minus(mean));
  }

  public double[] table() {
    return States.join(mixture.table(), mean, Matrices.flatten(factor));
  }

  public static Approximation read(double[] values, int d) {
    DoubleBuffer table = DoubleBuffer.wrap(values);
    return new Approximation(
        MapMixture.read(table, d),
        TransportMap.take(table, d),
        Matrices.rows(TransportMap.take(table, d * d), d));
  }
}
