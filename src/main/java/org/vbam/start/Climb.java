package org.vbam.start;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.Matrices;
import org.vbam.map.States;

/**
 * Climbs by BFGS with finite differences, in each axis's own scale.
 *
 * <p>It keeps the point with the most mass (density times the product of the scales), not the
 * highest density. That stops it short of a funnel's neck and of the edge of the support, where the
 * density is greatest and no draws lie.
 */
final class Climb {
  static final BiPredicate<Climb, Probe> NEVER = (climb, probe) -> false;

  /** Iterations without more mass after which the climb ends. */
  private static final int PATIENCE = 12;

  /** Noise below this share of the log density is taken to be its rounding. */
  private static final double ROUNDING = 1e-14;

  /** A step that raises the log density by less than this is near the top. */
  private static final double SMALL_GAIN = 5e-3;

  /** After a step that gains this much, one-sided differences will do, so many times in a row. */
  private static final double LARGE_GAIN = 0.3;

  private static final int MOST_ONE_SIDED = 3;

  /**
   * A scale that has changed by more than this factor is searched for, not taken from the
   * curvature.
   */
  private static final double LARGEST_CHANGE = 100;

  /** The point with the most mass so far, the scales there, and the noise in its log density. */
  EvaluatedPoint best;

  double bestMass = Double.NEGATIVE_INFINITY;
  double[] bestSteps;
  double bestNoise;

  boolean abandoned;

  /** The scales at the initial point. */
  double[] firstSteps;

  private double mostMass = Double.NEGATIVE_INFINITY;
  private int idle;
  private Probe probe;
  private final int d;
  private final double[][] axes;
  private EvaluatedPoint point;
  private double[] steps;
  private double noise;

  /** The estimate of the inverse of minus the Hessian, and the scales that it began from. */
  private double[][] metric = new double[0][];

  private double[] metricSteps = new double[0];

  Climb(Probe probe, EvaluatedPoint start) {
    this.probe = probe;
    d = start.x().length;
    axes = Matrices.identity(d, 1);
    point = start;
    steps = Arrays.stream(start.x()).map(x -> x == 0 ? 1 : Math.abs(x) / 10).toArray();
    best = point;
    bestSteps = steps;
    firstSteps = steps;
  }

  /** Begins with scales that are known from elsewhere. */
  Climb(Probe probe, EvaluatedPoint start, double[] scales) {
    this(probe, start);
    steps = scales;
    bestSteps = scales;
  }

  /** Runs climbs side by side. Each ends early where it is told to give up. */
  static void runAll(Probe probe, List<Climb> climbs, BiPredicate<Climb, Probe> givesUp) {
    try {
      Lockstep.run(
          probe,
          climbs.stream()
              .<Consumer<Probe>>map(
                  climb ->
                      own -> {
                        climb.probe = own;
                        climb.run(givesUp);
                      })
              .toList());
    } finally {
      climbs.forEach(climb -> climb.probe = probe);
    }
  }

  /** Returns the highest point so far. */
  EvaluatedPoint top() {
    return point;
  }

  void run(BiPredicate<Climb, Probe> givesUp) {
    double[] lastX = point.x();
    double[] lastGradient = new double[d];
    int slow = 0;
    boolean stuck = false;
    int iterations = Math.max(40, Math.min(200, 4000 / d));
    boolean careful = true;
    int oneSided = 0;
    double gain = 0;
    double highest = point.f();
    double stride = 0;
    double noiseAt = 0;
    for (int k = 0; k < iterations; k++) {
      boolean displaced = false;
      boolean atEdge = false;
      // Rounding errors shrink with the log density, and other noise may.
      if (noise < ROUNDING * noiseAt) {
        noise = Math.max(noise * Math.abs(point.f()) / noiseAt, 4 * Math.ulp(point.f()));
        noiseAt = noise > 1e-10 ? Math.abs(point.f()) : 0;
      }
      if (careful || Math.abs(point.f()) < noiseAt / 1e3) {
        // The first scales are guesses, so the line must be far shorter than they are.
        Scales scales = measure(k == 0 ? 1e-10 : 1e-3);
        firstSteps = k == 0 ? steps : firstSteps;
        for (int tries = 0; tries < 4 && leaveEdges(scales); tries++) {
          displaced = true;
          scales = measure(1e-3);
        }
        atEdge = Arrays.stream(scales.open).anyMatch(side -> side != 0);
        noiseAt = noise > 1e-10 ? Math.abs(point.f()) : 0;
      }
      int skipped = oneSided;
      oneSided = careful || gain < LARGE_GAIN || oneSided == MOST_ONE_SIDED ? 0 : oneSided + 1;
      double[] gradient = oneSided > 0 ? forwardGradient() : gradient(!careful);
      if (oneSided == 0) {
        weigh(1 + skipped);
      }
      if (idle > PATIENCE) {
        return;
      }
      if (k == 0 || displaced || stuck || scalesHaveChanged()) {
        metricSteps = steps;
        metric = new double[d][d];
        for (int i = 0; i < d; i++) {
          metric[i][i] = steps[i] * steps[i];
        }
      } else {
        updateMetric(metric, difference(point.x(), lastX), difference(lastGradient, gradient));
      }
      lastX = point.x();
      lastGradient = gradient;
      double[] direction = times(metric, gradient);
      double length = inScales(direction);
      double slope = HostMath.dot(gradient, 0, direction, 0, d);
      EvaluatedPoint higher =
          LineSearch.along(
              probe,
              point,
              direction,
              slope,
              length / Math.max(Scales.reach(noise), stride / LineSearch.FIRST_TRIAL));
      stride = inScales(difference(higher.x(), point.x()));
      gain = higher.f() - point.f();
      // Going back to an edge that it has left is no progress.
      slow = (idle > 0 ? higher.f() - highest : gain) < SMALL_GAIN + noise ? slow + 1 : 0;
      highest = Math.max(highest, higher.f());
      // A smooth top promises as little as it gives. Noise, a kink or an edge promises more,
      // and a slope of 0 may be one that is missing.
      stuck =
          slow > 0 && !(slope < 10 * SMALL_GAIN && Arrays.stream(gradient).allMatch(g -> g != 0));
      careful = stuck || atEdge;
      point = higher;
      abandoned = givesUp.test(this, probe);
      if (abandoned || slow >= (stuck ? 3 : 2)) {
        return;
      }
    }
  }

  /** Keeps the point if it has the most mass, by scales that were renewed after so many steps. */
  private void weigh(int iterations) {
    double mass = point.f() + Arrays.stream(steps).map(Math::log).sum();
    idle = mass > mostMass + 0.1 ? 0 : idle + iterations;
    mostMass = Math.max(mostMass, mass);
    // Within the error of the scales, a later point is nearer to the mode.
    if (mass > mostMass - 0.5) {
      best = point;
      bestMass = mass;
      bestSteps = steps;
      bestNoise = noise;
    }
  }

  /**
   * Looks along each axis, up to 16 scales away, for where the density rises again, and returns the
   * highest such point. A guess that is far off often lies on a plateau, where the model ignores
   * the data and the prior makes a small mode.
   */
  Optional<EvaluatedPoint> lookAround() {
    double[][] points = new double[7 * 2 * d][];
    Arrays.setAll(
        points,
        n ->
            best.shifted(
                (n % 2 == 0 ? 1 : -1)
                    * Math.pow(2, Math.floorDiv(n, 2 * d) / 2.0 + 1)
                    * bestSteps[n / 2 % d],
                axes[n / 2 % d]));
    double[] v = probe.evaluate(points);
    return IntStream.range(0, v.length)
        .filter(n -> v[n] > (n < 2 * d ? best.f() : v[n - 2 * d]) + 0.1 + 10 * bestNoise)
        .mapToObj(n -> new EvaluatedPoint(points[n], v[n]))
        .max(Comparator.comparingDouble(EvaluatedPoint::f));
  }

  /** Says whether the density went on rising where the mass did not. */
  boolean overshot() {
    return point.f() > best.f() + 3;
  }

  /**
   * Says whether the climb may have run down a funnel: it overshot, or several scales collapsed.
   */
  boolean metFunnel() {
    return overshot()
        || IntStream.range(0, d).filter(i -> bestSteps[i] < firstSteps[i] / 30).count() >= 4;
  }

  private Scales measure(double lineLength) {
    noise =
        point.noise(
            probe,
            Arrays.stream(steps).map(h -> h * lineLength / d).toArray(),
            known -> Arrays.stream(point.sides(axes, steps)));
    Scales scales = new Scales(probe, point, axes, steps, noise);
    steps = scales.steps;
    return scales;
  }

  /** Moves inwards along each axis on which the edge is much nearer than the density's fall. */
  private boolean leaveEdges(Scales scales) {
    boolean moved = false;
    for (int i = 0; i < d; i++) {
      double room = 0;
      double t = 4 * steps[i] * scales.open[i];
      for (int k = 0; k < 60 && t != 0; k++, t *= 4) {
        if (!(Math.abs(point.step(probe, t, axes[i]).f() - point.f()) < scales.reach)) {
          break;
        }
        room = t;
      }
      EvaluatedPoint inside = room == 0 ? point : point.step(probe, room / 2, axes[i]);
      if (room != 0 && Double.isFinite(inside.f())) {
        point = inside;
        steps = steps.clone();
        steps[i] = Math.abs(room) / 2;
        moved = true;
      }
    }
    return moved;
  }

  /** The same differences give each axis's curvature, from which the scales may be renewed. */
  private double[] gradient(boolean renewScales) {
    double share = share();
    double[] h = Arrays.stream(steps).map(step -> share * step).toArray();
    double[] v = point.bothSides(probe, axes, h);
    double[] gradient = new double[d];
    double[] curved = new double[d];
    for (int i = 0; i < d; i++) {
      double slope = (v[2 * i] - v[2 * i + 1]) / (2 * h[i]);
      gradient[i] = Double.isFinite(slope) ? slope : 0;
      curved[i] = h[i] / Math.sqrt(point.f() - v[2 * i] + (point.f() - v[2 * i + 1]));
    }
    if (renewScales) {
      renew(curved);
    }
    return gradient;
  }

  /** Returns the share of the scales over which differences are taken. */
  private double share() {
    return Math.min(
        Math.max(Math.max(Math.cbrt(noise), Math.sqrt(30 * noise)), 1e-3), Scales.reach(noise));
  }

  /** Returns a vector's largest component. */
  private double inScales(double[] vector) {
    return IntStream.range(0, d)
        .mapToDouble(i -> Math.abs(vector[i]) / steps[i])
        .max()
        .orElseThrow();
  }

  /** Takes half as many evaluations, and corrects by the curvature that the scales imply. */
  private double[] forwardGradient() {
    double share = share();
    double[][] points = new double[d][];
    Arrays.setAll(points, i -> point.shifted(share * steps[i], axes[i]));
    double[] gradient = probe.evaluate(points);
    Arrays.setAll(gradient, i -> ((gradient[i] - point.f()) / share + share / 2) / steps[i]);
    return Arrays.stream(gradient).map(slope -> Double.isFinite(slope) ? slope : 0).toArray();
  }

  private void renew(double[] curved) {
    int[] doubtful =
        IntStream.range(0, d)
            .filter(i -> !(Math.abs(Math.log(curved[i] / steps[i])) < Math.log(LARGEST_CHANGE)))
            .toArray();
    Scales found =
        new Scales(
            probe,
            point,
            Arrays.stream(doubtful).mapToObj(i -> axes[i]).toArray(double[][]::new),
            Arrays.stream(doubtful)
                .mapToDouble(i -> curved[i] > steps[i] ? LARGEST_CHANGE * steps[i] : steps[i])
                .toArray(),
            noise);
    for (int k = 0; k < doubtful.length; k++) {
      curved[doubtful[k]] = found.steps[k];
    }
    steps = curved;
  }

  private boolean scalesHaveChanged() {
    for (int i = 0; i < d; i++) {
      if (Math.abs(Math.log10(steps[i] / metricSteps[i])) > 1) {
        return true;
      }
    }
    return false;
  }

  /** The BFGS update, for a step s over which the gradient fell by y. */
  static void updateMetric(double[][] metric, double[] s, double[] y) {
    int d = s.length;
    double sy = HostMath.dot(s, 0, y, 0, d);
    double[] my = times(metric, y);
    double along = (1 + HostMath.dot(y, 0, my, 0, d) / sy) / sy;
    if (sy > 0 && Double.isFinite(along)) {
      for (int i = 0; i < d; i++) {
        for (int j = 0; j < d; j++) {
          metric[i][j] += along * s[i] * s[j] - (my[i] * s[j] + s[i] * my[j]) / sy;
        }
      }
    }
  }

  private static double[] times(double[][] matrix, double[] v) {
    return Arrays.stream(matrix).mapToDouble(row -> States.dot(row, v)).toArray();
  }

  private double[] difference(double[] a, double[] b) {
    double[] difference = new double[d];
    Arrays.setAll(difference, i -> a[i] - b[i]);
    return difference;
  }
}
