package org.vbam.run;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.emulator.TrainingSet;
import org.vbam.evaluation.DeviceStencil;
import org.vbam.evaluation.Dispatcher;
import org.vbam.evaluation.Evaluator;
import org.vbam.evaluation.Key;
import org.vbam.evaluation.Lookahead;
import org.vbam.evaluation.PairStencil;
import org.vbam.linalg.BackendTarget;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.plan.Plan;
import org.vbam.space.Space;
import org.vbam.start.EvaluatedPoint;
import org.vbam.start.Probe;
import org.vbam.state.Snapshot;

/**
 * Spreads evaluations outside the chains over ranks and threads. All are exploratory, and none is
 * made twice. A checkpoint holds their values, without the points: a resumed run does its
 * arithmetic again, and takes the values for as long as it asks for the same points.
 */
final class LoggedProbe implements Probe {
  private static final int LARGEST_BATCH = 256;

  /** Each has its own copy of a dense target's matrices. */
  private static final int MAX_DENSE_EVALUATORS = 16;

  /** Points are remembered up to this many numbers. */
  private static final int MOST_REMEMBERED = 1 << 21;

  /** Whether any work has asked for more than it was allowed. */
  boolean wasExhausted;

  /** The evaluations of earlier pieces of work, and those of this one. */
  final TrainingSet training;

  private final TrainingSet recent;
  private final Session session;
  private final Team team;
  private final Space space;
  private final Workers workers;
  private final Evaluator[] evaluators;
  private final int unit;
  private final int capacity;
  private final int width;

  /** The row of each point of this piece of work: its value and the derived quantities. */
  private final Map<Key, double[]> known = new HashMap<>();

  private long remaining;

  /** For each request, a hash of its positions and then their rows. */
  private double[] log = new double[0];

  private int logged;
  private int cursor;
  private long callsBefore = -1;

  LoggedProbe(Session session, Workers workers) {
    this.session = session;
    this.workers = workers;
    Plan plan = session.plan;
    team = session.team;
    space = plan.space;
    training = new TrainingSet(space, plan.predictions());
    recent = new TrainingSet(space, plan.predictions());
    width = 1 + plan.outputs();
    unit = plan.target instanceof BackendTarget ? Evaluators.START_BATCH : 1;
    boolean onDevice = session.evaluators.isOnDevice();
    capacity = onDevice ? session.evaluators.deviceCapacity : unit > 1 ? unit : LARGEST_BATCH;
    evaluators =
        new Evaluator
            [plan.target.isThreadSafe() && !onDevice
                ? Math.min(plan.threads, unit > 1 ? MAX_DENSE_EVALUATORS : LARGEST_BATCH)
                : 1];
  }

  /** Ends a piece of work, whose evaluations no resumed run will ask for. */
  void forget() {
    training.take(recent);
    known.clear();
    log = new double[0];
    logged = 0;
    cursor = 0;
    callsBefore = -1;
  }

  /** Returns the run's calls when this piece of work began. */
  long spentBefore() {
    callsBefore = callsBefore < 0 ? session.clock.total.calls : callsBefore;
    return callsBefore;
  }

  /** Returns how many evaluations, with their outputs, make a log of 128 MB. */
  long mostLogged() {
    return (1L << 24) / width;
  }

  void allow(long evaluations) {
    remaining = evaluations;
  }

  @Override
  public long remaining() {
    return remaining;
  }

  void know(EvaluatedPoint point, double[] derived) {
    known.put(key(point.x()), States.join(new double[] {point.f()}, derived));
  }

  /** Moving an angle's cut changes which points positions stand for. */
  private Key key(double[] position) {
    double[] point = new double[space.size() + 1];
    point[space.size()] = space.toPoint(position, point);
    return new Key(point);
  }

  /** Takes a log density and outputs that cost no evaluation, for the emulator alone. */
  void imply(double[] position, double value, double[] outputs) {
    recent.add(position, value, outputs);
  }

  /** Pays for calls that are made elsewhere. */
  void charge(int count) {
    if (count > remaining) {
      wasExhausted = true;
      throw new Exhausted();
    }
    remaining -= count;
  }

  /** Returns the derived quantities at a position. */
  double[] derivedAt(double[] position) {
    remaining++;
    return width == 1
        ? new double[0]
        : Arrays.copyOfRange(rows(new double[][] {position}, Lookahead.NONE)[0], 1, width);
  }

  @Override
  public double[] evaluateOrMiss(double[][] positions, Lookahead lookahead) {
    return Arrays.stream(rows(positions, lookahead)).mapToDouble(row -> row[0]).toArray();
  }

  /** Returns each position's log density, and then its outputs. */
  double[][] rows(double[][] positions, Lookahead lookahead) {
    int count = positions.length;
    int first = beginRequest(hash(positions), count);
    if (known.size() > Math.max(4 * count, MOST_REMEMBERED / (space.size() + 15 + width))) {
      known.clear();
    }
    double[][] rows = new double[count][width];
    BitSet fresh = new BitSet();
    for (int k = 0; k < count; k++) {
      rows[k][0] = Double.NaN;
      // A dense target's rounding depends on its batches, which must therefore stay whole.
      double[] earlier = unit > 1 ? null : known.putIfAbsent(key(positions[k]), rows[k]);
      fresh.set(k, earlier == null);
      rows[k] = earlier == null ? rows[k] : earlier;
      if (first + k * width < logged) {
        System.arraycopy(log, first + k * width, rows[k], 0, width);
      }
    }
    while (logged < cursor) {
      int done = (logged - first) / width;
      long least =
          Math.round(team.agree(slow().map(slow -> slow.slots).orElse(evaluators.length)))
              * team.size();
      long units = (session.clock.beginSlice() / unit + least) / least * least;
      int size = (int) Math.min(Math.min(count - done, units * unit), session.affordable(1));
      int[] chosen = IntStream.range(done, done + size).filter(fresh::get).toArray();
      session.reserve(chosen.length);
      Lookahead later =
          values ->
              Stream.concat(
                  fresh.stream().filter(k -> k >= done + size).mapToObj(k -> positions[k]),
                  lookahead
                      .predict(x -> valueOf(x, values))
                      .filter(x -> !known.containsKey(key(x))));
      double[] values =
          team.concatenate(evaluateShare(chosen.length, k -> positions[chosen[k]], later));
      for (int k = 0; k < chosen.length; k++) {
        System.arraycopy(values, k * width, rows[chosen[k]], 0, width);
      }
      for (int k = done; k < done + size; k++, logged += width) {
        System.arraycopy(rows[k], 0, log, logged, width);
      }
      session.clock.endSlice(chosen.length);
      session.betweenSlices();
    }
    fresh.stream()
        .filter(k -> session.plan.emulates)
        .forEach(k -> recent.add(positions[k], rows[k][0], Arrays.copyOfRange(rows[k], 1, width)));
    return rows;
  }

  /** Pays for a request, and returns the index in the log of its first row. */
  private int beginRequest(double hash, int count) {
    charge(count);
    if (log.length < cursor + 1 + count * width) {
      log = Arrays.copyOf(log, 2 * (cursor + 1 + count * width));
    }
    if (logged == cursor || !team.agree(log[cursor] == hash)) {
      log[cursor] = hash;
      logged = cursor + 1;
    }
    int first = cursor + 1;
    cursor = first + count * width;
    return first;
  }

  /**
   * A dense target's points are built where they are evaluated: on each thread, or on the device.
   */
  @Override
  public double[] evaluateStencil(PairStencil stencil) {
    if (unit == 1 || session.plan.emulates || width > 1) {
      return Probe.super.evaluateStencil(stencil);
    }
    double[][] identity = {stencil.center(), {stencil.step(), hash(stencil.directions())}};
    int first = beginRequest(hash(identity), stencil.size());
    // Rounding depends on the batches, so a slice holds whole ones.
    long batches = Math.round(team.agree((double) evaluators.length * capacity)) * team.size();
    try (DeviceStencil onDevice =
        team.size() == 1 ? session.evaluators.moveToDevice(stencil) : null) {
      while (logged < cursor) {
        long slice = Math.min(session.clock.beginSlice(), DeviceStencil.MAX_POINTS);
        long limit = Math.min(Math.max(1, slice / batches) * batches, session.affordable(1));
        int size = (int) Math.min(cursor - logged, limit);
        int offset = logged - first;
        double[] values =
            onDevice != null
                ? onDevice.evaluate(offset, size, session.clock.recent)
                : team.concatenate(
                    evaluateShare(size, k -> stencil.createPoint(offset + k), Lookahead.NONE));
        for (double value : values) {
          log[logged++] = Double.isNaN(value) ? Double.NEGATIVE_INFINITY : value;
        }
        session.clock.endSlice(size);
        session.betweenSlices();
      }
    }
    return Arrays.copyOfRange(log, first, cursor);
  }

  private double valueOf(double[] position, ToDoubleFunction<double[]> arrived) {
    double[] row = known.get(key(position));
    return row == null || Double.isNaN(row[0]) ? arrived.applyAsDouble(position) : row[0];
  }

  private Optional<Dispatcher> slow() {
    return session.evaluators.dispatcher.filter(Dispatcher::isOn);
  }

  /** Returns the rows of this rank's share. What comes later may fall to another rank. */
  private double[] evaluateShare(int size, IntFunction<double[]> positionAt, Lookahead later) {
    if (evaluators[0] == null) {
      Arrays.setAll(evaluators, i -> session.evaluators.forBatches(capacity));
    }
    int units = (size + unit - 1) / unit;
    int from = Math.min(size, team.shareStart(team.rank(), units) * unit);
    int count = Math.min(size, team.shareStart(team.rank() + 1, units) * unit) - from;
    boolean slow = slow().isPresent();
    int threads = slow ? 1 : evaluators.length;
    int piece =
        unit > 1 ? capacity : Math.max(1, Math.min(capacity, (count + threads - 1) / threads));
    double[] values = new double[count * width];
    session.evaluators.model.policy.exploring = true;
    try {
      workers.run(
          (count + piece - 1) / piece,
          threads == 1 ? 0 : session.clock.secondsPerItem() * count,
          threads,
          (task, worker) -> {
            Evaluator evaluator = evaluators[worker];
            int first = from + task * piece;
            int length = Math.min(piece, from + count - first);
            double[][] positions =
                IntStream.range(first, first + length)
                    .mapToObj(positionAt)
                    .toArray(double[][]::new);
            if (slow) {
              evaluator.evaluate(
                  positions,
                  0,
                  length,
                  arrived ->
                      Stream.concat(
                          IntStream.range(first + length, from + count).mapToObj(positionAt),
                          team.size() == 1 ? later.predict(arrived) : Stream.empty()));
            } else {
              evaluator.evaluateHere(positions, 0, length);
            }
            for (int k = 0; k < length; k++) {
              int at = (first - from + k) * width;
              System.arraycopy(evaluator.records[k].results, 0, values, at, width);
              values[at] =
                  Double.isNaN(evaluator.records[k].logDensity())
                      ? Double.NaN
                      : evaluator.values[k];
            }
          });
    } finally {
      session.evaluators.model.policy.exploring = false;
      Arrays.stream(evaluators).forEach(evaluator -> session.clock.recent.take(evaluator.counts));
      session.evaluators.dispatcher.ifPresent(
          dispatcher -> session.clock.recent.take(dispatcher.counts));
    }
    return values;
  }

  /** Returns 52 bits of a hash, as a number between 1 and 2. */
  private static double hash(double[][] positions) {
    long hash = positions.length;
    for (double[] position : positions) {
      for (double value : position) {
        hash = Long.rotateLeft(hash, 7) + Double.doubleToRawLongBits(value);
      }
      hash *= 0x9e3779b97f4a7c15L;
    }
    return Double.longBitsToDouble(hash >>> 12 | Double.doubleToRawLongBits(1));
  }

  void keep(Snapshot snapshot) {
    training.keep(snapshot, "training");
    callsBefore = snapshot.keep("calls-before", callsBefore);
    double[] stored = snapshot.keep("log", Arrays.copyOf(log, logged));
    if (snapshot.isRestoring()) {
      log = stored;
      logged = stored.length;
    }
  }
}
