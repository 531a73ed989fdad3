package org.vbam.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;

/**
 * The list of the files that vbam created in a directory. Only these may be replaced or deleted.
 * Call {@link #register} before creating a file, so that a kill leaves none unlisted.
 *
 * <p>Every path that a method takes must have been resolved against the directory.
 */
public final class Manifest {
  private static final String FILE = ".vbam-files";

  /** The only character that no file name can contain. */
  private static final String SEPARATOR = "\0";

  private final Path directory;
  private final Path file;
  private final Supplier<Collection<Path>> defaultEntries;

  private Manifest(Path directory, String fileName, Supplier<Collection<Path>> defaultEntries) {
    this.directory = directory;
    file = directory.resolve(fileName);
    this.defaultEntries = defaultEntries;
  }

  /** Returns the manifest of a run's output directory. Where there is none, run.json implies it. */
  public static Manifest ofRun(Path directory) {
    return new Manifest(directory, FILE, () -> RunLayout.inferFiles(directory));
  }

  /** Returns the manifest of an export whose file names start with {@code prefix}. */
  public static Manifest ofExport(Path directory, String prefix) {
    return new Manifest(directory, FILE + "-" + prefix, List::of);
  }

  private Set<Path> readEntries() {
    if (!Files.exists(file)) {
      return new TreeSet<>(defaultEntries.get());
    }
    try {
      return Arrays.stream(new String(Files.readAllBytes(file), UTF_8).split(SEPARATOR, -1))
          .filter(name -> !name.isEmpty())
          .flatMap(Manifest::parseEntry)
          .filter(entry -> !entry.isAbsolute() && !entry.startsWith(".."))
          .map(directory::resolve)
          .collect(Collectors.toCollection(TreeSet::new));
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  /** A name that the current locale cannot encode is skipped, so its file is never deleted. */
  private static Stream<Path> parseEntry(String name) {
    try {
      return Stream.of(Path.of(name).normalize());
    } catch (InvalidPathException e) {
      return Stream.empty();
    }
  }

  /** Each entry starts with the separator, so that an incomplete append corrupts no later one. */
  private String formatEntries(Collection<Path> entries) {
    return entries.stream()
        .map(entry -> SEPARATOR + directory.relativize(entry))
        .collect(Collectors.joining());
  }

  /** Says whether a file was registered, even if it no longer exists. */
  public boolean contains(Path path) {
    return readEntries().contains(path);
  }

  /** Returns the registered files that exist, sorted. */
  public List<Path> listFiles() {
    return readEntries().stream()
        .filter(path -> Files.exists(path, NOFOLLOW_LINKS))
        .filter(path -> !Files.isDirectory(path, NOFOLLOW_LINKS))
        .toList();
  }

  /**
   * Returns the paths that are not registered.
   *
   * @throws InvalidInputException if writing one of them would replace a file
   */
  public List<Path> requireAvailable(Collection<Path> paths) {
    Set<Path> entries = readEntries();
    List<Path> unregistered = paths.stream().filter(path -> !entries.contains(path)).toList();
    for (Path path : unregistered) {
      Path temporary = AtomicFiles.getTemporaryPath(path);
      if (Files.exists(path, NOFOLLOW_LINKS) || Files.isRegularFile(temporary)) {
        throw new InvalidInputException(
            (Files.isRegularFile(temporary) ? temporary : path)
                + " exists, and vbam has no record of having created it, so it is not replaced."
                + " Move that file, or write the output elsewhere.");
      }
    }
    return unregistered;
  }

  public void register(Path path) {
    register(List.of(path));
  }

  /**
   * Records files that are about to be written. Several threads and processes may do so at once.
   *
   * @throws InvalidInputException if one exists and is not registered
   */
  public void register(Collection<Path> paths) {
    List<Path> unregistered = requireAvailable(paths);
    if (!unregistered.isEmpty()) {
      append(unregistered);
    }
  }

  private void append(List<Path> paths) {
    String inherited = Files.exists(file) ? "" : formatEntries(defaultEntries.get());
    try (FileOutputStream out = new FileOutputStream(file.toFile(), true)) {
      out.write((inherited + formatEntries(paths)).getBytes(UTF_8));
      out.getFD().sync();
    } catch (IOException e) {
      throw FileFailure.writing(file, e);
    }
  }

  /** Deletes those of some files that are registered and still exist, and unregisters them. */
  public void delete(Collection<Path> paths) {
    Set<Path> entries = readEntries();
    List<Path> registered = paths.stream().filter(entries::contains).toList();
    if (registered.isEmpty()) {
      return;
    }
    // The default entries depend on run.json, which may be among the deleted files.
    append(List.of());
    for (Path path : registered) {
      try {
        if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
          Files.deleteIfExists(path);
        }
      } catch (IOException e) {
        throw FileFailure.writing(path, e);
      }
      Path parent = path.resolveSibling("");
      if (directory.relativize(path).getNameCount() > 2 && !Files.isSymbolicLink(parent)) {
        // This removes inputs/HASH or failures/N only if it is empty.
        parent.toFile().delete();
      }
      entries.remove(path);
    }
    AtomicFiles.write(file, formatEntries(entries));
  }

  /** Deletes every registered file. */
  public void deleteAll() {
    delete(readEntries());
  }
}
