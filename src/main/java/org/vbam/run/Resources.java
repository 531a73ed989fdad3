package org.vbam.run;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.vbam.core.Listener;
import org.vbam.core.LogDensity;
import org.vbam.evaluation.Remote;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.output.RunFolder;
import org.vbam.parallel.Loops;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.plan.Frontend;
import org.vbam.plan.Request;
import org.vbam.state.Snapshot;
import org.vbam.state.SnapshotFormat;

/** Acquires what a run holds (folder, backends, threads), and releases it however the run ends. */
final class Resources implements AutoCloseable {
  final Team team;
  final Listener listener;
  final Set<String> warnings = new LinkedHashSet<>();

  /** Held by rank 0 of a run on disk, once claimed. */
  @Nullable RunFolder folder;

  private final Deque<Runnable> releases = new ArrayDeque<>();

  private final LogDensity target;
  private Runnable unclaimed = () -> {};

  Resources(Request request, Team team) {
    this.team = team;
    listener = request.listener();
    target = request.target();
    releases.push(() -> remotes().forEach(Remote::release));
  }

  /** Returns whatever may have started processes for this run. */
  List<Remote> remotes() {
    return target instanceof Remote remote
        ? List.of(remote)
        : Frontend.of(listener).inProcesses().stream().toList();
  }

  void warn(String text) {
    if (warnings.add(text)) {
      listener.warning(text);
    }
  }

  /** Claims a run's folder, and returns its checkpoint on every rank. */
  Snapshot openCheckpoint(Path path) {
    byte[] bytes = new byte[0];
    if (team.rank() == 0) {
      bytes = hold(RunFolder.open(path, this::warn)).readCheckpoint(this::warn);
    }
    return SnapshotFormat.decode(team.gather(bytes)[0]);
  }

  void createFolder(Path path, boolean overwrite) {
    if (team.rank() == 0) {
      listener.folderCreated(
          hold(RunFolder.create(path, overwrite, Frontend.of(listener), this::warn)).path);
    }
  }

  private RunFolder hold(RunFolder claimed) {
    folder = claimed;
    releases.push(claimed::close);
    return claimed;
  }

  /** Returns the backend for work that stays on the host. */
  LinearAlgebraBackend hostFor(LinearAlgebraBackend backend) {
    return backend.isDevice() ? hold(Backends.openHost()) : backend;
  }

  LinearAlgebraBackend hold(LinearAlgebraBackend backend) {
    releases.push(backend::close);
    return backend;
  }

  void onClose(Runnable release) {
    releases.push(release);
  }

  /** Names what a run that succeeds hands on, and one that fails must release. */
  void onFailure(Runnable release) {
    unclaimed = release;
  }

  /** Tells the other ranks of a failure. */
  void fail(Throwable failure) {
    onClose(unclaimed);
    team.fail(failure);
  }

  Workers startWorkers(int threads) {
    Workers workers = new Workers(threads);
    releases.push(workers::close);
    releases.push(Loops.lend(workers));
    return workers;
  }

  @Override
  public void close() {
    if (!releases.isEmpty()) {
      try {
        releases.pop().run();
      } finally {
        close();
      }
    }
  }
}
