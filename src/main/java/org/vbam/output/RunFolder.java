package org.vbam.output;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.Archive;
import org.vbam.io.AtomicFiles;
import org.vbam.io.FileFailure;
import org.vbam.io.Manifest;
import org.vbam.io.RunLayout;
import org.vbam.options.Option;
import org.vbam.options.Options;
import org.vbam.plan.Frontend;
import org.vbam.plan.Plan;
import org.vbam.plan.Request;
import org.vbam.state.SnapshotFormat;

/** A run folder that this process alone may write, and the two checkpoints in it. */
public final class RunFolder implements AutoCloseable {

  public static final String LOCK = ".lock";
  private static final String CURRENT = RunLayout.CHECKPOINT;
  private static final String PREVIOUS = RunLayout.PREVIOUS_CHECKPOINT;
  private static final String NEXT = RunLayout.NEXT_CHECKPOINT;

  private static final String DRAW_FILES = "chain-.*|" + RunLayout.DRAWS;

  /** Closing a second channel on a file would release this process's lock on it. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  public final Path path;
  public final Manifest manifest;
  private final Path key;
  private final FileChannel lock;
  private boolean currentIsDamaged;

  private RunFolder(Path path, Consumer<String> warnings) throws IOException {
    this.path = path;
    manifest = Manifest.ofRun(path);
    key = path.toRealPath();
    if (!HELD.add(key)) {
      throw inUse();
    }
    try {
      lock = FileChannel.open(path.resolve(LOCK), CREATE, WRITE);
    } catch (IOException e) {
      HELD.remove(key);
      throw e;
    }
    try {
      if (lock.tryLock() == null) {
        close();
        throw inUse();
      }
    } catch (IOException e) {
      warnings.accept(path + " is on a file system without locks. Start no second run in it.");
    }
  }

  private InvalidInputException inUse() {
    return new InvalidInputException(
        "Another run is writing " + path + ". Wait for it, or choose another --out.");
  }

  /**
   * Refuses, without writing, a directory that holds a run. The files of one that ended before its
   * first checkpoint hold no results, and do not count.
   */
  public static void requireNoRun(Path path, Frontend frontend) {
    Manifest manifest = Manifest.ofRun(path);
    List<Path> files = manifest.contains(path.resolve(CURRENT)) ? manifest.listFiles() : List.of();
    if (!files.isEmpty()) {
      throw new InvalidInputException(
          (hasCheckpoint(path)
                  ? path
                      + " holds a run already. Go on with '"
                      + frontend.formatResume(path, List.of())
                      + "', replace it"
                  : files.get(0) + " is there already. Replace the files that a run writes")
              + " with --overwrite, or choose another --out.");
    }
  }

  /** Refuses, without writing, a directory in which a run would replace a file of the user's. */
  public static void requireAvailable(Path path, Plan plan, int rankCount, boolean resumed) {
    Map<String, String> settings = plan.settings.texts();
    settings.putIfAbsent(Options.FORMAT.name(), "auto");
    List<Path> files = new ArrayList<>(RunLayout.listFiles(path, settings, plan.chains));
    IntStream.range(0, rankCount).forEach(rank -> files.add(Archive.fileOf(path, rank)));
    if (!resumed) {
      files.add(path.resolve(RunLayout.REPORT));
    }
    Manifest.ofRun(path).requireAvailable(files);
  }

  /** Refuses a new run that reads the run which it would delete, or one of that run's files. */
  public static void requireNoInputInside(Path path, Request request) {
    Map<String, String> inputs = new TreeMap<>(request.description());
    inputs.keySet().retainAll(RunLayout.INPUT_OPTIONS);
    for (Option<String> option :
        List.of(Options.REUSE, Options.START_FROM, Options.PRIORS, Options.OBSERVATIONS)) {
      request.settings().find(option).ifPresent(input -> inputs.put(option.name(), input));
    }
    List<Path> files = Manifest.ofRun(path).listFiles();
    inputs.forEach(
        (option, input) -> {
          if (!files.isEmpty()
              && Stream.concat(Stream.of(path), files.stream())
                  .anyMatch(file -> isSameFile(file, input))) {
            throw new InvalidInputException(
                "--"
                    + option
                    + " reads "
                    + input
                    + ", which a new run in "
                    + path
                    + " would delete. Choose another --out.");
          }
        });
  }

  private static boolean isSameFile(Path file, String other) {
    try {
      return Files.isSameFile(file, Path.of(other));
    } catch (IOException | InvalidPathException notAFile) {
      return false;
    }
  }

  public static boolean hasCheckpoint(Path path) {
    return Files.exists(path.resolve(CURRENT)) || Files.exists(path.resolve(PREVIOUS));
  }

  /** Locks a directory for a new run, and deletes the files that an earlier run registered. */
  public static RunFolder create(
      Path path, boolean overwrite, Frontend frontend, Consumer<String> warnings) {
    if (Files.isRegularFile(path)) {
      throw new InvalidInputException("--out needs a folder, but " + path + " is a file.");
    }
    try {
      if (!Files.isDirectory(path)) {
        Files.createDirectories(path);
      }
      RunFolder folder = new RunFolder(path, warnings);
      try {
        if (!overwrite) {
          requireNoRun(path, frontend);
        }
        folder.manifest.deleteAll();
      } catch (RuntimeException e) {
        folder.close();
        throw e;
      }
      return folder;
    } catch (IOException e) {
      throw new InvalidInputException(
          "The run folder "
              + path
              + " cannot be written: "
              + FileFailure.cause(e)
              + ". Choose another --out.",
          e);
    }
  }

  /** Claims the folder of a run that is to go on. */
  public static RunFolder open(Path path, Consumer<String> warnings) {
    if (!hasCheckpoint(path)) {
      throw new InvalidInputException(path + " holds no checkpoint, so there is no run to resume.");
    }
    try {
      return new RunFolder(path, warnings);
    } catch (IOException e) {
      throw new InvalidInputException(
          "The run folder " + path + " cannot be written: " + FileFailure.cause(e) + ".", e);
    }
  }

  /** Returns the bytes of the newest whole checkpoint. */
  public byte[] readCheckpoint(Consumer<String> warnings) {
    List<String> faults = new ArrayList<>();
    for (String name : List.of(CURRENT, PREVIOUS)) {
      try {
        byte[] bytes = Files.readAllBytes(path.resolve(name));
        SnapshotFormat.decode(bytes);
        if (!faults.isEmpty()) {
          warnings.accept(faults.get(0) + ". Going on from " + name + ".");
        }
        return bytes;
      } catch (IOException e) {
        faults.add(
            name
                + (Files.exists(path.resolve(name))
                    ? " cannot be read: " + FileFailure.cause(e)
                    : " is missing"));
      } catch (SnapshotFormat.DamagedException e) {
        faults.add(name + " is damaged: " + e.getMessage());
      }
      currentIsDamaged = true;
    }
    throw new InvalidInputException(
        path
            + " cannot be resumed: "
            + String.join(", and ", faults)
            + ". Its draws are untouched, and 'vbam summary' reads them.");
  }

  /** At every moment of this, one of the two checkpoints is whole. */
  public void writeCheckpoint(byte[] bytes) {
    manifest.register(path.resolve(NEXT));
    AtomicFiles.write(path.resolve(NEXT), bytes);
    manifest.register(List.of(path.resolve(CURRENT), path.resolve(PREVIOUS)));
    try {
      if (!currentIsDamaged && Files.exists(path.resolve(CURRENT))) {
        Files.move(path.resolve(CURRENT), path.resolve(PREVIOUS), ATOMIC_MOVE);
      }
      Files.move(path.resolve(NEXT), path.resolve(CURRENT), ATOMIC_MOVE);
      currentIsDamaged = false;
    } catch (IOException e) {
      throw new SamplingException(
          "The checkpoint in " + path + " cannot be replaced: " + FileFailure.cause(e) + ".", e);
    }
  }

  /** Removes what the rest of a resumed run will outdate. */
  public void removeResults() {
    manifest.delete(findFiles("summary.csv|posterior-predictive.csv|" + RunLayout.REPORT));
  }

  /** Removes the chain files. Given their run.json, it moves them to a folder that it returns. */
  public Optional<Path> removeDraws(String record) {
    List<Path> files = findFiles(DRAW_FILES + "|posterior-predictions.npy");
    Path kept = null;
    if (!record.isEmpty() && !findFiles(DRAW_FILES).isEmpty()) {
      kept =
          Stream.iterate(1, n -> n + 1)
              .map(n -> path.resolve("earlier-draws-" + n))
              .filter(Files::notExists)
              .findFirst()
              .orElseThrow();
      // A folder that cannot be made shows in the writing.
      kept.toFile().mkdir();
      AtomicFiles.write(kept.resolve(RunLayout.RECORD), record);
      moveFiles(files, kept);
    }
    manifest.delete(files);
    return Optional.ofNullable(kept);
  }

  private List<Path> findFiles(String regex) {
    return manifest.listFiles().stream()
        .filter(file -> path.relativize(file).toString().matches(regex))
        .toList();
  }

  private static void moveFiles(List<Path> files, Path destination) {
    List<Path> moved = files.stream().map(file -> destination.resolve(file.getFileName())).toList();
    Manifest.ofRun(destination).register(moved);
    for (int k = 0; k < files.size(); k++) {
      try {
        Files.move(files.get(k), moved.get(k));
      } catch (IOException e) {
        throw FileFailure.writing(files.get(k), e);
      }
    }
  }

  /** Registers a file as the run's own, and writes it atomically. */
  public void write(String name, String text) {
    manifest.register(path.resolve(name));
    AtomicFiles.write(path.resolve(name), text);
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException e) {
      throw new SamplingException(
          "The lock on " + path + " cannot be released: " + FileFailure.cause(e) + ".", e);
    } finally {
      HELD.remove(key);
    }
  }
}
