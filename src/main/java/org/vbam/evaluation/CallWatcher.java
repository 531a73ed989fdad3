package org.vbam.evaluation;

/** Knows which points the target is working on, in case it ends the process there. */
public interface CallWatcher {
  CallWatcher NONE = new CallWatcher() {};

  /** Is told, on the calling thread, of a call with this many points, and of the first. */
  default void entering(double[] point, int count) {}

  default void left() {}

  /** Takes what writes out the draws in memory. It may be run while this thread is in a call. */
  default void keepDrawsWith(Runnable flush) {}
}
