package org.vbam.plan;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.vbam.calibration.Calibration;
import org.vbam.calibration.Prior;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.draws.DrawStore;
import org.vbam.draws.Roles;
import org.vbam.emulator.TrainingSet;
import org.vbam.evaluation.Archive;
import org.vbam.evaluation.Evaluation;
import org.vbam.io.Json;
import org.vbam.linalg.Matrices;
import org.vbam.map.States;
import org.vbam.tables.EvaluationTable;
import org.vbam.tables.Labelled;
import org.vbam.tables.ParameterNames;

/**
 * Reads what --reuse names, as rows of a log density, the point and any predictions. Under priors,
 * a row has what the model gave, and its log density is worked out afresh.
 */
final class EarlierEvaluations {
  /** The noise is tried at the quantiles whose logits are quarters, up to so many. */
  private static final int LOGITS = 40;

  private EarlierEvaluations() {}

  static List<double[]> read(
      Path path,
      List<String> names,
      ParameterNames all,
      Optional<Calibration> calibration,
      Consumer<String> notes) {
    int size = calibration.map(own -> own.inputs).orElse(names.size());
    int predictions = calibration.map(own -> own.data.count()).orElse(0);
    ParameterNames matcher =
        size == names.size() ? all : new ParameterNames(names.subList(0, size), List.of());
    List<double[]> rows =
        Files.isDirectory(path)
            ? ofRun(path, size, calibration, matcher)
            : predictions > 0
                ? EvaluationTable.readPredictions(path, matcher, predictions, notes)
                : EvaluationTable.read(path, matcher, notes);
    if (rows.isEmpty()) {
      throw new InvalidInputException("--reuse: " + path + " holds no evaluation with a result.");
    }
    return predictions == 0 ? rows : withNoise(rows, calibration.orElseThrow());
  }

  /** Gives the rows the noise's parameters, at the quantiles that suit the best of them. */
  private static List<double[]> withNoise(List<double[]> rows, Calibration calibration) {
    int size = calibration.priors.size();
    double[] noise =
        calibration.priors.stream()
            .skip(calibration.inputs)
            .mapToDouble(prior -> prior.quantile(0.5))
            .toArray();
    UnaryOperator<double[]> whole =
        row -> {
          double[] point = States.join(Arrays.copyOfRange(row, 1, 1 + calibration.inputs), noise);
          double[] predictions = Arrays.copyOfRange(row, 1 + calibration.inputs, row.length);
          double value =
              calibration.logPosterior(point, States.join(new double[] {row[0]}, predictions));
          return States.join(
              new double[] {Double.isNaN(value) ? Double.NEGATIVE_INFINITY : value},
              point,
              predictions);
        };
    double[] best = Collections.max(rows, Comparator.comparingDouble(row -> whole.apply(row)[0]));
    for (int i = calibration.inputs; i < size; i++) {
      int own = i - calibration.inputs;
      Prior prior = calibration.priors.get(i);
      noise[own] =
          IntStream.rangeClosed(-LOGITS, LOGITS)
              .mapToObj(n -> prior.quantile(1 / (1 + Math.exp(n / 4.0))))
              .max(
                  Comparator.comparingDouble(
                      x -> {
                        noise[own] = x;
                        return whole.apply(best)[0];
                      }))
              .orElseThrow();
    }
    return rows.stream().map(whole).toList();
  }

  private static List<double[]> ofRun(
      Path folder, int size, Optional<Calibration> now, ParameterNames matcher) {
    Map<String, Object> run = ChainFiles.readRecord(folder);
    List<String> names = Json.texts(run.get("names"));
    Optional<Calibration> before = Calibration.ofRun(folder);
    int inputs = before.map(own -> own.inputs).orElse(names.size());
    int predictions = before.map(own -> own.data.count()).orElse(0);
    requireSame(folder, inputs, size, "parameters");
    requireSame(folder, predictions, now.map(own -> own.data.count()).orElse(0), "observations");
    now.flatMap(own -> before.flatMap(earlier -> own.data.findChangedRow(earlier.data)))
        .ifPresent(
            change -> {
              throw new InvalidInputException(
                  "--reuse: the run in "
                      + folder
                      + " predicted other observations: "
                      + change
                      + ". Run without --reuse, or with the same rows.");
            });
    int outputs = predictions + Roles.of(run).derived().size();
    List<Evaluation> records = new ArrayList<>();
    for (int rank = 0; Files.exists(Archive.fileOf(folder, rank)); rank++) {
      Path file = Archive.fileOf(folder, rank);
      long first =
          Archive.rowsOf(file, names.size(), outputs) - TrainingSet.mostRows(size, predictions);
      records.addAll(Archive.read(file, Math.max(0, first), names.size(), outputs));
    }
    if (!Files.exists(Archive.fileOf(folder, 0))) {
      addDraws(folder, size, records);
    }
    double[][] order = {IntStream.range(0, size).asDoubleStream().toArray()};
    double[] columns =
        matcher
            .arrangeColumns(
                new Labelled(folder.toString(), order, List.of(), names.subList(0, size), false))[
            0];
    List<double[]> rows = new ArrayList<>();
    for (Evaluation record : records) {
      double value =
          record.logDensity()
              - before
                  .filter(unused -> now.isPresent())
                  .map(own -> own.logPrior(record.point))
                  .orElse(0.0);
      if (!Double.isNaN(value)) {
        rows.add(
            States.join(
                new double[] {predictions > 0 ? 0 : value},
                Arrays.stream(columns).map(j -> record.point[(int) j]).toArray(),
                Arrays.copyOfRange(record.results, 1, 1 + predictions)));
      }
    }
    return rows;
  }

  private static void requireSame(Path folder, int before, int now, String what) {
    if (before != now) {
      throw new InvalidInputException(
          "--reuse: the run in "
              + folder
              + " has "
              + before
              + " "
              + what
              + ", and this one "
              + now
              + ".");
    }
  }

  /** A run of format version 1 or 2 kept only its draws. */
  private static void addDraws(Path folder, int size, List<Evaluation> records) {
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      int stride = 1 + (int) ((long) draws.length() * draws.chains() / TrainingSet.MOST_ROWS);
      for (int c = 0; c < draws.chains() && draws.length() > 0; c++) {
        int chain = c;
        double[][] columns =
            IntStream.rangeClosed(0, size)
                .mapToObj(q -> draws.read(chain, q, stride))
                .toArray(double[][]::new);
        for (double[] row : Matrices.rows(States.join(columns), columns[0].length)) {
          Evaluation record = new Evaluation(Arrays.copyOfRange(row, 1, row.length), 0);
          record.results[0] = row[0];
          records.add(record);
        }
      }
    }
  }
}
