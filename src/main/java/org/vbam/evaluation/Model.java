package org.vbam.evaluation;

import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.vbam.calibration.Calibration;
import org.vbam.core.LogDensity;

/** Calls a run's target, from any thread, and knows how long calls have lately taken. */
public final class Model implements AutoCloseable {
  /** From this time for a point on, it pays to evaluate ahead and to write each result at once. */
  static final double SLOW_SECONDS = 3e-4;

  /** So many slow calls in a row make a target slow, and so many quick ones make it quick again. */
  private static final int SLOW_CALLS = 8;

  static final int QUICK_CALLS = 64;

  /** One quick call in this many is timed. */
  private static final int TIMED = 32;

  public final FailurePolicy policy;
  public final Watchdog watchdog;
  public final Archive archive = new Archive();

  /** How many more calls the budget has for finding out which points of a batch failed. */
  public final AtomicLong repeats = new AtomicLong(Long.MAX_VALUE);

  /** Turns a point and the model's results into its log density. Priors and observations do. */
  public Optional<Calibration> calibration = Optional.empty();

  final LogDensity target;
  private final int inputs;
  public final int derived;
  final boolean batched;
  private final CallWatcher watcher;
  private final ThreadLocal<Buffers> buffers = ThreadLocal.withInitial(Buffers::new);

  // Threads race on these, which changes only when the way of evaluating does.
  private volatile boolean slow;
  private volatile int against;

  /** The target gets copies of the points, since it may overwrite them. */
  private static final class Buffers {
    double[][] points = new double[0][];
    double[][] outputs = new double[0][];
    double[] values = new double[0];
    int untimed;
  }

  /** The consumer is told, on another thread, of each call that takes far too long. */
  public Model(
      LogDensity target,
      CallWatcher watcher,
      int inputs,
      int derived,
      boolean rejects,
      BiConsumer<double[], String> overdue) {
    this.target = target;
    this.watcher = watcher;
    this.inputs = inputs;
    this.derived = derived;
    batched = hasBatchForm(target);
    policy = new FailurePolicy(rejects);
    watchdog = new Watchdog(target, policy, overdue);
  }

  /** Says whether a target overrides {@link LogDensity#logDensities}. */
  public static boolean hasBatchForm(LogDensity target) {
    return Arrays.stream(target.getClass().getMethods())
        .anyMatch(
            method ->
                method.getName().equals("logDensities")
                    && method.getDeclaringClass() != LogDensity.class
                    && !Modifier.isStatic(method.getModifiers())
                    && method.getParameterCount() >= 3
                    && method.getParameterTypes()[0] == double[][].class);
  }

  public boolean isSlow() {
    return slow;
  }

  /** Says whether the last call that was timed was slow, or the ones before it were. */
  boolean mayBeSlow() {
    return slow || against > 0;
  }

  void took(double seconds, int points) {
    watchdog.took(seconds, points);
    boolean differs = seconds > SLOW_SECONDS * points != slow;
    int count = !differs ? 0 : against + (seconds > 0.2 * points ? SLOW_CALLS : 1);
    boolean turns = count >= (slow ? QUICK_CALLS : SLOW_CALLS);
    if (turns) {
      slow = !slow;
    }
    if (count != against) {
      against = turns ? 0 : count;
    }
  }

  /**
   * Completes records that the model has filled, wherever it ran, and archives them.
   *
   * @param slowly whether they were so slow that each is worth writing at once
   */
  void complete(Evaluation[] batch, int count, boolean slowly) {
    for (int k = 0; k < count && calibration.isPresent(); k++) {
      Evaluation record = batch[k];
      try {
        record.results[0] =
            record.failure == null
                ? calibration.get().logPosterior(record.point, record.results)
                : Double.NaN;
      } catch (RuntimeException e) {
        record.failure = e;
      }
    }
    archive.add(batch, count, slowly);
  }

  public void run(Evaluation... batch) {
    run(batch, batch.length);
  }

  /** Makes one call on this thread. It throws nothing, as no chain may ever need the points. */
  void run(Evaluation[] batch, int count) {
    Buffers own = buffers.get();
    if (own.values.length < count) {
      own.points = new double[count][inputs];
      own.outputs = new double[count][derived];
      own.values = new double[count];
    }
    for (int k = 0; k < count; k++) {
      System.arraycopy(batch[k].point, 0, own.points[k], 0, own.points[k].length);
      Arrays.fill(own.outputs[k], Double.NaN);
    }
    boolean timed = --own.untimed < 0 || mayBeSlow();
    long began = timed ? System.nanoTime() : 0;
    watcher.entering(own.points[0], count);
    Throwable failure =
        watchdog.watch(
            batch,
            count,
            derived == 0
                ? () -> target.logDensities(own.points, count, own.values)
                : () -> target.logDensities(own.points, count, own.values, own.outputs));
    watcher.left();
    double seconds = timed ? 1e-9 * (double) (System.nanoTime() - began) : 0;
    if (timed && failure == null) {
      own.untimed = TIMED;
      took(seconds, count);
    }
    for (int k = 0; k < count; k++) {
      batch[k].results[0] = own.values[k];
      System.arraycopy(own.outputs[k], 0, batch[k].results, 1, derived);
      batch[k].failure =
          failure instanceof ModelFailure.Partial some ? some.byIndex.get(k) : failure;
      batch[k].seconds = seconds / count;
      batch[k].repeated = false;
    }
    if (failure != null
        && count > 1
        && !(failure instanceof ModelFailure.Partial)
        && FailurePolicy.isModels(failure)
        && repeats.addAndGet(-count) >= 0) {
      for (int k = 0; k < count; k++) {
        run(batch[k]);
        batch[k].repeated = true;
      }
    }
  }

  @Override
  public void close() {
    watchdog.close();
    archive.close();
  }
}
