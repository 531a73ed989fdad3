package org.vbam.output;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.chain.Chain;
import org.vbam.chain.Observer;
import org.vbam.chainfiles.ChainFormat;
import org.vbam.chainfiles.ChainHeader;
import org.vbam.chainfiles.DrawArray;
import org.vbam.draws.DrawStore;
import org.vbam.io.Manifest;
import org.vbam.options.Options;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.plan.Plan;
import org.vbam.state.Snapshot;

/** Keeps the thinned draws: in a store on every rank, and in the output directory on rank 0. */
public final class Recorder implements AutoCloseable {
  /** About this many values wait between two flushes. */
  private static final int BUFFERED = 1 << 17;

  /** The time to store a number. */
  private static final double SECONDS_PER_VALUE = 4e-9;

  private final Supplier<DrawStore> stores;
  private DrawStore store;
  private Predictions predictions;
  private final Plan plan;
  private final Team team;
  private final Workers workers;
  private final @Nullable Path folder;
  private final String format;
  private @Nullable DrawWriter writer;
  private final int width;
  private final int firstChain;
  private final int capacity;
  private final boolean inBackground;
  private CompletableFuture<?> writing = CompletableFuture.completedFuture(null);
  private final double[][] waiting;
  private final double[][] points;
  private final int[] counts;
  private Observer.Selection thinning = Observer.Selection.NOTHING;

  /**
   * The folder is given on rank 0 alone. Other ranks of a run on disk use a scratch file too.
   *
   * @param inBackground whether draws are written on another thread, as this one drives a device
   */
  public Recorder(
      Plan plan,
      Team team,
      Workers workers,
      @Nullable Path folder,
      boolean onDisk,
      boolean inBackground) {
    this.inBackground = inBackground;
    this.plan = plan;
    this.team = team;
    this.workers = workers;
    this.folder = folder;
    format = plan.settings.get(Options.FORMAT, "auto");
    Path scratch = folder == null ? Path.of(System.getProperty("java.io.tmpdir")) : folder;
    stores =
        () -> {
          DrawStore empty =
              onDisk
                  ? DrawStore.spooled(plan.columns(), plan.chains, scratch)
                  : DrawStore.inMemory(plan.columns(), plan.chains);
          empty.setSuperchains(plan.superchains);
          empty.setRoles(plan.roles());
          return empty;
        };
    store = stores.get();
    predictions = new Predictions(plan.predictions(), plan.chains);
    width = plan.columns().size();
    firstChain = team.shareStart(team.rank(), plan.chains);
    counts = new int[plan.chainsOn(team)];
    capacity = Math.max(2, BUFFERED / (width + plan.predictions()) / plan.chains);
    waiting = new double[counts.length][capacity * width];
    points = new double[counts.length][plan.space.size()];
  }

  private ChainHeader header(int chain) {
    return new ChainHeader(
        plan.modelName(),
        chain + 1,
        plan.seed,
        thinning.firstStep(),
        (int) thinning.stride(),
        plan.columns(),
        plan.approximate);
  }

  public void begin(Observer.Selection kept) {
    thinning = kept;
    if (folder != null) {
      DrawWriter created = createWriter(folder);
      Manifest.ofRun(folder).register(created.listFiles());
      created.create();
      writer = created;
    }
  }

  private DrawWriter createWriter(Path directory) {
    if (DrawArray.isUsedBy(plan.settings.texts(), plan.chains)) {
      return new ArrayDrawWriter(new DrawArray(directory, plan.chains, width));
    }
    return new PerChainDrawWriter(
        directory,
        format.equals("npy") ? ChainFormat.NPY : ChainFormat.CSV,
        IntStream.range(0, plan.chains).mapToObj(this::header).toList(),
        workers);
  }

  /** Returns the most steps that may pass before a flush. */
  public long room() {
    return capacity * thinning.stride();
  }

  public void add(Chain chain) {
    int c = chain.number - firstChain;
    int at = counts[c]++ * width;
    plan.space.toPoint(chain.position, points[c]);
    waiting[c][at] = chain.targetLogDensity;
    System.arraycopy(points[c], 0, waiting[c], at + 1, points[c].length);
    int own = plan.derived.size();
    System.arraycopy(chain.derived, chain.derived.length - own, waiting[c], at + width - own, own);
    predictions.add(chain.number, chain.derived);
  }

  /** Passes on the waiting draws of all ranks. After a failure, chains may have unequal numbers. */
  public void flush() {
    predictions.flush(team);
    double[][] rows = waiting;
    int[] lengths = counts.clone();
    Arrays.fill(counts, 0);
    if (team.size() > 1) {
      double[] all = team.concatenate(pack(lengths));
      rows = new double[plan.chains][];
      lengths = new int[plan.chains];
      for (int c = 0, at = 0; c < plan.chains; at += rows[c++].length) {
        lengths[c] = (int) all[at++];
        rows[c] = Arrays.copyOfRange(all, at, at + lengths[c] * width);
      }
    }
    double[][] taken = rows;
    int[] takenLengths = lengths;
    if (inBackground && Arrays.stream(lengths).anyMatch(length -> length > 0)) {
      double[][] copy = new double[rows.length][];
      Arrays.setAll(copy, c -> Arrays.copyOf(taken[c], takenLengths[c] * width));
      awaitWriting();
      writing = workers.start(() -> append(copy, takenLengths));
    } else if (!inBackground) {
      append(rows, lengths);
    }
  }

  /** As {@link #flush}, and waits until the draws are written. */
  public void flushNow() {
    flush();
    awaitWriting();
  }

  private void awaitWriting() {
    try {
      writing.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    } finally {
      writing = CompletableFuture.completedFuture(null);
    }
  }

  public DrawStore draws() {
    awaitWriting();
    return store;
  }

  public List<double[]> predictions() {
    return predictions.rows();
  }

  /** Gives up the draws so far, and closes their files. */
  public void restart() {
    close();
    writer = null;
    store.close();
    store = stores.get();
    predictions = new Predictions(plan.predictions(), plan.chains);
  }

  /** Releases the draws of a run that failed. */
  public void discard() {
    writing.exceptionally(failure -> null).join();
    store.close();
  }

  private double[] pack(int[] lengths) {
    double[] packed = new double[lengths.length + Arrays.stream(lengths).sum() * width];
    int at = 0;
    for (int c = 0; c < lengths.length; c++) {
      packed[at++] = lengths[c];
      System.arraycopy(waiting[c], 0, packed, at, lengths[c] * width);
      at += lengths[c] * width;
    }
    return packed;
  }

  private void append(double[][] rows, int[] lengths) {
    if (writer != null) {
      writer.append(rows, lengths);
    }
    workers.run(
        plan.chains,
        SECONDS_PER_VALUE * lengths[0] * width * plan.chains,
        (c, worker) -> {
          for (int k = 0; k < lengths[c]; k++) {
            store.append(c, rows[c], k * width);
          }
        });
  }

  /** Forces the draws to the disk, and notes where they end. */
  public void save(Snapshot snapshot) {
    snapshot.keep("rows", draws().length());
    if (folder != null) {
      predictions.save(folder);
    }
    if (writer != null) {
      writer.save(snapshot);
    }
  }

  /** Reads back the draws up to the checkpoint, and only then cuts their files back to it. */
  public void resume(Snapshot snapshot, Observer.Selection kept) {
    thinning = kept;
    int rows = snapshot.keep("rows", 0);
    DrawWriter reopened = folder == null ? null : createWriter(folder);
    if (reopened != null) {
      reopened.load(snapshot, rows, store);
    }
    for (int c = 0; c < plan.chains && team.size() > 1; c++) {
      for (int first = 0; first < rows; first += BUFFERED / width + 1) {
        share(c, first, Math.min(rows - first, BUFFERED / width + 1));
      }
    }
    predictions.resume(folder, rows, team);
    team.meet();
    if (reopened != null) {
      reopened.reopen(snapshot, rows);
      writer = reopened;
    }
  }

  /** Gives the other ranks some of rank 0's draws. */
  private void share(int chain, int first, int count) {
    double[] columns = new double[team.rank() == 0 ? count * width : 0];
    for (int j = 0; j < width && team.rank() == 0; j++) {
      store.copy(chain, j, first, count, columns, j * count);
    }
    double[] all = team.concatenate(columns);
    double[] row = new double[width];
    for (int k = 0; k < count && team.rank() != 0; k++) {
      for (int j = 0; j < width; j++) {
        row[j] = all[j * count + k];
      }
      store.append(chain, row, 0);
    }
  }

  /** Closes the files. The store stays open. */
  @Override
  public void close() {
    writing.exceptionally(failure -> null).join();
    if (writer != null) {
      writer.close();
    }
  }
}
