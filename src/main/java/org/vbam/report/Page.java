package org.vbam.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.vbam.calibration.Calibration;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.diagnostics.Summary;
import org.vbam.io.Json;

/** Lays out a report, and decides which parameters it draws. */
record Page(Path folder, RunFacts run, Draws draws, Summary summary) {
  /** A parameter and its place among the draws. */
  record Column(int quantity, ParameterSummary summary) {}

  /** A model of up to this size is shown whole and in its own order. */
  private static final int SMALL = 10;

  private static final int WORST_SHOWN = 6;
  private static final int MOST_IN_TITLE = 4;

  /**
   * Returns the page.
   *
   * @param names the parameters to draw, or none for the worst
   * @param notes what reading the chain files brought to light
   */
  String render(List<String> names, List<String> notes) {
    int dimension = summary.parameters().size();
    boolean small = dimension <= SMALL;
    List<ParameterSummary> ordered = small ? summary.parameters() : summary.worst(dimension);
    List<ParameterSummary> shown = small ? ordered : ordered.subList(0, WORST_SHOWN);
    String which =
        small
            ? ""
            : "The " + WORST_SHOWN + " worst of " + Digits.count(dimension) + " parameters. ";
    if (!names.isEmpty()) {
      shown = names.stream().distinct().map(summary::parameter).toList();
      which = "The parameters that were asked for. ";
    }
    Html html = new Html();
    head(html);
    String diagnosis = summary.verdict(run.targetEss());
    boolean hasOwnLikelihood =
        Calibration.ofRun(folder).filter(calibration -> calibration.hasOwnLikelihood).isPresent();
    Assessment verdict = Assessment.of(run, draws, summary).qualifyByFit(run, hasOwnLikelihood);
    Overview.verdict(html, run, verdict, diagnosis, notes);
    Overview.figures(html, run, draws, summary);
    if (draws.length() > 0) {
      Overview.table(html, ordered, !small, run.targetEss(), verdict.reminder());
    }
    try {
      html.raw(
          plots(
              columns(shown),
              columns(names.isEmpty() ? learnedFirst(ordered) : shown),
              columns(ordered),
              verdict.reminder() + which));
    } catch (LinkageError e) {
      // A stripped runtime must not cost the verdict and the table.
      html.element(
          "p",
          "warning",
          "This Java runtime cannot draw ("
              + e
              + "). For the plots, run “vbam report” on one"
              + " that has the java.desktop module, with XChart on the class path.");
      Overview.findings(html, run, draws);
    }
    Overview.costs(html, run);
    Overview.settings(html, run);
    return html.raw("\n</main></body></html>\n").toString();
  }

  /** Puts first those that the learned map names, as their pairs show its shape. */
  private List<ParameterSummary> learnedFirst(List<ParameterSummary> parameters) {
    Set<String> words =
        Json.texts(run.entries().get("learned")).stream()
            .flatMap(phrase -> Arrays.stream(phrase.split(",? ")))
            .collect(Collectors.toSet());
    return parameters.stream()
        .sorted(Comparator.comparing(p -> !words.contains(p.name())))
        .toList();
  }

  private String plots(
      List<Column> shown, List<Column> paired, List<Column> ordered, String which) {
    Html html = new Html();
    if (draws.length() > 0) {
      FitPlots.write(html, folder, draws);
      JointPlots.write(html, draws, paired, ordered);
    }
    Overview.findings(html, run, draws);
    if (draws.length() > 0) {
      ChainPlots.write(html, draws, shown, which, run.targetEss());
    }
    AdaptationPlots.write(html, folder);
    return html.toString();
  }

  /** Finds parameters by position, since a user's name may be any text, even lp__. */
  private List<Column> columns(List<ParameterSummary> parameters) {
    IdentityHashMap<ParameterSummary, Column> columns = new IdentityHashMap<>();
    for (int quantity = 0; quantity < draws.names().size(); quantity++) {
      if (draws.isParameter(quantity)) {
        ParameterSummary parameter = summary.parameters().get(columns.size());
        columns.put(parameter, new Column(quantity, parameter));
      }
    }
    return parameters.stream().map(p -> Objects.requireNonNull(columns.get(p))).toList();
  }

  private void head(Html html) {

    html.raw("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n");
    html.raw("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';");
    html.raw(" img-src data:; style-src 'unsafe-inline'\">\n");
    html.raw("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    html.element("title", "", "Posterior of " + subject() + " – vbam report");
    html.raw("\n<style>\n")
        .raw(style())
        .raw("</style></head>\n<body><main><header><h1>Posterior of ")
        .name(subject());
    List<String> facts = new ArrayList<>();

    for (String key : List.of("model", "method", "backend", "thin", "seed", "version", "date")) {
      if (!run.text(key).isEmpty()) {
        facts.add(key + " " + run.text(key));
      }
    }
    html.raw("</h1>").element("p", "", String.join(" · ", facts)).raw("<b>vbam</b></header>");
  }

  /** Names the parameters, or counts them if they are many. */
  private String subject() {
    List<String> names =
        IntStream.range(0, draws.names().size())
            .filter(quantity -> draws.isParameter(quantity) && draws.isSampled(quantity))
            .mapToObj(draws.names()::get)
            .toList();
    return names.isEmpty() || names.size() > MOST_IN_TITLE
        ? Digits.count(names.size(), "parameter")
        : String.join(", ", names);
  }

  private static String style() {
    try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream("report.css"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
