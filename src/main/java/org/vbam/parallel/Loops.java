package org.vbam.parallel;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Loops of the sampler's own arithmetic, shared among the threads of the run that the calling
 * thread is making. A loop within a loop, or outside a run, stays on its thread. How work is cut up
 * must depend on its size alone, so that no result depends on the threads.
 */
public final class Loops {
  /** About the time of an operation in a plain Java loop. */
  private static final double SECONDS_EACH = 1e-9;

  private static final ThreadLocal<Workers> LENT = new ThreadLocal<>();

  private Loops() {}

  /** Lets this thread's loops use some workers, until what it returns is run. */
  public static Runnable lend(Workers workers) {
    Workers before = LENT.get();
    LENT.set(workers);
    return () -> LENT.set(before);
  }

  /** Returns how many tasks would run at once. No result may depend on it. */
  public static int width() {
    Workers workers = LENT.get();
    return workers == null ? 1 : Math.min(workers.threads(), Workers.CORES);
  }

  /** Runs numbered tasks that take about so many operations in all, up to the {@link Deadline}. */
  public static void each(int tasks, double operations, IntConsumer task) {
    IntConsumer checked =
        number -> {
          Deadline.check();
          task.accept(number);
        };
    Workers workers = LENT.get();
    if (workers == null || tasks < 2) {
      IntStream.range(0, tasks).forEach(checked);
      return;
    }
    int most = width();
    LENT.remove();
    try {
      workers.run(
          tasks, SECONDS_EACH * operations, most, (number, worker) -> checked.accept(number));
    } finally {
      LENT.set(workers);
    }
  }

  /** As {@link #each}, and returns their results in order. */
  public static <T> List<T> map(int tasks, double operations, IntFunction<T> task) {
    AtomicReferenceArray<T> results = new AtomicReferenceArray<>(tasks);
    each(tasks, operations, number -> results.set(number, task.apply(number)));
    return IntStream.range(0, tasks).mapToObj(results::get).toList();
  }

  /** Applies a function to each row, at about so many operations for each of its values. */
  public static double[][] rows(
      double[][] rows, double operationsEach, Function<double[], double[]> function) {
    double values = Arrays.stream(rows).mapToDouble(row -> row.length).sum();
    double[][] results = new double[rows.length][];
    each(rows.length, operationsEach * values, i -> results[i] = function.apply(rows[i]));
    return results;
  }
}
