package org.vbam.run;

import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.vbam.chain.Kernel;
import org.vbam.check.Assessment;
import org.vbam.check.Check;
import org.vbam.check.Sample;
import org.vbam.core.Progress.Phase;
import org.vbam.emulator.Emulator;
import org.vbam.fit.Evidence;
import org.vbam.fit.Fit;
import org.vbam.options.Options;
import org.vbam.output.Costs;
import org.vbam.output.Finished;
import org.vbam.parallel.Deadline;
import org.vbam.parallel.Team;
import org.vbam.plan.Plan;
import org.vbam.plan.Request;
import org.vbam.plan.SharedSettings;

/**
 * One run, from start to verdict: start, then repeat { draw a round; check; refit if a check asks
 * }. The rounds of the warm-up learn the proposal, an emulator where that pays; the later ones are
 * kept.
 */
public final class Run {
  /**
   * What a run is made of beside its method.
   *
   * @param kernels those that follow each block of steps; each run has its own
   */
  public record Parts(List<Check> checks, List<Kernel> kernels) {
    static Parts standard() {
      return new Parts(Check.ALL, List.of());
    }
  }

  private final Session session;
  private final Plan plan;
  private final Engine engine;
  private final Warmup warmup;
  private final Sampling sampling;
  private final Refitter refitter;
  private final Emulation emulation;

  /** Whether a refit that the checks asked for is under way, which may yet reject the draws. */
  private boolean isActingOnChecks;

  private Run(Session session) {
    this.session = session;
    plan = session.plan;
    engine = session.engine;
    warmup = session.warmup;
    sampling = session.sampling;
    refitter = session.refitter;
    emulation = session.emulation;
  }

  /** Runs a request on this thread. All ranks call this together. */
  public static Finished execute(Request request, BooleanSupplier stop) {
    return execute(request, stop, Parts.standard());
  }

  public static Finished execute(Request request, BooleanSupplier stop, Parts parts) {
    Team team = new Team(request.communicator());
    SharedSettings.require(request, team);
    return RankPool.isNeeded(request, team)
        ? RankPool.run(
            request,
            team,
            stop,
            (ranks, anyStop) -> execute(request, new Team(null), ranks, anyStop, parts))
        : execute(request, team, null, stop, parts);
  }

  private static Finished execute(
      Request request, Team team, @Nullable RankPool ranks, BooleanSupplier stop, Parts parts) {
    try (Deadline deadline = Deadline.install();
        Resources resources = new Resources(request, team)) {
      try {
        return new Run(new Session(request, resources, ranks, stop, parts)).toVerdict(deadline);
      } catch (RuntimeException | Error e) {
        resources.fail(e);
        throw e;
      }
    }
  }

  private Finished toVerdict(Deadline deadline) {
    try {
      session.begin();
      Halt.Limit limit = Halt.Limit.NONE;
      Evidence evidence = Evidence.NONE;
      deadline.expireAfter(session.clock.getSecondsToDeadline());
      try {
        try {
          loop();
          evidence = estimateEvidence();
        } catch (Halt halt) {
          limit = halt.limit;
        }
        session.team.meet();
      } catch (Deadline.ExpiredException expiry) {
        // No checkpoint can hold interrupted work, so a resume continues from the last, as after a
        // kill.
        session.team.share(expiry);
        session.provisional = true;
        limit = Halt.Limit.TIME;
      }
      deadline.expireAfter(Double.POSITIVE_INFINITY);
      session.end();
      double seconds = session.clock.seconds();
      deadline.expireAfter(session.clock.getSecondsToDeadline());
      Assessment assessment = sampling.assess();
      deadline.expireAfter(Double.POSITIVE_INFINITY);
      return session.publish(
          new Verdict(
              plan,
              limit,
              limit == Halt.Limit.TIME && isActingOnChecks
                  ? assessment.markUnfinished()
                  : assessment,
              session.progress(),
              evidence),
          seconds);
    } catch (RuntimeException | Error e) {
      session.salvage(e);
      throw e;
    }
  }

  /**
   * A resumed run enters this in the phase of its checkpoint. A limit leaves it by a {@link Halt}.
   */
  private void loop() {
    if (session.phase == Phase.START) {
      engine.place(session.start.run(engine.context.factor0()));
      session.enter(Phase.WARMUP);
      emulation.begin();
    }
    if (plan.approximate) {
      approximate();
      return;
    }
    while (session.phase == Phase.WARMUP ? warmUp() : sample()) {
      session.reporter.checkRefusals();
    }
    session.provisional = false;
  }

  /**
   * Makes a round of the emulator's learning. Or draws a window and refits the approximation to it.
   * Once either has settled, it freezes the proposal.
   */
  private boolean warmUp() {
    if (emulation.isLearning()) {
      emulation.round();
      return true;
    }
    if (warmup.hasWindow()) {
      session.draw(warmup);
      if (!warmup.isOutOfTime()) {
        if (!warmup.endWindow()) {
          emulation.afterWarmup();
        }
        return true;
      }
      // The user gets draws to look at, and a resumed run still finishes its warm-up.
      session.beginProvisionalDraws();
    }
    session.enter(Phase.SAMPLING);
    sampling.begin(warmup.correlationTime(), warmup.wasCut(), session.provisional);
    return true;
  }

  /** Learns an emulator and keeps its own draws. A resumed run goes on from before those. */
  private void approximate() {
    while (emulation.isLearning()) {
      emulation.round();
    }
    Emulator emulator =
        emulation.best().orElseThrow(() -> new Halt(Halt.Limit.EVALUATIONS)).emulator();
    session.beginProvisionalDraws();
    engine.adopt(new Fit.Candidate(emulator.approximation(), 0, true));
    session.enter(Phase.SAMPLING);
    sampling.begin(1, false, false);
    while (true) {
      new ApproximateDraws(session, emulator.withoutFloor()).draw(sampling);
      Assessment assessment = sampling.assess();
      if (assessment.isEnough() || assessment.refusal().isPresent()) {
        return;
      }
      sampling.planCheck(assessment);
    }
  }

  /** Draws a round that is kept, makes every check, and says whether the run goes on. */
  private boolean sample() {
    session.draw(sampling);
    if (!plan.isOpen()) {
      return false;
    }
    isActingOnChecks = true;
    boolean goesOn = actOn(sampling.assess());
    isActingOnChecks = false;
    return goesOn;
  }

  /** Refits or plans more draws as the checks ask, and says whether the run goes on. */
  private boolean actOn(Assessment assessment) {
    // An interrupted check must not change the plan that a checkpoint stores.
    Deadline.check();
    Optional<Emulator> proposal = engine.adaptation.emulator();
    if (!session.provisional && refitter.afterDraws(assessment, sampling.steps())) {
      plan.posterior.ifPresent(own -> emulation.learnFrom(session.predictive(own), own, proposal));
      return goBack(
          assessment,
          "The draws show a shape or a mode that the warm-up missed, so it goes on with them.");
    }
    if (!session.provisional && emulation.stepsAside(assessment, sampling.acceptanceRate())) {
      return goBack(assessment, "The emulator does not pay, so the warm-up goes on without it.");
    }
    if (!assessment.isEnough()) {
      sampling.planCheck(assessment);
    }
    return !assessment.isEnough();
  }

  /** Gives up the draws, and learns from them. */
  private boolean goBack(Assessment assessment, String why) {
    session.resources.listener.note(why);
    warmup.reopen(sampling.steps());
    emulation.learnFrom(assessment.sample().states);
    emulation.begin();
    session.giveUpDraws();
    return true;
  }

  /** Its evaluations stay in the probe's log, so a resumed run does not pay for them again. */
  private Evidence estimateEvidence() {
    if (!plan.settings.find(Options.EVIDENCE).orElse(false)
        || sampling.assess().convergence().objects()) {
      return Evidence.NONE;
    }
    Sample sample = sampling.assess().sample();
    session.clock.charge(Costs.Item.EVIDENCE);
    session.probe.allow(plan.budget() - session.probe.spentBefore());
    return Evidence.of(
        sample.approximation, sample.states, session.probe, session.team, engine.host, plan.seed);
  }
}
