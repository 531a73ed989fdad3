package org.vbam.bench;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.Target;
import org.vbam.core.SamplingException;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.io.Csv;
import org.vbam.tables.RegressionData;
import org.vbam.targets.Gaussian;

/**
 * Runs emcee in Python, and judges its draws by our own diagnostics with each walker as a chain.
 */
final class Emcee {
  private static final Map<String, String> ONE_THREAD =
      Map.of("OMP_NUM_THREADS", "1", "OPENBLAS_NUM_THREADS", "1", "MKL_NUM_THREADS", "1");

  /** The two densities round differently, the more so as the covariance is ill-conditioned. */
  private static final double ROUNDING = 1e-5;

  /** A target, and the CSV table from which the script builds its own copy of it. */
  record Model(Target target, String kind, String table) {
    static Model of(Gaussian target) {
      return new Model(target, "gaussian", Csv.write(target.covariance()));
    }

    static Model of(Bench.Regression regression) {
      RegressionData data = regression.data();
      double[][] table = data.features().clone();
      boolean[] response = data.response();
      for (int i = 0; i < table.length; i++) {
        table[i] = Arrays.copyOf(table[i], table[i].length + 1);
        table[i][table[i].length - 1] = response[i] ? 1 : 0;
      }
      return new Model(regression.target(), "logistic", Csv.write(table));
    }
  }

  private final Scratch scratch;
  private final String python;
  private final Path script;

  private Emcee(Scratch scratch, String python) {
    this.scratch = scratch;
    this.python = python;
    script = scratch.extract("run_emcee.py");
  }

  /** Looks for an interpreter that has emcee: on the path, and then the system's. */
  static Optional<Emcee> find(Scratch scratch) {
    return Stream.of("python3", "python", "/usr/bin/python3")
        .filter(
            python ->
                Child.run(scratch, List.of(python, "-c", "import emcee"), Map.of()).status() == 0)
        .findFirst()
        .map(python -> new Emcee(scratch, python));
  }

  RunEfficiency run(Model model, double seconds, int thin, long seed) {
    Path table = scratch.fresh("table.csv");
    Path draws = scratch.fresh("draws.bin");
    try {
      Files.writeString(table, model.table);
      List<String> command =
          List.of(
              python,
              script.toString(),
              model.kind,
              table.toString(),
              draws.toString(),
              Double.toString(seconds),
              Integer.toString(thin),
              Long.toString(seed));
      double[] told = Child.run(scratch, command, ONE_THREAD).checked("emcee").numbers();
      requireSameDensity(model.target, told[0]);
      return RunEfficiency.of(
          summarise(draws, model.target.names(), (int) told[1]), told[2], told[3]);
    } catch (IOException e) {
      throw Scratch.failure(e);
    }
  }

  private static void requireSameDensity(Target target, double theirs) {
    double ours =
        target.logDensity(IntStream.range(0, target.dimension()).mapToDouble(Math::cos).toArray());
    if (!(Math.abs(theirs - ours) <= ROUNDING * Math.abs(ours))) {
      throw new SamplingException(
          "emcee's copy of the target gives " + theirs + " where ours gives " + ours + ".");
    }
  }

  private static Summary summarise(Path file, List<String> names, int walkers) throws IOException {
    double[] row = new double[names.size()];
    byte[] bytes = new byte[row.length * Double.BYTES];
    DoubleBuffer values = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    try (DrawStore store = DrawStore.inMemory(names, walkers);
        InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      for (int w = 0; in.readNBytes(bytes, 0, bytes.length) > 0; w = (w + 1) % walkers) {
        values.get(0, row);
        store.append(w, row, 0);
      }
      return Summary.of(store, Runtime.getRuntime().availableProcessors());
    }
  }
}
