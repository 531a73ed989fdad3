package org.vbam.run;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.vbam.core.LogDensity;
import org.vbam.evaluation.CallWatcher;
import org.vbam.evaluation.Evaluation;
import org.vbam.evaluation.FailurePolicy;
import org.vbam.evaluation.Model;
import org.vbam.evaluation.Remote;
import org.vbam.evaluation.TargetFailure;
import org.vbam.parallel.Deadline;
import org.vbam.parallel.Workers;
import org.vbam.plan.Plan;
import org.vbam.state.Snapshot;

/** The cheaper model of --coarse. Rank 0 runs it, and none of its calls can end the run. */
final class CoarseModel {
  private final Session session;
  private final Plan plan;
  private final Optional<Model> model;
  private final Workers workers;

  /** Rank 0's calls. */
  long calls;

  private boolean warned;

  CoarseModel(Session session, Workers workers) {
    this.session = session;
    this.workers = workers;
    plan = session.plan;
    model = plan.coarse.filter(unused -> session.team.rank() == 0).map(this::open);
  }

  private Model open(LogDensity target) {
    if (target instanceof Remote remote) {
      remote.limitTime(Double.POSITIVE_INFINITY);
      session.resources.onClose(remote::release);
    }
    int derived = target instanceof Remote ? plan.derived.size() : target.derivedNames().size();
    Model own =
        new Model(
            target,
            CallWatcher.NONE,
            plan.inputs(),
            plan.predictions() + derived,
            true,
            (point, time) -> {});
    own.policy.exploring = true;
    session.resources.onClose(own::close);
    return own;
  }

  /** Gives its linked predictions at positions, on rank 0 alone. */
  Optional<UnaryOperator<double[][]>> onFirstRank() {
    return plan.coarse.map(unused -> this::linked);
  }

  /** The same on every rank, which must all call it. */
  Optional<UnaryOperator<double[][]>> onAllRanks() {
    return plan.coarse.map(
        unused ->
            positions ->
                session.team.shareRows(
                    model.isPresent() ? linked(positions) : new double[0][], plan.predictions()));
  }

  private double[][] linked(double[][] positions) {
    Model own = model.orElseThrow();
    Evaluation[] records = new Evaluation[positions.length];
    Arrays.setAll(records, n -> new Evaluation(plan.space.pointOf(positions[n]), own.derived));
    int threads = plan.coarse.orElseThrow().isThreadSafe() ? plan.threads : 1;
    workers.run(
        records.length,
        threads - 1,
        threads,
        (n, worker) -> {
          Deadline.check();
          own.run(records[n]);
        });
    calls += records.length;
    for (Evaluation record : records) {
      Throwable failure = record.failure;
      if (failure != null && !FailurePolicy.isModels(failure)) {
        throw TargetFailure.of(failure, plan.coarse.orElseThrow(), plan.space, record.point);
      }
      if (failure != null && !warned) {
        warned = true;
        session.resources.warn(
            "The coarse model failed at "
                + plan.space.describe(record.point)
                + ": "
                + failure.getMessage());
      }
      if (!(record.logDensity() > Double.NEGATIVE_INFINITY)) {
        Arrays.fill(record.results, Double.NaN);
      }
    }
    return Arrays.stream(records)
        .map(record -> plan.posterior.orElseThrow().linked(record.results, 1))
        .toArray(double[][]::new);
  }

  void keep(Snapshot snapshot) {
    calls = (long) snapshot.keepIfAny("coarse-calls", new double[] {(double) calls})[0];
  }
}
