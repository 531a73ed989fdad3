package org.vbam.bridge;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.vbam.Target;
import org.vbam.evaluation.Evaluation;
import org.vbam.evaluation.Extras;
import org.vbam.evaluation.ModelFailure;
import org.vbam.evaluation.Predictor;
import org.vbam.evaluation.TicketPool;
import org.vbam.evaluation.TimeLimited;
import org.vbam.evaluation.Undeclared;
import org.vbam.evaluation.WorkerPool;
import org.vbam.io.Json;

/** The Python function, which gets its points in batches. */
class PythonTarget implements Target, TimeLimited, Undeclared, Predictor, Extras.Source {
  final Wire wire;
  Limit limit = Limit.NONE;

  /** How many of a point's values the function is given. */
  int inputs;

  private final List<String> names;
  private final boolean vectorized;

  /** The further functions that Python has. */
  PythonExtras further;

  /** A vectorized function gets a batch in one call, and any other a call for each point. */
  PythonTarget(Wire wire, List<String> names, boolean vectorized) {
    this.wire = wire;
    this.names = names;
    inputs = names.size();
    this.vectorized = vectorized;
    further = new PythonExtras(wire, Map.of());
  }

  @Override
  public Extras extras() {
    return further.extras();
  }

  /** Python learns of them with the initial point, or from a resumed run's folder. */
  @Override
  public void expectPredictions(int count) {
    wire.send(Wire.EVENT, Map.of("predictions", count));
  }

  @Override
  public void limitCalls(Limit given) {
    limit = given;
  }

  @Override
  public int dimension() {
    return names.size();
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<String> discoverDerived(double[] point) {
    inputs = point.length;
    wire.begin(Wire.DISCOVER, point.length).put(point);
    wire.send();
    return Json.texts(wire.receiveObject().get("derived"));
  }

  @Override
  public double logDensity(double[] x) {
    return logDensity(x, new double[0]);
  }

  @Override
  public double logDensity(double[] x, double[] derived) {
    double[] value = new double[1];
    logDensities(new double[][] {x}, 1, value, new double[][] {derived});
    return value[0];
  }

  @Override
  public void logDensities(double[][] points, int count, double[] values) {
    ask(points, count, 0).get(values, 0, count);
    throwFailures();
  }

  @Override
  public void logDensities(double[][] points, int count, double[] values, double[][] derived) {
    DoubleBuffer rows = ask(points, count, derived[0].length);
    for (int k = 0; k < count; k++) {
      values[k] = rows.get();
      rows.get(derived[k]);
    }
    throwFailures();
  }

  private DoubleBuffer ask(double[][] points, int count, int derived) {
    DoubleBuffer frame = wire.begin(Wire.EVALUATE, 1 + count * (1 + points[0].length)).put(derived);
    double together = vectorized ? limit.seconds(Arrays.copyOf(points, count)) : 0;
    for (int k = 0; k < count; k++) {
      frame.put(vectorized ? together : limit.seconds(points[k])).put(points[k]);
    }
    wire.send();
    return wire.receive().asDoubleBuffer();
  }

  private void throwFailures() {
    if (!wire.failures.isEmpty()) {
      Map<Integer, ModelFailure> each = failures();
      throw vectorized ? each.values().iterator().next() : new ModelFailure.Partial(each);
    }
  }

  /** Returns the failures of the last reply, by their rows. */
  final Map<Integer, ModelFailure> failures() {
    Map<Integer, ModelFailure> each = new HashMap<>();
    wire.failures.forEach(
        (row, text) ->
            each.put(
                Integer.valueOf(row),
                "".equals(text) ? new ModelFailure.GivenUp() : new ModelFailure(text.toString())));
    return each;
  }

  /** The function in a pool, whose results come back in any order. */
  static final class Pooled extends PythonTarget implements WorkerPool {
    private final TicketPool pool =
        new TicketPool() {
          @Override
          protected List<Integer> trade(
              Map<Integer, Evaluation> sent, Map<Integer, Evaluation> out, int places) {
            DoubleBuffer frame =
                wire.begin(Wire.TRADE, 1 + sent.size() * (2 + inputs))
                    .put(out.values().iterator().next().results.length - 1);
            sent.forEach(
                (ticket, job) ->
                    frame.put(ticket).put(limit.seconds(job.point)).put(job.point, 0, inputs));
            wire.send();
            List<Integer> answered = new ArrayList<>();
            DoubleBuffer rows = wire.receive().asDoubleBuffer();
            Map<Integer, ModelFailure> failed = failures();
            while (rows.hasRemaining()) {
              int ticket = (int) rows.get();
              Evaluation job = Objects.requireNonNull(out.get(ticket));
              rows.get(job.results);
              job.failure = failed.get(answered.size());
              answered.add(ticket);
            }
            return answered;
          }
        };

    Pooled(Wire wire, List<String> names) {
      super(wire, names, false);
    }

    @Override
    public void allow(int slots) {
      pool.allow(slots);
    }

    @Override
    public List<Evaluation> exchange(List<Evaluation> fresh) {
      return pool.exchange(fresh);
    }
  }
}
