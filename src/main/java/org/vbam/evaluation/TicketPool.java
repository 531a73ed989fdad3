package org.vbam.evaluation;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;

/** A pool whose jobs each take one of some numbered places, and wait if none is free. */
public abstract class TicketPool implements WorkerPool {
  private final Queue<Evaluation> waiting = new ArrayDeque<>();
  private final Map<Integer, Evaluation> out = new HashMap<>();
  private final Map<Integer, Long> began = new HashMap<>();
  private int places = 1;

  /**
   * Sends jobs by their numbers, waits for answers to any that are out, and returns those numbers.
   */
  protected abstract List<Integer> trade(
      Map<Integer, Evaluation> sent, Map<Integer, Evaluation> allOut, int allPlaces);

  @Override
  public final void allow(int slots) {
    places = slots;
  }

  @Override
  public final List<Evaluation> exchange(List<Evaluation> fresh) {
    waiting.addAll(fresh);
    Map<Integer, Evaluation> sent = new LinkedHashMap<>();
    for (int place = 0; place < places && !waiting.isEmpty(); place++) {
      if (!out.containsKey(place)) {
        sent.put(place, waiting.remove());
        began.put(place, System.nanoTime());
      }
    }
    out.putAll(sent);
    List<Evaluation> finished = new ArrayList<>();
    for (int place : trade(sent, out, places)) {
      Evaluation job = Objects.requireNonNull(out.remove(place));
      job.seconds = 1e-9 * (double) (System.nanoTime() - Objects.requireNonNull(began.get(place)));
      finished.add(job);
    }
    return finished;
  }

  /** Evaluates one point while no other is out. */
  public final double evaluate(double[] point, double[] derived) {
    Evaluation job = new Evaluation(point, derived.length);
    List<Evaluation> fresh = List.of(job);
    while (!exchange(fresh).contains(job)) {
      fresh = List.of();
    }
    System.arraycopy(job.results, 1, derived, 0, derived.length);
    return job.results[0];
  }
}
