package org.vbam.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.Counts;
import org.vbam.evaluation.Evaluation;
import org.vbam.evaluation.Evaluator;
import org.vbam.evaluation.TargetFailure;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.output.BestPoint;
import org.vbam.parallel.Team;
import org.vbam.plan.Plan;
import org.vbam.plan.Schedule;
import org.vbam.random.RandomStream;
import org.vbam.run.ModelVerifier.Reference;
import org.vbam.start.EvaluatedPoint;
import org.vbam.start.GaussianApproximation;
import org.vbam.start.GaussianApproximation.Dispersal;
import org.vbam.start.Mode;
import org.vbam.start.WhiteningBasis;
import org.vbam.state.Snapshot;

/** Takes a run from its initial point to chains that are ready to step. */
final class Start {
  final Reuse reuse;

  /** Where the start ended, and the curvature there. */
  BestPoint best = BestPoint.NONE;

  private final Session session;
  private final Plan plan;
  private final Team team;
  private final LoggedProbe probe;
  private final Evaluator evaluator;
  private final double[] position;
  private final double logJacobian;
  private double logDensity;
  private double[] derived;
  private long allowance;
  private long failuresSeen;
  private long givenUpSeen;

  /** Whether the budget left part of the work undone. */
  private boolean wasCut;

  /** Whether it did only what approximate draws need, and the evaluations that it took. */
  private boolean wasHurried;

  private long used = Long.MAX_VALUE / 4;

  Start(Session session) {
    this.session = session;
    plan = session.plan;
    team = session.team;
    probe = session.probe;
    evaluator = session.evaluators.forOnePoint();
    position = plan.space.toPosition(plan.space.initialPoint());
    logJacobian = plan.space.toPoint(position, new double[plan.space.size()]);
    allowance = Schedule.startAllowance(plan.budget());
    reuse = new Reuse(session);
    derived = new double[plan.outputs()];
  }

  private Evaluation evaluate(double[] at) {
    evaluator.evaluateHere(new double[][] {at}, 0, 1);
    return evaluator.records[0];
  }

  /** Refuses an initial point outside the support. */
  void evaluateInitialPoint() {
    Evaluation first = team.rank() == 0 ? evaluate(position) : evaluator.records[0];
    if (first.failure != null) {
      throw TargetFailure.of(first.failure, plan.target, plan.space, first.point);
    }
    if (evaluator.values[0] == Double.NEGATIVE_INFINITY) {
      String cause =
          plan.calibration
              .flatMap(
                  own ->
                      own.fault(
                          first.point, Arrays.copyOfRange(first.results, 1, first.results.length)))
              .map(text -> text + " ")
              .orElse("");
      throw new InvalidInputException(
          cause
              + "The log density is "
              + first.results[0]
              + " at the initial point "
              + plan.space.describe(plan.space.initialPoint())
              + ". Start inside the support with --initial.");
    }
    logDensity = team.agree(evaluator.values[0]);
    derived =
        team.concatenate(
            Arrays.copyOfRange(first.results, 1, team.rank() == 0 ? first.results.length : 1));
    session.clock.recent.take(evaluator.counts);
    team.meet();
  }

  /** Refuses a target that has changed at these points, and perhaps at the initial point. */
  void verifyTarget(List<Reference> stored, boolean atInitial) {
    List<Reference> references = new ArrayList<>(stored);
    if (atInitial) {
      double[] point = plan.space.pointOf(plan.space.toPosition(plan.space.initialPoint()));
      references.add(new Reference(point, logDensity - logJacobian, derived));
    }
    ModelVerifier.verify(session, evaluator, references);
  }

  /** After a hurried start, a chain has the outputs of the initial point. */
  boolean evaluatedChainOutputs() {
    return !wasHurried;
  }

  /**
   * Failures far out are harmless only while the model still works at the initial point. That is
   * tried whenever their number has doubled, and after a call that was ended midway.
   */
  void verifyAfterFailures() {
    Counts total = session.clock.total;
    long exploratory = total.failures - total.failedProposals;
    boolean ended = total.givenUp > givenUpSeen;
    if (!ended && exploratory <= 2 * failuresSeen) {
      return;
    }
    givenUpSeen = total.givenUp;
    failuresSeen = exploratory;
    double[] initial = plan.space.toPosition(plan.space.initialPoint());
    boolean affordable =
        session.evaluationsLeft() > 2L * ModelVerifier.MAX_CALLS_PER_POINT * team.size();
    for (int k = 1; affordable && evaluate(initial).failure != null; k++) {
      Throwable failure = evaluator.records[0].failure;
      if (failure != null && k == ModelVerifier.MAX_CALLS_PER_POINT) {
        throw TargetFailure.of(failure, plan.target, plan.space, plan.space.initialPoint());
      }
    }
    try {
      verifyTarget(List.of(), ended);
    } catch (InvalidInputException changed) {
      throw new SamplingException(
          "A call that took far too long was ended, and since then the model gives another value at the initial point."
              + " Let it return -infinity where it hangs, or run it in --workers.",
          changed);
    }
    session.clock.endSlice(0);
  }

  /** Says whether a run that goes on must make the start again. */
  boolean fellShort() {
    return wasCut || (wasHurried && !plan.approximate);
  }

  /**
   * Takes its share of a larger budget. If it had ended, all calls so far count as made ahead of
   * need.
   */
  void beginAgain(boolean hadEnded) {
    allowance = Schedule.startAllowance(plan.budget());
    if (hadEnded) {
      // What it took the last time is in the archive, and costs nothing again.
      allowance = Math.min(allowance, used + (plan.budget() - session.clock.total.all()) / 4 * 3);
      probe.forget();
      session.clock.total.spare += session.clock.total.calls - 1;
      session.clock.total.calls = 1;
    }
  }

  /**
   * Approximates the target where the method wants that, and finds dispersed starts.
   *
   * @param factor0 the Cholesky factor of the covariance to use otherwise
   */
  InitialState run(double[][] factor0) {
    LinearAlgebraBackend host = session.engine.host;
    EvaluatedPoint initial = new EvaluatedPoint(position, logDensity);
    GaussianApproximation given =
        new GaussianApproximation(initial, WhiteningBasis.ofFactor(factor0), 0);
    probe.allow(allowance);
    probe.know(initial, derived);
    Search search = new Search(session);
    Optional<EvaluatedPoint> reused = reuse.verify(probe).filter(point -> point.f() > initial.f());
    boolean small = plan.isHurried() || Schedule.affordsOneClimb(allowance, plan.dimension);
    List<GaussianApproximation> modes =
        plan.method.approximates()
            ? search.run(probe, given, reused, small || reused.isPresent())
            : List.of(given);
    wasHurried = plan.isHurried();
    wasCut =
        probe.wasExhausted
            || (!wasHurried
                && plan.posterior.isEmpty()
                && (small || probe.remaining() < (long) plan.dimension * (plan.dimension + 20)));
    used = allowance - probe.remaining();
    GaussianApproximation main = modes.get(0);
    probe.allow(probe.remaining() + Math.min(allowance, plan.budget() - allowance) / 2);
    List<GaussianApproximation> centers = new ArrayList<>(modes);
    search.hints.forEach(hint -> centers.add(new GaussianApproximation(hint, main.basis(), 0)));
    int distinct = plan.superchains > 0 ? plan.superchains : plan.chains;
    // The paper's first chain starts at the initial point itself.
    List<EvaluatedPoint> starts =
        new ArrayList<>(plan.method.approximates() ? List.of() : List.of(initial));
    List<Dispersal> wanted =
        IntStream.range(starts.size(), distinct)
            .mapToObj(
                c -> new Dispersal(centers.get(c % centers.size()), new RandomStream(plan.seed, c)))
            .toList();
    // A hurried start is made again before any chain steps.
    starts.addAll(
        wasHurried
            ? wanted.stream().map(one -> one.around().center()).toList()
            : GaussianApproximation.disperse(probe, wanted, Schedule.DISPERSION));
    List<double[]> outputs =
        starts.stream().map(start -> wasHurried ? derived : probe.derivedAt(start.x())).toList();
    reuse.moveTo(probe.training);
    probe.forget();
    double[][] covariance = main.basis().covariance(host);
    best = plan.method.approximates() ? BestPoint.of(main.center(), covariance, plan.space) : best;
    List<Approximation> parts =
        modes.stream()
            .filter(mode -> modes.size() > 1)
            .map(mode -> new Mode(mode, host).approximation())
            .toList();
    return new InitialState(
        main.center().x(),
        covariance,
        starts,
        outputs,
        parts.isEmpty()
            ? plan.inherited
            : Optional.of(Approximation.byMasses(parts, session.refitter.modes.logMasses, host)));
  }

  /** Keeps what is needed in every phase. */
  void keep(Snapshot snapshot) {
    logDensity = snapshot.keep("log-density", logDensity);
    allowance = snapshot.keep("allowance", allowance);
    wasCut = snapshot.keep("was-cut", wasCut);
    double[] extent =
        snapshot.keepIfAny("extent", new double[] {wasHurried ? 1 : 0, (double) used});
    wasHurried = extent[0] != 0;
    used = (long) extent[1];
    best = best.keep(snapshot);
    reuse.keep(snapshot);
    probe.keep(snapshot);
    if (derived.length > 0) {
      snapshot.keepAll("derived", derived);
    }
    session.refitter.modes.keep(snapshot.child("search"));
  }
}
