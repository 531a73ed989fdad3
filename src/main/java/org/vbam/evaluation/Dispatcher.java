package org.vbam.evaluation;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vbam.parallel.Deadline;

/**
 * Hands a slow target's evaluations to a {@link WorkerPool}, and keeps idle workers busy with
 * points that will probably be needed. Results are found by the exact point, so neither a guess nor
 * a record from the archive ever changes a draw.
 */
public final class Dispatcher {
  /** Results that nothing has needed are dropped beyond this many, and this many for each slot. */
  private static final int KEPT = 4096;

  private static final int KEPT_PER_SLOT = 32;

  /** An evaluation counts as spare from when it is begun until it is used. */
  public final Counts counts = new Counts();

  /** How many points can be evaluated at once. */
  public final int slots;

  /** No guess is made once {@link #counts} has this many spare evaluations. */
  public long mostSpare = Long.MAX_VALUE;

  /** The time that the finished evaluations took together. */
  public double busySeconds;

  private final Model model;
  private final Supplier<WorkerPool> pools;
  private final boolean always;
  private final boolean elsewhere;
  private final Map<Key, Evaluation> known = new LinkedHashMap<>();
  private final Map<Key, Evaluation> recovered = new HashMap<>();
  private final Set<Evaluation> outstanding = new LinkedHashSet<>();
  private final List<Evaluation> fresh = new ArrayList<>();
  private @Nullable WorkerPool pool;
  private long begun;

  /**
   * Chooses where to evaluate.
   *
   * @param threaded whether each slot is a thread, and not a place in a batch
   * @param given a pool that the target or the other ranks offer
   * @param always whether to serve a quick target too
   */
  public Dispatcher(
      Model model, int slots, boolean threaded, @Nullable WorkerPool given, boolean always) {
    this.model = model;
    this.slots = slots;
    this.always = always || given != null;
    elsewhere = model.target instanceof WorkerPool;
    if (given != null) {
      given.allow(slots);
    }
    pools =
        () ->
            given != null
                ? given
                : threaded && slots > 1 ? new ThreadPool(model, slots) : inline(model);
  }

  /** Evaluates on the run's own thread: a batch at once, and otherwise a point at a time. */
  private static WorkerPool inline(Model model) {
    Queue<Evaluation> queue = new ArrayDeque<>();
    return more -> {
      queue.addAll(more);
      List<Evaluation> now =
          Stream.generate(queue::remove).limit(model.batched ? queue.size() : 1).toList();
      model.run(now.toArray(new Evaluation[0]));
      return now;
    };
  }

  /** Says whether evaluations now come this way. After a resume they do until the records end. */
  public boolean isOn() {
    return always || model.isSlow() || (!recovered.isEmpty() && begun < Model.QUICK_CALLS);
  }

  /** Returns how many of the latest results may still be waiting for their use. */
  public int kept() {
    return KEPT + KEPT_PER_SLOT * slots;
  }

  /** Takes results from before the run was resumed, which count as spare until they are used. */
  public void recover(List<Evaluation> records) {
    for (Evaluation record : records) {
      record.done = true;
      recovered.put(new Key(record.point), record);
    }
  }

  public @Nullable Evaluation find(double[] point) {
    Key key = new Key(point);
    Evaluation record = known.get(key);
    return record != null ? record : recovered.get(key);
  }

  /** Returns a point's log density if that is known and is no fault, and else NaN. */
  double valueOf(double[] point) {
    Evaluation record = find(point);
    return record != null && record.done ? record.logDensity() : Double.NaN;
  }

  /** Returns the record of a point, after beginning it if need be. It keeps the array. */
  Evaluation request(double[] point) {
    Evaluation record = find(point);
    if (record == null) {
      record = new Evaluation(point, model.derived);
      known.put(new Key(point), record);
      fresh.add(record);
      outstanding.add(record);
      counts.spare++;
      begun++;
    }
    return record;
  }

  /** Is told that a result has been used, and counted as a call. */
  void release(Evaluation record) {
    Key key = new Key(record.point);
    known.remove(key);
    recovered.remove(key);
    counts.spare--;
  }

  /**
   * Waits for at least one evaluation.
   *
   * @param guesses gives up to so many points that may be needed later, the likeliest first
   */
  public void turn(IntFunction<List<double[]>> guesses) {
    Deadline.check();
    long idle = Math.min(slots - outstanding.size(), mostSpare - Math.max(0, counts.spare));
    if (idle > 0) {
      guesses.apply((int) idle).forEach(this::request);
    }
    WorkerPool workers = pool == null ? pools.get() : pool;
    pool = workers;
    List<Evaluation> handed = List.copyOf(fresh);
    fresh.clear();
    if (elsewhere) {
      Evaluation[] oldest = {outstanding.iterator().next()};
      Throwable failure = model.watchdog.watch(oldest, 1, () -> take(workers.exchange(handed)));
      if (failure instanceof Error error) {
        throw error;
      } else if (failure != null) {
        throw (RuntimeException) failure;
      }
    } else {
      take(workers.exchange(handed));
    }
    if (known.size() > kept() + outstanding.size()) {
      known.values().stream()
          .filter(record -> record.done)
          .limit(KEPT / 4)
          .toList()
          .forEach(record -> known.remove(new Key(record.point)));
    }
  }

  private void take(List<Evaluation> finished) {
    for (Evaluation record : finished) {
      record.done = true;
      outstanding.remove(record);
      busySeconds += record.seconds;
      counts.spare += record.repeated ? 1 : 0;
      if (elsewhere && record.failure == null) {
        model.took(record.seconds, 1);
      }
    }
    model.complete(finished.toArray(new Evaluation[0]), finished.size(), model.mayBeSlow());
  }

  /** Waits for the evaluations under way, and drops those that have not begun. */
  public void finish() {
    WorkerPool open = pool;
    pool = null;
    if (open != null) {
      take(open.finish());
    }
    counts.spare -= outstanding.size();
    outstanding.clear();
  }
}
