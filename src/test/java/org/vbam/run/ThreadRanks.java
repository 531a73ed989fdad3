package org.vbam.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.vbam.core.Communicator;

/** A stand-in for MPI whose ranks are threads. A rank left waiting fails instead of hanging. */
public record ThreadRanks(int rank, Object[] slots, Phaser barrier) implements Communicator {
  /** Returns what each rank returned or threw. */
  public static List<Object> run(int size, Function<Communicator, Object> program)
      throws InterruptedException {
    Object[] slots = new Object[size];
    Object[] results = new Object[size];
    Phaser barrier = new Phaser(size);
    List<Thread> threads = new ArrayList<>();
    for (int r = 0; r < size; r++) {
      ThreadRanks world = new ThreadRanks(r, slots, barrier);
      threads.add(
          new Thread(
              () -> {
                try {
                  results[world.rank] = program.apply(world);
                } catch (RuntimeException e) {
                  results[world.rank] = e;
                }
              }));
    }
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    return Arrays.asList(results);
  }

  @Override
  public int size() {
    return slots.length;
  }

  @Override
  public int rankOnNode() {
    return rank;
  }

  @Override
  public void sum(double[] values) {
    Object[] parts = exchange(values.clone());
    Arrays.fill(values, 0);
    for (Object part : parts) {
      double[] other = (double[]) part;
      if (other.length != values.length) {
        throw new IllegalStateException("The ranks are in different exchanges.");
      }
      Arrays.setAll(values, i -> values[i] + other[i]);
    }
  }

  @Override
  public byte[][] allGather(byte[] bytes) {
    return Arrays.stream(exchange(bytes)).map(byte[].class::cast).toArray(byte[][]::new);
  }

  private Object[] exchange(Object own) {
    try {
      slots[rank] = own;
      barrier.awaitAdvanceInterruptibly(barrier.arrive(), 60, TimeUnit.SECONDS);
      Object[] all = slots.clone();
      barrier.awaitAdvanceInterruptibly(barrier.arrive(), 60, TimeUnit.SECONDS);
      return all;
    } catch (InterruptedException | TimeoutException e) {
      throw new IllegalStateException("Rank " + rank + " was left waiting.", e);
    }
  }
}
