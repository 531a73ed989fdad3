package org.vbam.chainfiles;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.vbam.draws.DrawStore;
import org.vbam.io.AtomicFiles;
import org.vbam.io.Json;

/** Makes run folders with the product's writers, without running a sampler. */
public final class RunFolders {
  /** Names that break naive writers. */
  public static final List<String> AWKWARD_NAMES =
      List.of("beta[1,2]", "rate (1/h)", "say \"a\"", "σ²", "=cmd()", "a.b", "a b", "tau__", "#n");

  private RunFolders() {}

  /** Returns {@code rows[chain][draw][column]} that repeat as a Metropolis chain's do. */
  public static double[][][] rows(int chains, int length, int columns) {
    Random random = new Random(1);
    double[][][] rows = new double[chains][length][columns];
    for (double[][] chain : rows) {
      for (int t = 0; t < length; t++) {
        boolean rejected = t > 0 && random.nextInt(3) == 0;
        for (int j = 0; j < columns; j++) {
          double fresh = (1 + random.nextGaussian()) * Math.pow(1000, j % 5 - 2);
          chain[t][j] = rejected ? chain[t - 1][j] : fresh;
        }
      }
    }
    return rows;
  }

  public static ChainHeader header(int id, List<String> userNames) {
    List<String> names = new ArrayList<>(List.of("lp__"));
    names.addAll(userNames);
    return new ChainHeader("my model = \"a,b\"\n", id, 42, 1000, 3, names);
  }

  /** Writes a chain file for each chain of rows, and a record of a completed run. */
  public static Path write(Path folder, ChainFormat format, List<String> names, double[][][] rows)
      throws IOException {
    Files.createDirectories(folder);
    for (int c = 0; c < rows.length; c++) {
      try (ChainWriter writer = ChainWriter.create(folder, format, header(c + 1, names))) {
        for (double[] row : rows[c]) {
          writer.write(row, 0);
        }
      }
    }
    Map<String, ?> run =
        Map.of("format_version", 1, "names", names, "chains", rows.length, "status", "completed");
    AtomicFiles.write(folder.resolve("run.json"), Json.write(run));
    return folder;
  }

  /** Returns one chain of a store as rows. */
  static double[][] rowsOf(DrawStore store, int chain) {
    double[][] rows = new double[store.length()][store.names().size()];
    for (int q = 0; q < store.names().size(); q++) {
      double[] column = store.read(chain, q, 1);
      for (int t = 0; t < rows.length; t++) {
        rows[t][q] = column[t];
      }
    }
    return rows;
  }
}
