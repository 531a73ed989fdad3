package org.vbam.start;

import static org.vbam.start.ModeSelection.NEGLIGIBLE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.vbam.calibration.Noise;
import org.vbam.calibration.Posterior;
import org.vbam.emulator.OutputRegression;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.States;
import org.vbam.random.RandomStream;
import org.vbam.start.KalmanClimbs.Climber;

/**
 * The start of a run with observations, which is also its search for modes. It climbs from the
 * initial point and from draws of the priors, in waves, until the evidence says that no higher hill
 * is left.
 */
public final class KalmanStart {

  /** Two tops are one mode unless the log density falls by this much between them. */
  private static final double DIP = 2;

  /** A wave has about as many climbs as so many runs a pass pay for, within these limits. */
  private static final double RUNS_A_PASS = 100;

  private static final int LEAST_CLIMBS = 3;
  private static final int MOST_CLIMBS = 10;

  /** Each climb of the first wave is chosen among so many draws, and each later one among more. */
  private static final int DRAWS = 8;

  /** The waves on a surface that may be rugged. */
  private static final int LEAST_WAVES = 4;

  private static final int MOST_WAVES = 24;

  /** A shortened search continues to the full number of starts within this share of its budget. */
  private static final double BUDGET_SHARE = 0.5;

  /** Subsets of the observations are tried at this many maxima, the largest first. */
  private static final int MAX_SUBSET_SEARCHES = 3;

  /** The most images of a maximum that are evaluated, at the default effort. */
  private static final double MAX_IMAGES = 100;

  private static final int STREAM = -22;

  private final SimulatorProbe probe;
  private final Posterior posterior;
  private final KalmanClimbs climbs;
  private final RandomStream random;
  private final LinearAlgebraBackend backend;

  /** The local maxima from which further starts have been derived. */
  private final Set<Climber> expanded = new HashSet<>();

  private boolean cutShort;
  private int waves;
  private int maxImageCount;

  /** The highest top so far, and the wave that found it. */
  private double highest = Double.NEGATIVE_INFINITY;

  private int foundIn;

  public KalmanStart(
      SimulatorProbe probe, Posterior posterior, LinearAlgebraBackend backend, long seed) {
    this.probe = probe;
    this.posterior = posterior;
    climbs = new KalmanClimbs(probe, posterior, backend);
    this.backend = backend;
    random = new RandomStream(seed, STREAM);
  }

  /**
   * Climbs, and returns the modes with the largest first; none if the budget pays for no pass.
   *
   * @param effort 0 for one climb, unless that fits badly
   * @param searches whether more are allowed at all
   */
  public List<GaussianApproximation> find(double[] from, double effort, boolean searches) {
    double usual =
        Math.max(LEAST_CLIMBS, Math.min(RUNS_A_PASS / (posterior.inputs + 4), MOST_CLIMBS));
    int count = Math.max(LEAST_CLIMBS - 1, (int) (effort * usual));
    int drawsEach = Math.max(2, (int) (Math.min(effort, 1) * DRAWS));
    long budget = probe.remaining();
    maxImageCount =
        (int) Math.min(MAX_IMAGES * Math.max(effort, 1), BUDGET_SHARE * (double) budget / 8);
    try {
      climbs.at(new double[][] {from}).forEach(climbs::add);
      climbs.pass();
      do {
        if (searches && (effort > 0 || waves > 0)) {
          scatter(count, drawsEach * (waves == 0 ? 1 : 4));
        }
        climbs.runToConvergence();
        while (searches && effort > 0 && expandNextMaximum()) {
          climbs.runToConvergence();
        }
        waves++;
      } while (searches
          && waves < MOST_WAVES
          && (!isSettled(effort > 0)
              || (effort > 0 && climbs.all.size() < (int) usual && canAfford(count, budget))));
      return modes(true);
    } catch (Probe.Exhausted e) {
      cutShort = true;
      return modes(false);
    }
  }

  /**
   * Says whether {@code count} more starts, at the mean cost so far, fit the share of the budget.
   */
  private boolean canAfford(int count, long budget) {
    double spent = (double) (budget - probe.remaining());
    return spent * (1 + (double) count / climbs.all.size()) < BUDGET_SHARE * budget;
  }

  /**
   * Adds the starts that follow from a local maximum with mass: its images under symmetries, and
   * the other maxima of its linearisation. Returns false if every such maximum has been expanded.
   */
  private boolean expandNextMaximum() {
    List<Climber> maxima = leading();
    Climber maximum =
        maxima.stream().filter(one -> !expanded.contains(one)).findFirst().orElse(null);
    if (maximum == null || expanded.size() > ModeSearch.MOST_MODES) {
      return false;
    }
    expanded.add(maximum);
    double minLogDensity = maximum.value - 2 * NEGLIGIBLE - posterior.inputs;
    evaluateUnknown(listImages(maximum.position))
        .filter(image -> image.value > minLogDensity)
        .forEach(climbs::add);
    if (expanded.size() <= MAX_SUBSET_SEARCHES) {
      random.seekOthers(-expanded.size());
      evaluateUnknown(
              new SubsetSearch(posterior, maximum.local(), random)
                  .findLocalMaxima(backend).stream()
                      .filter(other -> other.value > minLogDensity)
                      .limit(MOST_CLIMBS)
                      .map(other -> other.position))
          .forEach(climbs::addWithFixedNoise);
    }
    return true;
  }

  /**
   * Returns a position's images under the usual symmetries; an even selection if they are too many.
   */
  private Stream<double[]> listImages(double[] position) {
    List<double[]> images =
        Symmetry.usual(posterior.space, posterior.inputs, maxImageCount).stream()
            .filter(symmetry -> !symmetry.negatesPositiveParameter(posterior.space))
            .map(symmetry -> symmetry.listImages(posterior.space, position))
            .map(both -> both.get(both.size() - 1))
            // A true image has the same likelihood, so its prior alone may rule it out.
            .filter(image -> posterior.logPrior(image) > posterior.logPrior(position) - NEGLIGIBLE)
            .toList();
    int count = Math.min(images.size(), maxImageCount);
    return IntStream.range(0, count).mapToObj(n -> images.get(n * images.size() / count));
  }

  /** Evaluates the positions that are not within a few sds of a maximum. */
  private Stream<Climber> evaluateUnknown(Stream<double[]> positions) {
    List<Climber> known = climbs.all.stream().filter(one -> !one.dropped && one.ended).toList();
    return climbs
        .at(
            positions
                .filter(x -> known.stream().noneMatch(one -> one.local().isNear(x)))
                .toArray(double[][]::new))
        .stream();
  }

  /**
   * Approximates the mode around the best of many earlier runs by a regression, with no new run.
   */
  public static Optional<GaussianApproximation> fromRuns(
      Posterior posterior, List<OutputRegression.Run> all, LinearAlgebraBackend backend) {
    int k = posterior.inputs;
    OutputRegression.Run best =
        Collections.max(all, Comparator.comparingDouble(OutputRegression.Run::value));
    List<OutputRegression.Run> near =
        all.stream().filter(run -> run.value() > best.value() - k - 4).toList();
    double[] widths = posterior.widths();
    DMatrixRMaj steps = new DMatrixRMaj(near.size(), k);
    DMatrixRMaj changes = new DMatrixRMaj(near.size(), posterior.outputs());
    for (int n = 0; n < near.size(); n++) {
      for (int j = 0; j < k; j++) {
        steps.set(n, j, (near.get(n).position()[j] - best.position()[j]) / widths[j]);
      }
      for (int i = 0; i < posterior.outputs(); i++) {
        changes.set(n, i, near.get(n).linked()[i] - best.linked()[i]);
      }
    }
    DMatrixRMaj slopes = new DMatrixRMaj(k, posterior.outputs());
    if (near.size() < DRAWS * k
        || !CommonOps_DDRM.solve(steps, changes, slopes)
        || posterior.fitsBadly(best.position(), best.linked())) {
      return Optional.empty();
    }
    double[][] jacobian = slopes.get2DData();
    Arrays.setAll(jacobian, j -> States.shifted(jacobian[j], 0, widths[j]));
    return Optional.of(
        new Linearisation(
                posterior, widths, best.position(), best.linked(), jacobian, true, backend)
            .approximation());
  }

  /** Begins climbs from draws of the priors: half from the best of them, and half from any. */
  private void scatter(int count, int drawsEach) {
    random.seekOthers(waves);
    List<Climber> drawn =
        new ArrayList<>(
            climbs.at(
                Stream.generate(
                        () ->
                            posterior.atQuantiles(
                                k ->
                                    k < posterior.inputs ? random.nextDouble(1e-3, 1 - 1e-3) : 0.5))
                    .limit((long) count * drawsEach)
                    .toArray(double[][]::new)));
    for (int c = 0; c < count && !drawn.isEmpty(); c++) {
      Climber chosen =
          c % 2 == 1
              ? drawn.get(0)
              : Collections.max(drawn, Comparator.comparingDouble(one -> one.value));
      drawn.remove(chosen);
      climbs.add(chosen);
    }
    // The optimum of the inputs hardly depends on a single scale of normal or count noise.
    int noiseCount = posterior.space.dimension() - posterior.inputs;
    boolean mayBeRobust =
        posterior.calibration.hasOwnLikelihood || posterior.calibration.noise == Noise.STUDENT_T;
    if (noiseCount > (mayBeRobust ? 0 : 1)) {
      drawn.stream()
          .limit((count + 1) / 2)
          .map(start -> climbs.randomiseNoise(start, random))
          .forEach(climbs::addWithFixedNoise);
    }
  }

  /** Returns the climbs that have not been dropped, the one with the most mass first. */
  private List<Climber> tops() {
    Map<Climber, Double> masses = new LinkedHashMap<>();
    climbs.all.stream()
        .filter(one -> !one.dropped && one.local != null)
        .forEach(one -> masses.put(one, one.local().approximation().logMass()));
    return masses.entrySet().stream()
        .filter(entry -> Double.isFinite(entry.getValue()))
        .sorted(Map.Entry.<Climber, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Returns the local maxima that {@link ModeSelection} includes. */
  private List<Climber> leading() {
    List<Climber> tops = tops();
    if (tops.isEmpty()) {
      return tops;
    }
    ModeSelection selection =
        new ModeSelection(tops.stream().map(one -> one.local().approximation()).toList());
    return tops.stream().filter(one -> selection.includes(one.local().approximation())).toList();
  }

  private boolean fitsBadly() {
    return tops().stream()
        .limit(1)
        .anyMatch(best -> posterior.fitsBadly(best.position, best.linked));
  }

  /**
   * Climbs that keep ending on the same tops say that few others are left (Boender and Rinnooy Kan
   * 1987). If they do not, it goes on for twice as long as it took to find the best. A bad fit is a
   * reason to look on even where all agree, and a good one under known noise a reason to end.
   */
  private boolean isSettled(boolean searched) {
    double best = tops().stream().limit(1).mapToDouble(one -> one.value).sum();
    foundIn = best > highest + 1 ? waves : foundIn;
    highest = Math.max(highest, best);
    if (fitsBadly()) {
      return waves >= LEAST_WAVES * (isConfirmed() ? 1 : 2) && waves > 2 * foundIn;
    }
    int arrived = leading().stream().mapToInt(one -> one.arrivals).sum();
    return !searched
        || (isConfirmed() && 2 * arrived > climbs.all.size())
        || (posterior.knowsNoise()
            ? isConfirmed() || waves > foundIn
            : waves >= LEAST_WAVES && waves > 2 * foundIn);
  }

  private boolean isConfirmed() {
    return leading().stream().mapToInt(one -> one.arrivals).sum() > 1;
  }

  private List<Climber> distinct(List<Climber> tops) {
    List<Climber> distinct = new ArrayList<>();
    for (Climber top : tops) {
      if (distinct.size() <= ModeSearch.MOST_MODES
          && distinct.stream()
              .min(Comparator.comparingDouble(other -> other.local().distance2(top.position)))
              .filter(
                  near ->
                      Ridges.pass(probe, pointOf(top), pointOf(near), Ridges.FEW_POINTS).depth()
                          < DIP)
              .isEmpty()) {
        distinct.add(top);
      }
    }
    return distinct;
  }

  private static EvaluatedPoint pointOf(Climber climber) {
    return new EvaluatedPoint(climber.position, climber.value);
  }

  private List<GaussianApproximation> modes(boolean whole) {
    List<Climber> leading = leading();
    List<Climber> modes =
        whole
            ? distinct(leading)
            : leading.stream().filter(one -> one.ended || one.equals(leading.get(0))).toList();
    modes.forEach(climbs::teach);
    return modes.stream().map(one -> one.local().approximation()).toList();
  }

  /** Says whether a higher hill may well be left. */
  public boolean isUnsettled() {
    return cutShort
        ? fitsBadly()
            || leading().stream().anyMatch(one -> !one.ended)
            || (waves > 0 && !posterior.knowsNoise())
        : waves >= MOST_WAVES || (waves > 1 && fitsBadly() && !isConfirmed());
  }

  public boolean wasCutShort() {
    return cutShort;
  }

  /** Says how many climbs it made, and where they ended. */
  public String describe() {
    int count = climbs.all.size();
    int best = tops().stream().limit(1).mapToInt(one -> one.arrivals).sum();
    return count == 1
        ? "Far modes were not sought."
        : "Modes were sought by "
            + count
            + " climbs, from the initial point and from draws of the priors. "
            + best
            + " ended on the largest"
            + (cutShort ? " before the budget cut that short." : ".");
  }
}
