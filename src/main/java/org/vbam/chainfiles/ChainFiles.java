package org.vbam.chainfiles;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.vbam.core.InvalidInputException;
import org.vbam.diagnostics.Draws;
import org.vbam.draws.DrawStore;
import org.vbam.draws.Roles;
import org.vbam.draws.StanNames;
import org.vbam.io.FileFailure;
import org.vbam.io.Json;

/**
 * Reads draws back: a run's, or anyone's Stan CSV files. The store that comes back holds {@code
 * lp__}, if the files do, and the parameters; the caller closes it. Large files are spooled to the
 * temporary folder. What cannot be read gives an {@link InvalidInputException}.
 */
public final class ChainFiles {
  public static final String COVARIANCE = "proposal-covariance.csv";

  private static final String RUN_FILE = "run.json";
  public static final int FORMAT_VERSION = 4;
  private static final long MOST_BYTES_IN_MEMORY = 1 << 26;

  private ChainFiles() {}

  /** Reads files of one chain each, without notes. */
  public static DrawStore read(List<Path> files) {
    return read(files, note -> {});
  }

  /**
   * Reads files of one chain each. Saved warm-up is left out, and all chains are cut to the
   * shortest; the notes say so. Files that lie beside their run's record get the user's names.
   */
  public static DrawStore read(List<Path> files, Consumer<String> notes) {
    if (files.isEmpty()) {
      throw new InvalidInputException("No file of draws was given.");
    }
    for (Path file : files) {
      // Its first axis is the draws, where anyone else's array has the chains.
      if (file.endsWith(DrawArray.FILE) && Files.exists(file.resolveSibling(RUN_FILE))) {
        if (files.size() > 1) {
          throw new InvalidInputException(file + " holds all chains of its run. Give it alone.");
        }
        return readRun(file.resolveSibling(""), notes);
      }
    }
    List<DrawFile> sources = files.stream().map(DrawFile::new).toList();
    refuseRepeats(files);
    DrawFile first = sources.get(0);
    for (DrawFile source : sources) {
      if (source.names().stream().allMatch(StanNames.LOG_DENSITY::equals)) {
        throw new InvalidInputException(source.path() + " holds no draws of any parameter.");
      }
      requireColumns(source, first.names(), first.path());
    }
    Map<String, Object> run = recordBeside(first);
    List<String> names = run.isEmpty() ? first.names() : names(run, first.path());
    if (!first.isNamed() && names.equals(first.names())) {
      notes.accept(first.path() + " does not name its columns, so all count as parameters.");
    }
    DrawStore store = gather(names, sources, notes);
    store.setRoles(Roles.of(run));
    int chain = 0;
    for (DrawFile source : sources) {
      if (store.length(chain) == 0) {
        store.close();
        throw new InvalidInputException(
            source.path() + " has no draws, or only warm-up. Wait for its run, or leave it out.");
      }
      chain += source.chains();
    }
    return store;
  }

  private static void refuseRepeats(List<Path> files) {
    Set<Path> seen = new HashSet<>();
    for (Path file : files) {
      try {
        if (!seen.add(file.toRealPath())) {
          throw new InvalidInputException(
              file + " is given twice, which would make the chains seem to agree. Give it once.");
        }
      } catch (IOException e) {
        throw FileFailure.reading(file, e);
      }
    }
  }

  /** Returns the record of the run that a file belongs to, or an empty one. */
  private static Map<String, Object> recordBeside(DrawFile source) {
    Path runFile = source.path().resolveSibling(RUN_FILE);
    if (!String.valueOf(source.path().getFileName()).matches("chain-\\d+\\.(csv|npy)")) {
      return Map.of();
    }
    try {
      Map<String, Object> run = Json.read(runFile);
      return columnsFor(source, names(run, runFile)).equals(source.names()) ? run : Map.of();
    } catch (InvalidInputException noRecord) {
      return Map.of();
    }
  }

  /** Returns the columns that a file of this run should have. */
  private static List<String> columnsFor(DrawFile source, List<String> names) {
    if (source.isNamed()) {
      return StanNames.of(names);
    }
    return IntStream.rangeClosed(1, names.size()).mapToObj(DrawFile::unnamedColumn).toList();
  }

  /** Reads a run folder, without notes. */
  public static DrawStore readRun(Path folder) {
    return readRun(folder, note -> {});
  }

  /**
   * Reads the draws of a run, finished or not, under the user's own names. While the run is warming
   * up, the store has length 0.
   */
  public static DrawStore readRun(Path folder, Consumer<String> notes) {
    Map<String, Object> run = readRecord(folder);
    Path runFile = folder.resolve(RUN_FILE);
    List<String> names = names(run, runFile);
    if (!(run.get("chains") instanceof Long chains) || chains < 1 || chains > 1 << 20) {
      throw new InvalidInputException(runFile + " does not give the number of chains.");
    }
    if (run.get("settings") instanceof Map<?, ?> settings
        && DrawArray.isUsedBy(settings, chains)
        && Files.exists(folder.resolve(DrawArray.FILE))) {
      return describe(readArray(folder, names, chains.intValue()), run, true);
    }
    List<DrawFile> sources = new ArrayList<>();
    List<Path> missing = new ArrayList<>();
    ChainFormat format = format(run, folder);
    for (int id = 1; id <= chains; id++) {
      Path file = format.file(folder, id);
      if (file.toFile().length() == 0) {
        missing.add(file);
        continue;
      }
      DrawFile source = new DrawFile(file);
      if (!source.names().isEmpty()) {
        requireColumns(source, columnsFor(source, names), runFile);
      }
      sources.add(source);
    }
    if (sources.isEmpty()) {
      return DrawStore.inMemory(names, chains.intValue());
    }
    missing.forEach(file -> notes.accept(file + " is missing or empty, so its chain is left out."));
    return describe(gather(names, sources, notes), run, missing.isEmpty());
  }

  private static DrawStore describe(
      DrawStore store, Map<String, Object> run, boolean hasAllChains) {
    store.setRoles(Roles.of(run));
    // Without every chain, the chains' numbers no longer tell their superchains.
    if (hasAllChains && run.get("superchains") instanceof Long count && count <= store.chains()) {
      store.setSuperchains(count.intValue());
    }
    return store;
  }

  private static DrawStore readArray(Path folder, List<String> names, int chainCount) {
    DrawArray array = new DrawArray(folder, chainCount, names.size());
    long bytes = array.path.toFile().length();
    // A run that has only just created the file has not written its header.
    long drawCount = bytes == 0 ? 0 : array.countDraws();
    DrawStore store = createStore(names, chainCount, bytes);
    try {
      array.load(drawCount, store);
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
    return store;
  }

  private static DrawStore createStore(List<String> names, int chainCount, long fileBytes) {
    // A value can take as little as two bytes of a file, and takes eight of the heap.
    return fileBytes <= Math.min(MOST_BYTES_IN_MEMORY, Runtime.getRuntime().maxMemory() / 16)
        ? DrawStore.inMemory(names, chainCount)
        : DrawStore.spooled(names, chainCount, Path.of(System.getProperty("java.io.tmpdir")));
  }

  /** Reads a folder's {@code run.json}, and refuses one of a later format. */
  public static Map<String, Object> readRecord(Path folder) {
    Path runFile = folder.resolve(RUN_FILE);
    if (!Files.exists(runFile)) {
      throw new InvalidInputException(
          folder
              + " is not a run folder: it has no run.json. To summarise files of draws, name them.");
    }
    Map<String, Object> run = Json.read(runFile);
    if (run.get("format_version") instanceof Long version && version > FORMAT_VERSION) {
      throw new InvalidInputException(
          runFile + " has format version " + version + ". Read it with a newer vbam.");
    }
    return run;
  }

  private static List<String> names(Map<String, Object> run, Path runFile) {
    if (!(run.get("names") instanceof List<?> given) || given.isEmpty()) {
      throw new InvalidInputException(runFile + " does not give the parameters' names.");
    }
    List<String> names = new ArrayList<>(List.of(StanNames.LOG_DENSITY));
    given.forEach(name -> names.add(name.toString()));
    names.addAll(Roles.of(run).derived());
    return names;
  }

  private static ChainFormat format(Map<String, Object> run, Path folder) {
    boolean asked = run.get("settings") instanceof Map<?, ?> map && "npy".equals(map.get("format"));
    boolean npy = Files.exists(ChainFormat.NPY.file(folder, 1));
    boolean csv = Files.exists(ChainFormat.CSV.file(folder, 1));
    return (npy == csv ? asked : npy) ? ChainFormat.NPY : ChainFormat.CSV;
  }

  private static void requireColumns(DrawFile source, List<String> expected, Path other) {
    List<String> found = source.names();
    if (found.equals(expected)) {
      return;
    }
    int j = 0;
    while (j < Math.min(found.size(), expected.size()) && found.get(j).equals(expected.get(j))) {
      j++;
    }
    throw new InvalidInputException(
        "The columns differ: "
            + source.path()
            + (j < found.size() ? " has '" + found.get(j) + "'" : " has no more")
            + " where "
            + other
            + (j < expected.size() ? " has '" + expected.get(j) + "'" : " has no more")
            + ". Only chains of one model go together.");
  }

  private static DrawStore gather(
      List<String> names, List<DrawFile> sources, Consumer<String> notes) {
    int chains = sources.stream().mapToInt(DrawFile::chains).sum();
    long bytes = sources.stream().mapToLong(source -> source.path().toFile().length()).sum();
    boolean expands = sources.stream().anyMatch(DrawFile::expands);
    DrawStore store = createStore(names, chains, expands ? Long.MAX_VALUE : bytes);
    try {
      int chain = 0;
      for (DrawFile source : sources) {
        source.copyTo(store, chain, notes);
        chain += source.chains();
      }
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
    IntSummaryStatistics lengths =
        IntStream.range(0, chains).map(store::length).summaryStatistics();
    if (lengths.getMin() < lengths.getMax()) {
      notes.accept(
          "The chains have from "
              + lengths.getMin()
              + " to "
              + lengths.getMax()
              + " draws. All are cut to the shortest.");
    }
    return store;
  }

  /**
   * Appends the first rows of one of our chain files to a chain of a store. What lies beyond them
   * is ignored, and the file is not changed.
   *
   * @throws InvalidInputException if the file has fewer rows or other columns; the store may by
   *     then have taken some rows
   */
  public static void load(Path file, long rows, DrawStore into, int chain) {
    int width = into.names().size();
    DrawFile.Rows append =
        (index, row) -> {
          if (row.length != width) {
            throw new InvalidInputException(
                file
                    + " has "
                    + row.length
                    + " columns, but the run has "
                    + width
                    + "."
                    + ChainWriter.WAY_OUT);
          }
          into.append(chain, row, 0);
          return index + 1 < rows;
        };
    long found = rows == 0 ? 0 : DrawFile.scan(file, true, header -> {}, append);
    if (found < rows) {
      throw new InvalidInputException(
          file
              + " has "
              + found
              + " draws, but the run had saved "
              + rows
              + "."
              + ChainWriter.WAY_OUT);
    }
  }

  /** Refuses a run that has none yet. */
  public static void requireDraws(Path folder, Draws draws) {
    if (draws.length() == 0) {
      throw new InvalidInputException(
          folder + " has no draws. A run writes them once its warm-up has ended.");
    }
  }
}
