package org.vbam.evaluation;

/** A target whose calls run outside the JVM, where the {@link Watchdog} cannot end them itself. */
public interface Stoppable {
  /** Tries to end the call under way. It comes from another thread, and no other call can begin. */
  void stopCall();
}
