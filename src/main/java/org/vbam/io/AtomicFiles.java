package org.vbam.io;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.vbam.core.SamplingException;

/** Replaces a file so that, whenever the process dies, it holds the old content or the new. */
public final class AtomicFiles {
  private AtomicFiles() {}

  /** Writes text as UTF-8. */
  public static void write(Path file, String text) {
    write(file, text.getBytes(StandardCharsets.UTF_8));
  }

  /**
   * Writes {@code NAME.tmp}, forces it to the disk and renames it. The fixed name means that kills
   * leave no growing litter, and that a file must have one writer at a time.
   *
   * @throws SamplingException if that fails, which leaves the old file as it was
   */
  public static void write(Path file, byte[] bytes) {
    Path temporary = getTemporaryPath(file);
    try {
      // A stream, unlike a channel, still writes on a thread that has been interrupted.
      try (FileOutputStream out = new FileOutputStream(temporary.toFile())) {
        out.write(bytes);
        out.getFD().sync();
      }
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      try {
        Files.deleteIfExists(temporary);
      } catch (IOException also) {
        e.addSuppressed(also);
      }
      throw FileFailure.writing(file, e);
    }
    syncFolderOf(file);
  }

  static Path getTemporaryPath(Path file) {
    return file.resolveSibling(file.getFileName() + ".tmp");
  }

  /** Makes a new name survive a power cut, where the system can: Windows and some mounts cannot. */
  private static void syncFolderOf(Path file) {
    try (FileChannel folder = FileChannel.open(file.toAbsolutePath().resolveSibling(""))) {
      folder.force(true);
    } catch (IOException unsupported) {
      // The file itself is on the disk, and the rename follows in the system's own time.
    }
  }
}
