package org.vbam.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vbam.calibration.Posterior;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/**
 * Climbs by iterated Kalman updates, several side by side. A pass linearises the predictions at
 * each climb's point, in one batch, and tries a few steps of each in another.
 */
final class KalmanClimbs {
  private static final int MOST_PASSES = 60;

  /** A climb ends when a step promises or gains less than this for each root of its inputs. */
  private static final double SMALL_GAIN = 0.05;

  /** The steps that are tried have these multiples of the last good damping. */
  private static final double[] DAMPINGS = {0, 0.1, 1, 10};

  /**
   * A first step moves no input by more than so many of its prior's widths: wild points break
   * solvers.
   */
  private static final double FIRST_REACH = 2;

  /**
   * Differences are taken over this share of an input's sd given the others, and at first of its
   * width.
   */
  private static final double DIFFERENCE = 0.1;

  private static final double FIRST_DIFFERENCE = 1e-4;
  private static final int MOST_FAILURES = 2;

  /** The most passes for which an optimisation keeps its initial noise parameters. */
  private static final int MAX_FIXED_NOISE_PASSES = 8;

  /** Random noise parameters are at prior quantiles that are log-uniform from this to 1. */
  private static final double MIN_NOISE_QUANTILE = 1e-4;

  /** One climb. */
  static final class Climber {
    double[] position;
    double[] linked;
    double value;

    /** The last linearisation, and whether it was made at the position from the model itself. */
    @Nullable Linearisation local;

    boolean exact;
    boolean ended;

    /** Whether it ended short of a top, as one that has joined another or cannot matter. */
    boolean dropped;

    /** The climbs that have ended here, itself included. */
    int arrivals = 1;

    /**
     * Whether the noise parameters keep their initial values until the inputs have converged. Far
     * from the data their optimum is a large scale, under which every likelihood acts as least
     * squares.
     */
    private boolean hasFixedNoise;

    private boolean finishing;
    private boolean offered;
    private boolean stuck;
    private double damping = Double.NaN;
    private double reach = FIRST_REACH;
    private double gain = Double.POSITIVE_INFINITY;
    private int passes;
    private int failures;

    Climber(double[] position, double value, double[] linked) {
      this.position = position;
      this.value = value;
      this.linked = linked;
    }

    Linearisation local() {
      return Objects.requireNonNull(local);
    }
  }

  final List<Climber> all = new ArrayList<>();

  private final SimulatorProbe probe;
  private final Posterior posterior;
  private final LinearAlgebraBackend backend;
  private final double[] widths;
  private final int k;

  KalmanClimbs(SimulatorProbe probe, Posterior posterior, LinearAlgebraBackend backend) {
    this.probe = probe;
    this.posterior = posterior;
    this.backend = backend;
    widths = posterior.widths();
    k = posterior.inputs;
  }

  /** Evaluates positions, and returns those at which a climb can begin. */
  List<Climber> at(double[][] positions) {
    double[][] runs = probe.runs(positions);
    return IntStream.range(0, runs.length)
        .filter(n -> Double.isFinite(runs[n][0]))
        .mapToObj(n -> new Climber(positions[n], runs[n][0], posterior.linked(runs[n], 1)))
        .toList();
  }

  /** Returns a start with the same inputs, and noise parameters from their priors' lower tails. */
  Climber randomiseNoise(Climber start, RandomStream random) {
    double[] position =
        posterior.atQuantiles(j -> Math.pow(MIN_NOISE_QUANTILE, random.nextDouble(0.01, 1)));
    System.arraycopy(start.position, 0, position, 0, k);
    double value = posterior.logDensity(position, start.linked);
    return Double.isFinite(value) ? new Climber(position, value, start.linked) : start;
  }

  /** Takes a climb, with the first one's Jacobian if that holds where it is. */
  void add(Climber climber) {
    climber.local = all.isEmpty() ? null : all.get(0).local;
    all.add(climber);
  }

  void addWithFixedNoise(Climber climber) {
    climber.hasFixedNoise = climber.position.length > k;
    add(climber);
  }

  /** Makes passes until every optimisation has ended. */
  void runToConvergence() {
    for (boolean isActive = true; isActive; ) {
      isActive = pass();
    }
  }

  /** Makes a pass, and says whether any climb goes on. */
  boolean pass() {
    linearise(active().filter(climber -> climber.failures == 0).toList());
    active().toList().forEach(this::judge);
    step(active().filter(climber -> !climber.finishing).toList());
    return active().findAny().isPresent();
  }

  private Stream<Climber> active() {
    return all.stream().filter(climber -> !climber.ended);
  }

  private void linearise(List<Climber> climbers) {
    Map<Boolean, List<Climber>> linear =
        climbers.stream()
            .collect(
                Collectors.partitioningBy(
                    climber ->
                        !climber.finishing
                            && climber.local != null
                            && climber.local().explains(climber.position, climber.linked)));
    Objects.requireNonNull(linear.get(true))
        .forEach(climber -> take(climber, climber.local().jacobian, false));
    List<Climber> fresh = Objects.requireNonNull(linear.get(false));
    double[][][] offered =
        probe
            .jacobians(
                fresh.stream().map(climber -> climber.position).toArray(double[][]::new),
                fresh.stream().map(climber -> climber.linked).toArray(double[][]::new))
            .orElse(new double[0][][]);
    for (int c = 0; c < offered.length; c++) {
      take(fresh.get(c), offered[c], true);
      fresh.get(c).offered = true;
    }
    List<Climber> left = fresh.subList(offered.length, fresh.size());
    Predicate<Climber> roughly =
        climber -> probe.coarse().isPresent() && !climber.finishing && !climber.stuck;
    List<Climber> rough = left.stream().filter(roughly).toList();
    difference(left.stream().filter(roughly.negate()).toList(), this::linkedAt, true);
    probe.coarse().ifPresent(model -> difference(rough, model, false));
  }

  private double[][] linkedAt(double[][] positions) {
    return Arrays.stream(probe.runs(positions))
        .map(run -> posterior.linked(run, 1))
        .toArray(double[][]::new);
  }

  private double[] nudged(Climber climber, int input, int sign) {
    double[] x = climber.position.clone();
    x[input] +=
        sign
            * (climber.local == null
                ? FIRST_DIFFERENCE * widths[input]
                : DIFFERENCE * Math.min(climber.local().scale(input), widths[input]));
    return x;
  }

  /** Takes one-sided differences, on the other side where the model has no answer. */
  private void difference(List<Climber> climbers, UnaryOperator<double[][]> model, boolean exact) {
    double[][] middles =
        exact
            ? climbers.stream().map(climber -> climber.linked).toArray(double[][]::new)
            : model.apply(
                climbers.stream().map(climber -> climber.position).toArray(double[][]::new));
    double[][][] jacobians = new double[climbers.size()][k][posterior.outputs()];
    int[] open = IntStream.range(0, climbers.size() * k).toArray();
    for (int sign = 1; sign >= -1 && open.length > 0; sign -= 2) {
      int side = sign;
      double[][] points =
          Arrays.stream(open)
              .mapToObj(n -> nudged(climbers.get(n / k), n % k, side))
              .toArray(double[][]::new);
      double[][] linked = model.apply(points);
      IntStream.Builder failed = IntStream.builder();
      for (int at = 0; at < open.length; at++) {
        int c = open[at] / k;
        int j = open[at] % k;
        double[] change = linked[at].clone();
        States.addMultiple(-1, middles[c], change);
        change = States.shifted(change, 0, points[at][j] - climbers.get(c).position[j]);
        if (Double.isFinite(HostMath.squaredNorm(change))) {
          jacobians[c][j] = change;
        } else {
          failed.add(open[at]);
        }
      }
      open = failed.build().toArray();
    }
    IntStream.range(0, climbers.size()).forEach(c -> take(climbers.get(c), jacobians[c], exact));
  }

  private void take(Climber climber, double[][] jacobian, boolean exact) {
    climber.local =
        new Linearisation(
            posterior,
            widths,
            climber.position,
            climber.linked,
            jacobian,
            !climber.hasFixedNoise,
            backend);
    climber.position = climber.local().position;
    climber.value = climber.local().logDensity();
    // The first differences are too short to teach an emulator.
    climber.exact = exact && climber.passes > 0;
    climber.offered = false;
    climber.passes++;
  }

  private void releaseNoise(Climber climber) {
    climber.hasFixedNoise = false;
    climber.failures = 0;
    climber.gain = Double.POSITIVE_INFINITY;
    climber.damping = Double.NaN;
    climber.reach = FIRST_REACH;
    take(climber, climber.local().jacobian, false);
  }

  private void judge(Climber climber) {
    double small = SMALL_GAIN * Math.sqrt(k);
    if (climber.hasFixedNoise) {
      if (climber.local().promise() > 10 * small
          && climber.failures < MOST_FAILURES
          && climber.passes < MAX_FIXED_NOISE_PASSES) {
        return;
      }
      releaseNoise(climber);
    }
    double promise = climber.local().promise();
    double highest = all.stream().mapToDouble(other -> other.value).max().orElseThrow();
    Optional<Climber> joined =
        all.stream()
            .filter(other -> other != climber && !other.dropped && other.local != null)
            .filter(other -> other.ended || (other.value >= climber.value && !other.hasFixedNoise))
            .filter(
                other -> other.value > climber.value - 1 && other.local().isNear(climber.position))
            .findFirst();
    joined.ifPresent(other -> other.arrivals += climber.arrivals);
    // At its present pace it would take too long to become a mode that matters.
    boolean hopeless =
        climber.value + 30 * climber.gain + Math.min(promise, 1000 * climber.gain)
            < highest - 20 - 3 * k;
    climber.dropped = joined.isPresent() || hopeless;
    boolean top =
        !(promise > small)
            || climber.gain < small / 4
            || climber.failures >= MOST_FAILURES
            || climber.passes > MOST_PASSES;
    if (top && !climber.exact && !climber.dropped) {
      // The model's own Jacobian must confirm a top, and may show that there is further to go.
      climber.finishing = true;
      climber.stuck = true;
      climber.failures = 0;
      climber.gain = promise > small ? Double.POSITIVE_INFINITY : climber.gain;
    } else {
      climber.finishing = false;
      climber.ended = top || climber.dropped;
    }
  }

  private void step(List<Climber> climbers) {
    int each = DAMPINGS.length;
    double[][] tries = new double[climbers.size() * each][];
    for (int n = 0; n < tries.length; n++) {
      Climber climber = climbers.get(n / each);
      climber.damping =
          Double.isNaN(climber.damping) ? climber.local().firstDamping() : climber.damping;
      double[] step = climber.local().step(DAMPINGS[n % each] * climber.damping);
      double longest = Arrays.stream(step).map(Math::abs).max().orElseThrow();
      double share = Math.min(1, climber.reach / longest);
      tries[n] = climber.position.clone();
      for (int j = 0; j < k && Double.isFinite(longest); j++) {
        tries[n][j] += share * step[j] * widths[j];
      }
    }
    double[][] runs = probe.runs(tries);
    for (int c = 0; c < climbers.size(); c++) {
      Climber climber = climbers.get(c);
      int best = -1;
      for (int n = c * each; n < (c + 1) * each; n++) {
        best = runs[n][0] > (best < 0 ? climber.value : runs[best][0]) ? n : best;
      }
      if (best < 0) {
        climber.failures++;
        climber.reach /= 4;
        climber.damping = 1000 * Math.max(climber.damping, 0.01);
      } else {
        climber.gain = runs[best][0] - climber.value;
        climber.position = tries[best];
        climber.value = runs[best][0];
        climber.linked = posterior.linked(runs[best], 1);
        climber.damping *= Math.max(DAMPINGS[best % each], 0.05);
        climber.reach *= 1.5;
        climber.failures = 0;
      }
    }
  }

  /** Tells the emulator what a top's Jacobian implies, if the model gave that without runs. */
  void teach(Climber top) {
    for (int j = 0; j < k && top.exact && top.offered; j++) {
      double[] x = nudged(top, j, 1);
      probe.imply(x, top.local().predict(x));
    }
  }
}
