package org.vbam.io;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;

/** Turns a failure of the file system into a message with the file and the cause. */
public final class FileFailure {
  private FileFailure() {}

  public static SamplingException writing(Path file, IOException e) {
    return new SamplingException(
        "Cannot write "
            + file
            + ": "
            + cause(e)
            + ". Check the folder's free space and permissions.",
        e);
  }

  public static InvalidInputException reading(Path file, IOException e) {
    return new InvalidInputException("Cannot read " + file + ": " + cause(e) + ".", e);
  }

  public static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof FileAlreadyExistsException taken) {
      return taken.getFile() + " is there already";
    }
    if (e instanceof DirectoryNotEmptyException full) {
      return full.getFile() + " is a folder that holds files";
    }
    if (e instanceof NotDirectoryException) {
      return "not a folder";
    }
    String reason = e instanceof FileSystemException f ? f.getReason() : e.getMessage();
    if (reason == null) {
      return e.getClass().getSimpleName();
    }
    // The streams of java.io say "path (reason)".
    int open = reason.lastIndexOf(" (");
    return open >= 0 && reason.endsWith(")")
        ? reason.substring(open + 2, reason.length() - 1)
        : reason;
  }
}
