package org.vbam.start;

import static org.vbam.start.ModeSelection.NEGLIGIBLE;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;

/**
 * Looks for modes beside the known ones, for as long as the evidence asks. It begins with few trial
 * points, and tries more if any lies on another hill. It follows them, the highest first, until it
 * has spent its allowance without a find; each find renews that, and gives trials of its own. Where
 * the climbs keep ending on new hills, it anneals ever larger populations.
 */
public final class ModeSearch {
  public static final int MOST_MODES = 64;

  /** Two hills count as two modes if the log density falls by this much between them. */
  private static final double DIP = 2;

  private static final int SIDE_BY_SIDE = 4;
  private static final int STREAM = -21;

  /**
   * A population is twice the last, unless that only confirmed the climbs. So many of its best
   * members are followed.
   */
  private static final int MOST_POPULATIONS = 5;

  private static final int BEST_MEMBERS = 12;

  private static final int MAX_LOCAL_ROUNDS = 4;

  private final Probe probe;
  private final LinearAlgebraBackend host;
  private final long seed;
  private final RandomStream random;
  private final double dip;
  private final List<Mode> modes = new ArrayList<>();

  /** The tops of hills that hold no mass to speak of, or that are part of a known mode. */
  private final List<EvaluatedPoint> discarded = new ArrayList<>();

  private final Queue<Trial> trials =
      new PriorityQueue<>(Comparator.comparingDouble(trial -> -trial.point().f()));
  private long allowance;

  /** The probe's remainder at which the search gives up. */
  private long floor;

  private int scanned;
  private int scatters;
  private int climbs = 1;
  private int lesser;
  private int populations;
  private int confirmations;
  private boolean cutShort;
  private int linePoints = Ridges.POINTS;

  /** Takes at least one mode, and the noise in the log density. */
  public ModeSearch(
      Probe probe, LinearAlgebraBackend host, List<Mode> known, double noise, long seed) {
    this.probe = probe;
    this.host = host;
    this.seed = seed;
    random = new RandomStream(seed, STREAM);
    dip = DIP + 6 * noise;
    modes.addAll(known);
  }

  /**
   * Searches a region, and around each mode. The hints are points that other climbs have reached.
   *
   * @param toTheEnd whether only the probe's limit may leave a trial unexplained
   */
  public void search(
      Space space, Region region, double effort, List<EvaluatedPoint> hints, boolean toTheEnd) {
    int d = space.dimension();
    linePoints = toTheEnd ? Ridges.FEW_POINTS : Ridges.POINTS;
    TrialPoints source =
        new TrialPoints(probe, space, region, new RandomStream(seed, STREAM - 1), effort, dip / 2);
    allow(
        toTheEnd
            ? Integer.MAX_VALUE
            : (long) (effort * (region.span() > 0 ? 4500 + 75 * d : 400 + 40 * d)));
    hints.forEach(point -> trials.add(new Trial(point, modes.get(0)::basis)));
    try {
      explore(source);
      // Without a region there is nothing to anneal over, so more starts must settle the search.
      for (int round = 1;
          round <= MAX_LOCAL_ROUNDS && region.span() == 0 && !record().isSettled();
          round++) {
        trials.addAll(source.around(highest(), round));
        allow(allowance);
        explore(source);
      }
      boolean agreed = false;
      for (int size = (int) (effort * (60 + 20 * d));
          region.span() > 0
              && !record().isSettled()
              && populations < MOST_POPULATIONS
              && modes.size() <= MOST_MODES;
          size *= agreed ? 1 : 2) {
        agreed =
            anneal(
                new Annealing(probe, space, region, highest(), new RandomStream(seed, STREAM - 2))
                    .run(populations, Math.max(size, 20)),
                source);
      }
    } catch (Probe.Exhausted e) {
      cutShort = true;
    }
  }

  private void explore(TrialPoints source) {
    while (modes.size() <= MOST_MODES) {
      if (scanned < modes.size()) {
        long before = probe.remaining();
        trials.addAll(source.images(modes.get(scanned), modes));
        trials.addAll(source.alongLines(modes.get(scanned), scanned == 0));
        floor -= scanned++ == 0 ? 0 : before - probe.remaining();
      } else if (scatters < (modes.size() + lesser > 1 ? 2 : 1)
          && (trials.isEmpty() || allowanceLeft() < allowance / 2)) {
        long before = probe.remaining();
        trials.addAll(source.scattered(modes, scatters == 0));
        trials.addAll(scatters++ == 0 ? source.around(modes.get(0), 0) : List.of());
        floor -= before - probe.remaining();
      } else if (trials.isEmpty()
          || (probe.remaining() <= floor && !isPromising(trials.element().point()))) {
        return;
      } else {
        climb();
      }
    }
  }

  /** Follows a population's best members, and says whether it ended on the highest known hill. */
  private boolean anneal(List<EvaluatedPoint> members, TrialPoints source) {
    Mode before = highest();
    trials.clear();
    members.stream()
        .limit(BEST_MEMBERS)
        .forEach(point -> trials.add(new Trial(point, before::basis)));
    allow(allowance);
    explore(source);
    double top = highest().center().f();
    // Draws of a hill lie about d / 2 below its top.
    boolean reached =
        !members.isEmpty() && members.get(0).f() > top - dip - before.sds().length / 2.0;
    populations++;
    boolean higher = top > before.center().f() + dip;
    confirmations = (higher ? 0 : confirmations) + (reached ? 1 : 0);
    return reached && !higher;
  }

  private Mode highest() {
    return modes.stream().max(Comparator.comparingDouble(mode -> mode.center().f())).orElseThrow();
  }

  public SearchRecord record() {
    int held = modes().size();
    return new SearchRecord(climbs, held, lesser + modes.size() - held, populations, confirmations);
  }

  /** Follows only these trials. */
  public void follow(List<EvaluatedPoint> points, long evaluations) {
    allow(evaluations);
    points.forEach(point -> trials.add(new Trial(point, modes.get(0)::basis)));
    try {
      while (!trials.isEmpty() && probe.remaining() > floor) {
        climb();
      }
    } catch (Probe.Exhausted e) {
      cutShort = true;
    }
  }

  /** Returns what is left of the allowance. */
  long allowanceLeft() {
    return probe.remaining() - floor;
  }

  private void allow(long evaluations) {
    allowance = evaluations;
    floor = probe.remaining() - evaluations;
  }

  /**
   * Says whether a point is so high that it is worth going on from, a little beyond the allowance.
   * A climb that has passed every known mode is followed to its top.
   */
  private boolean isPromising(EvaluatedPoint point) {
    return point.f()
        > highest().center().f() + (allowanceLeft() > -allowance / 4 ? -NEGLIGIBLE : dip);
  }

  /** Climbs from the best few trials that no known hill explains. */
  private void climb() {
    int d = modes.get(0).sds().length;
    long affordable =
        Math.max(
            1,
            Math.min(
                SIDE_BY_SIDE, Math.min(allowanceLeft(), probe.remaining()) / (100L * d + 200)));
    Map<Climb, Trial> wave = new LinkedHashMap<>();
    while (wave.size() < affordable && !trials.isEmpty()) {
      Trial trial = trials.remove();
      climbs++;
      if (trial.surprise().isPresent()
          || !isKnown(probe, trial.point(), wave.values().stream().map(Trial::point))) {
        wave.put(new Climb(probe, trial.point(), nearest(trial.point()).sds()), trial);
      }
    }
    Map<Climb, Double> heights = new HashMap<>();
    Climb.runAll(
        probe,
        List.copyOf(wave.keySet()),
        (climb, own) -> {
          double f = climb.top().f();
          double gain = f - heights.getOrDefault(climb, Double.NEGATIVE_INFINITY);
          heights.put(climb, f);
          // At its present pace it would take too long to become a mode that matters.
          boolean hopeless = f + 30 * gain + 10 + d < highest().center().f() - NEGLIGIBLE - 2 * d;
          // Only one that has come to a halt is known to be on a hill of its own.
          lesser += hopeless && gain < dip && !isKnown(own, climb.top(), Stream.empty()) ? 1 : 0;
          return hopeless
              || (probe.remaining() < floor && !isPromising(climb.top()))
              || (!Objects.requireNonNull(wave.get(climb)).isSurprisingAt(climb.top())
                  && isKnown(own, climb.top(), Stream.empty()));
        });
    int before = modes.size();
    wave.forEach(this::consider);
    // After them all, so that their order does not decide what is left.
    if (modes.size() > before) {
      allow(allowance);
    }
  }

  /** A hill that is dwarfed by another may lie between two modes, and is joined to both. */
  private Mode nearest(EvaluatedPoint point) {
    return modes().stream()
        .min(Comparator.comparingDouble(mode -> mode.distance(point.x())))
        .orElseThrow();
  }

  /** Says whether a point lies on the hill of the nearest mode, or of the nearest other top. */
  private boolean isKnown(Probe own, EvaluatedPoint point, Stream<EvaluatedPoint> others) {
    Mode mode = nearest(point);
    double distance = mode.distance(point.x());
    Stream<EvaluatedPoint> nearer =
        Stream.of(discarded.stream(), modes.stream().map(Mode::center), others)
            .flatMap(tops -> tops)
            .filter(top -> mode.between(top.x(), point.x()) < distance)
            .min(Comparator.comparingDouble(top -> mode.between(top.x(), point.x())))
            .stream();
    return distance < 1
        || Stream.concat(nearer, Stream.of(mode.center()))
            .anyMatch(
                top ->
                    top.f() > point.f() - dip
                        && Ridges.pass(own, point, top, linePoints).depth() < dip / 4);
  }

  private void consider(Climb climb, Trial trial) {
    if (climb.abandoned) {
      trial.onTheWayTo(climb.top(), probe).ifPresent(trials::add);
    }
    if (climb.abandoned || modes.size() > MOST_MODES) {
      return;
    }
    Mode near = nearest(climb.best);
    // A funnel has no top to compare, but an exact image of one is as good as the first.
    boolean image =
        modes.stream().anyMatch(mode -> Math.abs(mode.center().f() - trial.point().f()) < 1e-6);
    EvaluatedPoint top = image ? trial.point() : climb.best;
    Ridges.Pass pass = Ridges.pass(probe, top, near.center());
    double largest = largestMass();
    int d = top.x().length;
    // Correlations make a mode larger than the product of its scales.
    double atMost =
        top.f()
            + Math.max(climb.bestMass - top.f(), near.basis().logVolume())
            + d * Math.log(2 * Math.PI) / 2
            + 2 * NEGLIGIBLE
            + d;
    boolean farHigher = top.f() >= near.center().f() + NEGLIGIBLE;
    if ((climb.overshot() && !image) || (pass.depth() < dip && !farHigher) || atMost < largest) {
      lesser += !climb.overshot() && pass.depth() >= dip ? 1 : 0;
      discarded.add(top);
      return;
    }
    GaussianApproximation found =
        GaussianApproximation.sized(probe, top, trial.shape().get(), random);
    boolean rough = !found.isSmooth(probe, random);
    boolean joined =
        pass.depth() < dip
            || (rough && Ridges.joins(probe, top, near.center(), pass, climb.bestSteps, dip));
    if (joined && !farHigher) {
      discarded.add(top);
      return;
    }
    if (rough && !(image && found.fit() > near.gaussian().fit() - 0.5)) {
      GaussianApproximation own = CurvatureStart.describe(probe, host, climb, seed);
      found = own.fit() > found.fit() ? own : found;
    }
    // A hill that dwarfs all known ones counts even without a valley: they lie on its slope.
    if (joined ? found.logMass() < largest + NEGLIGIBLE : !selectModes().includes(found)) {
      lesser += joined ? 0 : 1;
      discarded.add(top);
    } else {
      modes.add(new Mode(found, host));
    }
  }

  private ModeSelection selectModes() {
    return new ModeSelection(modes.stream().map(Mode::gaussian).toList());
  }

  private double largestMass() {
    return modes.stream().mapToDouble(mode -> mode.gaussian().logMass()).max().orElseThrow();
  }

  /** Returns the known modes, and then those that were found. */
  public List<Mode> all() {
    return List.copyOf(modes);
  }

  /** Returns the modes that {@link ModeSelection} includes, the largest first. */
  public List<Mode> modes() {
    ModeSelection selection = selectModes();
    return modes.stream()
        .filter(mode -> selection.includes(mode.gaussian()))
        .sorted(Comparator.comparingDouble(mode -> -mode.gaussian().logMass()))
        .limit(MOST_MODES)
        .toList();
  }

  /** Says whether it was still finding modes when it had to end. */
  public boolean wasOverwhelmed() {
    return modes.size() > MOST_MODES || (cutShort && modes.size() > 1);
  }

  /** Says whether the run's budget ended it. */
  public boolean wasCutShort() {
    return cutShort;
  }
}
