package org.vbam.chainfiles;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.vbam.core.InvalidInputException;
import org.vbam.draws.DrawStore;
import org.vbam.draws.Findings;
import org.vbam.io.Manifest;
import org.vbam.linalg.Matrices;

/** Writes the Stan CSV chain files of a run that stores its draws in NumPy's format. */
public final class CsvExport {
  private CsvExport() {}

  /** Returns the files, which are in the run's directory. */
  public static List<Path> write(Path directory, boolean overwrite) {
    Map<String, Object> run = ChainFiles.readRecord(directory);
    try (DrawStore draws = ChainFiles.readRun(directory)) {
      ChainFiles.requireDraws(directory, draws);
      if (!(run.get("settings") instanceof Map<?, ?> settings)
          || !(DrawArray.isUsedBy(settings, draws.chains())
              || "npy".equals(settings.get("format")))) {
        throw new InvalidInputException(directory + " already stores its draws as CSV files.");
      }
      List<Path> files =
          IntStream.rangeClosed(1, draws.chains())
              .mapToObj(id -> ChainFormat.CSV.file(directory, id))
              .toList();
      Manifest.ofRun(directory).requireAvailable(files);
      for (Path file : files) {
        if (!overwrite && Files.exists(file)) {
          throw new InvalidInputException(file + " exists. Replace it with --overwrite.");
        }
      }
      Manifest.ofRun(directory).register(files);
      for (int c = 0; c < draws.chains(); c++) {
        ChainHeader header =
            new ChainHeader(
                String.valueOf(run.get("model")),
                c + 1,
                getLong(run, "seed"),
                getLong(run, "warmup_steps"),
                (int) getLong(run, "thin"),
                draws.names(),
                Findings.of(run).caveat().isPresent());
        try (ChainWriter writer = ChainWriter.create(directory, ChainFormat.CSV, header)) {
          writeChain(draws, c, writer);
        }
      }
      return files;
    }
  }

  private static long getLong(Map<String, Object> run, String key) {
    if (run.get(key) instanceof Long value) {
      return value;
    }
    throw new InvalidInputException("run.json does not give " + key + " as an integer.");
  }

  private static void writeChain(DrawStore draws, int chain, ChainWriter writer) {
    double[][] columns = new double[draws.names().size()][];
    Arrays.setAll(columns, quantity -> draws.read(chain, quantity, 1));
    double[] rows = Matrices.flatten(columns);
    for (int offset = 0; offset < rows.length; offset += columns.length) {
      writer.write(rows, offset);
    }
  }
}
