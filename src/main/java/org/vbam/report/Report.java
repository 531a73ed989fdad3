package org.vbam.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.io.AtomicFiles;
import org.vbam.io.Manifest;
import org.vbam.io.RunLayout;

/**
 * Writes {@code report.html} into a run folder: one file that needs no network, script or font. The
 * plots need XChart on the class path; without it the page has only the verdict and the table.
 * Every method returns the file, and throws {@link org.vbam.core.InvalidInputException} if the
 * folder holds no run.
 */
public final class Report {
  private Report() {}

  /** Reports on the draws that are on disk, whether or not the run has finished. */
  public static Path write(Path folder) {
    return write(folder, List.of());
  }

  /** Reports as {@link #write(Path)} does, and draws these parameters instead of the worst ones. */
  public static Path write(Path folder, List<String> parameters) {
    List<String> notes = new ArrayList<>();
    // The status is read first: a run that ends meanwhile must not vouch for its earlier draws.
    RunFacts run = RunFacts.read(folder);
    try (DrawStore draws = ChainFiles.readRun(folder, notes::add)) {
      Summary summary = Summary.of(draws, Runtime.getRuntime().availableProcessors());
      return save(
          folder, new Page(folder, run, draws.unwrapped(), summary).render(parameters, notes));
    }
  }

  /** Reports on draws that are already at hand. The folder's run.json must be up to date. */
  public static Path write(Path folder, Draws draws, Summary summary) {
    Page page = new Page(folder, RunFacts.read(folder), draws.unwrapped(), summary);
    return save(folder, page.render(List.of(), List.of()));
  }

  private static Path save(Path folder, String page) {
    Path file = folder.resolve(RunLayout.REPORT);
    Manifest.ofRun(folder).register(file);
    AtomicFiles.write(file, page);
    return file;
  }
}
