package org.vbam.parallel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vbam.core.Communicator;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;

/**
 * The ranks of a run; one, without MPI. Every exchange begins with an error flag. A rank that fails
 * answers the others' next exchange with {@link #fail}, so none waits for ever.
 */
public final class Team {
  private final @Nullable Communicator world;
  private boolean failureKnown;

  public Team(@Nullable Communicator communicator) {
    world = communicator != null && communicator.size() > 1 ? communicator : null;
  }

  public int rank() {
    return world == null ? 0 : world.rank();
  }

  public int size() {
    return world == null ? 1 : world.size();
  }

  public int rankOnNode() {
    return world == null ? 0 : world.rankOnNode();
  }

  /** Returns where a rank's share of some items begins; the next rank's is where it ends. */
  public int shareStart(int rank, int items) {
    return (int) ((long) items * rank / size());
  }

  /** Throws the failure of any other rank. */
  public void meet() {
    if (world != null) {
      double[] failed = {0};
      world.sum(failed);
      if (failed[0] != 0) {
        throw collectFailures(world);
      }
    }
  }

  /** Tells the other ranks that this one's work has passed the deadline, which ends theirs too. */
  public void share(Deadline.ExpiredException expiry) {
    if (world != null && !expiry.isShared) {
      world.sum(new double[] {1});
      RuntimeException failure = collectFailures(world);
      if (failureKnown) {
        throw failure;
      }
    }
  }

  /** An error flag without any rank's report of a failure stands for an expired deadline. */
  private RuntimeException collectFailures(Communicator ranks) {
    byte[][] reports = ranks.allGather(new byte[0]);
    failureKnown = Arrays.stream(reports).anyMatch(report -> report.length > 0);
    return failureKnown ? firstFailure(reports) : new Deadline.ExpiredException(true);
  }

  /** Tells the other ranks of a failure, unless it came from them. */
  public void fail(Throwable failure) {
    if (world != null && !failureKnown) {
      failureKnown = true;
      world.sum(new double[] {1});
      boolean input = failure instanceof InvalidInputException;
      String text = input || failure instanceof SamplingException ? failure.getMessage() : null;
      world.allGather(((input ? "I" : "S") + (text == null ? failure : text)).getBytes(UTF_8));
    }
  }

  private static RuntimeException firstFailure(byte[][] reports) {
    int rank = 0;
    while (reports[rank].length == 0) {
      rank++;
    }
    String report = new String(reports[rank], UTF_8);
    String message = "On rank " + rank + ": " + report.substring(1);
    return report.charAt(0) == 'I'
        ? new InvalidInputException(message)
        : new SamplingException(message);
  }

  /** Replaces each value by its sum over the ranks. */
  public void sum(double[] values) {
    if (world != null) {
      meet();
      world.sum(values);
    }
  }

  /** Returns rank 0's value, so that a decision does not hang on another machine's rounding. */
  public double agree(double value) {
    double[] values = {rank() == 0 ? value : 0};
    sum(values);
    return values[0];
  }

  public boolean agree(boolean value) {
    return agree(value ? 1 : 0) != 0;
  }

  /** Returns every rank's bytes. */
  public byte[][] gather(byte[] bytes) {
    meet();
    return world == null ? new byte[][] {bytes} : world.allGather(bytes);
  }

  /** Returns every rank's values, one rank after another. */
  public double[] concatenate(double[] values) {
    if (world == null) {
      return values;
    }
    ByteBuffer own = ByteBuffer.allocate(Double.BYTES * values.length);
    own.asDoubleBuffer().put(values);
    byte[][] parts = gather(own.array());
    ByteBuffer all = ByteBuffer.allocate(Arrays.stream(parts).mapToInt(p -> p.length).sum());
    Arrays.stream(parts).forEach(all::put);
    double[] joined = new double[all.capacity() / Double.BYTES];
    all.flip().asDoubleBuffer().get(joined);
    return joined;
  }

  /** Returns the rows of all ranks in turn, each of which has this length. */
  public double[][] shareRows(double[][] rows, int length) {
    double[] all = concatenate(Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
    double[][] shared = new double[all.length / length][];
    Arrays.setAll(shared, n -> Arrays.copyOfRange(all, n * length, (n + 1) * length));
    return shared;
  }

  /** Returns the values of the first rank that has any. */
  public double[] firstNonEmpty(double[] values) {
    double[] lengths = concatenate(new double[] {values.length});
    int length = (int) Arrays.stream(lengths).filter(n -> n > 0).findFirst().orElse(0);
    return Arrays.copyOf(concatenate(values), length);
  }
}
