package org.vbam.run;

import java.util.function.BooleanSupplier;
import org.vbam.evaluation.Counts;
import org.vbam.options.Options;
import org.vbam.output.Costs;
import org.vbam.parallel.Deadline;
import org.vbam.parallel.Team;
import org.vbam.plan.Plan;
import org.vbam.state.Snapshot;

/**
 * Cuts the work into slices of about a tenth of a second, between which the ranks meet, counts are
 * added up and the clock is read. The draws do not depend on where slices end.
 */
final class SliceClock {
  private static final double SLICE_SECONDS = 0.1;

  /** By default checkpoints lie this many times their own duration apart, at least. */
  private static final double SPACING = 100;

  /** Work that has not reached the end of a slice this long after the time limit is interrupted. */
  private static final double GRACE_SECONDS = 0.5;

  /** This rank's counts since the last meeting. */
  final Counts recent = new Counts();

  /** The counts of all ranks. */
  final Counts total = new Counts();

  final Costs costs = new Costs();

  /**
   * What all ranks have agreed at the end of a slice.
   *
   * @param timeIsShort whether the last tenth of the allowed time has begun
   */
  record Signals(boolean stopAsked, boolean timeIsUp, boolean timeIsShort, boolean checkpointDue) {}

  private Signals signals = new Signals(false, false, false, false);
  private double secondsPerItem = Double.POSITIVE_INFINITY;
  private final Team team;
  private final int pointSize;
  private final BooleanSupplier stop;
  private final double maxTime;
  private final double interval;
  private final double spacing;
  private final long began = Deadline.getOriginNanos();
  private double secondsBefore;
  private double clockStart;
  private double sliceStart;
  private double nextCheckpoint;
  private double slice = 1;

  SliceClock(Plan plan, Team team, BooleanSupplier stop) {
    this.team = team;
    this.stop = stop;
    pointSize = plan.space.size();
    maxTime = plan.settings.find(Options.MAX_TIME).orElse(Double.POSITIVE_INFINITY);
    // An interruption at the time limit loses the work since the last checkpoint.
    interval =
        plan.settings
            .find(Options.CHECKPOINT_EVERY)
            .orElse(Math.min(30, Math.max(1, maxTime / 10)));
    spacing = plan.settings.has(Options.CHECKPOINT_EVERY) ? 1 : SPACING;
    nextCheckpoint = interval;
  }

  double now() {
    return (double) (System.nanoTime() - began) / 1e9;
  }

  /** Returns how long work that begins now may run before it is interrupted. */
  double getSecondsToDeadline() {
    return Math.max(0, maxTime - now()) + GRACE_SECONDS;
  }

  /** Begins to count the time as the run's own. */
  void start() {
    clockStart = now();
  }

  /** Returns the run's time, over all its sittings. */
  double seconds() {
    return secondsBefore + now() - clockStart;
  }

  /** Charges what follows to another phase, and returns the last. */
  Costs.Item charge(Costs.Item next) {
    costs.update(total.all(), seconds());
    Costs.Item last = costs.current;
    costs.current = next;
    return last;
  }

  /** Forgets how long an item takes, as the kind of work changes. */
  void forgetSpeed() {
    slice = 1;
  }

  /** Begins a slice, and returns its number of items: the same on every rank. */
  long beginSlice() {
    sliceStart = now();
    return (long) slice;
  }

  /** Ends a slice. Rank 0's clock counts, and any rank's request to stop. */
  void endSlice(long items) {
    double now = now();
    int first = team.rank() == 0 ? 1 : 0;
    double[] all = {stop.getAsBoolean() ? 1 : 0, first * now, first * (now - sliceStart)};
    team.sum(all);
    total.take(recent, team, pointSize);
    signals =
        new Signals(
            all[0] != 0, all[1] >= maxTime, all[1] >= 0.9 * maxTime, all[1] >= nextCheckpoint);
    if (items > 0) {
      secondsPerItem = all[2] / (double) items;
      double fitting = Math.min(SLICE_SECONDS, Math.min(interval, maxTime / 50)) / secondsPerItem;
      slice = Math.max(1, Math.min(fitting, Math.max(slice, 4.0 * (double) items)));
    }
  }

  Signals signals() {
    return signals;
  }

  double secondsPerItem() {
    return secondsPerItem;
  }

  /** Notes a checkpoint that began at a time of {@link #now}. Every rank must call it. */
  void checkpointed(double start) {
    nextCheckpoint = team.agree(now() + Math.max(interval, spacing * (now() - start)));
  }

  void keep(Snapshot snapshot) {
    total.keep(snapshot);
    costs.keep(snapshot);
    double seconds = snapshot.keep("seconds", seconds());
    secondsBefore = snapshot.isRestoring() ? seconds : secondsBefore;
  }
}
