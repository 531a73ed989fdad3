package org.vbam.run;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.vbam.core.Listener;
import org.vbam.core.Progress;
import org.vbam.core.Progress.Phase;
import org.vbam.draws.Findings;
import org.vbam.evaluation.Dispatcher;
import org.vbam.evaluation.Model;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.output.Costs;
import org.vbam.plan.Caller;
import org.vbam.plan.Plan;

/** Tells the listener how far a run has come, and warns once of each trouble under way. */
final class ProgressReporter {
  private static final double SECONDS_APART = 0.1;

  /** The first calls of any target may be slow. */
  private static final double SECONDS_TO_JUDGE = 2;

  /** A run that is likely to take less needs no forecast, and no advice on speed. */
  private static final double LONG_SECONDS = 10;

  /** The refused updates of Σ, as last checked. */
  long refusals;

  private final Session session;
  private final Plan plan;
  private final Engine engine;
  private final SliceClock clock;
  private final Resources resources;
  private final Listener listener;
  private final long proposalEvery;
  private final Optional<Dispatcher> dispatcher;
  private double busySince;
  private double busyBefore;
  private Phase phase = Phase.START;
  private double phaseStart;
  private long phaseFirstStep;

  private boolean coresMayIdle;
  private boolean estimated;
  private boolean advised;

  private double lastProgress = Double.NEGATIVE_INFINITY;

  ProgressReporter(Session session) {
    this.session = session;
    dispatcher = session.evaluators.dispatcher;
    plan = session.plan;
    engine = session.engine;
    clock = session.clock;
    resources = session.resources;
    listener = resources.listener;
    coresMayIdle =
        plan.threads > 1 && !plan.target.isThreadSafe() && !Model.hasBatchForm(plan.target);
    proposalEvery = (long) resources.team.agree((double) listener.proposalEvery());
  }

  /** Says what is about to run, and if it leaves a device idle. */
  void introduce(boolean resumed) {
    LinearAlgebraBackend backend = engine.context.backend();
    listener.note(
        String.format(
            Locale.ROOT,
            "%s %s: d = %d, method %s, %d chain%s, seed %d, backend %s (%s).",
            resumed ? "Resuming" : "Sampling",
            plan.modelName(),
            plan.dimension,
            plan.method,
            plan.chains,
            plan.chains == 1 ? "" : "s",
            plan.seed,
            backend.name(),
            backend.description()));
    int filling = BackendChoice.chainsThatFill(backend, plan.dimension);
    if (session.evaluators.resident() != null && !resumed && 8 * engine.chains.size() < filling) {
      listener.note(
          "So few chains leave most of the GPU idle. --chains auto would give it " + filling + ".");
    }
  }

  /** Returns the next step at which the listener wants the proposal. */
  long nextProposal() {
    return proposalEvery <= 0 ? Long.MAX_VALUE : (engine.step / proposalEvery + 1) * proposalEvery;
  }

  void afterSlice() {
    long evaluations = clock.total.all();
    long step = engine.step;
    if (proposalEvery > 0 && step > 0 && step % proposalEvery == 0) {
      listener.proposal(step, engine.proposalCovariance());
    }
    if (clock.total.nans > 0) {
      warnOnce(
          Findings.NAN_WARNING,
          plan.space.describeRoughly(clock.total.firstNan)
              + ". Such points are rejected; run.json has their count and this one in full.");
    }
    double now = clock.now();
    noteIdleCores(now);
    noteCosts(now);
    if (phase != session.phase) {
      phase = session.phase;
      phaseStart = now;
      phaseFirstStep = step;
    } else if (now - lastProgress < SECONDS_APART) {
      return;
    }
    lastProgress = now;
    Optional<Dispatcher> slow = dispatcher.filter(Dispatcher::isOn);
    slow.filter(some -> some.slots > 1).ifPresent(some -> tellBusy(some, now));
    double end =
        phase == Phase.SAMPLING
            ? (double) session.sampling.end()
            : phase == Phase.WARMUP && slow.isPresent()
                ? session.warmup.likelyEnd()
                : plan.fixedEnd();
    double pace =
        step > phaseFirstStep ? (now - phaseStart) / (double) (step - phaseFirstStep) : Double.NaN;
    listener.progress(
        new Progress(phase, step, evaluations, (double) step / end, pace * (end - (double) step)));
  }

  /** Averages over some seconds, since an evaluation counts only when it ends. */
  private void tellBusy(Dispatcher workers, double now) {
    double busy = workers.busySeconds - busyBefore;
    if (now - busySince > 1) {
      plan.frontend.busy(workers.slots, Math.min(1, busy / workers.slots / (now - busySince)));
      double forgotten = now - busySince > 20 ? 0.5 : 0;
      busyBefore += forgotten * busy;
      busySince += forgotten * (now - busySince);
    }
  }

  /**
   * Says once what a slow model will cost, or that it is the run's own work that takes the time.
   */
  private void noteCosts(double now) {
    double each = session.evaluators.model.watchdog.meanSeconds();
    int atOnce = dispatcher.map(workers -> workers.slots).orElse(1) * resources.team.size();
    if (!estimated
        && session.evaluators.model.isSlow()
        && plan.isOpen()
        && plan.method.approximates()) {
      estimated = true;
      Forecast.of(plan, each, atOnce, LONG_SECONDS)
          .filter(unused -> session.phase == Phase.START)
          .ifPresent(listener::note);
    }
    double fitting =
        clock.costs.seconds(Costs.Item.FITS) + clock.costs.seconds(Costs.Item.EMULATOR);
    double evaluating = (each > 0 ? each : 0) * (double) clock.total.all() / atOnce;
    if (!advised
        && now > LONG_SECONDS
        && fitting > Math.max(now / 3, 3 * evaluating)
        && !plan.approximate) {
      advised = true;
      Caller caller = plan.frontend.caller();
      listener.note(
          "The model is so quick that learning its shape takes most of the time. "
              + caller.join(
                  List.of(caller.setting("emulator", false), caller.setting("map", false)))
              + " may end sooner, with more evaluations.");
    }
  }

  /** Says once that a slow target has only one of the machine's cores. */
  private void noteIdleCores(double now) {
    if (coresMayIdle && now > SECONDS_TO_JUDGE && session.evaluators.model.isSlow()) {
      coresMayIdle = false;
      int cores = Runtime.getRuntime().availableProcessors();
      listener.note(
          "The target is slow, and uses only one of "
              + cores
              + " cores. "
              + plan.frontend.caller().waysToUseCores());
    }
  }

  /** Every rank must call this. It waits for a device, so it is not called for each block. */
  void checkRefusals() {
    refusals = engine.adaptation.refusals();
    if (refusals > 0) {
      warnOnce(
          "An update of the proposal covariance was refused",
          ", as it broke --mu1 or --mu2 or was degenerate. The last good one is kept each time; run.json has the count.");
    }
  }

  private void warnOnce(String beginning, String rest) {
    if (resources.warnings.stream().noneMatch(warning -> warning.startsWith(beginning))) {
      resources.warn(beginning + rest);
    }
  }
}
