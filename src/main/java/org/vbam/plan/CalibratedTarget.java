package org.vbam.plan;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.calibration.Calibration;
import org.vbam.calibration.Prior;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Likelihood;
import org.vbam.core.LogDensity;
import org.vbam.core.Simulation;
import org.vbam.evaluation.Extras;
import org.vbam.evaluation.Predictor;
import org.vbam.linalg.BackendTarget;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.space.Space;

/** The parameters of a model under priors: their names, bounds and start. It is never evaluated. */
record CalibratedTarget(LogDensity model, Calibration calibration) implements LogDensity {
  /** Refuses a model that does not take the priors' parameters, in their order. */
  CalibratedTarget {
    List<String> given = calibration.names().subList(0, calibration.inputs);
    if (model instanceof BackendTarget) {
      throw new InvalidInputException("--priors does not apply to a built-in or CUDA target.");
    }
    if (model.dimension() != 0 && model.dimension() != given.size()) {
      List<String> others = calibration.names().subList(given.size(), calibration.priors.size());
      throw new InvalidInputException(
          "The model takes "
              + model.dimension()
              + " parameters, but --priors has "
              + given.size()
              + " for it"
              + (others.isEmpty() ? "." : ", beside the noise's " + others + "."));
    }
    List<String> own = model.dimension() == 0 ? List.of() : model.names();
    List<String> keys = given.stream().map(Prior::normalizeName).toList();
    for (int i = 0; i < Math.min(own.size(), given.size()); i++) {
      String key = Prior.normalizeName(own.get(i));
      if (!own.get(i).equals(given.get(i))
          && (given.contains(own.get(i)) || (!key.equals(keys.get(i)) && keys.contains(key)))) {
        throw new InvalidInputException(
            "The model's parameter "
                + (i + 1)
                + " is '"
                + own.get(i)
                + "', but that of --priors is '"
                + given.get(i)
                + "'. List the priors in the model's order.");
      }
    }
  }

  /** Returns the text of a new run's calibration, or nothing if it has no priors. */
  static String read(Settings settings, Extras extras, Consumer<String> notes) {
    Optional<Path> observations = settings.find(Options.OBSERVATIONS).map(Path::of);
    Optional<Likelihood> likelihood =
        extras.likelihood().filter(unused -> observations.isPresent());
    if (observations.isPresent() && !settings.has(Options.PRIORS)) {
      throw new InvalidInputException(
          "--observations needs --priors, a table with the columns name and prior.");
    }
    if (settings.has(Options.NOISE) && (observations.isEmpty() || likelihood.isPresent())) {
      throw new InvalidInputException(
          observations.isEmpty()
              ? "--noise needs --observations."
              : "--noise does not apply, as the model has a likelihood of its own.");
    }
    return settings
        .find(Options.PRIORS)
        .map(
            file ->
                Calibration.read(
                    Path.of(file),
                    observations,
                    settings.find(Options.NOISE).orElse("normal"),
                    likelihood,
                    notes))
        .orElse("");
  }

  /** Tells a model how many predictions are wanted, unless it gives the wrong kind of output. */
  static void expect(LogDensity model, int predictions) {
    if (model instanceof Predictor predictor) {
      predictor.expectPredictions(predictions);
    } else if (model instanceof Simulation != predictions > 0) {
      throw new InvalidInputException(
          predictions > 0
              ? "--observations needs a model that gives predictions. In Java, implement org.vbam.Simulator."
              : "A simulator needs --priors and --observations.");
    }
  }

  @Override
  public int dimension() {
    return calibration.priors.size();
  }

  @Override
  public List<String> names() {
    return calibration.names();
  }

  @Override
  public double logDensity(double[] x) {
    throw new IllegalStateException("Only the model is evaluated.");
  }

  /** Returns a figure of each prior, combined with the model's own where that has one. */
  private double[] each(double[] own, ToDoubleFunction<Prior> figure, DoubleBinaryOperator both) {
    double[] values = calibration.priors.stream().mapToDouble(figure).toArray();
    for (int i = 0; i < Math.min(own.length, calibration.inputs); i++) {
      values[i] = both.applyAsDouble(values[i], own[i]);
    }
    return values;
  }

  @Override
  public double[] lowerBounds() {
    return each(model.lowerBounds(), prior -> prior.lower, Math::max);
  }

  @Override
  public double[] upperBounds() {
    return each(model.upperBounds(), prior -> prior.upper, Math::min);
  }

  /** The table's value comes first, then the model's, and then the prior's median. */
  @Override
  public double[] initialPoint() {
    double[] point =
        each(model.initialPoint(), prior -> prior.initial, (x, own) -> Double.isNaN(x) ? own : x);
    double[] lower = lowerBounds();
    double[] upper = upperBounds();
    Arrays.setAll(
        point,
        i ->
            lower[i] < point[i] && point[i] < upper[i]
                ? point[i]
                : Space.moveInside(calibration.priors.get(i).quantile(0.5), lower[i], upper[i]));
    return point;
  }

  @Override
  public boolean isPeriodic(int parameter) {
    return parameter < model.dimension() && model.isPeriodic(parameter);
  }

  @Override
  public double[] fromPrior(double[] uniforms) {
    return IntStream.range(0, dimension())
        .mapToDouble(i -> calibration.priors.get(i).quantile(uniforms[i]))
        .toArray();
  }
}
