package org.vbam.external;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.vbam.core.SamplingException;
import org.vbam.io.RunLayout;

/** One slot of a pool: a model's process and a private folder. One thread uses it at a time. */
abstract class Worker {
  /** A log longer than this is emptied between evaluations. */
  private static final long LONGEST_LOG = 1 << 20;

  /** A message quotes this many lines from each end of the log, out of this many bytes. */
  private static final int EXCERPT_LINES = 12;

  private static final int EXCERPT_BYTES = 1500;

  final ProcessGroup group;
  final int number;
  final Path folder;

  /** What the model has printed. */
  final Path log;

  volatile @Nullable Process process;

  Worker(ProcessGroup group, int number) throws IOException {
    this.group = group;
    this.number = number;
    folder = Files.createDirectory(group.folder.resolve("worker-" + number));
    log = folder.resolve(RunLayout.WORKER_LOG);
  }

  /** Starts a process that is to serve many evaluations, unless it runs. This has no time limit. */
  void prepare() throws IOException {}

  /**
   * Returns the log density and the derived quantities.
   *
   * @throws IOException if the process ends first
   * @throws ModelFailure if its output is unreadable
   */
  abstract double[] evaluate(double[] point, int derived) throws IOException;

  /** Closes the connection to a process that has ended. */
  void disconnect() throws IOException {}

  final Process start(ProcessBuilder builder) throws IOException {
    Files.deleteIfExists(log);
    try {
      Process started =
          group.start(
              builder.redirectError(ProcessBuilder.Redirect.appendTo(log.toFile())), number);
      process = started;
      return started;
    } catch (IOException e) {
      throw new SamplingException("The model cannot be started: " + e.getMessage(), e);
    }
  }

  final void trimLog() throws IOException {
    if (log.toFile().length() > LONGEST_LOG) {
      Files.write(log, new byte[0]);
    }
  }

  final void kill() {
    Process running = process;
    if (running != null) {
      ProcessGroup.kill(running);
    }
  }

  /**
   * Ends the process, and returns its exit status. One that is ending by itself gets so long to do
   * so.
   */
  final int stop(long millis) throws IOException {
    Process running = process;
    if (running != null && !endsWithin(running, millis)) {
      ProcessGroup.kill(running);
    }
    process = null;
    disconnect();
    return running == null ? 0 : running.onExit().join().exitValue();
  }

  static boolean endsWithin(Process running, long millis) {
    return running
        .onExit()
        .thenApply(ended -> true)
        .completeOnTimeout(false, millis, TimeUnit.MILLISECONDS)
        .join();
  }

  /** Returns the start and the end of the model's output. A backtrace follows its cause. */
  final String summarizeOutput() throws IOException {
    if (!Files.exists(log)) {
      return "";
    }
    List<String> lines;
    try (InputStream in = Files.newInputStream(log)) {
      long omittedBytes = Math.max(0, Files.size(log) - 2 * EXCERPT_BYTES);
      String head = new String(in.readNBytes(EXCERPT_BYTES), StandardCharsets.UTF_8);
      in.skipNBytes(omittedBytes);
      String tail = new String(in.readNBytes(EXCERPT_BYTES), StandardCharsets.UTF_8);
      boolean crashed = Files.exists(folder.resolve(RunLayout.WORKER_CRASH_LOG));
      lines =
          (head + (omittedBytes > 0 ? "\n...\n" : "") + tail)
              .lines()
              .filter(line -> !line.isBlank())
              // Of a JVM's crash report, only the signal and the frame concern the model.
              .filter(line -> !crashed || !line.startsWith("#") || line.matches("# +(SIG|C ).*"))
              .collect(Collectors.toCollection(ArrayList::new));
    }
    if (lines.size() > 2 * EXCERPT_LINES) {
      lines.subList(EXCERPT_LINES, lines.size() - EXCERPT_LINES).clear();
      lines.add(EXCERPT_LINES, "...");
    }
    return lines.isEmpty()
        ? ""
        : lines.stream()
            .map(line -> "\n  " + line.replaceAll("\\p{Cc}", " "))
            .collect(Collectors.joining("", "\nIts output:", ""));
  }
}
