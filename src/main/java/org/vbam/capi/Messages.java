package org.vbam.capi;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Progress;
import org.vbam.plan.Caller;
import org.vbam.plan.Frontend;

/** Keeps a run's notes and warnings for the host, and prints them on standard error. */
final class Messages implements Frontend {
  final List<String> notes = new CopyOnWriteArrayList<>();
  final List<String> warnings = new ArrayList<>();
  private final Runnable onProgress;
  private boolean quiet;
  private boolean speaks = true;

  /** The action is run whenever the run has made progress. */
  Messages(Runnable onProgress) {
    this.onProgress = onProgress;
  }

  @Override
  public void progress(Progress progress) {
    onProgress.run();
  }

  @Override
  public Caller caller() {
    return Caller.C;
  }

  /** Leaves the printing to another rank. */
  void silence() {
    speaks = false;
  }

  void setQuiet(String text) {
    quiet =
        switch (text.strip()) {
          case "true" -> true;
          case "false" -> false;
          default ->
              throw new InvalidInputException("--quiet takes true or false, not '" + text + "'.");
        };
  }

  @Override
  public void note(String text) {
    notes.add(text);
    if (!quiet) {
      print(text);
    }
  }

  @Override
  public void warning(String text) {
    warnings.add(text);
    print("Warning: " + text);
  }

  @Override
  public void waiting(String text) {
    System.err.println("vbam: Warning: " + text);
  }

  private void print(String line) {
    if (speaks) {
      System.err.println("vbam: " + line);
    }
  }
}
