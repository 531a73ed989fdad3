package org.vbam.run;

import java.util.Arrays;
import org.vbam.adapt.Adaptation;
import org.vbam.chain.Chain;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.options.Options;
import org.vbam.parallel.Team;
import org.vbam.plan.Plan;
import org.vbam.plan.Schedule;
import org.vbam.state.Snapshot;

/**
 * The warm-up, in windows that grow. Adaptation has settled when one window's states, taken alone,
 * already hold some hundreds of effective draws of every parameter.
 */
public final class Warmup implements Round {
  static final String CUT =
      "The warm-up used its half of the budget before adaptation had settled.";

  /** A smaller ESS is not known well enough to thin by. */
  private static final double FEW = 50;

  private final Session session;
  private final Plan plan;
  private final Team team;
  private final Engine engine;
  private final Refitter refitter;
  private final int observed;
  private final int width;

  /** For each of this rank's observed chains, its part of the {@link Window}. */
  private final double[][] rows;

  private long windows;
  private int extraWindows;
  private long start;
  private long end;
  private long stride = 1;
  private boolean last;
  private boolean settled;

  /** Whether the window only tunes the moves to a map that has just changed. */
  private boolean tuning;

  /** The calls before this warm-up began, of which it may use half of the rest. */
  private long spentBefore;

  /** The steps of one chain for each effective draw, as the last window measured them. */
  private double correlationTime;

  public Warmup(Session session) {
    this.session = session;
    plan = session.plan;
    team = session.team;
    engine = session.engine;
    refitter = session.refitter;
    observed = plan.schedule.observed();
    width = plan.dimension + 1;
    int own = (int) engine.chains.stream().filter(chain -> chain.number < observed).count();
    rows = new double[own][Schedule.WINDOW_STATES / observed * width];
    correlationTime = 3.0 * plan.dimension;
  }

  /** Says whether it goes on until it has settled. --warmup fixes only the first. */
  boolean isOpen() {
    return plan.settings.find(Options.WARMUP).map(steps -> start > steps).orElse(true);
  }

  boolean hasWindow() {
    return end > 0 ? end > start : begin(plan.schedule.firstWindow());
  }

  boolean isOutOfTime() {
    return isOpen() && plan.isOpen() && session.clock.signals().timeIsShort();
  }

  boolean wasCut() {
    return isOpen() && !settled;
  }

  double correlationTime() {
    return session.provisional ? Math.min(correlationTime, engine.step / 400.0) : correlationTime;
  }

  /** Goes back from sampling, with a window as long as a part of that took. */
  void reopen(long sampled) {
    windows = Schedule.LEAST_WINDOWS;
    start = engine.step;
    end = engine.step;
    settled = false;
    tuning = false;
    spentBefore = session.clock.total.calls;
    begin(Math.max(plan.schedule.firstWindow(), sampled / 6));
  }

  /** Ends the warm-up, as an emulator with this correlation time has taken over. */
  void settle(double emulated) {
    correlationTime = Schedule.EMULATED_ALLOWANCE * emulated;
    settled = true;
    tuning = true;
    start = engine.step;
    end = engine.step;
    if (isOpen()) {
      begin(Schedule.BURN_IN);
    }
  }

  /** Is told that the budget has grown, so that it need not end with this window. */
  void allowMore() {
    last = last && !isOpen();
  }

  /** Begins a window, and says whether there is one. */
  private boolean begin(long length) {
    long room =
        Math.max(0, (plan.budget() + spentBefore) / 2 - session.clock.total.calls) / plan.chains;
    long limit = isOpen() ? end + room : plan.settings.get(Options.WARMUP, 0L);
    // A fixed warm-up keeps its last steps for tuning.
    limit -=
        isOpen() || tuning || !plan.maps ? 0 : Math.min(plan.schedule.firstWindow(), limit / 8);
    start = end;
    last = start + 2 * length > limit;
    end = last ? Math.max(start, limit) : start + length;
    int each = Schedule.WINDOW_STATES / observed;
    stride = Math.max(1, (end - start + each - 1) / each);
    return end > start;
  }

  /** Ends the window, and says whether the warm-up goes on. */
  boolean endWindow() {
    boolean goesOn = planNext();
    start = goesOn ? start : end;
    return goesOn;
  }

  private boolean planNext() {
    if (tuning) {
      engine.adaptation.endWindow(false);
      return false;
    }
    long length = end - start;
    boolean measure =
        isOpen() ? windows + 1 >= Schedule.LEAST_WINDOWS || last : last && plan.isOpen();
    Refitter.Change change = Refitter.Change.NONE;
    if (measure || engine.adaptation.forgets() || refitter.isOn()) {
      Window window = new Window(gather(), observed, plan.dimension);
      change = learn(window, measure && !last);
      session.emulation.learnFrom(States.ofRows(window.rows(), plan.dimension));
      if (measure && change != Refitter.Change.MODE) {
        double wanted =
            refitter.maps.misfit < Refit.WELL
                ? plan.schedule.settledEssIfGood()
                : plan.schedule.settledEss();
        double ess = team.agree(team.rank() == 0 ? window.smallestEss(last ? 0 : wanted, FEW) : 0);
        settled = ess >= wanted && change != Refitter.Change.FAR_BETTER_MAP;
        correlationTime = (double) length * observed / Math.max(ess, FEW);
      }
    } else {
      engine.adaptation.endWindow(false);
    }
    windows++;
    // Each further window takes the chains a little further into tails where the map does not hold.
    boolean extra =
        isOpen()
            && settled
            && refitter.maps.failsInTails()
            && extraWindows < Schedule.MOST_EXTRA_WINDOWS;
    extraWindows += extra ? 1 : 0;
    // A far better approximation mixes faster, and needs no more time to show it.
    boolean grows = !extra && (change == Refitter.Change.NONE || change == Refitter.Change.MAP);
    if (!last && (extra || change == Refitter.Change.MODE || !(isOpen() && settled))) {
      settled = false;
      return begin(grows ? (long) (Schedule.WINDOW_GROWTH * (double) length) : length);
    }
    tuning = !isOpen() || (change != Refitter.Change.NONE && !last);
    return tuning && begin(plan.schedule.firstWindow());
  }

  private Refitter.Change learn(Window window, boolean seekModes) {
    Adaptation adaptation = engine.adaptation;
    // Coming in from their dispersed starts says nothing against the approximation.
    double dispersed =
        windows == 0 ? Schedule.DISPERSION * Schedule.DISPERSION * plan.dimension : 0;
    if (team.agree(window.isClimbing(dispersed))) {
      adaptation.endWindow(adaptation.forgets());
      refitter.forget();
      return Refitter.Change.NONE;
    }
    boolean stale =
        team.agree(
            adaptation.forgets()
                && adaptation.mixture().isIdentity()
                && window.isNarrowerThan(adaptation.covariance()));
    return refitter.afterWindow(
        windows == 0 ? window.arrived() : window.rows(),
        end - start,
        seekModes,
        () -> adaptation.endWindow(stale));
  }

  @Override
  public long end() {
    return end;
  }

  @Override
  public long room() {
    return isOutOfTime() ? 0 : Long.MAX_VALUE;
  }

  /** Takes it that one more window follows, and then the draws at the present correlation time. */
  double likelyEnd() {
    return (isOpen()
            ? (double) end + Schedule.WINDOW_GROWTH * (double) (end - start)
            : (double) plan.settings.get(Options.WARMUP, 0L))
        + plan.settings
            .find(Options.STEPS)
            .map(Long::doubleValue)
            .orElse(correlationTime * plan.targetEss() / plan.chains);
  }

  @Override
  public Selection selection() {
    boolean judged = refitter.isOn() || engine.adaptation.forgets() || isOpen() || last;
    return judged ? new Selection(start, stride, observed) : Selection.NOTHING;
  }

  @Override
  public void see(long step, Chain chain) {
    double[] own = rows[chain.number - engine.chains.get(0).number];
    int at = (int) ((step - start) / stride) * width;
    own[at] = chain.logDensity;
    System.arraycopy(chain.position, 0, own, at + 1, plan.dimension);
  }

  private int values(long step) {
    return (int) ((step - start + stride - 1) / stride) * width;
  }

  private double[] gather() {
    return team.concatenate(
        Arrays.stream(rows).flatMapToDouble(own -> Arrays.stream(own, 0, values(end))).toArray());
  }

  void keep(Snapshot snapshot) {
    windows = snapshot.keep("windows", windows);
    extraWindows = snapshot.keep("extra-windows", extraWindows);
    start = snapshot.keep("start", start);
    end = snapshot.keep("end", end);
    stride = snapshot.keep("stride", stride);
    last = snapshot.keep("last", last);
    settled = snapshot.keep("settled", settled);
    tuning = snapshot.keep("tuning", tuning);
    spentBefore = snapshot.keep("spent-before", spentBefore);
    correlationTime = snapshot.keep("correlation-time", correlationTime);
  }

  void keepChains(Snapshot snapshot) {
    for (int c = 0; c < rows.length; c++) {
      snapshot.keepStretch(
          "chain/" + engine.chains.get(c).number + "/window", rows[c], 0, values(engine.step));
    }
  }
}
