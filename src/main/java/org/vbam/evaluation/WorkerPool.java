package org.vbam.evaluation;

import java.util.List;

/** Where evaluations are handed in, and come back in any order. One thread uses it. */
public interface WorkerPool {
  /** Is told how many jobs may be under way at once. */
  default void allow(int slots) {}

  /**
   * Takes more jobs, waits until at least one of all that it has is finished, and returns those
   * that are.
   */
  List<Evaluation> exchange(List<Evaluation> fresh);

  /** Drops the jobs that have not begun, waits for the others, and returns them. */
  default List<Evaluation> finish() {
    return List.of();
  }
}
