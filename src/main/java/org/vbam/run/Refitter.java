package org.vbam.run;

import java.util.Optional;
import java.util.function.Function;
import org.vbam.check.Assessment;
import org.vbam.check.Sample;
import org.vbam.check.TailCheck;
import org.vbam.core.Progress.Phase;
import org.vbam.fit.Fit;
import org.vbam.fit.MapFit;
import org.vbam.fit.ModeFit;
import org.vbam.fit.Modes;
import org.vbam.fit.RegionFit;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.output.Costs;
import org.vbam.plan.Plan;
import org.vbam.plan.Schedule;
import org.vbam.state.Snapshot;

/** Gives the fits their states and their budget, and hands what they find to the chains. */
final class Refitter {
  final Modes modes = new Modes();
  final MapFit maps;

  private final Session session;
  private final Plan plan;
  private final Engine engine;
  private final ModeFit modeFit;
  private final RegionFit regionFit;

  /** The rows of the window before this one, or of the draws that were given up. */
  private double[] earlier = new double[0];

  private double[] pilotKurtosis = new double[0];
  private int returnsLeft = Schedule.MOST_RETURNS;

  /** The step at which the checks were last acted on, which a resumed run need not do again. */
  private long actedAt = -1;

  Refitter(Session session) {
    this.session = session;
    plan = session.plan;
    engine = session.engine;
    maps = new MapFit(plan.space, session.team, engine.host, plan.seed, plan.maps);
    modeFit = new ModeFit(session.team, engine.host, modes, plan.seed);
    regionFit = new RegionFit(plan.space, session.team, engine.host, plan.seed);
  }

  /** Says whether there is anything to fit to a window. */
  boolean isOn() {
    return plan.maps || engine.adaptation.mixture().size() > 1;
  }

  /** What a window has led to. */
  enum Change {
    NONE,
    MAP,
    /** Chains will mix quite differently. */
    FAR_BETTER_MAP,
    MODE
  }

  /**
   * Refits to a window's rows, which stand for so many steps of each chain, and to the window's
   * before.
   *
   * @param beforeChange is run once nothing can stop the work any more
   */
  Change afterWindow(double[] rows, long steps, boolean seekModes, Runnable beforeChange) {
    States own = States.ofRows(rows, plan.dimension);
    States both = States.ofRows(States.join(earlier, rows), plan.dimension);
    Change change = refit(own, both, steps, Optional.empty(), seekModes, isOn(), beforeChange);
    // Draws that were given up have seen more of the tails than a short window has.
    boolean pinned = returnsLeft < Schedule.MOST_RETURNS && earlier.length > rows.length;
    if (change != Change.MODE && isOn() && !pinned) {
      earlier = rows;
    }
    return change;
  }

  /** Forgets the states so far, as the chains had not yet arrived. */
  void forget() {
    earlier = new double[0];
  }

  /**
   * Does what the checks ask, and says whether the draws are to be given up for what came of it.
   */
  boolean afterDraws(Assessment asked, long steps) {
    if (actedAt == engine.step || asked.sample().approximation.isEmpty()) {
      return false;
    }
    States draws = asked.sample().states;
    // New draws would cost about as much as these.
    boolean mayReturn =
        plan.maps
            && returnsLeft > 0
            && plan.budget() - session.probe.spentBefore() > steps * plan.chains;
    Change change = refit(draws, draws, steps, Optional.of(asked), true, mayReturn, () -> {});
    actedAt = engine.step;
    if (change != Change.NONE && change != Change.MODE) {
      returnsLeft--;
      earlier = draws.toRows();
    }
    return change != Change.NONE;
  }

  private Change refit(
      States latest,
      States all,
      long steps,
      Optional<Assessment> asked,
      boolean seekModes,
      boolean fitMaps,
      Runnable beforeChange) {
    LoggedProbe probe = session.probe;
    Costs.Item outside = session.clock.charge(Costs.Item.FITS);
    long spent = probe.spentBefore();
    Function<States, Fit.Input> input =
        states ->
            new Fit.Input(
                engine.adaptation.approximation().orElseThrow(),
                engine.adaptation.emulator(),
                states,
                (double) steps * plan.chains,
                (double) engine.step * plan.chains / 2,
                engine.step,
                asked);
    probe.allow((plan.budget() - spent) / 2);
    Optional<Fit.Candidate> mode =
        seekModes && plan.searches ? modeFit.propose(input.apply(latest), probe) : Optional.empty();
    probe.allow(Math.min(asked.isPresent() ? spent / 2 : Long.MAX_VALUE, plan.budget() - spent));
    Optional<Fit.Candidate> nearby =
        mode.isPresent() || !fitMaps ? mode : maps.propose(input.apply(all), probe);
    // Draws that lack a region are wrong, so they are given up even if the budget cannot replace
    // them.
    probe.allow(Math.min(Math.min(spent, (plan.budget() - spent) / 4), probe.mostLogged()));
    Optional<Fit.Candidate> regions =
        nearby.isEmpty() && plan.maps && plan.searches
            ? regionFit.propose(input.apply(all), probe)
            : Optional.empty();
    Optional<Fit.Candidate> best = nearby.or(() -> regions);
    probe.forget();
    beforeChange.run();
    boolean adopted = best.filter(engine::adopt).isPresent();
    modeFit.conclude(adopted && mode.isPresent());
    maps.conclude(adopted && regions.isEmpty());
    regionFit.conclude(adopted && regions.isPresent());
    if (adopted && regions.isPresent()) {
      maps.fixComponents();
    }
    session.clock.charge(outside);
    if (adopted && mode.isPresent()) {
      forget();
      maps.reset();
      return Change.MODE;
    }
    return !adopted
        ? Change.NONE
        : best.orElseThrow().afresh() ? Change.FAR_BETTER_MAP : Change.MAP;
  }

  /** Takes states from before the kept draws as the pilot of their length. */
  void setPilot() {
    if (engine.adaptation.emulator().isEmpty()) {
      setPilot(States.ofRows(earlier, plan.dimension));
    }
  }

  void setPilot(States pilot) {
    pilotKurtosis =
        pilot.count() == 0
            ? new double[0]
            : TailCheck.Marginal.of(pilot, plan.space).stream()
                .mapToDouble(TailCheck.Marginal::kurtosis)
                .toArray();
  }

  void describe(Sample sample) {
    // Components fit where the chains have been, and say as little of the rest as a bad map does.
    sample.misfit = Math.max(maps.misfit, engine.adaptation.mixture().isSplit() ? Refit.BADLY : 0);
    sample.logMasses = modes.logMasses;
    sample.searchDoubt = modes.doubt;
    sample.searchIsUnsettled = modes.unsettled;
    sample.pilotKurtosis = pilotKurtosis;
  }

  void keep(Snapshot snapshot) {
    maps.keep(snapshot);
    modeFit.keep(snapshot);
    regionFit.keep(snapshot);
    returnsLeft = snapshot.keep("returns-left", returnsLeft);
    actedAt = snapshot.keep("acted-at", actedAt);
    pilotKurtosis = snapshot.keep("pilot-kurtosis", pilotKurtosis);
    earlier = snapshot.keep("states", session.phase == Phase.WARMUP ? earlier : new double[0]);
  }
}
