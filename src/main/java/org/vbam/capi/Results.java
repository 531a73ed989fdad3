package org.vbam.capi;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.vbam.Result;
import org.vbam.core.InvalidInputException;
import org.vbam.core.ModeShare;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.linalg.Matrices;

/** A run's results under the names of docs/c-api.md. */
final class Results {
  /** A result's shape, and how to write it to an address. */
  record Array(int planes, int rows, int columns, LongConsumer writer) {
    long count() {
      return (long) planes * rows * columns;
    }
  }

  private final Result result;

  /** The parameters and the derived quantities. */
  private final int dimension;

  private final Map<String, Array> arrays;

  Results(Result result) {
    int parameters = result.proposalCovariance().length;
    this.result = result;
    Draws draws = result.draws();
    dimension = draws.names().size() - 1;
    List<ModeShare> modes = result.modes();
    arrays =
        Map.ofEntries(
            Map.entry("draws", new Array(draws.chains(), draws.length(), dimension, this::draws)),
            Map.entry("lp", new Array(1, draws.chains(), draws.length(), this::logDensities)),
            Map.entry("predictions", predictions(result.predictions())),
            Map.entry("mean", vector(result::mean)),
            Map.entry("covariance", square(dimension, result::covariance)),
            Map.entry("proposal_covariance", square(parameters, result::proposalCovariance)),
            Map.entry("sd", column(ParameterSummary::sd)),
            Map.entry("mcse_mean", column(ParameterSummary::mcseMean)),
            Map.entry("q5", column(ParameterSummary::q5)),
            Map.entry("q50", column(ParameterSummary::q50)),
            Map.entry("q95", column(ParameterSummary::q95)),
            Map.entry("ess_bulk", column(ParameterSummary::essBulk)),
            Map.entry("ess_tail", column(ParameterSummary::essTail)),
            Map.entry("rhat", column(ParameterSummary::rhat)),
            Map.entry("failed_evaluations", scalar((double) result.failedEvaluations())),
            Map.entry("approximate_error", scalar(result.approximateError())),
            Map.entry("log_evidence", scalar(result.logEvidence())),
            Map.entry("log_evidence_error", scalar(result.logEvidenceError())),
            Map.entry(
                "mode_places",
                new Array(
                    1,
                    modes.size(),
                    parameters,
                    address ->
                        Host.store(
                            modes.stream()
                                .flatMap(mode -> mode.place().stream())
                                .mapToDouble(x -> x)
                                .toArray(),
                            address,
                            0,
                            1))),
            Map.entry("mode_shares", ofModes(ModeShare::share)),
            Map.entry("mode_share_errors", ofModes(ModeShare::error)),
            Map.entry("evaluations", scalar((double) result.evaluations())),
            Map.entry("acceptance_rate", scalar(result.acceptanceRate())),
            Map.entry("sampling_seconds", scalar(result.samplingSeconds())));
  }

  Array array(String name) {
    Array array = arrays.get(name);
    if (array == null) {
      throw unknown(name, String.join(", ", new TreeSet<>(arrays.keySet())));
    }
    return array;
  }

  String text(String name) {
    return switch (name) {
      case "summary" -> result.summary().toString();
      case "findings" -> String.join("\n", result.findings());
      case "message" -> result.message();
      case "backend" -> result.backend();
      case "seed" -> Long.toString(result.seed());
      default -> throw unknown(name, "backend, findings, message, notes, seed, summary, warnings");
    };
  }

  private static InvalidInputException unknown(String name, String choices) {
    return new InvalidInputException(
        "There is no result '" + name + "' of this kind. Choose from " + choices + ".");
  }

  private void draws(long address) {
    Draws draws = result.draws();
    for (int chain = 0; chain < draws.chains(); chain++) {
      long start = (long) chain * draws.length() * dimension;
      for (int i = 0; i < dimension; i++) {
        Host.store(draws.read(chain, i + 1, 1), address, start + i, dimension);
      }
    }
  }

  private void logDensities(long address) {
    Draws draws = result.draws();
    for (int chain = 0; chain < draws.chains(); chain++) {
      Host.store(draws.read(chain, 0, 1), address, (long) chain * draws.length(), 1);
    }
  }

  private static Array predictions(double[][][] all) {
    int columns = all[0].length == 0 ? 0 : all[0][0].length;
    return new Array(
        all.length,
        all[0].length,
        columns,
        address ->
            Host.store(
                Arrays.stream(all)
                    .flatMap(Arrays::stream)
                    .flatMapToDouble(Arrays::stream)
                    .toArray(),
                address,
                0,
                1));
  }

  private static Array scalar(double value) {
    return new Array(1, 1, 1, address -> Host.store(new double[] {value}, address, 0, 1));
  }

  private Array vector(Supplier<double[]> values) {
    return new Array(
        1, 1, dimension, address -> Host.store(fit(values.get(), dimension), address, 0, 1));
  }

  private Array column(ToDoubleFunction<ParameterSummary> statistic) {
    return vector(() -> result.summary().parameters().stream().mapToDouble(statistic).toArray());
  }

  private static Array square(int size, Supplier<double[][]> matrix) {
    return new Array(
        1,
        size,
        size,
        address -> Host.store(fit(Matrices.flatten(matrix.get()), size * size), address, 0, 1));
  }

  private Array ofModes(ToDoubleFunction<ModeShare> figure) {
    double[] values = result.modes().stream().mapToDouble(figure).toArray();
    return new Array(1, 1, values.length, address -> Host.store(values, address, 0, 1));
  }

  /** The host's buffer has been checked against the shape, so nothing else may be written. */
  private static double[] fit(double[] values, int length) {
    if (values.length != length) {
      throw new InvalidInputException("The run ended before it had this result.");
    }
    return values;
  }
}
