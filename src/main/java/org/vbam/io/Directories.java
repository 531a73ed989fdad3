package org.vbam.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Locates and clears scratch directories. */
public final class Directories {
  private Directories() {}

  /** Returns TMPDIR, which Java ignores, unless it is unset or java.io.tmpdir was changed. */
  public static Path getTemporaryRoot() {
    String property = System.getProperty("java.io.tmpdir");
    String variable = System.getenv().getOrDefault("TMPDIR", "");
    return Path.of(variable.isEmpty() || !property.equals("/tmp") ? property : variable);
  }

  /** Deletes the contents of a scratch directory. Symbolic links are not followed. */
  public static void clear(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      for (Path entry : entries.toList()) {
        if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
          // A model may have copied a read-only template.
          entry.toFile().setWritable(true);
          clear(entry);
        }
        Files.deleteIfExists(entry);
      }
    }
  }
}
