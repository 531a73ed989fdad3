package org.vbam.evaluation;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;

/** Evaluates a thread-safe target on threads that share one queue. */
final class ThreadPool implements WorkerPool {
  private final Model model;
  private final ExecutorService threads;
  private final BlockingQueue<Evaluation> finished = new LinkedBlockingQueue<>();
  private final Semaphore arrivals = new Semaphore(0);
  private int running;
  private volatile boolean finishing;

  ThreadPool(Model model, int count) {
    this.model = model;
    threads =
        Executors.newFixedThreadPool(
            count,
            work -> {
              Thread thread = new Thread(work, "vbam-evaluator");
              thread.setDaemon(true);
              return thread;
            });
  }

  @Override
  public List<Evaluation> exchange(List<Evaluation> fresh) {
    for (Evaluation job : fresh) {
      running++;
      threads.execute(
          () -> {
            try {
              if (!finishing) {
                model.run(job);
                finished.add(job);
              }
            } finally {
              arrivals.release();
            }
          });
    }
    arrivals.acquireUninterruptibly();
    running -= 1 + arrivals.drainPermits();
    return drain();
  }

  private List<Evaluation> drain() {
    List<Evaluation> jobs = new ArrayList<>();
    finished.drainTo(jobs);
    return jobs;
  }

  @Override
  public List<Evaluation> finish() {
    finishing = true;
    arrivals.acquireUninterruptibly(running);
    threads.shutdown();
    return drain();
  }
}
