package org.vbam.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.vbam.chainfiles.ChainFormat;
import org.vbam.chainfiles.ChainHeader;
import org.vbam.chainfiles.ChainWriter;
import org.vbam.io.AtomicFiles;
import org.vbam.io.Json;

/** Writes run folders with made-up draws, so that a test knows what their report should say. */
final class Runs {
  /** Turns a standard normal number into the draw of a chain and parameter. */
  interface Shape {
    double draw(int chain, int parameter, double normal);
  }

  static final Shape INDEPENDENT = (chain, parameter, normal) -> normal;

  private Runs() {}

  static List<String> names(int dimension) {
    return IntStream.rangeClosed(1, dimension).mapToObj(i -> "p" + i).toList();
  }

  static void chains(Path folder, List<String> names, int chains, int length, Shape shape) {
    List<String> columns = new ArrayList<>(List.of("lp__"));
    columns.addAll(names);
    Random random = new Random(1);
    double[] row = new double[columns.size()];
    for (int c = 0; c < chains; c++) {
      ChainHeader header = new ChainHeader("made-up", c + 1, 1, 100, 1, columns);
      try (ChainWriter writer = ChainWriter.create(folder, ChainFormat.CSV, header)) {
        for (int k = 0; k < length; k++) {
          row[0] = random.nextGaussian();
          for (int i = 1; i < row.length; i++) {
            row[i] = shape.draw(c, i - 1, random.nextGaussian());
          }
          writer.write(row, 0);
        }
        writer.sync();
      }
    }
  }

  /** Writes run.json, with the first name as every other text that a user can choose. */
  static void facts(Path folder, List<String> names, int chains, String status, int targetEss) {
    String text = names.get(0);
    Map<String, ?> facts =
        Map.of(
            "format_version", 1,
            "model", text,
            "chains", chains,
            "names", names,
            "status", status,
            "message", text,
            "warnings", List.of(text),
            "settings", Map.of("target-ess", Integer.toString(targetEss), text, text));
    AtomicFiles.write(folder.resolve("run.json"), Json.write(facts));
    AtomicFiles.write(
        folder.resolve("adaptation.csv"),
        """
        step,evaluations,phase,acceptance,scale,log_density
        10,40,warmup,0.02,1.5,-1e9
        50,200,warmup,NaN,0.01,-Infinity
        100,400,warmup,0.25,0.05,-3
        """);
  }

  static void write(Path folder, List<String> names, int chains, int length, Shape shape) {
    chains(folder, names, chains, length, shape);
    facts(folder, names, chains, "completed", 400);
  }
}
