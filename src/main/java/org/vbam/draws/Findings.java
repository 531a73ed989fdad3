package org.vbam.draws;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.core.ModeShare;
import org.vbam.io.Json;
import org.vbam.tables.Tables;

/**
 * What a run found beside its draws, as run.json has it.
 *
 * @param learned the posterior's shape, in phrases
 * @param search what was searched for modes, in a sentence, or nothing
 * @param modes the largest first; none if there is only one
 * @param logEvidence and its standard error; NaN if there is none
 * @param approximateError how far off approximate draws may be, in sds; NaN for exact ones
 */
public record Findings(
    List<String> learned,
    String search,
    List<ModeShare> modes,
    double logEvidence,
    double logEvidenceError,
    double approximateError) {
  /** How the warning about a density that gave NaN begins. */
  public static final String NAN_WARNING = "The log density was NaN at ";

  private static final int MOST_LISTED = 12;
  private static final int MOST_PLACES = 6;

  /** Reads whatever of them a run.json has. */
  public static Findings of(Map<String, ?> run) {
    List<ModeShare> modes = new ArrayList<>();
    for (Object entry : list(run.get("modes"))) {
      if (entry instanceof Map<?, ?> mode) {
        modes.add(
            new ModeShare(
                list(mode.get("place")).stream().map(Findings::number).toList(),
                number(mode.get("share")),
                number(mode.get("share_error"))));
      }
    }
    return new Findings(
        Json.texts(run.get("learned")),
        run.get("search") instanceof String text ? text : "",
        modes,
        number(run.get("log_evidence")),
        number(run.get("log_evidence_error")),
        number(run.get("approximate_error")));
  }

  private static List<?> list(@Nullable Object value) {
    return value instanceof List<?> list ? list : List.of();
  }

  private static double number(@Nullable Object value) {
    return value instanceof Number number ? number.doubleValue() : Double.NaN;
  }

  public void addTo(Map<String, Object> run) {
    run.put("learned", learned);
    run.put("search", search);
    run.put(
        "modes",
        modes.stream()
            .map(
                mode ->
                    new TreeMap<>(
                        Map.of(
                            "place",
                            mode.place(),
                            "share",
                            mode.share(),
                            "share_error",
                            mode.error())))
            .toList());
    run.put("log_evidence", logEvidence);
    run.put("log_evidence_error", logEvidenceError);
    run.put("approximate_error", approximateError);
  }

  /** Returns the sentence that goes with approximate draws wherever they are shown. */
  public Optional<String> caveat() {
    return Optional.of(approximateError)
        .filter(error -> !error.isNaN())
        .map(
            error ->
                String.format(
                    Locale.ROOT,
                    "Approximate draws, from an emulator. Where it was tested, on evaluations that it had not seen, its means and sds are right to %.2g sd.",
                    Math.max(error, 0.01)));
  }

  /** Returns the lines that follow a run's table of estimates. The names are those of the draws. */
  public static List<String> lines(Map<String, ?> run, List<String> names) {
    List<String> lines = of(run).lines(names);
    double logVolume = run.containsKey("priors") ? 0 : logVolume(run);
    if (logVolume != 0 && !Double.isNaN(of(run).logEvidence)) {
      lines.add(
          String.format(
              Locale.ROOT,
              "Bounds alone are no prior. If the density has none, uniform priors between the bounds add %.3f to log Z.",
              -logVolume));
    }
    List<?> best = list(run.get("best_point"));
    List<?> sds = list(run.get("best_sd"));
    if (!best.isEmpty() && best.size() == sds.size()) {
      lines.add(
          "Best point, with sds from its curvature: "
              + place(
                  best.size(),
                  i ->
                      String.format(
                          Locale.ROOT, "%.5g +/- %.2g", number(best.get(i)), number(sds.get(i))),
                  names)
              + ".");
    }
    return lines;
  }

  /** Returns the log volume of the parameters that lie between two different bounds. */
  private static double logVolume(Map<String, ?> run) {
    if (!(run.get("settings") instanceof Map<?, ?> settings
        && settings.get("lower") instanceof String below
        && settings.get("upper") instanceof String above)) {
      return 0;
    }
    String[] lower = below.split(",", -1);
    String[] upper = above.split(",", -1);
    return IntStream.range(0, Math.min(lower.length, upper.length))
        .mapToDouble(i -> Math.log(Tables.parseNumber(upper[i]) - Tables.parseNumber(lower[i])))
        .filter(Double::isFinite)
        .sum();
  }

  private List<String> lines(List<String> names) {
    List<String> lines = new ArrayList<>();
    caveat().ifPresent(lines::add);
    learned.forEach(phrase -> lines.add("Learned: " + phrase + "."));
    if (!search.isEmpty()) {
      lines.add(search);
    }
    for (ModeShare mode : modes.subList(0, Math.min(modes.size(), MOST_LISTED))) {
      lines.add(
          String.format(
              Locale.ROOT,
              "Mode %d of %d holds %.1f%% +/- %.1f%%, at %s.",
              modes.indexOf(mode) + 1,
              modes.size(),
              100 * mode.share(),
              100 * mode.error(),
              place(
                  mode.place().size(),
                  i -> String.format(Locale.ROOT, "%.5g", mode.place().get(i)),
                  names)));
    }
    if (!Double.isNaN(logEvidence)) {
      lines.add(
          String.format(
              Locale.ROOT,
              "log Z = %.3f +/- %.3f.",
              logEvidence,
              Math.max(logEvidenceError, 0.001)));
    }
    return lines;
  }

  private static String place(int size, IntFunction<String> value, List<String> names) {
    int count = Math.min(size, names.size() - 1);
    return IntStream.range(0, Math.min(count, MOST_PLACES))
        .mapToObj(i -> names.get(i + 1).replaceAll("\\p{Cc}", " ") + "=" + value.apply(i))
        .collect(Collectors.joining(", ", "(", count > MOST_PLACES ? ", ...)" : ")"));
  }
}
