package org.vbam.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.vbam.Target;
import org.vbam.evaluation.CallWatcher;
import org.vbam.io.FileFailure;

/**
 * Sees to it that a user's model cannot end the process with status 0, or without its point being
 * named. An exit is caught here; a crash makes the JVM run {@link PostMortem} in a new process.
 */
final class ModelWatch implements CallWatcher, AutoCloseable {
  private final PrintWriter err;
  private final Runnable clearLine;
  private final Thread hook = new Thread(this::onShutdown, "vbam-model-watch");
  private volatile @Nullable NativeExit nativeExit;
  private volatile @Nullable CallLog log;

  /** Other threads of such a model go on making draws, so those in memory cannot be taken. */
  private volatile boolean threaded;

  private volatile Runnable keepDraws = () -> {};

  ModelWatch(PrintWriter err, Runnable clearLine) {
    this.err = err;
    this.clearLine = clearLine;
  }

  /** Opens a user's model, and watches it from its first instruction on. */
  Target open(Supplier<Target> model, boolean isNative) {
    Runtime.getRuntime().addShutdownHook(hook);
    if (isNative && NativeExit.isSupported()) {
      nativeExit = new NativeExit(() -> reportExit("exit or STOP", Thread.currentThread()));
    }
    Target target = model.get();
    threaded = target.isThreadSafe();
    List<String> names = target.dimension() > 0 ? target.names() : null;
    try {
      // The sampler refuses names that do not fit.
      log = names == null || names.size() != target.dimension() ? null : new CallLog(names);
    } catch (IOException e) {
      err.println(
          "Warning: If the model crashes, its point cannot be named: "
              + FileFailure.cause(e)
              + ".");
    }
    return target;
  }

  void setFolder(Path folder) {
    CallLog calls = log;
    try {
      if (calls != null) {
        calls.setFolder(folder);
      }
    } catch (IOException e) {
      err.println(
          "Warning: If the model crashes, run.json will not say so: " + FileFailure.cause(e) + ".");
    }
  }

  @Override
  public void entering(double[] point, int count) {
    CallLog calls = log;
    if (calls != null) {
      calls.entering(point, count);
    }
  }

  @Override
  public void left() {
    CallLog calls = log;
    if (calls != null) {
      calls.left();
    }
  }

  @Override
  public void keepDrawsWith(Runnable flush) {
    keepDraws = flush;
  }

  /** A signal begins the shutdown without Runtime.exit, and vbam calls that only once closed. */
  private void onShutdown() {
    stopCatchingExit();
    for (Map.Entry<Thread, StackTraceElement[]> thread : Thread.getAllStackTraces().entrySet()) {
      if (Arrays.stream(thread.getValue()).anyMatch(ModelWatch::isExit)) {
        try {
          reportExit("System.exit", thread.getKey());
        } finally {
          Runtime.getRuntime().halt(Main.FAILED);
        }
      }
    }
  }

  private static boolean isExit(StackTraceElement frame) {
    return frame.getClassName().equals("java.lang.Runtime") && frame.getMethodName().equals("exit");
  }

  private void reportExit(String how, Thread exiting) {
    clearLine.run();
    String event = "The model ended the process with " + how;
    CallLog calls = log;
    if (calls == null) {
      err.println("vbam: " + event + " while it was being set up.");
      return;
    }
    try {
      CallLog.Content all = calls.read();
      // The model may have exited on a thread of its own, and then any call can be the cause.
      List<CallLog.Call> own =
          all.calls().stream().filter(call -> call.thread() == exiting.getId()).toList();
      if (!threaded && !own.isEmpty()) {
        keepDraws.run();
      }
      PostMortem.report(
          event, own.isEmpty() ? all : new CallLog.Content(all.folder(), all.names(), own), err);
    } catch (IOException | RuntimeException e) {
      err.println("vbam: " + event + ". Saving the run failed: " + e.getMessage());
    }
  }

  private void stopCatchingExit() {
    NativeExit caught = nativeExit;
    if (caught != null) {
      caught.close();
    }
  }

  @Override
  public void close() {
    stopCatchingExit();
    CallLog calls = log;
    try (calls) {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IOException | IllegalStateException e) {
      // The JVM is shutting down, or a file that holds nothing of use any more did not close.
    }
  }
}
