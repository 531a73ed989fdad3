package org.vbam.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.vbam.core.SamplingException;
import org.vbam.io.FileFailure;
import org.vbam.io.Manifest;
import org.vbam.io.RunLayout;

/** Copies of a target's files in its run folder, so that the run resumes wherever it is moved. */
final class InputCopies {
  private InputCopies() {}

  static void store(List<Path> files, Path folder) {
    for (Path file : files) {
      Path copy = RunLayout.getInputCopy(folder, file);
      Manifest.ofRun(folder).register(copy);
      try {
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      } catch (IOException e) {
        throw new SamplingException(
            file + " cannot be copied into " + folder + ": " + FileFailure.cause(e) + ".", e);
      }
    }
  }

  /** Prefers the original, so that a mended model is used and a changed one is noticed. */
  static Path locate(Path file, Path folder) {
    Path copy = RunLayout.getInputCopy(folder, file);
    return Files.isRegularFile(file) || !Files.exists(copy) ? file : copy;
  }
}
