package org.vbam.plan;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.vbam.core.Listener;
import org.vbam.evaluation.CallWatcher;
import org.vbam.evaluation.Remote;

/** The listener of one of vbam's own ways in, which tells a run more than a user's can. */
public interface Frontend extends Listener {
  Caller caller();

  /** Returns the call that resumes a run with some {@link Caller#setting}s, or with none. */
  default String formatResume(Path directory, List<String> settings) {
    return settings.isEmpty() ? caller().resume(directory) : caller().resume(directory, settings);
  }

  default CallWatcher watcher() {
    return CallWatcher.NONE;
  }

  /**
   * Returns the target as copies in processes, if this way in can start any. It is the same each
   * time.
   */
  default Optional<Remote> inProcesses() {
    return Optional.empty();
  }

  /** Is told what share of their time so many workers have lately been busy. */
  default void busy(int workers, double share) {}

  /** Returns what a listener offers of this, which for a Java program's is the defaults. */
  static Frontend of(Listener listener) {
    return listener instanceof Frontend frontend
        ? frontend
        : new Frontend() {
          @Override
          public Caller caller() {
            return Caller.JAVA;
          }

          @Override
          public void waiting(String text) {
            listener.waiting(text);
          }
        };
  }
}
