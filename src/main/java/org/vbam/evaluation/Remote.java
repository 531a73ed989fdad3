package org.vbam.evaluation;

import java.nio.file.Path;
import org.vbam.core.LogDensity;

/** A target that is evaluated in other processes. They start when first needed. */
public interface Remote extends LogDensity {
  /** Returns how many evaluate at once unless the user says, given the machine's cores. */
  default int usualWorkers(int cores) {
    return cores;
  }

  /** Sets the time after which an evaluation fails; infinity for never. */
  void limitTime(double seconds);

  /** Sets the run's output directory, in whose failures/ a failed evaluation leaves its files. */
  default void saveFailuresIn(Path outputDirectory) {}

  /** Ends the processes, and with them the evaluations under way. */
  void release();
}
