package org.vbam.evaluation;

import java.util.Arrays;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.vbam.core.LogDensity;

/**
 * Gives up an exploratory call that takes vastly longer than the others, and names any other. It
 * counts its own ticks, so a pause of the whole process is not held against a call.
 */
public final class Watchdog {
  private static final double TICK_SECONDS = 0.05;

  /** A busy machine may hold up any call for a second or two. */
  private static final double LEAST_SECONDS = 3;

  /** A call may take this many times the longest so far, and this many times the mean. */
  private static final double TIMES_LONGEST = 20;

  private static final double TIMES_MEAN = 100;

  /** With no call to compare it with, one is named after this long. */
  private static final double FIRST_SECONDS = 60;

  private static final long IDLE = 0;
  private static final long STOPPED = -1;

  private final FailurePolicy policy;
  private final BiConsumer<double[], String> overdue;

  /** Ends a thread's call, unless the target keeps the time itself or cannot be stopped. */
  private final @Nullable Consumer<Thread> stopper;

  private final Queue<Slot> slots = new ConcurrentLinkedQueue<>();
  private final ThreadLocal<Slot> own = ThreadLocal.withInitial(this::newSlot);
  private final Thread thread = new Thread(this::run, "vbam-watchdog");
  private volatile boolean closed;
  private double longest;
  private double seconds;
  private long points;

  /** One thread's calls. The state is the number of the call under way, or a constant above. */
  private static final class Slot {
    final Thread caller = Thread.currentThread();
    final AtomicLong state = new AtomicLong();
    Evaluation[] batch = new Evaluation[0];
    int count;
    long calls;
    long seen;
    int ticks;
    int warnings;
  }

  Watchdog(LogDensity target, FailurePolicy policy, BiConsumer<double[], String> overdue) {
    this.policy = policy;
    this.overdue = overdue;
    stopper =
        target instanceof Stoppable own
            ? caller -> own.stopCall()
            : target instanceof TimeLimited || target instanceof WorkerPool
                ? null
                : ThreadStopper::stop;
    if (target instanceof TimeLimited limited) {
      limited.limitCalls(
          batch ->
              Arrays.stream(batch).map(this::wholePoint).anyMatch(policy::isExploratory)
                  ? limit(batch.length)
                  : Double.POSITIVE_INFINITY);
    }
    thread.setDaemon(true);
    thread.start();
  }

  /** A simulator knows only its own part of the point that this thread is evaluating. */
  private double[] wholePoint(double[] inputs) {
    Slot slot = own.get();
    return Arrays.stream(slot.batch, 0, slot.count)
        .map(record -> record.point)
        .filter(
            point ->
                point.length > inputs.length
                    && Arrays.equals(point, 0, inputs.length, inputs, 0, inputs.length))
        .findFirst()
        .orElse(inputs);
  }

  private Slot newSlot() {
    Slot slot = new Slot();
    slots.add(slot);
    return slot;
  }

  /** Is told how long a call took that ended well. */
  public synchronized void took(double time, int count) {
    longest = Math.max(longest, time);
    seconds += time;
    points += count;
  }

  /** Returns the mean time for a point, or NaN before the first. */
  public synchronized double meanSeconds() {
    return seconds / (double) points;
  }

  private synchronized double limit(int count) {
    double usual =
        Math.max(TIMES_LONGEST * longest, TIMES_MEAN * count * seconds / (double) points);
    return points == 0 ? FIRST_SECONDS : Math.max(LEAST_SECONDS, usual);
  }

  /** Makes a call, and returns what it threw. One that was given up has thrown that. */
  @Nullable Throwable watch(Evaluation[] batch, int count, Runnable call) {
    Slot slot = own.get();
    slot.batch = batch;
    slot.count = count;
    Throwable failure = null;
    try {
      try {
        slot.state.lazySet(++slot.calls);
        call.run();
      } finally {
        if (!slot.state.compareAndSet(slot.calls, IDLE)) {
          // The exception may be on its way still, and must arrive here.
          synchronized (slot) {
            Thread.sleep(1);
          }
        }
      }
    } catch (Exception | Error e) {
      failure = e;
    }
    return slot.state.get() == IDLE ? failure : stopped(slot);
  }

  private static Throwable stopped(Slot slot) {
    synchronized (slot) {
      slot.state.set(IDLE);
      Thread.interrupted();
      return new ModelFailure.GivenUp();
    }
  }

  private void run() {
    while (!closed) {
      LockSupport.parkNanos((long) (1e9 * TICK_SECONDS));
      slots.forEach(this::look);
    }
  }

  private void look(Slot slot) {
    long call = slot.state.get();
    boolean same = call != IDLE && (call == slot.seen || call == STOPPED);
    slot.seen = call;
    slot.ticks = same ? slot.ticks + 1 : 0;
    slot.warnings = same ? slot.warnings : 0;
    double time = slot.ticks * TICK_SECONDS;
    Evaluation[] batch = slot.batch;
    int count = slot.count;
    if (!same || time < Math.scalb(limit(count), slot.warnings)) {
      return;
    }
    Optional<double[]> exploratory =
        Arrays.stream(batch)
            .limit(count)
            .map(one -> one.point)
            .filter(policy::isExploratory)
            .findAny();
    boolean givesUp = exploratory.isPresent() && slot.warnings == 0;
    slot.warnings += givesUp ? 1 : 3;
    if (givesUp && stopper != null) {
      synchronized (slot) {
        if (slot.state.compareAndSet(call, STOPPED)) {
          stopper.accept(slot.caller);
        }
      }
    } else if (!givesUp) {
      String inBatch = count == 1 ? "" : ", in a batch of " + count;
      overdue.accept(exploratory.orElse(batch[0].point), Math.round(time) + " s" + inBatch);
    }
  }

  void close() {
    closed = true;
    LockSupport.unpark(thread);
  }
}
