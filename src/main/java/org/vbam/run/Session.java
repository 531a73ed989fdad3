package org.vbam.run;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.vbam.calibration.Posterior;
import org.vbam.calibration.PosteriorPredictive;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.check.ModeShareCheck;
import org.vbam.check.Sample;
import org.vbam.core.ModeShare;
import org.vbam.core.Outcome;
import org.vbam.core.Progress.Phase;
import org.vbam.draws.Findings;
import org.vbam.evaluation.Dispatcher;
import org.vbam.evaluation.Remote;
import org.vbam.evaluation.TargetFailure;
import org.vbam.fit.Evidence;
import org.vbam.io.Csv;
import org.vbam.io.Json;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Description;
import org.vbam.options.Options;
import org.vbam.output.Costs;
import org.vbam.output.Finished;
import org.vbam.output.History;
import org.vbam.output.Recorder;
import org.vbam.output.RunFolder;
import org.vbam.output.RunRecord;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.plan.Frontend;
import org.vbam.plan.Plan;
import org.vbam.plan.PositionalOptions;
import org.vbam.plan.Request;
import org.vbam.plan.Schedule;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;
import org.vbam.tables.Tables;

/**
 * Sets up the parts of a run, new or resumed, and attends to its limits and files between slices.
 */
final class Session {
  final Resources resources;
  final Team team;
  final Plan plan;
  final SliceClock clock;
  final Evaluators evaluators;
  final Engine engine;
  final ProgressReporter reporter;
  final LoggedProbe probe;
  final CoarseModel coarse;
  final Refitter refitter;
  final Emulation emulation;
  final Start start;
  final Warmup warmup;
  final Sampling sampling;
  final Recorder recorder;
  final History history;
  Phase phase = Phase.START;

  /**
   * Whether no checkpoint follows the draws: they are approximate, or time cut the warm-up short.
   */
  boolean provisional;

  private final Checkpoints checkpoints;
  private final boolean onDisk;

  /** Checks everything before it changes any file. */
  Session(
      Request request,
      Resources resources,
      @Nullable RankPool ranks,
      BooleanSupplier stop,
      Run.Parts parts) {
    this.resources = resources;
    team = resources.team;
    Path resumeFrom = request.resumeFrom();
    Snapshot checkpoint = resumeFrom == null ? null : resources.openCheckpoint(resumeFrom);
    Path out =
        resumeFrom != null
            ? resumeFrom
            : request.settings().find(Options.OUT).map(Path::of).orElse(null);
    boolean overwrite = request.settings().find(Options.OVERWRITE).orElse(false);
    if (out != null && checkpoint == null && team.rank() == 0) {
      RunFolder.requireNoInputInside(out, request);
      if (!overwrite) {
        RunFolder.requireNoRun(out, Frontend.of(request.listener()));
      }
      // The plan may evaluate the initial point.
      resources.remotes().forEach(remote -> remote.saveFailuresIn(out));
    }
    Plan asked =
        new Plan(
            request, checkpoint, team, Tables.notesTo(resources.listener::note, resources::warn));
    asked.calibration.ifPresent(own -> PositionalOptions.requireOneOrder(request.settings(), own));
    onDisk = team.agree(out != null);
    Workers workers = resources.startWorkers(asked.threads);
    BackendChoice choice =
        BackendChoice.make(
            asked,
            request,
            resources,
            workers,
            checkpoint == null ? "" : checkpoint.keep("backend", ""));
    plan = choice.plan();
    if (out != null && team.rank() == 0) {
      RunFolder.requireAvailable(out, plan, team.size(), checkpoint != null);
    }
    LinearAlgebraBackend host = resources.hostFor(choice.backend());
    evaluators = new Evaluators(plan, plan.chainsOn(team), choice.backend(), host, ranks);
    resources.onClose(evaluators.model::close);
    engine =
        new Engine(
            plan,
            team,
            choice.backend(),
            evaluators,
            workers,
            parts.kernels(),
            c -> new RandomStream(plan.seed, c),
            resources::warn);
    clock = new SliceClock(plan, team, stop);
    history = new History(plan.chains);
    reporter = new ProgressReporter(this);
    probe = new LoggedProbe(this, workers);
    coarse = new CoarseModel(this, workers);
    refitter = new Refitter(this);
    emulation = new Emulation(this);
    start = new Start(this);
    warmup = new Warmup(this);
    sampling = new Sampling(this, parts.checks());
    checkpoints = new Checkpoints(this, request.settings());
    if (checkpoint == null) {
      start.evaluateInitialPoint();
      if (out != null) {
        resources.createFolder(out, overwrite);
      }
    }
    recorder =
        new Recorder(
            plan, team, workers, team.rank() == 0 ? out : null, onDisk, engine.isOnDevice());
    resources.onFailure(recorder::discard);
    resources.onClose(recorder::close);
    if (team.size() == 1) {
      plan.frontend.watcher().keepDrawsWith(recorder::flushNow);
    }
    if (checkpoint != null) {
      checkpoints.restore(checkpoint);
    }
    clock.recent.spare += choice.trialCalls();
    reporter.introduce(checkpoint != null);
    // From here on a failure makes one more exchange, so every rank must get here or none.
    byte[] own =
        (out == null ? "" : out.toAbsolutePath().toString()).getBytes(StandardCharsets.UTF_8);
    Path shared = Path.of(new String(team.gather(own)[0], StandardCharsets.UTF_8));
    // Other ranks write there too, if they see it.
    if (onDisk && Files.exists(shared.resolve(RunFolder.LOCK))) {
      checkpoints.openArchive(shared);
      resources.remotes().forEach(remote -> remote.saveFailuresIn(shared));
    }
    resources.onClose(this::dismissWorkers);
  }

  private void dismissWorkers() {
    resources.remotes().forEach(Remote::release);
    evaluators.dispatcher.ifPresent(Dispatcher::finish);
  }

  void begin() {
    clock.start();
    clock.endSlice(0);
    checkpoints.begin();
    enter(phase);
    checkpoint();
  }

  void enter(Phase next) {
    if (phase == Phase.WARMUP && next == Phase.SAMPLING) {
      refitter.setPilot();
    }
    phase = next;
    clock.forgetSpeed();
    clock.charge(Costs.Item.valueOf(next.name()));
  }

  /** Makes a round's steps, a slice at a time. */
  void draw(Round round) {
    engine.beginRound(round.end(), evaluators.model.policy);
    while (engine.step < round.end()) {
      long room = Math.min(affordable(engine.evaluationsOfAStep()), round.room());
      if (room == 0) {
        return;
      }
      long event = Math.min(round.end(), Math.min(history.nextStep(), reporter.nextProposal()));
      long steps =
          Math.min(
              Math.min(event - engine.step, room),
              Math.max(clock.beginSlice(), engine.shortestSlice));
      reserve(steps * engine.evaluationsOfAStep());
      engine.advance(engine.step + steps, clock.secondsPerItem(), round);
      round.afterSlice();
      engine.moveCountsTo(clock.recent);
      clock.endSlice(steps);
      if (engine.step == history.nextStep()) {
        history.add(engine.step, clock.total.calls, phase, engine.totals());
      }
      betweenSlices();
    }
  }

  /**
   * Returns the calls that the budget leaves. The default one never limits steps that were asked
   * for.
   */
  long evaluationsLeft() {
    boolean asked = !plan.isOpen() || (phase == Phase.WARMUP && plan.settings.has(Options.WARMUP));
    return asked && !plan.settings.has(Options.MAX_EVALUATIONS)
        ? Long.MAX_VALUE / 2
        : plan.budget() - clock.total.all();
  }

  /** Returns how many items of this cost the budget pays for, unless that is none. */
  long affordable(long cost) {
    return Halt.unless(evaluationsLeft() / cost, Halt.Limit.EVALUATIONS);
  }

  /**
   * Shares what a slice's own evaluations leave of the budget between guesses and repeated calls.
   */
  void reserve(long evaluations) {
    long half = (evaluationsLeft() - evaluations) / 2 / team.size();
    long waste =
        plan.approximate
            ? 0
            : (plan.budget() / Schedule.SPARE_PARTS - clock.total.spare) / team.size();
    evaluators.model.repeats.set(half);
    evaluators.dispatcher.ifPresent(dispatcher -> dispatcher.mostSpare = Math.min(half, waste));
  }

  void betweenSlices() {
    start.verifyAfterFailures();
    reporter.afterSlice();
    SliceClock.Signals signals = clock.signals();
    if (signals.stopAsked() || signals.timeIsUp()) {
      throw new Halt(signals.stopAsked() ? Halt.Limit.STOP : Halt.Limit.TIME);
    }
    if (signals.checkpointDue()) {
      checkpoint();
    }
  }

  void beginProvisionalDraws() {
    checkpoint();
    provisional = true;
  }

  /** Goes back to the warm-up. */
  void giveUpDraws() {
    sampling.reset();
    recorder.restart();
    enter(Phase.WARMUP);
    clock.costs.countDrawsAsWarmup();
    checkpoints.dropDraws();
  }

  /** Every rank must call this. */
  void checkpoint() {
    double began = clock.now();
    if (onDisk) {
      reporter.checkRefusals();
      checkpoints.save(record(clock.seconds(), sampling.acceptanceRate(), "running", ""));
    }
    clock.checkpointed(began);
  }

  void end() {
    dismissWorkers();
    engine.moveCountsTo(clock.recent);
    clock.endSlice(0);
    reporter.checkRefusals();
    checkpoint();
  }

  Verdict.Reached progress() {
    RunFolder folder = resources.folder;
    return new Verdict.Reached(
        sampling.steps(), clock.total.all(), folder == null ? null : folder.path);
  }

  private double approximateError() {
    return emulation
        .best()
        .filter(unused -> plan.approximate && phase == Phase.SAMPLING)
        .map(tested -> tested.score().error())
        .orElse(Double.NaN);
  }

  private Findings findings(List<ModeShare> modes, Evidence evidence) {
    List<String> learned = Description.of(engine.adaptation.mixture(), plan.space.freeNames());
    return new Findings(
        learned,
        refitter.modes.searched,
        modes,
        evidence.logValue(),
        evidence.error(),
        approximateError());
  }

  private Map<String, Object> record(
      double seconds, double acceptanceRate, String status, String message) {
    clock.costs.update(clock.total.all(), seconds);
    RunRecord.Steps steps =
        new RunRecord.Steps(
            engine.step - sampling.steps(),
            sampling.steps(),
            sampling.thin(),
            acceptanceRate,
            reporter.refusals);
    Map<String, Object> record =
        RunRecord.of(plan, engine.context, steps, clock.total, clock.costs, status, message);
    record.put("sha256", checkpoints.inputHashes());
    record.put("reused_evaluations", start.reuse.count);
    record.put("coarse_evaluations", coarse.calls);
    record.put("warnings", List.copyOf(resources.warnings));
    findings(List.of(), Evidence.NONE).addTo(record);
    return record;
  }

  /** Writes the results. The time is that before the last summary. */
  Finished publish(Verdict verdict, double seconds) {
    verdict.warnings().forEach(resources::warn);
    Sample sample = verdict.checks().sample();
    double[][] covariance = engine.proposalCovariance();
    Optional<String> misfit = plan.posterior.flatMap(this::comparePredictions);
    misfit.ifPresent(resources::warn);
    Map<String, Object> record =
        record(
            seconds,
            sampling.acceptanceRate(),
            verdict.outcome().name().toLowerCase(Locale.ROOT),
            verdict.message());
    findings(ModeShareCheck.shares(sample), verdict.evidence()).addTo(record);
    verdict.checks().refusal().ifPresent(text -> record.put("doubt", text));
    misfit.ifPresent(text -> record.put("misfit", text));
    if (verdict.outcome() == Outcome.NOT_CONVERGED) {
      start.best.addTo(record);
    }
    RunFolder folder = resources.folder;
    if (folder != null) {
      folder.write("summary.csv", sample.summary.toCsv());
      folder.write(ChainFiles.COVARIANCE, Csv.write(covariance));
      folder.write("run.json", Json.write(record));
    }
    team.meet();
    return new Finished(
        recorder.draws(),
        sample.summary,
        covariance,
        plan.calibration,
        recorder.predictions(),
        record);
  }

  PosteriorPredictive predictive(Posterior posterior) {
    return PosteriorPredictive.of(posterior.calibration, recorder.draws(), recorder.predictions());
  }

  /** Writes the predictions beside the observations, and says if the two disagree. */
  private Optional<String> comparePredictions(Posterior posterior) {
    PosteriorPredictive predictive = predictive(posterior);
    double[][] bands = predictive.bands();
    RunFolder folder = resources.folder;
    if (folder != null) {
      folder.write(PosteriorPredictive.FILE, predictive.toCsv(bands));
    }
    if (posterior.calibration.hasOwnLikelihood) {
      resources.listener.note(PosteriorPredictive.UNCHECKED_FIT);
    }
    return predictive.misfit(bands);
  }

  /** Keeps the draws made before a failure. The last checkpoint stays, so the run can resume. */
  void salvage(Throwable failure) {
    try {
      team.fail(failure);
      recorder.flushNow();
      engine.moveCountsTo(clock.recent);
      clock.total.take(clock.recent);
      RunFolder folder = resources.folder;
      if (folder != null) {
        Map<String, Object> record =
            record(clock.seconds(), Double.NaN, "failed", String.valueOf(failure.getMessage()));
        if (failure instanceof TargetFailure inTarget) {
          record.put("failed_point", inTarget.point());
        }
        folder.write("run.json", Json.write(record));
        folder.write("adaptation.csv", history.toCsv());
      }
    } catch (RuntimeException e) {
      failure.addSuppressed(e);
    }
  }
}
