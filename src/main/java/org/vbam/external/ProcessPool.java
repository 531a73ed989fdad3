package org.vbam.external;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;
import org.vbam.io.Directories;
import org.vbam.io.FileFailure;
import org.vbam.io.Manifest;
import org.vbam.io.RunLayout;

/** A target in processes on this machine. Each call takes an idle worker, or a new one. */
abstract class ProcessPool extends ExternalTarget {
  /** So many failures keep the model's files. */
  private static final int MOST_KEPT = 20;

  /** Exploratory ones leave room for a failure that ends the run. */
  private static final int MOST_KEPT_EXPLORATORY = 10;

  private static final long LARGEST_FILE_KEPT = 1 << 24;

  /**
   * A terminal or a scheduler sends these to every process of a job: HUP, INT, USR1, USR2 and TERM.
   */
  private static final Set<Integer> TERMINATION_STATUSES = Set.of(129, 130, 138, 140, 143);

  private final Deque<Worker> idle = new ArrayDeque<>();
  private @Nullable ProcessGroup group;
  private int workerCount;
  private volatile @Nullable Path outputDirectory;

  ProcessPool(List<String> names, List<String> derivedNames) {
    super(names, derivedNames);
  }

  abstract Worker newWorker(ProcessGroup group, int number) throws IOException;

  private synchronized Worker acquire() throws IOException {
    if (group == null) {
      group = new ProcessGroup();
    }
    return idle.isEmpty() ? newWorker(group, ++workerCount) : idle.pop();
  }

  private synchronized void returnToPool(Worker worker) {
    idle.push(worker);
  }

  @Override
  final double[] evaluate(double[] point, int derived) {
    try {
      Worker worker = acquire();
      try {
        return evaluate(worker, point, derived, true);
      } finally {
        returnToPool(worker);
      }
    } catch (IOException e) {
      throw new SamplingException(
          "A worker's files or pipes failed: "
              + FileFailure.cause(e)
              + ". They are in "
              + Directories.getTemporaryRoot()
              + ".",
          e);
    }
  }

  private double[] evaluate(Worker worker, double[] point, int derived, boolean first)
      throws IOException {
    worker.prepare();
    double exploratorySeconds = exploratoryLimit.seconds(point);
    double seconds = Math.min(timeLimit, exploratorySeconds);
    AtomicBoolean timedOut = new AtomicBoolean();
    Future<?> timeout =
        Double.isInfinite(seconds)
            ? CompletableFuture.completedFuture(0)
            : worker.group.after(
                seconds,
                () -> {
                  timedOut.set(true);
                  worker.kill();
                });
    String reason;
    try {
      double[] numbers = checked(worker.evaluate(point, derived), derived);
      if (!timeout.cancel(false) && timedOut.get()) {
        worker.stop(0);
      }
      return numbers;
    } catch (ModelFailure unreadable) {
      timeout.cancel(false);
      worker.stop(0);
      reason = String.valueOf(unreadable.getMessage());
    } catch (IOException ended) {
      timeout.cancel(false);
      int status = worker.stop(2000);
      if (first && !timedOut.get() && TERMINATION_STATUSES.contains(status)) {
        return evaluate(worker, point, derived, false);
      }
      reason =
          timedOut.get()
              ? "It took longer than --eval-timeout, " + timeLimit + " s."
              : status > 128
                  ? "It was ended by signal " + (status - 128) + "."
                  : "It exited with status " + status + " before it had answered.";
    }
    if (worker.group.isClosed()) {
      throw new SamplingException("The run has ended.");
    }
    String kept =
        saveFailure(
            worker, point, Double.isFinite(exploratorySeconds) ? MOST_KEPT_EXPLORATORY : MOST_KEPT);
    throw timedOut.get() && exploratorySeconds < timeLimit
        ? new ModelFailure.GivenUp()
        : new ModelFailure(reason + worker.summarizeOutput() + kept);
  }

  /** Copies a failed worker's files, unless {@code maxCount} failures are saved, and says where. */
  private String saveFailure(Worker worker, double[] point, int maxCount) throws IOException {
    Path directory = outputDirectory;
    for (int number = 1, count = 0; directory != null && count < maxCount; number++) {
      Path failure =
          Files.createDirectories(directory.resolve(RunLayout.FAILURES))
              .resolve(Integer.toString(number));
      try {
        Files.createDirectory(failure);
      } catch (FileAlreadyExistsException taken) {
        count += Files.exists(failure.resolve(RunLayout.FAILED_POINT)) ? 1 : 0;
        continue;
      }
      Files.writeString(worker.folder.resolve(RunLayout.FAILED_POINT), Program.line(point));
      try (Stream<Path> listing = Files.list(worker.folder)) {
        for (Path file : listing.filter(Files::isRegularFile).toList()) {
          if (Files.size(file) < LARGEST_FILE_KEPT) {
            Path copy = failure.resolve(file.getFileName());
            Manifest.ofRun(directory).register(copy);
            Files.copy(file, copy);
          }
        }
      }
      return "\nIts files are in " + failure + ".";
    }
    return "";
  }

  @Override
  public void saveFailuresIn(Path directory) {
    outputDirectory = directory;
  }

  /** A run sets the limit first, so this is where a target that was released is taken up again. */
  @Override
  public synchronized void limitTime(double seconds) {
    super.limitTime(seconds);
    if (group != null && group.isClosed()) {
      group = null;
      idle.clear();
      workerCount = 0;
    }
  }

  @Override
  public synchronized void release() {
    outputDirectory = null;
    limitCalls(Limit.NONE);
    if (group != null) {
      group.close();
    }
  }
}
