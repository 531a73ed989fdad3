package org.vbam.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.vbam.Result;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Progress;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.CallWatcher;
import org.vbam.evaluation.Remote;
import org.vbam.output.RunFolder;
import org.vbam.plan.Caller;
import org.vbam.plan.Frontend;
import org.vbam.report.Report;
import org.vbam.tables.Tables;

/** What the user of sample or resume sees: notes and progress under way, and the results. */
final class Console implements Frontend, AutoCloseable {
  /** A longer table is cut down to its worst parameters; summary.csv has them all. */
  private static final int TABLE_ROWS = 40;

  private @Nullable Path folder;
  private final PrintWriter err;
  private final PrintWriter ownErr;
  private final boolean speaks;
  private final boolean quiet;
  private final ProgressDisplay display;
  private final ModelWatch watch;
  private Supplier<Optional<Remote>> copying = Optional::empty;
  private Consumer<Path> onFolderCreated = created -> {};

  /**
   * Under MPI only one rank speaks, but any rank tells of a model that hangs or ends its process.
   */
  Console(PrintWriter err, boolean speaks, boolean quiet) {
    this.err = speaks ? err : new PrintWriter(Writer.nullWriter());
    ownErr = err;
    this.speaks = speaks;
    this.quiet = quiet;
    display = new ProgressDisplay(this.err, ProgressDisplay.terminalColumns());
    watch = new ModelWatch(err, display::clear);
  }

  Target open(TargetOptions target) {
    Supplier<Target> model =
        () -> TargetFactory.open(target, Tables.notesTo(this::note, this::warning));
    TargetKind kind = target.kind();
    Target opened = kind.isUsersOwn() ? watch.open(model, kind.isNative()) : model.get();
    copying = () -> TargetFactory.inProcesses(target, opened);
    return opened;
  }

  Optional<Target> openCoarse(TargetOptions target) {
    try {
      return target
          .ofCoarse()
          .map(coarse -> TargetFactory.open(coarse, Tables.notesTo(this::note, this::warning)));
    } catch (InvalidInputException e) {
      throw new InvalidInputException("--coarse: " + e.getMessage(), e);
    }
  }

  @Override
  public Optional<Remote> inProcesses() {
    Optional<Remote> copies = copying.get();
    copying = () -> copies;
    return copies;
  }

  @Override
  public void busy(int workers, double share) {
    display.workers = ", " + workers + " workers " + Math.round(100 * share) + "% busy";
  }

  void useFolder(Path path) {
    folder = path;
    if (speaks) {
      watch.setFolder(path);
    }
  }

  @Override
  public Caller caller() {
    return Caller.COMMAND_LINE;
  }

  @Override
  public CallWatcher watcher() {
    return watch;
  }

  void onFolderCreated(Consumer<Path> action) {
    onFolderCreated = action;
  }

  @Override
  public void folderCreated(Path created) {
    useFolder(created);
    onFolderCreated.accept(created);
  }

  @Override
  public void note(String text) {
    if (!quiet) {
      say(text);
    }
  }

  @Override
  public void warning(String text) {
    say("Warning: " + text);
  }

  @Override
  public void progress(Progress progress) {
    if (!quiet) {
      display.show(progress);
    }
  }

  @Override
  public void waiting(String text) {
    display.clear();
    ownErr.println("Warning: " + text);
  }

  private void say(String text) {
    display.clear();
    err.println(text);
  }

  /** Prints the results, and writes the report. */
  void conclude(Result result, PrintWriter out) {
    display.clear();
    if (result.draws().length() > 0) {
      out.println(result.summary().toString(TABLE_ROWS));
    }
    // Under --quiet, standard output holds only what was asked for.
    result.findings().stream()
        .filter(line -> !quiet || line.matches("(Mode|log Z|Approximate|Best) .*"))
        .filter(line -> result.draws().length() > 0 || line.startsWith("Best"))
        .forEach(out::println);
    out.flush();
    if (Main.status(result.outcome()) != 0 || !quiet) {
      say(result.message());
    }
    Path written = folder;
    if (written != null) {
      writeReport(() -> Report.write(written, result.draws(), result.summary()));
      note(
          String.format(
              Locale.ROOT,
              "%,d evaluations in %.1f s. The draws, summary.csv and report.html are in %s.",
              result.evaluations(),
              result.samplingSeconds(),
              written));
    }
  }

  /** Writes the report of a failed run, and says where its draws are. */
  SamplingException explain(SamplingException failure) {
    Path written = folder;
    if (written == null) {
      return failure;
    }
    if (!RunFolder.hasCheckpoint(written)) {
      return new SamplingException(
          failure.getMessage()
              + "\nThe run ended before its first checkpoint. Once that is mended, repeat the command.",
          failure);
    }
    writeReport(() -> Report.write(written));
    return new SamplingException(
        failure.getMessage()
            + "\nWhat the run made is kept. Once that is mended: "
            + caller().resume(written),
        failure);
  }

  /** A report that cannot be written does not spoil the run. */
  private void writeReport(Runnable write) {
    try {
      write.run();
    } catch (InvalidInputException | SamplingException e) {
      warning("report.html was not written: " + e.getMessage());
    }
  }

  @Override
  public void close() {
    display.clear();
    watch.close();
  }
}
