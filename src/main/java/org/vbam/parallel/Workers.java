package org.vbam.parallel;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs numbered tasks on a few threads, of which the caller's is one. */
@SuppressWarnings("ThreadPriorityCheck")
public final class Workers implements AutoCloseable {
  /** Waking a thread takes tens of microseconds, so shorter work is done by the caller alone. */
  private static final double WORTH_SHARING_SECONDS = 200e-6;

  /** One of several tasks. No two tasks run at once with the same worker number. */
  public interface Task {
    void run(int task, int worker);
  }

  /**
   * Waking is slow, so a thread stays awake this long, for more work or for the others to finish.
   */
  private static final long AWAKE_NANOS = 1_000_000;

  static final int CORES = Runtime.getRuntime().availableProcessors();

  private record Share(Runnable work, CompletableFuture<Void> done) {}

  /** The threads that are awake and have not been promised a share. */
  private final Semaphore awake = new Semaphore(0);

  private final Queue<Share> promised = new ConcurrentLinkedQueue<>();
  private final int threads;
  private final ExecutorService pool;

  public Workers(int threads) {
    this.threads = threads;
    pool =
        Executors.newCachedThreadPool(
            work -> {
              Thread thread = new Thread(work, "vbam-worker");
              thread.setDaemon(true);
              return thread;
            });
  }

  public int threads() {
    return threads;
  }

  /**
   * Runs every task, even after one has failed, and then throws the failure of the first.
   *
   * @param seconds about how long they will take
   */
  public void run(int tasks, double seconds, Task task) {
    run(tasks, seconds, threads, task);
  }

  /** As above, on at most some of the threads. */
  public void run(int tasks, double seconds, int most, Task task) {
    if (tasks == 1) {
      task.run(0, 0);
      return;
    }
    RuntimeException[] failures = new RuntimeException[tasks];
    AtomicInteger next = new AtomicInteger();
    List<CompletableFuture<Void>> others = new ArrayList<>();
    for (int w = 1; w < Math.min(most, tasks) && !(seconds < WORTH_SHARING_SECONDS); w++) {
      int worker = w;
      others.add(share(() -> work(task, worker, next, failures)));
    }
    try {
      work(task, 0, next, failures);
    } finally {
      // Native matrices must not be released under a thread that still uses them.
      CompletableFuture<?> all =
          CompletableFuture.allOf(others.toArray(new CompletableFuture<?>[0]));
      for (long began = System.nanoTime(); !all.isDone() && isRecent(began); ) {
        Thread.yield();
      }
      join(all);
    }
    for (RuntimeException failure : failures) {
      if (failure != null) {
        throw failure;
      }
    }
  }

  /** Rethrows another thread's error as it is, so that callers recognise a lack of memory. */
  private static void join(CompletableFuture<?> tasks) {
    try {
      tasks.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e;
    }
  }

  private CompletableFuture<Void> share(Runnable work) {
    Share share = new Share(work, new CompletableFuture<>());
    if (awake.tryAcquire()) {
      promised.add(share);
    } else {
      pool.execute(() -> serve(share));
    }
    return share.done();
  }

  private void serve(Share first) {
    for (Share share = first; share != null; ) {
      try {
        share.work().run();
      } catch (Throwable e) {
        share.done().completeExceptionally(e);
      }
      awake.release();
      share.done().complete(null);
      long began = System.nanoTime();
      while ((share = promised.poll()) == null && (isRecent(began) || !awake.tryAcquire())) {
        Thread.yield();
      }
    }
  }

  private boolean isRecent(long time) {
    return threads <= CORES && System.nanoTime() - time < AWAKE_NANOS;
  }

  /** Runs a job beside the caller. */
  public CompletableFuture<Void> start(Runnable job) {
    return CompletableFuture.runAsync(job, pool);
  }

  private static void work(Task task, int worker, AtomicInteger next, RuntimeException[] failures) {
    for (int i = next.getAndIncrement(); i < failures.length; i = next.getAndIncrement()) {
      try {
        task.run(i, worker);
      } catch (RuntimeException e) {
        failures[i] = e;
      }
    }
  }

  @Override
  public void close() {
    pool.shutdown();
  }
}
