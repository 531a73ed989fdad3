package org.vbam.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.Target;
import org.vbam.capi.CudaModel;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.diagnostics.Summary;
import org.vbam.tables.RegressionData;
import org.vbam.tables.Table;
import org.vbam.tables.Tables;
import org.vbam.targets.Logistic;

/**
 * A model with hundreds of parameters on public data, which runs on every backend.
 *
 * @param reference each parameter's name, mean and sd from an independent sampler, and its ESS
 *     there
 */
public record LargeTarget(Target target, Table reference) {
  public static final List<String> NAMES =
      List.of("rod", "musk", "irt", "irt-noncentered", "radon");

  /** Where the reference gives no ESS, its means are good to 0.006 sd. */
  private static final double DEFAULT_REFERENCE_ESS = 25_000;

  /** Reads one of the {@link #NAMES}; docs/benchmarks.md lists the files of the directory. */
  public static LargeTarget read(String name, Path dataDirectory) {
    String stem = name.equals("musk") ? "musk1" : name;
    Table reference = Tables.read(dataDirectory.resolve(stem + "-posterior.csv"));
    String model = stem.replace("-noncentered", "");
    Path dataFile = dataDirectory.resolve(model + ".csv");
    if (name.equals("musk")) {
      RegressionData data = RegressionData.read(dataFile, null, note -> {});
      return new LargeTarget(
          new Logistic(data.features(), data.response(), data.names(), 1), reference);
    }
    List<String> names = IntStream.rangeClosed(1, reference.rows()).mapToObj(i -> "x" + i).toList();
    try (Scratch scratch = new Scratch()) {
      Path source = scratch.extract(model + ".cu");
      if (!model.equals(stem)) {
        Files.writeString(source, "#define IRT_NONCENTERED\n" + Files.readString(source));
      }
      return new LargeTarget(
          new CudaModel(source, names, Tables.readData(dataFile, note -> {})), reference);
    } catch (IOException e) {
      throw Scratch.failure(e);
    }
  }

  /** Returns the largest error of a mean, in standard errors of the run and the reference. */
  public double computeMeanError(Summary summary) {
    double largest = 0;
    for (int i = 0; i < reference.rows(); i++) {
      ParameterSummary parameter = summary.parameters().get(i);
      double ess = reference.columns() > 3 ? reference.number(i, 3) : DEFAULT_REFERENCE_ESS;
      double error = Math.hypot(parameter.mcseMean(), reference.number(i, 2) / Math.sqrt(ess));
      largest = Math.max(largest, Math.abs(parameter.mean() - reference.number(i, 1)) / error);
    }
    return largest;
  }

  /** Returns the largest relative error of an sd. */
  public double computeSdError(Summary summary) {
    return IntStream.range(0, reference.rows())
        .mapToDouble(i -> Math.abs(summary.parameters().get(i).sd() / reference.number(i, 2) - 1))
        .reduce(0, Math::max);
  }
}
