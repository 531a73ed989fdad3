package org.vbam.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.vbam.linalg.HostMath;
import org.vbam.random.RandomStream;

/**
 * A Gaussian approximation of the target.
 *
 * @param fit the log density at its typical points plus its log volume: the variational bound, up
 *     to a constant, by which approximations are compared
 */
public record GaussianApproximation(EvaluatedPoint center, WhiteningBasis basis, double fit) {
  private static final int RAYS = 16;

  /** With fewer evaluations than this for each ray, a size is found only to a factor of two. */
  private static final long AMPLE = 100;

  /**
   * For each dimension, the falls of a smooth mode differ by less than this. A Gaussian's fall is
   * ½.
   */
  private static final double SMOOTH = 0.2;

  /** A size this many doublings from the curvature's own is not believed. */
  private static final int FURTHEST = 8;

  /**
   * Returns the approximation with this center and shape, and the size that fits best. The
   * curvature at a mode says little of the size where tails are heavy: it is 21 times too small in
   * variance for a 100-D Student-t with 5 degrees of freedom.
   */
  static GaussianApproximation sized(
      Probe probe, EvaluatedPoint center, WhiteningBasis basis, RandomStream random) {
    int d = center.x().length;
    double[][] rays = rays(basis, random, Math.min(RAYS, 2 * d));
    double size = 0;
    double fit = fit(probe, center, rays, size, 1);
    while (fit == Double.NEGATIVE_INFINITY && size > -FURTHEST) {
      fit = fit(probe, center, rays, --size, 1);
    }
    // Where it falls as a Gaussian does, no other size fits better.
    boolean gaussian = size == 0 && Math.abs(center.f() - fit - d / 2.0) < 0.3 * Math.sqrt(d / 2.0);
    // Chains and emulators soon correct a size, so a small budget goes to them instead.
    double finest = probe.remaining() < AMPLE * rays.length ? 0.5 : 0.3 / Math.sqrt(d);
    for (double step = gaussian ? 0 : 1; step > finest; step /= 2) {
      double before = size;
      for (int sign = 1; sign >= -1 && size == before; sign -= 2) {
        while (Math.abs(size + sign * step) <= FURTHEST) {
          double other = fit(probe, center, rays, size + sign * step, sign * step);
          if (!(other > fit)) {
            break;
          }
          fit = other;
          size += sign * step;
        }
      }
    }
    double[] factors = new double[d];
    Arrays.fill(factors, Math.pow(2, size));
    return new GaussianApproximation(center, basis.stretched(factors), fit + basis.logVolume());
  }

  private static double[][] rays(WhiteningBasis basis, RandomStream random, int count) {
    int d = basis.directions().length;
    double[][] rays = new double[count][];
    double[] z = new double[d];
    for (int k = 0; k < count; k++) {
      random.normals(k, z, 0, d);
      double toTypical = Math.sqrt(d / HostMath.squaredNorm(z));
      rays[k] = basis.combine(Arrays.stream(z).map(v -> v * toTypical).toArray());
    }
    return rays;
  }

  /**
   * Says whether the log density falls about equally in all directions, so that this shape
   * describes it.
   */
  boolean isSmooth(Probe probe, RandomStream random) {
    double[] ones = new double[RAYS];
    Arrays.fill(ones, 1);
    double[] v = center.bothSides(probe, rays(basis, random, RAYS), ones);
    // Skew cancels between the two sides, and does not mislead about the shape.
    double[] even =
        IntStream.range(0, RAYS).mapToDouble(k -> (v[2 * k] + v[2 * k + 1]) / 2).sorted().toArray();
    return even[RAYS - 2] - even[1] < SMOOTH * center.x().length;
  }

  /** Returns it with the fit that it has if it is exact. */
  public GaussianApproximation weighed() {
    return new GaussianApproximation(
        center, basis, center.f() + basis.logVolume() - center.x().length / 2.0);
  }

  /** Returns a low estimate of the logarithm of the mass that it describes. */
  public double logMass() {
    return fit + center.x().length * Math.log(2 * Math.PI * Math.E) / 2;
  }

  /**
   * The size is in doublings, and the step is the one that the search is taking. The lowest quarter
   * is left out, as some rays may leave the support.
   */
  private static double fit(
      Probe probe, EvaluatedPoint center, double[][] rays, double size, double step) {
    DoubleFunction<double[][]> at =
        own ->
            center.sides(
                rays, DoubleStream.generate(() -> Math.pow(2, own)).limit(rays.length).toArray());
    double[] v =
        probe.evaluate(
            at.apply(size),
            known ->
                DoubleStream.of(size + step, size - Math.abs(step) * (step > 0 ? 2 : 0.5))
                    .mapToObj(at)
                    .flatMap(Arrays::stream));
    Arrays.sort(v);
    double typical = Arrays.stream(v, v.length / 4, v.length * 3 / 4).average().orElseThrow();
    return typical + center.x().length * size * Math.log(2);
  }

  /** A start that is wanted: around which approximation, and from which random numbers. */
  public record Dispersal(GaussianApproximation around, RandomStream random) {}

  /**
   * Returns starts for chains: draws made wider, and each pulled in until its log density is not
   * far below what a draw would have. Every round is evaluated as one batch.
   */
  public static List<EvaluatedPoint> disperse(Probe probe, List<Dispersal> wanted, double width) {
    int d = wanted.isEmpty() ? 0 : wanted.get(0).around().center().x().length;
    EvaluatedPoint[] starts =
        wanted.stream().map(one -> one.around().center()).toArray(EvaluatedPoint[]::new);
    List<Integer> open = IntStream.range(0, starts.length).boxed().toList();
    double[] z = new double[d];
    for (int round = 0; round < 120 && !open.isEmpty() && probe.remaining() > 0; round++) {
      double[][] tries = new double[(int) Math.min(open.size(), probe.remaining())][];
      for (int k = 0; k < tries.length; k++) {
        Dispersal one = wanted.get(open.get(k));
        one.random().normals(-1L - round, z, 0, d);
        tries[k] =
            one.around()
                .center()
                .shifted(width * Math.pow(0.7, round), one.around().basis().combine(z));
      }
      double[] values = probe.evaluate(tries);
      List<Integer> left = new ArrayList<>();
      for (int k = 0; k < tries.length; k++) {
        int c = open.get(k);
        if (values[k] > starts[c].f() - width * width * (d + 10)) {
          starts[c] = new EvaluatedPoint(tries[k], values[k]);
        } else {
          left.add(c);
        }
      }
      open = left;
    }
    return List.of(starts);
  }
}
