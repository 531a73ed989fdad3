package org.vbam.start;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vbam.evaluation.Lookahead;

/**
 * Runs pieces of work in turns, and evaluates what they ask for in rounds of one batch. Each has a
 * thread, but only one runs at a time and the probe is called on the caller's. A piece whose values
 * are ready early goes on, so that idle workers can begin on its next round; the rounds stay the
 * same.
 */
final class Lockstep implements Probe {
  /** With less budget than this, a piece might go on further than the rounds can follow. */
  private static final long AMPLE = 200_000;

  /** Its requests that no round has yet had. All but the last have been answered. */
  private final Deque<double[][]> requests = new ArrayDeque<>();

  /**
   * What is left if every piece asks for as much as this one. Unlike the probe's count, it does not
   * depend on the order.
   */
  private long remaining;

  private final int pieces;

  private final Semaphore mine = new Semaphore(0);
  private final Semaphore callers = new Semaphore(0);
  private double @Nullable [][] asked;

  /** Null if the piece is to give up. */
  private double @Nullable [] answer;

  private @Nullable Throwable failure;
  private Lookahead lookahead = Lookahead.NONE;

  private Lockstep(long remaining, int pieces, Consumer<Probe> work) {
    this.remaining = remaining;
    this.pieces = pieces;
    Thread thread =
        new Thread(
            () -> {
              try {
                work.accept(this);
              } catch (RuntimeException | Error e) {
                failure = e;
              } finally {
                callers.release();
              }
            },
            "vbam-start");
    thread.setDaemon(true);
    thread.start();
    callers.acquireUninterruptibly();
  }

  static void run(Probe probe, List<Consumer<Probe>> works) {
    List<Lockstep> all =
        works.stream().map(work -> new Lockstep(probe.remaining(), works.size(), work)).toList();
    try {
      while (all.stream().anyMatch(piece -> !piece.requests.isEmpty())) {
        round(probe, all.stream().filter(piece -> !piece.requests.isEmpty()).toList());
      }
    } finally {
      for (List<Lockstep> open = waiting(all); !open.isEmpty(); open = waiting(all)) {
        open.forEach(piece -> piece.resume(null));
      }
    }
    for (Lockstep piece : all) {
      if (piece.failure != null) {
        throw new IllegalStateException("A climb failed.", piece.failure);
      }
    }
  }

  private static void round(Probe probe, List<Lockstep> open) {
    boolean ample = probe.remaining() > AMPLE;
    double[] values =
        probe.evaluateOrMiss(
            open.stream()
                .flatMap(piece -> Arrays.stream(piece.requests.element()))
                .toArray(double[][]::new),
            known -> {
              open.stream().filter(piece -> ample).forEach(piece -> piece.goOn(known));
              return waiting(open).stream()
                  .flatMap(
                      piece ->
                          Stream.concat(
                              Arrays.stream(piece.asked()), piece.lookahead.predict(known)));
            });
    int at = 0;
    for (Lockstep piece : open) {
      int end = at + piece.requests.remove().length;
      if (piece.requests.isEmpty() && piece.asked != null) {
        piece.resume(Arrays.copyOfRange(values, at, end));
      }
      at = end;
    }
  }

  private void goOn(ToDoubleFunction<double[]> known) {
    while (asked != null
        && Arrays.stream(asked()).noneMatch(x -> Double.isNaN(known.applyAsDouble(x)))) {
      resume(Arrays.stream(asked()).mapToDouble(known).toArray());
    }
  }

  private static List<Lockstep> waiting(List<Lockstep> all) {
    return all.stream().filter(piece -> piece.asked != null).toList();
  }

  private double[][] asked() {
    return Objects.requireNonNull(asked);
  }

  private void resume(double @Nullable [] values) {
    asked = null;
    answer = values;
    mine.release();
    callers.acquireUninterruptibly();
  }

  @Override
  public double[] evaluateOrMiss(double[][] positions, Lookahead ahead) {
    lookahead = ahead;
    asked = positions;
    requests.add(positions);
    remaining -= (long) pieces * positions.length;
    callers.release();
    mine.acquireUninterruptibly();
    if (answer == null) {
      throw new Exhausted();
    }
    return answer;
  }

  @Override
  public long remaining() {
    return remaining;
  }
}
