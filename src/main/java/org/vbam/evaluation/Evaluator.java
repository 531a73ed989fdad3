package org.vbam.evaluation;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import org.vbam.core.SamplingException;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;
import org.vbam.parallel.Deadline;
import org.vbam.space.Space;

/**
 * The way to the model, for one thread at a time. This is the one place where a point outside the
 * bounds is spared the call, NaN means rejection, and +∞ or a failure ends the run unless the
 * {@link FailurePolicy} tolerates it.
 */
public final class Evaluator {
  /** After an evaluation: the record of each position, until the next. */
  public final Evaluation[] records;

  /** And each position's log density, Jacobian included. It is −∞ where the model gave none. */
  public final double[] values;

  public final Counts counts = new Counts();

  private final Model model;
  private final Space space;
  private final @Nullable Dispatcher dispatcher;
  private final ObjIntConsumer<Evaluation[]> call;
  private final Evaluation[] reused;
  private final Evaluation[] batch;
  private final int[] sources;
  private final boolean onBackend;

  /** A target that was prepared on a backend. */
  public record Prepared(LinearAlgebraBackend backend, BackendTarget.Batch batch) {}

  /** A prepared target, if there is one, is evaluated in place of the plain one. */
  public Evaluator(
      Model model,
      Space space,
      int capacity,
      @Nullable Prepared prepared,
      @Nullable Dispatcher dispatcher) {
    this.model = model;
    this.space = space;
    this.dispatcher = dispatcher;
    onBackend = prepared != null;
    call = prepared == null ? model::run : onBackend(prepared, capacity);
    // One point at a time where batches gain nothing, so that a failure names its own point.
    batch = new Evaluation[prepared != null || model.batched ? capacity : 1];
    sources = new int[batch.length];
    reused = new Evaluation[capacity];
    Arrays.setAll(reused, i -> new Evaluation(new double[space.size()], model.derived));
    records = reused.clone();
    values = new double[capacity];
  }

  private ObjIntConsumer<Evaluation[]> onBackend(Prepared prepared, int capacity) {
    int d = space.size();
    Matrix resident = prepared.backend().allocate(d, capacity);
    double[] flat = new double[d * capacity];
    double[] results = new double[capacity];
    return (some, count) -> {
      for (int i = 0; i < count; i++) {
        System.arraycopy(some[i].point, 0, flat, i * d, d);
      }
      resident.useColumns(count);
      prepared.backend().upload(flat, 0, resident);
      Throwable failure = null;
      long began = System.nanoTime();
      try {
        prepared.batch().evaluate(resident, results);
      } catch (RuntimeException | AssertionError | LinkageError e) {
        failure =
            count == 1
                ? e
                : new SamplingException("In a batch of " + count + " that begins there: " + e, e);
      }
      double seconds = 1e-9 * (double) (System.nanoTime() - began) / count;
      for (int i = 0; i < count; i++) {
        some[i].seconds = seconds;
        some[i].results[0] = results[i];
        some[i].failure = failure;
      }
    };
  }

  /**
   * Evaluates {@code count} positions, from index {@code first} on. A slow target's go to its
   * workers, of which the idle ones take what the lookahead predicts.
   */
  public void evaluate(double[][] positions, int first, int count, Lookahead lookahead) {
    if (dispatcher == null || !dispatcher.isOn()) {
      evaluateHere(positions, first, count);
      return;
    }
    for (int i = 0; i < count; i++) {
      request(i, positions[first + i], dispatcher);
    }
    for (int i = 0; i < count; i++) {
      while (!records[i].done) {
        dispatcher.turn(idle -> guesses(lookahead, dispatcher, idle));
      }
    }
    for (int i = 0; i < count; i++) {
      collect(i, dispatcher);
    }
  }

  private List<double[]> guesses(Lookahead lookahead, Dispatcher workers, int most) {
    double[] point = new double[space.size()];
    return lookahead
        .predict(
            x -> {
              double logJacobian = space.toPoint(x, point);
              return logJacobian + (Double.isFinite(logJacobian) ? workers.valueOf(point) : 0);
            })
        .filter(x -> Double.isFinite(space.toPoint(x, point)) && workers.find(point) == null)
        .limit(most)
        .map(space::pointOf)
        .toList();
  }

  /** As {@link #evaluate}, on this thread. */
  public void evaluateHere(double[][] positions, int first, int count) {
    int waiting = 0;
    for (int i = 0; i < count; i++) {
      if (locate(i, positions[first + i])) {
        batch[waiting] = reused[i];
        sources[waiting++] = i;
      }
      if (waiting == batch.length || (waiting > 0 && i == count - 1)) {
        evaluateBatch(waiting);
        for (int k = 0; k < waiting; k++) {
          judge(sources[k]);
        }
        waiting = 0;
      }
    }
  }

  /** Evaluates exactly this point, on this thread. The caller judges the record and its failure. */
  public Evaluation evaluatePoint(double[] point) {
    batch[0] = new Evaluation(point.clone(), model.derived);
    evaluateBatch(1);
    return batch[0];
  }

  private void evaluateBatch(int count) {
    Deadline.check();
    call.accept(batch, count);
    model.complete(
        batch, count, onBackend ? batch[0].seconds > Model.SLOW_SECONDS : model.mayBeSlow());
    counts.calls += count;
    counts.spare += batch[0].repeated ? count : 0;
  }

  /**
   * Makes a position's record that of a point outside the bounds, and says whether it is inside.
   */
  private boolean locate(int i, double[] position) {
    records[i] = reused[i];
    reused[i].results[0] = Double.NEGATIVE_INFINITY;
    reused[i].failure = null;
    reused[i].done = true;
    values[i] = space.toPoint(position, reused[i].point);
    return values[i] > Double.NEGATIVE_INFINITY;
  }

  /** Begins one position's evaluation by the workers. */
  public void request(int i, double[] position, Dispatcher workers) {
    if (locate(i, position)) {
      records[i] = workers.request(reused[i].point.clone());
    }
  }

  /** Completes {@link #request}, once the record is done. */
  public void collect(int i, Dispatcher workers) {
    if (values[i] > Double.NEGATIVE_INFINITY) {
      workers.release(records[i]);
      counts.calls++;
      judge(i);
    }
  }

  private void judge(int i) {
    Evaluation record = records[i];
    Throwable failure = record.failure;
    double value = record.logDensity();
    values[i] = Double.isNaN(value) ? Double.NEGATIVE_INFINITY : values[i] + value;
    if (failure != null) {
      if (!model.policy.tolerates(failure, record.point)) {
        throw TargetFailure.of(failure, model.target, space, record.point);
      }
      counts.failures++;
      counts.failedProposals += model.policy.exploring ? 0 : 1;
      counts.givenUp += failure instanceof ModelFailure.GivenUp ? 1 : 0;
      counts.addFailed(record.point);
    } else if (Double.isNaN(value)) {
      if (record.results[0] > 0 && !model.policy.isExploratory(record.point)) {
        throw TargetFailure.infinite(space, record.point);
      }
      counts.nans++;
      counts.firstNan = counts.firstNan.length == 0 ? record.point.clone() : counts.firstNan;
    }
  }
}
