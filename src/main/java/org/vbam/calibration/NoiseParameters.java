package org.vbam.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.NamedColumns;

/**
 * Sorts the priors into the model's and the noise's, and supplies the noise's that the table lacks.
 */
final class NoiseParameters {
  /** The model's priors, and then the noise's. */
  final List<Prior> priors = new ArrayList<>();

  /** For each observation, the name of the parameter that is its scale and its shape, or none. */
  final List<String> scales = new ArrayList<>();

  final List<String> shapes = new ArrayList<>();
  final int inputs;

  private final Map<String, Prior> given = new LinkedHashMap<>();
  private final Map<String, Prior> own = new LinkedHashMap<>();
  private final Consumer<String> notes;

  /** With a likelihood of the user's, its parameters are all that the noise has. */
  NoiseParameters(
      List<Prior> table,
      Observations data,
      Noise noise,
      Optional<List<String>> ofLikelihood,
      Consumer<String> notes) {
    this.notes = notes;
    table.forEach(prior -> given.put(prior.name, prior));
    ofLikelihood.ifPresent(names -> names.forEach(this::takeForLikelihood));
    Map<String, int[]> series = data.bySeries();
    for (int i = 0; i < data.count(); i++) {
      String label = data.series().get(i);
      boolean used = ofLikelihood.isEmpty() && data.isFitted(i);
      if (used && !noise.counts() && Double.isNaN(data.sds()[i])) {
        require(
            "sigma",
            label,
            () -> defaultScale(data, series.getOrDefault(label, new int[0]), noise));
      }
      if (used && noise == Noise.STUDENT_T) {
        require("nu", "", () -> "1 + gamma(2, 0.1)");
      }
      if (used && noise == Noise.NEGATIVE_BINOMIAL) {
        require("phi", label, () -> "lognormal(2, 2)");
      }
    }
    for (int i = 0; i < data.count(); i++) {
      String label = data.series().get(i);
      boolean builtIn = ofLikelihood.isEmpty();
      scales.add(builtIn && Double.isNaN(data.sds()[i]) ? find("sigma", label, own) : "");
      shapes.add(builtIn ? find(noise.counts() ? "phi" : "nu", label, own) : "");
    }
    table.stream().filter(prior -> !own.containsKey(prior.name)).forEach(priors::add);
    if (ofLikelihood.isEmpty() && data.count() > 0) {
      priors.forEach(prior -> checkModelParameter(prior.name, series.keySet()));
    }
    inputs = priors.size();
    priors.addAll(own.values());
  }

  /** Refuses to give the model a parameter whose name was probably meant as one of the noise's. */
  private void checkModelParameter(String name, Set<String> seriesNames) {
    String key =
        Prior.normalizeName(name.replace("σ", "sigma").replace("φ", "phi").replace("ν", "nu"));
    for (String stem : List.of("sigma", "phi", "nu")) {
      boolean hasDefault =
          own.keySet().stream().anyMatch(used -> used.startsWith(stem) && !given.containsKey(used));
      String stems = stem.equals("sigma") ? "(sigma|sd)" : stem;
      boolean namesSeries =
          seriesNames.stream()
              .map(Prior::normalizeName)
              .anyMatch(series -> !series.isEmpty() && key.matches(stems + Pattern.quote(series)));
      boolean hasSeriesSyntax = name.matches("(?i)" + stem + "[.\\[].*");
      // Without a default in use, phi.1 and sigma_cases may well be the model's.
      if (hasDefault
          ? namesSeries
              || hasSeriesSyntax
              || key.matches("noise" + stems + "|" + stems + "(obs|noise|y)?")
          : (hasSeriesSyntax && !name.matches("\\w+[.\\[][\\d.,\\]]+"))
              || (namesSeries && own.containsKey(stem))) {
        throw new InvalidInputException(
            "The prior "
                + NamedColumns.quote(name)
                + " is named like a parameter of the noise, but the noise has "
                + (own.isEmpty() ? "none" : String.join(", ", own.keySet()))
                + ". Give it "
                + (own.isEmpty() ? "" : "exactly such a name, or ")
                + "an unrelated name if it is an input of the model.");
      }
    }
  }

  private void takeForLikelihood(String name) {
    List<Prior> rows =
        given.values().stream()
            .filter(prior -> prior.name.matches(Pattern.quote(name) + "(\\.\\d+)*"))
            .toList();
    if (rows.isEmpty()) {
      throw new InvalidInputException(
          "The likelihood needs the parameter "
              + NamedColumns.quote(name)
              + ", which has no prior.");
    }
    rows.forEach(prior -> own.put(prior.name, prior));
  }

  /** Returns the series' own parameter, or else one that all share, or nothing. */
  private static String find(String stem, String series, Map<String, Prior> among) {
    return among.containsKey(stem + "." + series)
        ? stem + "." + series
        : among.containsKey(stem) ? stem : "";
  }

  private void require(String stem, String series, Supplier<String> usual) {
    String found = find(stem, series, given);
    String name = found.isEmpty() ? stem + (series.isEmpty() ? "" : "." + series) : found;
    if (own.containsKey(name)) {
      return;
    }
    try {
      Prior prior =
          found.isEmpty()
              ? new Prior(name, usual.get(), 0, Double.POSITIVE_INFINITY, Double.NaN)
              : Objects.requireNonNull(given.get(name)).of(name, true);
      if (prior.upper <= 0) {
        throw new IllegalArgumentException("It must be positive.");
      }
      own.put(name, prior);
      notes.accept(
          "The noise has the parameter "
              + name
              + (found.isEmpty()
                  ? ", with the default prior " + prior.formula + " above 0."
                  : ", which the model is not given."));
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException("The noise's parameter " + name + ": " + e.getMessage(), e);
    }
  }

  /** A half Student-t as wide as the series, which no noise in it can far exceed. */
  private static String defaultScale(Observations data, int[] rows, Noise noise) {
    double[] y =
        Arrays.stream(rows)
            .filter(data::isFitted)
            .mapToDouble(i -> noise.link(data.values()[i]))
            .toArray();
    double mean = Arrays.stream(y).average().orElse(0);
    double sd = Math.sqrt(Arrays.stream(y).map(v -> (v - mean) * (v - mean)).average().orElse(0));
    double scale = sd > 0 ? sd : mean == 0 ? 1 : Math.abs(mean);
    return String.format(Locale.ROOT, "student_t(3, 0, %.2g)", scale);
  }
}
