package org.vbam.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.vbam.calibration.Calibration;
import org.vbam.chain.Chain;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.Progress.Phase;
import org.vbam.evaluation.Archive;
import org.vbam.evaluation.Dispatcher;
import org.vbam.evaluation.Evaluation;
import org.vbam.io.Json;
import org.vbam.io.Manifest;
import org.vbam.options.Settings;
import org.vbam.output.InputHashes;
import org.vbam.output.RunFolder;
import org.vbam.parallel.Team;
import org.vbam.plan.Plan;
import org.vbam.run.ModelVerifier.Reference;
import org.vbam.state.Snapshot;
import org.vbam.state.SnapshotFormat;
import org.vbam.state.VersionTwo;

/** Saves a run's state, and restores it with the evaluations that were made since. */
final class Checkpoints {
  /**
   * A start that is made again takes at most so many of the latest evaluations from the archive.
   */
  private static final long MOST_REPLAYED = 200_000;

  private final Session session;
  private final Plan plan;
  private final Team team;
  private final Archive archive;
  private final InputVerifier inputs;

  /**
   * The rows of each rank's archive at the checkpoint, and how many before them may still be
   * needed.
   */
  private double[] rows = new double[0];

  private long lookBack;

  /** The run.json of draws from before the run was resumed, which are never just deleted. */
  private String earlierRecord = "";

  private boolean dropsDraws;
  private Map<String, String> inputHashes = Map.of();
  private Runnable toOpen = () -> {};

  Checkpoints(Session session, Settings requested) {
    this.session = session;
    plan = session.plan;
    inputs = new InputVerifier(plan, requested);
    team = session.team;
    archive = session.evaluators.model.archive;
  }

  /** Gathers the state of all ranks, and writes it with the record. */
  void save(Map<String, Object> record) {
    double[] now = team.concatenate(new double[] {(double) archive.sync()});
    rows = Arrays.copyOf(rows, Math.max(rows.length, now.length));
    System.arraycopy(now, 0, rows, 0, now.length);
    lookBack =
        session.evaluators.dispatcher.filter(Dispatcher::isOn).map(Dispatcher::kept).orElse(0);
    Snapshot snapshot = Snapshot.forSaving();
    keepChains(snapshot);
    if (team.size() > 1) {
      for (byte[] part : team.gather(SnapshotFormat.encode(snapshot))) {
        snapshot.merge(SnapshotFormat.decode(part));
      }
    }
    RunFolder folder = session.resources.folder;
    if (folder != null) {
      plan.save(snapshot);
      inputs.save(snapshot.child("inputs"));
      snapshot.keep("backend", session.engine.context.backend().name());
      snapshot.keep("phase", session.phase.name());
      session.start.keep(snapshot.child("start"));
      keepShared(snapshot);
      session.recorder.save(snapshot.child("draws"));
      folder.write("run.json", Json.write(record));
      if (!session.provisional) {
        folder.writeCheckpoint(SnapshotFormat.encode(snapshot));
      }
      folder.write("adaptation.csv", session.history.toCsv());
    }
  }

  /**
   * Under a larger budget, a start or a warm-up that the old one cut short goes on. So it does
   * between approximate and exact draws.
   */
  void restore(Snapshot checkpoint) {
    RunFolder folder = session.resources.folder;
    if (folder != null) {
      inputs.verify(checkpoint.child("inputs"), folder.path);
    }
    team.meet();
    Phase stored = Phase.valueOf(checkpoint.keep("phase", ""));
    session.start.keep(checkpoint.child("start"));
    boolean wasCut =
        stored != Phase.SAMPLING
            || checkpoint.keep("stopping/warmup-was-cut", false)
            || session.start.fellShort();
    boolean goesOn = plan.changedMode || (plan.budgetGrew && plan.isOpen() && wasCut);
    boolean startsAgain = goesOn && (stored == Phase.START || session.start.fellShort());
    session.phase = startsAgain ? Phase.START : stored;
    keepShared(checkpoint);
    keepChains(checkpoint);
    verifyModel();
    dropsDraws = goesOn || stored != Phase.SAMPLING;
    if (stored == Phase.SAMPLING && goesOn) {
      session.sampling.keep(checkpoint);
      session.sampling.reset();
      session.resources.warnings.remove(Warmup.CUT);
    } else if (stored == Phase.SAMPLING) {
      session.sampling.resume(checkpoint);
    }
    if (startsAgain) {
      session.start.beginAgain(stored != Phase.START);
      lookBack = stored != Phase.START ? MOST_REPLAYED : lookBack;
    } else if (goesOn && stored == Phase.SAMPLING) {
      session.engine.thaw();
      session.phase = Phase.WARMUP;
      session.warmup.reopen(session.engine.step);
      session.emulation.begin();
    } else if (goesOn) {
      session.warmup.allowMore();
      if (plan.approximate || plan.changedMode) {
        session.emulation.begin();
      }
    }
    if (folder != null) {
      earlierRecord =
          Files.exists(folder.path.resolve("run.json"))
              ? Json.write(ChainFiles.readRecord(folder.path))
              : "";
      folder.removeResults();
    }
  }

  /** Verifies the chains' states, and evaluations from the archive, which the run also trusts. */
  private void verifyModel() {
    List<Chain> chains = session.phase == Phase.START ? List.of() : session.engine.chains;
    List<Reference> references = new ArrayList<>();
    for (Chain chain : chains) {
      double[] outputs = session.start.evaluatedChainOutputs() ? chain.derived : new double[0];
      references.add(
          new Reference(plan.space.pointOf(chain.position), chain.targetLogDensity, outputs));
    }
    RunFolder folder = session.resources.folder;
    if (folder != null) {
      references.addAll(ModelVerifier.selectArchived(folder.path, plan));
    }
    session.start.verifyTarget(references, chains.isEmpty());
  }

  /**
   * Counts and takes up what was evaluated since the checkpoint, and goes on with this rank's file.
   */
  void openArchive(Path folder) {
    int size = plan.space.size();
    int derived = plan.outputs();
    List<Evaluation> records = new ArrayList<>();
    long since = 0;
    // A chain may since have moved to another rank.
    for (int rank = 0; rank < rows.length; rank++) {
      Path file = Archive.fileOf(folder, rank);
      since += Math.max(0, Archive.rowsOf(file, size, derived) - (long) rows[rank]);
      records.addAll(Archive.read(file, Math.max(0, (long) rows[rank] - lookBack), size, derived));
    }
    for (double[] row :
        rows.length > 0 ? List.<double[]>of() : VersionTwo.journal(folder, size + 1 + derived)) {
      Evaluation record = new Evaluation(Arrays.copyOf(row, size), derived);
      System.arraycopy(row, size, record.results, 0, 1 + derived);
      records.add(record);
      since++;
    }
    session.clock.recent.spare += team.rank() == 0 ? since : 0;
    session.evaluators.dispatcher.ifPresent(dispatcher -> dispatcher.recover(records));
    if (team.rank() == 0) {
      // No rank opens its file before the next exchange.
      Manifest.ofRun(folder)
          .register(
              IntStream.range(0, team.size())
                  .mapToObj(rank -> Archive.fileOf(folder, rank))
                  .toList());
    }
    toOpen = () -> archive.open(Archive.fileOf(folder, team.rank()), size, derived);
  }

  Map<String, String> inputHashes() {
    return inputHashes;
  }

  /** Makes the first changes to the folder, once every rank has read it. */
  void begin() {
    toOpen.run();
    RunFolder folder = session.resources.folder;
    if (folder != null && plan.calibration.isPresent()) {
      folder.write(Calibration.FILE, plan.calibrationText);
    }
    if (folder != null) {
      inputHashes = InputHashes.of(folder.path);
    }
    if (dropsDraws) {
      dropDraws();
    }
  }

  /** Neither of the two checkpoints may count on the chain files when they go. */
  void dropDraws() {
    session.checkpoint();
    session.checkpoint();
    RunFolder folder = session.resources.folder;
    if (folder != null) {
      folder
          .removeDraws(earlierRecord)
          .ifPresent(
              kept ->
                  session.resources.listener.note("The earlier draws are now in " + kept + "."));
    }
    earlierRecord = "";
  }

  private void keepShared(Snapshot snapshot) {
    Set<String> warnings = session.resources.warnings;
    snapshot.keep("warnings", String.join("\n", warnings)).lines().forEach(warnings::add);
    rows = snapshot.keep("archive/rows", rows);
    lookBack = snapshot.keep("archive/look-back", lookBack);
    session.clock.keep(snapshot.child("counts"));
    session.coarse.keep(snapshot.child("counts"));
    if (session.phase != Phase.START) {
      session.emulation.keep(snapshot.child("emulation"));
      session.engine.keepShared(snapshot);
      session.history.keep(snapshot.child("history"));
      session.refitter.keep(snapshot.child("learning"));
      session.warmup.keep(snapshot.child("warmup"));
    }
    if (session.phase == Phase.SAMPLING) {
      session.sampling.keep(snapshot);
    }
  }

  private void keepChains(Snapshot snapshot) {
    if (session.phase != Phase.START) {
      session.engine.keepChains(snapshot);
    }
    if (session.phase == Phase.WARMUP) {
      session.warmup.keepChains(snapshot);
    }
  }
}
