package org.vbam.run;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.calibration.Posterior;
import org.vbam.core.InvalidInputException;
import org.vbam.fit.Modes;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.options.Options;
import org.vbam.output.Costs;
import org.vbam.plan.Plan;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;
import org.vbam.start.CurvatureStart;
import org.vbam.start.EvaluatedPoint;
import org.vbam.start.GaussianApproximation;
import org.vbam.start.GradientStart;
import org.vbam.start.KalmanStart;
import org.vbam.start.Mode;
import org.vbam.start.ModeSearch;
import org.vbam.start.Plateau;
import org.vbam.start.Probe;
import org.vbam.start.Region;
import org.vbam.start.Rounding;

/** Finds the modes that a run begins with. */
final class Search {
  private static final String UNSETTLED =
      "The budget ended the search for the highest hill while it still had points to climb from, so the draws may lie on a lesser one.";

  private static final String RUGGED =
      "The climbs kept ending on different hills, so there may be a higher one than any that they found. Narrow the priors, or raise --search-effort.";
  private static final String TOO_MANY =
      "There are too many modes: more than "
          + ModeSearch.MOST_MODES
          + ", so the draws lack some. Remove the model's symmetries, as by ordering its components, or narrow the bounds.";
  private static final int FEW_PASSES = 15;
  private static final int PRIOR_DRAWS = 2000;
  private static final int PRIOR_STREAM = -30;

  /** A cut is moved if a mode lies within this share of the period from it. */
  private static final double NEAR_CUT = 0.2;

  /**
   * Where chains start beside the modes' centres, so that R-hat can see what was not looked into.
   */
  List<EvaluatedPoint> hints = List.of();

  /** Points that are climbed from only if they do not lie on a known hill. */
  private final List<EvaluatedPoint> trials = new ArrayList<>();

  private final Session session;
  private final Plan plan;
  private final Modes known;
  private final SliceClock clock;
  private final Consumer<String> notes;
  private final LinearAlgebraBackend host;

  Search(Session session) {
    this.session = session;
    plan = session.plan;
    host = session.engine.host;
    known = session.refitter.modes;
    clock = session.clock;
    notes = session.resources.listener::note;
  }

  /**
   * Returns the modes, the largest first. It may move the cuts of periodic parameters.
   *
   * @param given the approximation to use without the curvature start
   * @param better a point to begin from in place of its centre
   * @param brief whether to make only one climb before the search
   */
  List<GaussianApproximation> run(
      Probe raw, GaussianApproximation given, Optional<EvaluatedPoint> better, boolean brief) {
    boolean curvature =
        !plan.settings.has(Options.SIGMA0) && plan.settings.get(Options.CURVATURE, true);
    EvaluatedPoint from = better.orElse(given.center());
    if (curvature && plan.posterior.isPresent()) {
      // Runs that are reused have been a search already.
      double effort = better.isPresent() && plan.isHurried() ? 0 : plan.searchEffort();
      Posterior posterior = plan.posterior.get();
      // A budget of a few passes is better spent on testing the emulator.
      Optional<GaussianApproximation> free =
          effort == 0 && raw.remaining() < FEW_PASSES * (posterior.inputs + 4L)
              ? KalmanStart.fromRuns(posterior, session.start.reuse.accepted.runs(posterior), host)
              : Optional.empty();
      if (free.isPresent()) {
        known.searched = "Modes were sought only among the reused runs.";
        return List.of(free.get());
      }
      List<GaussianApproximation> modes = calibrate(from, effort);
      modes =
          moveCuts(modes.isEmpty() ? List.of(given) : modes)
              .map(moved -> calibrate(moved, effort))
              .orElse(modes);
      return modes.isEmpty() ? List.of(given) : modes;
    }
    if (curvature) {
      from = new Plateau(raw, plan.space, from, plan.seed).leave(plan.isOpen(), notes).orElse(from);
    }
    Probe probe = Plateau.withoutSentinels(raw, from);
    if (!curvature) {
      GaussianApproximation weighed = given.weighed();
      // A given covariance describes one mode. With another in sight, all are approximated afresh.
      if (!plan.searches || search(probe, weighed).equals(List.of(weighed))) {
        return List.of(given);
      }
    }
    Derivatives derivatives = new Derivatives(session);
    boolean offered = plan.extras.gradient().isPresent();
    if ((brief || offered) && plan.searches) {
      trials.addAll(CurvatureStart.otherStarts(probe, given.center(), plan.seed));
      better.ifPresent(unused -> trials.add(given.center()));
    }
    // The first time round, only the first mode decides the cuts, so that no search is wasted.
    for (int round = 0; ; round++) {
      long before = probe.remaining();
      CurvatureStart start = new CurvatureStart(probe, host, from, plan.seed);
      Optional<GaussianApproximation> quick =
          offered
              ? new GradientStart(probe, derivatives::gradients, host, plan.seed).find(from)
              : Optional.empty();
      List<GaussianApproximation> modes =
          List.of(quick.orElseGet((brief && plan.searches ? start.briefly() : start)::find));
      known.noise = Math.max(start.noise(), estimateRoundingNoise(modes.get(0).center()));
      hints = start.otherModes();
      notes.accept(
          "The start took "
              + (before - probe.remaining())
              + " evaluations, and gives "
              + (start.isCorrelated() || quick.isPresent()
                  ? "a full covariance."
                  : "each parameter's scale."));
      Optional<EvaluatedPoint> moved = round == 0 ? moveCuts(modes) : Optional.empty();
      if (moved.isEmpty() && plan.searches) {
        modes = search(probe, modes.get(0));
        moved = round < 2 ? moveCuts(modes) : moved;
      }
      if (moved.isEmpty()) {
        return modes;
      }
      from = moved.get();
      trials.clear();
    }
  }

  /** A transform's Jacobian or a prior hides the plateaus of a rounded density from the start. */
  private double estimateRoundingNoise(EvaluatedPoint centre) {
    double[] point = new double[plan.space.size()];
    double logJacobian = plan.space.toPoint(centre.x(), point);
    double logPrior = plan.calibration.map(own -> own.logPrior(point)).orElse(0.0);
    return Rounding.estimateNoise(centre.f() - logJacobian - logPrior);
  }

  private List<GaussianApproximation> calibrate(EvaluatedPoint from, double effort) {
    long before = session.probe.remaining();
    Posterior posterior = plan.posterior.orElseThrow();
    KalmanStart start =
        new KalmanStart(new SimulatorRuns(session, posterior), posterior, host, plan.seed);
    List<GaussianApproximation> modes = start.find(from.x(), effort, plan.searches);
    known.logMasses = logMasses(modes);
    known.searched = start.describe();
    known.doubt =
        modes.size() > ModeSearch.MOST_MODES
            ? TOO_MANY
            : !start.isUnsettled() ? "" : start.wasCutShort() ? UNSETTLED : RUGGED;
    notes.accept(
        "The start took "
            + (before - session.probe.remaining())
            + " evaluations, and found "
            + (modes.size() > 1 ? modes.size() + " modes." : "one mode."));
    return modes.stream().limit(ModeSearch.MOST_MODES).toList();
  }

  private static double[] logMasses(List<GaussianApproximation> modes) {
    return modes.stream()
        .filter(mode -> modes.size() > 1)
        .limit(ModeSearch.MOST_MODES)
        .mapToDouble(GaussianApproximation::logMass)
        .toArray();
  }

  private List<GaussianApproximation> search(Probe probe, GaussianApproximation first) {
    long before = probe.remaining();
    double effort = plan.searchEffort();
    Region region = new Region(plan.space, priorDraws(effort));
    ModeSearch search =
        new ModeSearch(probe, host, List.of(new Mode(first, host)), known.noise, plan.seed);
    clock.charge(Costs.Item.SEARCH);
    search.search(
        plan.space,
        region,
        effort,
        Stream.concat(hints.stream(), trials.stream()).toList(),
        plan.isHurried());
    clock.charge(Costs.Item.START);
    boolean found = search.all().size() > 1;
    List<GaussianApproximation> modes =
        found ? search.modes().stream().map(Mode::gaussian).toList() : List.of(first);
    hints = found ? List.of() : hints;
    known.logMasses = logMasses(modes);
    int span = region.span();
    known.searched =
        span == 0
            ? "Far modes were not sought: that needs finite bounds or draws from the prior."
            : "Modes were sought "
                + (region.hasDraws()
                    ? "among draws from the prior"
                    : span == plan.dimension
                        ? "between the bounds"
                        : "between the bounds of "
                            + span
                            + " of the "
                            + plan.dimension
                            + " parameters")
                + (search.wasCutShort() ? ", until the budget cut that short." : ".");
    known.searched += " " + search.record().describe();
    known.unsettled = !search.record().isSettled();
    known.doubt =
        !search.wasOverwhelmed()
            ? plan.approximate && search.wasCutShort() ? UNSETTLED : ""
            : search.wasCutShort()
                ? "The search was still finding modes when it had used its part of the budget, so the draws may lack some. Go on with a larger --max-evaluations."
                : TOO_MANY;
    notes.accept(
        "The search took "
            + (before - probe.remaining())
            + " evaluations, and found "
            + (modes.size() == 1 ? "no other mode." : modes.size() + " modes.")
            + " "
            + search.record().describe());
    return modes;
  }

  private List<double[]> priorDraws(double effort) {
    List<double[]> draws =
        new ArrayList<>(
            plan.settings
                .find(Options.PRIOR_DRAWS)
                .map(grid -> List.of(grid.rows()))
                .orElse(List.of()));
    RandomStream random = new RandomStream(plan.seed, PRIOR_STREAM);
    random.seekOthers(0);
    while (draws.size() < effort * PRIOR_DRAWS) {
      double[] point =
          plan.described.fromPrior(
              DoubleStream.generate(() -> random.nextDouble(1e-12, 1))
                  .limit(plan.space.size())
                  .toArray());
      if (point.length == 0) {
        break;
      }
      if (point.length != plan.space.size()) {
        throw new InvalidInputException(
            "The target has dimension "
                + plan.space.size()
                + ", but its draw from the prior has "
                + point.length
                + " values.");
      }
      draws.add(point.clone());
    }
    return draws;
  }

  /**
   * Puts each cut that is near a mode into the widest gap between them. If any moved, returns the
   * first mode anew.
   */
  private Optional<EvaluatedPoint> moveCuts(List<GaussianApproximation> modes) {
    Space space = plan.space;
    List<double[]> points = modes.stream().map(mode -> space.pointOf(mode.center().x())).toList();
    double[] point = new double[space.size()];
    double own = modes.get(0).center().f() - space.toPoint(modes.get(0).center().x(), point);
    boolean moved = false;
    for (int i : IntStream.range(0, space.size()).filter(space::isPeriodic).toArray()) {
      double[] places = points.stream().mapToDouble(p -> space.unwrap(i, p[i])).sorted().toArray();
      int last = places.length - 1;
      double clear = Math.min(places[0] - space.end(i, false), space.end(i, true) - places[last]);
      IntToDoubleFunction gap =
          k -> k == last ? places[0] + space.period(i) - places[k] : places[k + 1] - places[k];
      int widest =
          IntStream.rangeClosed(0, last)
              .boxed()
              .max(Comparator.comparingDouble(gap::applyAsDouble))
              .orElseThrow();
      if (clear < Math.min(NEAR_CUT * space.period(i), gap.applyAsDouble(widest) / 4)) {
        space.cutAt(i, places[widest] + gap.applyAsDouble(widest) / 2);
        moved = true;
      }
    }
    double[] position = space.toPosition(point);
    return moved
        ? Optional.of(new EvaluatedPoint(position, own + space.toPoint(position, point)))
        : Optional.empty();
  }
}
