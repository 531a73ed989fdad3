package org.vbam.run;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vbam.chain.Chain;
import org.vbam.check.Assessment;
import org.vbam.check.Check;
import org.vbam.check.Sample;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Progress.Phase;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.evaluation.Counts;
import org.vbam.fit.EmulatorFit.Tested;
import org.vbam.options.Options;
import org.vbam.plan.Concurrency;
import org.vbam.plan.Plan;
import org.vbam.plan.Schedule;
import org.vbam.state.Snapshot;

/** The steps that are kept: how they are thinned, when they are checked, and the limits on them. */
final class Sampling implements Round {
  private final Session session;
  private final Plan plan;
  private final Engine engine;
  private final List<Check> checks;

  /** The steps of warm-up, and the kept steps at which the checks are next made. */
  private long firstStep;

  private long nextCheck;
  private boolean thinnedByDefault;

  /** Whether the budget ended the warm-up before it had settled. */
  private boolean warmupWasCut;

  /** The steps that all chains had accepted when the warm-up ended. */
  private double acceptedInWarmup;

  /** The last assessment, until more draws or failures outdate it. */
  private @Nullable Assessment latest;

  private long failuresSeen;

  Sampling(Session session, List<Check> checks) {
    this.session = session;
    this.checks = checks;
    plan = session.plan;
    engine = session.engine;
  }

  /** Freezes the proposal, given the steps of one chain for each effective draw. */
  void begin(double correlationTime, boolean wasCut, boolean provisional) {
    engine.adaptation.endWarmup();
    latest = null;
    warmupWasCut = wasCut && !provisional;
    firstStep = engine.step;
    acceptedInWarmup = engine.totals().accepted();
    thinnedByDefault = !plan.settings.has(Options.THIN);
    // However slow the chains, the rest of the budget leaves draws enough to look at.
    double sparsest = (double) (plan.budget() - session.clock.total.calls) / (4 * plan.targetEss());
    int sparse = (int) Math.max(1, Math.min(correlationTime / Schedule.DRAWS_PER_ESS, sparsest));
    int thin =
        plan.settings.get(
            Options.THIN,
            plan.settings
                .find(Options.STEPS)
                .map(s -> Schedule.thinFor(s, plan.chains))
                .orElse(sparse));
    nextCheck =
        (long)
            Math.max(
                plan.schedule.leastDraws() * thin,
                Math.max(0.8 * correlationTime, thin)
                    * (plan.approximate ? Schedule.APPROXIMATE_DRAWS : 1)
                    * plan.targetEss()
                    / plan.chains);
    session.recorder.begin(selection());
    if (provisional) {
      session.resources.warn(
          "Time is running out, so these draws come from an unfinished warm-up. Unless they converge, a resumed run finishes it and replaces them.");
    } else if (wasCut) {
      session.resources.warn(Warmup.CUT);
    }
    if (!plan.approximate) {
      session.resources.listener.note(
          "Warm-up ended after "
              + engine.step
              + " steps of each chain. Keeping "
              + (thin == 1 ? "every step." : "one step in " + thin + "."));
    }
  }

  /** Goes on from the draws that a checkpoint counted, unless that would cut them short. */
  void resume(Snapshot checkpoint) {
    if (end() < engine.step) {
      throw new InvalidInputException(
          "The run has made "
              + steps()
              + " steps already. --steps counts them all, so it must be at least that.");
    }
    session.recorder.resume(checkpoint.child("draws"), selection());
  }

  /** Forgets what was chosen for draws that are given up. */
  void reset() {
    latest = null;
    if (thinnedByDefault) {
      plan.settings.remove(Options.THIN);
    }
  }

  /** Makes every check. Every rank must call it. */
  Assessment assess() {
    Counts counts = session.clock.total;
    if (latest == null || failuresSeen != counts.failures) {
      DrawStore draws = session.recorder.draws();
      Sample sample =
          new Sample(
              plan.space, draws, Summary.of(draws, plan.threads), plan.targetEss(), engine.host);
      sample.approximation = engine.adaptation.approximation();
      Optional<Tested> source = session.emulation.best().filter(unused -> plan.approximate);
      sample.emulator = source.map(Tested::emulator).or(engine.adaptation::emulator);
      sample.emulatorError = source.map(tested -> tested.score().error()).orElse(0.0);
      sample.emulatorIsCurved = plan.approximate && session.emulation.curved;
      sample.counts = counts;
      sample.calibration = plan.calibration;
      sample.rejectsFailures = Concurrency.rejects(plan.settings);
      session.refitter.describe(sample);
      latest = Assessment.of(checks, sample, session.team);
      failuresSeen = counts.failures;
    }
    return latest;
  }

  void planCheck(Assessment last) {
    nextCheck =
        Schedule.nextCheck(steps(), stepsToDrawLimit(), last.wanted(), last.convergence().needed());
  }

  /** Returns the steps that give as many draws as the default budget keeps, if that is a limit. */
  private long stepsToDrawLimit() {
    return (plan.settings.has(Options.MAX_EVALUATIONS) && !plan.approximate) || !thinnedByDefault
        ? Long.MAX_VALUE
        : (long)
            (Math.max(
                    Schedule.MOST_DRAWS_PER_ESS * Math.max(plan.targetEss(), 1000) / plan.chains,
                    plan.schedule.mostDraws())
                * thin());
  }

  @Override
  public long end() {
    return plan.isOpen()
        ? Math.max(engine.step, firstStep + nextCheck)
        : firstStep + plan.settings.get(Options.STEPS, 0L);
  }

  @Override
  public long room() {
    if (!plan.isOpen()) {
      return session.recorder.room();
    }
    long byDraws = Schedule.lastStep(nextCheck, stepsToDrawLimit());
    long byBudget =
        plan.approximate
            ? Integer.MAX_VALUE
            : (long) (Schedule.STEPS_PER_EVALUATION * (double) plan.budget() / plan.chains);
    Halt.Limit limit = byDraws < byBudget ? Halt.Limit.DRAWS : Halt.Limit.FREE_STEPS;
    return Math.min(
        session.recorder.room(), Halt.unless(Math.min(byDraws, byBudget) - steps(), limit));
  }

  @Override
  public Selection selection() {
    return new Selection(firstStep, thin(), plan.chains);
  }

  @Override
  public void see(long step, Chain chain) {
    session.recorder.add(chain);
  }

  @Override
  public void afterSlice() {
    latest = null;
    session.recorder.flush();
  }

  int thin() {
    return plan.settings.find(Options.THIN).orElse(1);
  }

  long steps() {
    return session.phase == Phase.SAMPLING ? engine.step - firstStep : 0;
  }

  /** Returns the acceptance rate, or NaN before the first step. Every rank must call it. */
  double acceptanceRate() {
    return steps() == 0
        ? Double.NaN
        : (engine.totals().accepted() - acceptedInWarmup) / ((double) steps() * plan.chains);
  }

  void keep(Snapshot checkpoint) {
    acceptedInWarmup = checkpoint.keep("accepted-in-warmup", acceptedInWarmup);
    Snapshot snapshot = checkpoint.child("stopping");
    firstStep = snapshot.keep("first-step", firstStep);
    nextCheck = snapshot.keep("next-check", nextCheck);
    thinnedByDefault = snapshot.keep("thinned-by-default", thinnedByDefault);
    warmupWasCut = snapshot.keep("warmup-was-cut", warmupWasCut);
    double goal = plan.isOpen() ? plan.targetEss() : 0;
    if (snapshot.keep("goal", goal) != goal) {
      // The next check was planned for another goal.
      nextCheck = (long) (plan.schedule.leastDraws() * thin());
    }
  }
}
