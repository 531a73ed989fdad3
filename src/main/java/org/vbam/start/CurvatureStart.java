package org.vbam.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.random.RandomStream;

/**
 * Finds each coordinate's scale, climbs towards a mode, and takes Hessians while they still change.
 * Every approximation on the way is tried on the target and the one that fits best is returned, so
 * where the target is noisy, flat, kinked or a funnel, that may be the scales alone.
 */
public final class CurvatureStart {
  /** Up to this dimension a climb is cheap, so more are made from points around the initial one. */
  private static final int FEW = 30;

  private static final int MORE_CLIMBS = 3;

  /** A mode with less than e to minus this of the best one's mass is left out. */
  private static final double NEGLIGIBLE = 3;

  private static final int STREAM = -1;

  private final Probe probe;
  private final LinearAlgebraBackend backend;
  private final RandomStream random;
  private final List<Climb> climbs = new ArrayList<>();
  private final EvaluatedPoint initial;
  private final int d;
  private final long seed;
  private boolean thorough = true;
  private Climb climb;
  private GaussianApproximation best;
  private boolean correlated;

  /** The backend should be the host's: this work is small, and waits at every turn. */
  public CurvatureStart(
      Probe probe, LinearAlgebraBackend backend, EvaluatedPoint start, long seed) {
    this.probe = probe;
    this.backend = backend;
    random = new RandomStream(seed, STREAM);
    this.seed = seed;
    initial = start;
    climb = new Climb(probe, start);
    d = start.x().length;
    best = fromClimb();
  }

  /** Makes one climb only, and believes its Hessian. The search must then look for other hills. */
  public CurvatureStart briefly() {
    thorough = false;
    return this;
  }

  public GaussianApproximation find() {
    try {
      try {
        climbAround();
      } finally {
        best = fromClimb();
      }
      WhiteningBasis scales = best.basis();
      boolean funnel =
          climbs.stream().anyMatch(Climb::metFunnel)
              && probe.remaining() > (long) Sweeps.WALKERS * Sweeps.SWEEPS * d;
      if (!funnel) {
        describe(best.center(), scales);
      } else {
        best = GaussianApproximation.sized(probe, best.center(), scales, random);
        if (!hasSmoothTop()) {
          sweep(best);
        }
      }
    } catch (Probe.Exhausted e) {
      // A small budget leaves the best approximation so far.
    }
    return best;
  }

  /**
   * Takes the climbs' highest point if one shape describes the target there. The way in from a
   * heavy tail looks like a funnel too, but the density rises far less.
   */
  private boolean hasSmoothTop() {
    Climb highest =
        climbs.stream().max(Comparator.comparingDouble(other -> other.top().f())).orElseThrow();
    EvaluatedPoint top = highest.top();
    if (d > FEW || top.f() > climb.best.f() + 4 * d) {
      return false;
    }
    GaussianApproximation before = best;
    WhiteningBasis axes = new WhiteningBasis(Matrices.identity(d, 1), 0);
    refine(
        top,
        axes.stretched(unitScales(top, axes.stretched(highest.bestSteps), highest.bestNoise).steps)
            .stretched(highest.bestSteps));
    if (correlated && best.isSmooth(probe, random)) {
      climbs.clear();
      return true;
    }
    best = before;
    correlated = false;
    return false;
  }

  /** Looks for the bulk by sweeps, and refines that or what the climbs gave. */
  private void sweep(GaussianApproximation climbed) {
    Sweeps sweeps = new Sweeps(probe, initial, climbs.get(0).firstSteps, random);
    EvaluatedPoint bulk = new EvaluatedPoint(sweeps.mean, probe.evaluate(sweeps.mean));
    GaussianApproximation swept =
        Double.isFinite(bulk.f())
            ? GaussianApproximation.sized(probe, bulk, sweeps.basis(), random)
            : climbed;
    if (swept.fit() > climbed.fit()) {
      best = swept;
      climbs.clear();
      refine(bulk, sweeps.basis());
    } else {
      refine(climbed.center(), fromClimb().basis());
    }
  }

  /** Approximates the mode at which a climb has ended. */
  static GaussianApproximation describe(
      Probe probe, LinearAlgebraBackend backend, Climb ended, long seed) {
    CurvatureStart start = new CurvatureStart(probe, backend, ended.best, seed);
    start.climb = ended;
    start.describe(ended.best, start.fromClimb().basis());
    return start.best;
  }

  /** The scales alone are tried only if the Hessians do not settle. */
  private void describe(EvaluatedPoint top, WhiteningBasis scales) {
    best = new GaussianApproximation(top, scales, Double.NEGATIVE_INFINITY);
    boolean settled = refine(top, scales);
    if (!thorough) {
      best = GaussianApproximation.sized(probe, best.center(), best.basis(), random);
    } else if (!settled || !correlated) {
      GaussianApproximation plain = GaussianApproximation.sized(probe, top, scales, random);
      correlated &= best.fit() > plain.fit();
      best = correlated ? best : plain;
    }
  }

  /** Returns up to three points around the initial one, from which climbs may end elsewhere. */
  public static List<EvaluatedPoint> otherStarts(Probe probe, EvaluatedPoint initial, long seed) {
    RandomStream random = new RandomStream(seed, STREAM);
    List<EvaluatedPoint> starts = new ArrayList<>();
    int wanted = initial.x().length <= FEW ? MORE_CLIMBS : 0;
    for (int k = 0; k < 10 * wanted && starts.size() < wanted && probe.remaining() > 0; k++) {
      random.seekOthers(k);
      double reach = 2 * Math.pow(0.8, k);
      double[] x =
          Arrays.stream(initial.x())
              .map(
                  v ->
                      v
                          + random.nextDouble(-reach, reach)
                              * Math.min(v == 0 ? 1 : Math.abs(v), Math.max(1, Math.abs(v) / 4)))
              .toArray();
      EvaluatedPoint point = new EvaluatedPoint(x, probe.evaluate(x));
      if (Double.isFinite(point.f())) {
        starts.add(point);
      }
    }
    return starts;
  }

  /** The first climb keeps its place unless another leads to clearly more mass. */
  private void climbAround() {
    climbs.add(climb);
    if (thorough) {
      otherStarts(probe, initial, seed).forEach(point -> climbs.add(new Climb(probe, point)));
    }
    try {
      Climb.runAll(probe, climbs, Climb.NEVER);
    } finally {
      climbs.forEach(this::compare);
    }
    for (int k = 0; k < MORE_CLIMBS && thorough && !climb.overshot(); k++) {
      Climb before = climb;
      climb.lookAround().ifPresent(this::climbFrom);
      if (climb.equals(before)) {
        return;
      }
    }
  }

  private void climbFrom(EvaluatedPoint point) {
    Climb other = new Climb(probe, point);
    other.run(Climb.NEVER);
    climbs.add(other);
    compare(other);
  }

  private void compare(Climb other) {
    climb = other.bestMass > climb.bestMass + 1 ? other : climb;
  }

  /**
   * Returns where the other climbs ended, if there is more than a negligible share of the mass
   * there. Chains that start at these let R-hat see a second mode.
   */
  public List<EvaluatedPoint> otherModes() {
    return climbs.stream()
        .filter(other -> other != climb && other.bestMass > climb.bestMass - NEGLIGIBLE)
        .map(other -> other.best)
        .toList();
  }

  /** Returns the noise in the log density. */
  public double noise() {
    return climb.bestNoise;
  }

  /** Says whether the result came from a Hessian, not from the scales alone. */
  public boolean isCorrelated() {
    return correlated;
  }

  private GaussianApproximation fromClimb() {
    WhiteningBasis axes = new WhiteningBasis(Matrices.identity(d, 1), 0);
    return new GaussianApproximation(
        climb.best, axes.stretched(climb.bestSteps), Double.NEGATIVE_INFINITY);
  }

  /** Takes Hessians, and says whether the last one described the target. */
  private boolean refine(EvaluatedPoint start, WhiteningBasis scales) {
    EvaluatedPoint point = start;
    WhiteningBasis basis = scales;
    double noise = climb.bestNoise;
    double wide = Math.max(1, Math.sqrt(40 * noise));
    // Along the axes, strong correlations leave small eigenvalues that only short steps resolve.
    // In a whitened basis, long steps see past noise and kinks.
    double step = Math.min(Math.max(10 * Math.pow(noise, 0.25), 0.02), wide);
    int rounds = !thorough ? 2 : d <= FEW ? 6 : 3;
    for (int round = 0; round < rounds && probe.remaining() > (long) d * (d + 20); round++) {
      double before = best.fit();
      WhiteningBasis whitened = new Hessian(probe, point, basis, step).whitened(backend);
      step = wide;
      basis = whitened.stretched(unitScales(point, whitened, noise).steps);
      consider(point, basis);
      EvaluatedPoint higher = LineSearch.newton(probe, point, basis, noise);
      if (higher.f() > point.f() + 0.1) {
        point = higher;
        basis = basis.stretched(unitScales(point, basis, noise).steps);
        consider(point, basis);
      }
      if (agree(whitened, basis) || (round > 0 && !(best.fit() > before + 0.5))) {
        return agree(whitened, basis);
      }
    }
    return false;
  }

  private Scales unitScales(EvaluatedPoint point, WhiteningBasis basis, double noise) {
    double[] ones = new double[d];
    Arrays.fill(ones, 1);
    return new Scales(probe, point, basis.directions(), ones, noise);
  }

  private void consider(EvaluatedPoint point, WhiteningBasis basis) {
    GaussianApproximation candidate =
        thorough
            ? GaussianApproximation.sized(probe, point, basis, random)
            : new GaussianApproximation(point, basis, Double.NEGATIVE_INFINITY);
    if (candidate.fit() > best.fit() || !thorough) {
      best = candidate;
      correlated = true;
    }
  }

  /** Says whether the scale search left every direction's length about as the Hessian gave it. */
  private static boolean agree(WhiteningBasis a, WhiteningBasis b) {
    for (int i = 0; i < a.directions().length; i++) {
      double ratio =
          HostMath.squaredNorm(a.directions()[i]) / HostMath.squaredNorm(b.directions()[i]);
      if (!(ratio > 0.5 && ratio < 2)) {
        return false;
      }
    }
    return true;
  }
}
