package org.vbam.state;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;

/** Reads what format version 2 stored as version 3 has it. */
public final class VersionTwo {
  private VersionTwo() {}

  static void migrate(Map<String, Object> entries) {
    Snapshot old = new Snapshot(entries, "", true);
    Snapshot now = new Snapshot(entries, "", false);
    now.keep("counts/spare", old.keep("counts/spare", 0L) + old.keep("start/checks", 0L));
    now.keep("counts/failed-proposals", 0);
    now.keep("counts/charged", "UNRECORDED");
    now.keep("counts/evaluations-by-phase", new double[0]);
    now.keep("counts/seconds-by-phase", new double[0]);
    now.keep("archive/rows", new double[0]);
    now.keep("archive/look-back", 0);
    now.keep("start/was-cut", old.keep("start/search/searched", "").contains("cut that short"));
    if (old.keep("phase", "").equals("START")) {
      return;
    }
    // It was negative once the draws had converged, which switched the checks off.
    int returns = old.keep("learning/returns-left", 0);
    now.keep("learning/returns-left", returns < 0 ? 3 : returns);
    now.keep("learning/acted-at", returns < 0 ? old.keep("step", 0L) : -1);
    now.keep("learning/tail-states", old.keep("learning/outposts", new double[0]));
    now.keep("learning/pilot-kurtosis", new double[0]);
    now.keep("warmup/extra-windows", old.keep("learning/extra-windows", 0));
    now.keep("warmup/correlation-time", 3.0 * old.keep("dimension", 0));
    for (String name :
        List.of("windows", "start", "end", "stride", "last", "settled", "tuning", "spent-before")) {
      entries.putIfAbsent("warmup/" + name, new long[1]);
    }
  }

  /**
   * Returns the evaluations that a run had made since its checkpoint: each a point, its log density
   * and its derived quantities. In the files a CRC-32 follows each, and a wrong one ends them.
   */
  public static List<double[]> journal(Path folder, int width) {
    List<double[]> rows = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "evaluations-*.bin")) {
      for (Path file : files) {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
        for (int at = 0, size = Double.BYTES * width;
            at + size + Integer.BYTES <= bytes.limit();
            at += size + Integer.BYTES) {
          CRC32 sum = new CRC32();
          sum.update(bytes.array(), at, size);
          if (bytes.getInt(at + size) != (int) sum.getValue()) {
            break;
          }
          double[] row = new double[width];
          bytes.slice(at, size).asDoubleBuffer().get(row);
          rows.add(row);
        }
      }
    } catch (IOException gone) {
      // What cannot be read is evaluated again.
    }
    return rows;
  }
}
