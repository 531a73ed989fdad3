package org.vbam.run;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.calibration.Posterior;
import org.vbam.calibration.PosteriorPredictive;
import org.vbam.check.Assessment;
import org.vbam.check.EmulatorCheck;
import org.vbam.emulator.Emulator;
import org.vbam.emulator.OutputRegression;
import org.vbam.emulator.Validation.Score;
import org.vbam.evaluation.Key;
import org.vbam.fit.EmulatorFit;
import org.vbam.fit.EmulatorFit.Tested;
import org.vbam.fit.Fit;
import org.vbam.fit.OutputFit;
import org.vbam.map.Approximation;
import org.vbam.map.States;
import org.vbam.output.Costs;
import org.vbam.plan.Plan;
import org.vbam.plan.Schedule;
import org.vbam.state.Snapshot;

/**
 * Decides when to learn an emulator, for how many rounds, and whether it pays. An attempt is made
 * in place of each warm-up, or after one that the user has fixed.
 */
final class Emulation {
  /**
   * All learning may cost as much as this many proposals for each effective draw that is wanted.
   */
  private static final double LEARNING_PROPOSALS = 6;

  /** Whether the best emulator passes its test, but is of a kind that no batch can vouch for. */
  boolean curved;

  private final Session session;
  private final Plan plan;
  private final Engine engine;
  private final EmulatorFit fit;

  /** What the next round begins from, while an attempt is under way. */
  private @Nullable Approximation next;

  /** The best emulator of the latest attempt. */
  private @Nullable Tested best;

  /** The rounds of the run, of the attempt, and those in a row that gained little. */
  private long rounds;

  private int attemptRounds;
  private int stalled;

  /** The attempt's evaluations. */
  private long spent;

  /** The nominal operation count of all attempts' auxiliary chains. */
  private double operationCount;

  /** Whether an attempt has failed, after which exact draws go without. */
  private boolean givenUp;

  Emulation(Session session) {
    this.session = session;
    plan = session.plan;
    engine = session.engine;
    fit =
        new EmulatorFit(
            plan.space,
            session.team,
            engine.context.backend(),
            engine.host,
            plan.seed,
            plan.maps,
            plan.posterior.map(
                own ->
                    new OutputFit(
                        own,
                        session.coarse.onFirstRank(),
                        engine.context.backend(),
                        engine.host,
                        plan.seed,
                        plan.maps,
                        !plan.approximate)));
  }

  boolean isLearning() {
    return next != null;
  }

  Optional<Tested> best() {
    return Optional.ofNullable(best);
  }

  /** Begins an attempt, unless the user has fixed a warm-up that is still to come. */
  void begin() {
    if (plan.approximate || session.warmup.isOpen()) {
      attempt();
    }
  }

  private void attempt() {
    if (!plan.emulates || next != null || (givenUp && !plan.approximate) || !hasOperationsLeft()) {
      return;
    }
    // Before any step, an emulator for approximate draws knows more than the chains do.
    next =
        best()
            .filter(unused -> engine.step == 0)
            .map(last -> last.emulator().approximation())
            .or(engine.adaptation::approximation)
            .orElseThrow();
    stalled = 0;
    if (best == null || plan.changedMode) {
      best = null;
      attemptRounds = 0;
      // An emulator of predictions goes on from all its runs, and so needs few more.
      spent = plan.posterior.isPresent() && !plan.changedMode ? spent : 0;
      curved = false;
    }
  }

  /** Is told that the warm-up has ended. One that the user has fixed has had no attempt. */
  void afterWarmup() {
    if (!session.warmup.isOpen() && engine.adaptation.emulator().isEmpty()) {
      attempt();
    }
  }

  /**
   * Takes the emulator from chains that do far worse with it than its test promised, and says so.
   */
  boolean stepsAside(Assessment assessment, double acceptanceRate) {
    boolean fails =
        engine.adaptation.emulator().isPresent()
            && acceptanceRate < Schedule.LEAST_ACCEPTANCE / leniency()
            && !(assessment.convergence().needed() < Schedule.FAR_FROM_THE_END);
    if (fails) {
      givenUp = true;
      engine.thaw();
      session.refitter.maps.reset();
    }
    return fails;
  }

  /** Takes the states of chains, each stay at a point once. */
  void learnFrom(States states) {
    double[] values = states.logDensity();
    for (int n = 0; n < values.length && plan.emulates && plan.posterior.isEmpty(); n++) {
      if (n == 0 || values[n] != values[n - 1]) {
        session.probe.training.add(states.position(n), values[n], new double[0]);
      }
    }
  }

  /**
   * Takes the draws at which an emulator of predictions is furthest too low, where chains stick.
   */
  void learnFrom(PosteriorPredictive draws, Posterior posterior, Optional<Emulator> proposal) {
    Map<Key, double[]> distinct = new LinkedHashMap<>();
    for (int n = 0; n < draws.points().length; n++) {
      distinct.put(new Key(plan.space.toPosition(draws.points()[n])), draws.predictions()[n]);
    }
    double[][] positions = distinct.keySet().stream().map(Key::point).toArray(double[][]::new);
    double[][] predictions = distinct.values().toArray(double[][]::new);
    double[] values = new double[positions.length];
    Arrays.setAll(
        values, n -> posterior.logDensity(positions[n], posterior.linked(predictions[n], 0)));
    double[] emulated =
        proposal
            .map(own -> own.logDensities(positions, engine.host))
            .orElse(new double[values.length]);
    IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(n -> emulated[n] - values[n]))
        .limit(OutputRegression.mostPoints(posterior.inputs) / 4)
        .forEach(n -> session.probe.training.add(positions[n], values[n], predictions[n]));
  }

  /** Makes a round. After the last, an emulator that pays goes to the chains. */
  void round() {
    LoggedProbe probe = session.probe;
    session.clock.charge(Costs.Item.EMULATOR);
    long left = plan.budget() - probe.spentBefore() - session.clock.total.spare;
    // What approximate draws have left should pay for a batch to learn from, and one to test.
    long wanted =
        plan.approximate && plan.posterior.isPresent()
            ? Math.min(nextBatch(), Math.max(left / 2, Schedule.emulatorBatch(0, 1)))
            : nextBatch();
    long batch = left < wanted + Schedule.LEAST_BATCH ? left : wanted;
    boolean goesOn = batch >= Schedule.LEAST_BATCH && learn((int) batch);
    probe.forget();
    session.clock.charge(Costs.Item.WARMUP);
    next = goesOn ? next : null;
    if (!goesOn && !plan.approximate) {
      best().filter(unused -> isGood() && !curved).ifPresent(this::adopt);
      givenUp = engine.adaptation.emulator().isEmpty() && batch == wanted;
      best = null;
    }
  }

  private void adopt(Tested found) {
    if (engine.adopt(new Fit.Candidate(found.emulator().approximation(), 0, true))) {
      engine.adaptation.emulate(found.emulator());
      session.refitter.maps.misfit = found.score().misfit();
      session.refitter.setPilot(fit.draws(found.emulator()));
      session.warmup.settle(found.score().correlationTime());
    }
  }

  /** Says whether the best emulator is good enough where it has been tested. */
  private boolean isGood() {
    return excess(best().map(Tested::score).orElse(Score.UNTESTED))
        <= (plan.approximate
            ? EmulatorCheck.TOLERANCE
            : leniency() * (Schedule.GOOD_CORRELATION_TIME - 1));
  }

  private double leniency() {
    return plan.posterior.isPresent() ? Schedule.outputLeniency(plan.dimension) : 1;
  }

  private long nextBatch() {
    return plan.posterior
        .map(
            own ->
                Math.min(
                    Schedule.emulatorBatch(
                        spent, Math.min(own.inputs, Schedule.OUTPUT_BATCH_INPUTS)),
                    OutputRegression.mostPoints(own.inputs) / 4))
        .orElse(Schedule.emulatorBatch(spent, plan.dimension));
  }

  /** Fits and tests an emulator, and says whether learning goes on. */
  private boolean learn(int batch) {
    LoggedProbe probe = session.probe;
    probe.allow(batch);
    boolean unproven = attemptRounds == 0 && !plan.approximate;
    Tested tested =
        fit.round(Objects.requireNonNull(next), probe.training, rounds, unproven, batch, probe)
            .orElse(null);
    if (tested == null) {
      return false;
    }
    next = tested.emulator().approximation();
    rounds++;
    attemptRounds++;
    spent += batch;
    operationCount += tested.operationCount();
    double before = excess(best().map(Tested::score).orElse(Score.UNTESTED));
    double now = excess(tested.score());
    stalled = now < Schedule.LEAST_PROGRESS * before ? 0 : stalled + 1;
    // A batch's score is noisy, and a proposal with more runs behind it is seldom really worse.
    if (now < before * (isShortOfRuns() ? 2 : 1)) {
      best = tested;
      curved = isGood() && fit.isCurved(tested.emulator());
    }
    return !curved && isWorthMore() && hasOperationsLeft();
  }

  /** Approximate draws have no alternative, so only their evaluation budget limits the rounds. */
  private boolean hasOperationsLeft() {
    return plan.approximate
        || operationCount
            < LEARNING_PROPOSALS
                * Math.max(plan.targetEss(), 1000)
                * OutputFit.getProposalBudget(plan.dimension);
  }

  /** Says whether an emulator of predictions, for exact draws, has room for more runs. */
  private boolean isShortOfRuns() {
    // A coarse model gives most of its points.
    long runs = spent * (plan.coarse.isPresent() ? 2 : 1);
    return !plan.approximate
        && plan.posterior.filter(own -> runs < OutputRegression.mostPoints(own.inputs)).isPresent();
  }

  private boolean isWorthMore() {
    boolean hopeful = stalled < Schedule.MOST_STALLED || isShortOfRuns();
    if (plan.approximate) {
      return !isGood() && (hopeful || spent < Schedule.WARMUP_EVALUATIONS);
    }
    double excess = excess(best().map(Tested::score).orElse(Score.UNTESTED));
    // An emulator of predictions begins as no more than their Jacobian.
    boolean onCourse =
        (plan.posterior.isPresent() && attemptRounds < Schedule.MOST_STALLED)
            || 1 + excess
                < leniency() * Schedule.HOPELESS_CORRELATION_TIME / Math.pow(attemptRounds, 2);
    // Another batch might halve the excess.
    double saving = excess / 2 * plan.targetEss();
    return hopeful && (isGood() || onCourse) && saving > (double) nextBatch();
  }

  /** Returns what would be 0 for a perfect emulator, in the terms that matter to this run. */
  private double excess(Score score) {
    return plan.approximate
        ? score.error()
        : Math.max(score.correlationTime() - 1, Schedule.ERROR_WEIGHT * score.error());
  }

  void keep(Snapshot snapshot) {
    if (snapshot.isRestoring() && !snapshot.has("rounds")) {
      return;
    }
    rounds = snapshot.keep("rounds", rounds);
    attemptRounds = snapshot.keep("attempt-rounds", attemptRounds);
    stalled = snapshot.keep("stalled", stalled);
    spent = snapshot.keep("spent", spent);
    operationCount = snapshot.keepIfAny("operation-count", new double[] {operationCount})[0];
    givenUp = snapshot.keep("given-up", givenUp);
    curved = snapshot.keep("curved", curved);
    double[] none = new double[0];
    double[] from = snapshot.keep("next", next == null ? none : next.table());
    double[] table = snapshot.keep("best", best == null ? none : best.emulator().table());
    double[] score = snapshot.keep("score", best == null ? none : best.score().table());
    if (snapshot.isRestoring()) {
      next = from.length == 0 ? null : Approximation.read(from, plan.dimension);
      best =
          table.length == 0
              ? null
              : new Tested(
                  Emulator.read(table, plan.dimension, plan.posterior), Score.read(score), 0);
    }
  }
}
