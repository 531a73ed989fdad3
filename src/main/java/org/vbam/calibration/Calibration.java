package org.vbam.calibration;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Likelihood;
import org.vbam.io.Json;

/**
 * Priors, and perhaps observations with their noise. It turns what a model gives into a log
 * posterior. A point has the model's parameters first, and then those of the noise.
 */
public final class Calibration {
  /** Some models return a log density such as −1e30 for "impossible". */
  public static final double IMPOSSIBLE = -1e19;

  /** The file in which a run's folder keeps it. */
  public static final String FILE = "calibration.json";

  private static final String OWN = "the model's own";

  private static final String FIRST_SKIPPED_LINE = "first_skipped_line";
  private static final String REORDERED = "reordered";

  public final List<Prior> priors;

  /** The first line below the header of the observations that was not read as a row, or 0. */
  public final long firstSkippedLine;

  /** Whether the parameters are in another order than the rows of the priors' table. */
  public final boolean isReordered;

  /** How many of them the model is given. */
  public final int inputs;

  /** It has no rows if the model gives a log likelihood. */
  public final Observations data;

  public final Noise noise;

  /** Whether a likelihood of the user's replaces the noise. A run that is only read lacks it. */
  public final boolean hasOwnLikelihood;

  private final Optional<Likelihood> likelihood;

  /** For each observation, the parameters that are its scale and its shape, or −1. */
  private final int[] scales;

  private final int[] shapes;

  /** The logarithms of the observed values, and their sum over the fitted rows. */
  private final double[] logValues;

  private final double logValueSum;

  private Calibration(Map<String, Object> stored, Optional<Likelihood> likelihood) {
    priors =
        stored.get("priors") instanceof List<?> rows
            ? rows.stream().map(row -> Prior.fromJson((Map<?, ?>) row)).toList()
            : List.of();
    firstSkippedLine = stored.get(FIRST_SKIPPED_LINE) instanceof Long line ? line : 0;
    isReordered = stored.containsKey(REORDERED);
    inputs = stored.get("inputs") instanceof Number count ? count.intValue() : 0;
    data =
        stored.get("observations") instanceof Map<?, ?> table
            ? Observations.fromJson(table)
            : Observations.NONE;
    hasOwnLikelihood = OWN.equals(stored.get("noise"));
    noise = hasOwnLikelihood ? Noise.NORMAL : Noise.named(String.valueOf(stored.get("noise")));
    this.likelihood = likelihood.filter(unused -> hasOwnLikelihood);
    scales = Arrays.stream(Json.numbers(stored.get("scales"))).mapToInt(x -> (int) x).toArray();
    shapes = Arrays.stream(Json.numbers(stored.get("shapes"))).mapToInt(x -> (int) x).toArray();
    logValues = Arrays.stream(data.values()).map(Math::log).toArray();
    logValueSum = Arrays.stream(logValues).filter(Double::isFinite).sum();
  }

  /** Reads the tables, and returns the text that {@link #of} takes. */
  public static String read(
      Path priors,
      Optional<Path> observations,
      String noiseName,
      Optional<Likelihood> likelihood,
      Consumer<String> notes) {
    Noise noise = Noise.named(noiseName);
    List<Prior> table = PriorTable.read(priors, notes);
    Optional<ObservationTable> observationTable =
        observations.map(file -> ObservationTable.read(file, noise, likelihood.isEmpty(), notes));
    Observations data = observationTable.map(read -> read.observations).orElse(Observations.NONE);
    NoiseParameters all =
        new NoiseParameters(
            table, data, noise, likelihood.map(Likelihood::likelihoodParameters), notes);
    if (all.priors.stream().limit(all.inputs).allMatch(Prior::isFixed)) {
      throw new InvalidInputException(priors + " leaves the model no parameter to sample.");
    }
    Map<String, Integer> places = new HashMap<>();
    all.priors.forEach(prior -> places.put(prior.name, places.size()));
    Map<String, Object> stored = new LinkedHashMap<>();
    stored.put("priors", all.priors.stream().map(Prior::toJson).toList());
    stored.put("inputs", all.inputs);
    stored.put("noise", likelihood.isPresent() ? OWN : noise);
    stored.put("observations", data.toJson());
    stored.put("scales", all.scales.stream().map(name -> places.getOrDefault(name, -1)).toList());
    stored.put("shapes", all.shapes.stream().map(name -> places.getOrDefault(name, -1)).toList());
    if (IntStream.range(0, table.size())
        .anyMatch(i -> !table.get(i).name.equals(all.priors.get(i).name))) {
      stored.put(REORDERED, true);
    }
    observationTable
        .filter(read -> read.firstSkippedLine > 0)
        .ifPresent(read -> stored.put(FIRST_SKIPPED_LINE, read.firstSkippedLine));
    return Json.write(stored);
  }

  public static Calibration of(String text, Optional<Likelihood> likelihood) {
    return new Calibration(Json.parse(text), likelihood);
  }

  /** Says whether two texts from {@link #read} have the same priors, observations and noise. */
  public static boolean areEquivalent(String text, String otherText) {
    return parseContent(text).equals(parseContent(otherText));
  }

  private static Map<String, Object> parseContent(String text) {
    Map<String, Object> content = new HashMap<>(Json.parse(text));
    content.keySet().removeAll(List.of(FIRST_SKIPPED_LINE, REORDERED));
    return content;
  }

  /** Returns that of a stored run, if it had one. */
  public static Optional<Calibration> ofRun(Path folder) {
    Path file = folder.resolve(FILE);
    try {
      return Optional.of(file)
          .filter(Files::isRegularFile)
          .map(found -> new Calibration(Json.read(found), Optional.empty()));
    } catch (IllegalArgumentException | ClassCastException e) {
      throw new InvalidInputException(file + " is damaged. Resume the run to write it again.", e);
    }
  }

  public List<String> names() {
    return priors.stream().map(prior -> prior.name).toList();
  }

  public double logPrior(double[] point) {
    double sum = 0;
    for (int i = 0; i < point.length; i++) {
      sum += priors.get(i).logDensity(point[i]);
    }
    return sum;
  }

  /** Returns the log posterior, given a model's value and then its outputs. */
  public double logPosterior(double[] point, double[] results) {
    if (data.count() == 0) {
      return logPrior(point) + results[0];
    }
    return results[0] > IMPOSSIBLE
        ? logPrior(point) + logLikelihood(point, Arrays.copyOfRange(results, 1, 1 + data.count()))
        : results[0];
  }

  /** Returns NaN if a row that is fitted has no prediction. */
  public double logLikelihood(double[] point, double[] predictions) {
    if (hasOwnLikelihood) {
      return likelihood
          .orElseThrow()
          .logLikelihood(
              predictions, data.values(), Arrays.copyOfRange(point, inputs, point.length));
    }
    return sumLogLikelihoods(noise, data.values(), point, predictions);
  }

  /** As {@link #logLikelihood} under lognormal noise, with no logarithm for each row. */
  double logLikelihoodOfLogs(double[] point, double[] logPredictions) {
    return sumLogLikelihoods(Noise.NORMAL, logValues, point, logPredictions) - logValueSum;
  }

  private double sumLogLikelihoods(
      Noise family, double[] values, double[] point, double[] predictions) {
    double sum = 0;
    double normaliser = 0;
    double scale = 0;
    double shape = 0;
    for (int i = 0; i < data.count(); i++) {
      if (data.isFitted(i)) {
        if (scale(i, point) != scale || shape(i, point) != shape) {
          scale = scale(i, point);
          shape = shape(i, point);
          normaliser = family.logNormaliser(scale, shape);
        }
        sum += normaliser + family.logKernel(values[i], predictions[i], scale, shape);
      }
    }
    return sum;
  }

  double scale(int row, double[] point) {
    return noise.counts() ? 1 : scales[row] < 0 ? data.sds()[row] : point[scales[row]];
  }

  double shape(int row, double[] point) {
    double unknown = noise == Noise.NEGATIVE_BINOMIAL ? Double.NaN : 1;
    return shapes[row] < 0 ? unknown : point[shapes[row]];
  }

  /** Returns one row's log likelihood under the built-in noise. */
  public double logLikelihood(int row, double[] point, double prediction) {
    double scale = scale(row, point);
    double shape = shape(row, point);
    return noise.logNormaliser(scale, shape)
        + noise.logKernel(data.values()[row], prediction, scale, shape);
  }

  /** Says why the predictions give no likelihood, if a row is the cause. */
  public Optional<String> fault(double[] point, double[] predictions) {
    return IntStream.range(0, data.count())
        .filter(data::isFitted)
        .filter(
            i ->
                !Double.isFinite(
                    hasOwnLikelihood ? predictions[i] : logLikelihood(i, point, predictions[i])))
        .mapToObj(
            i ->
                Double.isNaN(predictions[i])
                    ? "The model gave no prediction, or NaN, for "
                        + data.describe(i)
                        + ". It must give "
                        + data.count()
                        + "."
                    : "The prediction for "
                        + data.describe(i)
                        + " is "
                        + predictions[i]
                        + ", from which "
                        + noise
                        + " noise cannot give "
                        + data.values()[i]
                        + ".")
        .findFirst();
  }
}
