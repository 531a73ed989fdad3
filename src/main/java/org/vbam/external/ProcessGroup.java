package org.vbam.external;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.vbam.io.Directories;

/**
 * The scratch folder of a run's processes, and their watchdog. Each process carries a marker in its
 * environment, which its own children inherit. When this JVM ends, however it does, the watchdog's
 * input closes; it then kills whatever has the marker, and removes the folder.
 */
final class ProcessGroup {
  /** Fixed text: the marker and the folder come as arguments. */
  private static final String WATCHDOG =
      """
      trap '' HUP INT TERM USR1 USR2 XCPU
      read -r _
      for round in 1 2 3 4 5; do
        found=$(grep -lsz "^$1=" /proc/[0-9]*/environ)
        [ -n "$found" ] || break
        for file in $found; do file=${file#/proc/}; kill -KILL "${file%/environ}"; done
      done
      rm -rf -- "$2"
      """;

  final Path folder;
  private final String marker = "VBAM_RUN_" + UUID.randomUUID().toString().replace("-", "");
  private final Process watchdog;
  private final ScheduledThreadPoolExecutor timeouts =
      new ScheduledThreadPoolExecutor(
          1,
          work -> {
            Thread thread = new Thread(work, "vbam-timeouts");
            thread.setDaemon(true);
            return thread;
          });
  private final Set<Process> started = new HashSet<>();
  private boolean closed;

  ProcessGroup() throws IOException {
    folder =
        Files.createTempDirectory(Directories.getTemporaryRoot(), "vbam-workers-").toAbsolutePath();
    timeouts.setRemoveOnCancelPolicy(true);
    // In a session of its own, it outlives a kill of this process's group.
    Stream<String> session =
        Stream.of("/usr/bin/setsid").filter(tool -> Files.isExecutable(Path.of(tool)));
    watchdog =
        new ProcessBuilder(
                Stream.concat(
                        session,
                        Stream.of(
                            "/bin/sh", "-c", WATCHDOG, "vbam-watchdog", marker, folder.toString()))
                    .toList())
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectErrorStream(true)
            .start();
  }

  Process start(ProcessBuilder builder, int worker) throws IOException {
    builder.environment().put(marker, "1");
    builder.environment().put("VBAM_WORKER", Integer.toString(worker));
    synchronized (this) {
      if (closed) {
        throw new IOException("The run has ended.");
      }
      started.removeIf(process -> !process.isAlive());
      Process process = builder.start();
      started.add(process);
      return process;
    }
  }

  Future<?> after(double seconds, Runnable action) {
    return timeouts.schedule(action, (long) (seconds * 1e9), TimeUnit.NANOSECONDS);
  }

  static void kill(Process process) {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.toHandle().destroyForcibly();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }

  synchronized boolean isClosed() {
    return closed;
  }

  synchronized void close() {
    closed = true;
    started.forEach(ProcessGroup::kill);
    started.forEach(process -> process.onExit().join());
    timeouts.shutdownNow();
    try {
      watchdog.getOutputStream().close();
    } catch (IOException gone) {
      // Then it has done its work, or never will.
    }
    watchdog.onExit().join();
  }
}
