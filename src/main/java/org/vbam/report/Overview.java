package org.vbam.report;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.Findings;
import org.vbam.io.Numbers;

/** The parts of the page that are text: the verdict, the key figures, the table, the settings. */
final class Overview {
  /** A matrix given as a setting can run to megabytes; run.json has all of it. */
  private static final int LONGEST_SETTING = 300;

  /** NaN at less than this share of the evaluations cuts off no mass that the draws could show. */
  private static final double RARE = 1e-3;

  private static final String UNDEFINED = "undefined";
  private static final String NO_GUIDE = "no guide for this run";

  private static final Map<String, String> PHASES =
      Map.of(
          "unrecorded",
          "Under an earlier release",
          "start",
          "Start",
          "search",
          "Search for modes",
          "emulator",
          "Learning the emulator",
          "warmup",
          "Warm-up",
          "fits",
          "Fits",
          "sampling",
          "Sampling",
          "evidence",
          "Evidence");

  private Overview() {}

  /** Adds the verdict, then the sampler's own words less the {@code diagnosis} that they repeat. */
  static void verdict(
      Html html, RunFacts run, Assessment verdict, String diagnosis, List<String> notes) {
    String level = verdict.level().name().toLowerCase(Locale.ROOT);
    html.raw("\n<div id=\"verdict\" class=\"" + level + "\">")
        .element("h2", "", verdict.headline());
    if (!verdict.explanation().isEmpty()) {
      html.element("p", "", verdict.explanation());
    }
    for (String fault : verdict.faults()) {
      html.element("p", "fault", fault);
    }
    String said = run.text("message").replace(diagnosis, "");
    if (verdict.level() != Assessment.Level.GOOD) {
      said.lines().filter(line -> !line.isBlank()).forEach(line -> html.element("p", "said", line));
    }
    html.raw("</div>");
    boolean rareNans = run.number("nan_evaluations") < RARE * run.number("evaluations");
    for (String warning : Stream.concat(run.warnings().stream(), notes.stream()).toList()) {
      if (!warning.equals(diagnosis)) {
        html.element(
            "p",
            rareNans && warning.startsWith(Findings.NAN_WARNING) ? "said" : "warning",
            warning);
      }
    }
  }

  static void figures(Html html, RunFacts run, Draws draws, Summary summary) {
    html.raw("\n<div class=\"tiles\">");
    if (draws.length() > 0) {
      double rhat = summary.maxRhat();
      double ess = summary.minEss();
      String target = "target " + Digits.count(run.targetEss());
      boolean blind = !run.text("doubt").isEmpty();
      String limit = blind ? NO_GUIDE : "limit 1.01";
      boolean found = summary.parameters().stream().anyMatch(p -> p.rhat() == rhat);
      tile(
          html,
          "Largest R-hat",
          found ? Digits.rhat(rhat) : UNDEFINED,
          limit,
          !blind && rhat < Summary.RHAT_LIMIT);
      tile(
          html,
          "Smallest ESS",
          ess > 0 ? Digits.count(ess) : UNDEFINED,
          blind ? NO_GUIDE : target,
          !blind && ess >= run.targetEss());
      String chains = Digits.count(draws.chains(), "chain") + " of " + Digits.count(draws.length());
      tile(html, "Draws", Digits.count((double) draws.chains() * draws.length()), chains, true);
    }
    tile(html, "Evaluations", Digits.count(run.number("evaluations")), "of the density", true);
    double acceptance = run.number("acceptance_rate");
    String percent = Digits.fixed(100 * acceptance, 0) + (Double.isNaN(acceptance) ? "" : "%");
    tile(html, "Acceptance", percent, "of proposals", true);
    tile(html, "Time", duration(run.number("sampling_seconds")), "of all phases", true);
    html.raw("</div>");
  }

  private static void tile(Html html, String label, String value, String note, boolean fine) {
    html.raw("<div>").element("span", "", label).element("b", fine ? "" : "off", value);
    html.element("span", "", note).raw("</div>");
  }

  private static String duration(double seconds) {
    return Double.isNaN(seconds) ? Digits.count(seconds) : Numbers.duration(seconds);
  }

  static void table(
      Html html,
      List<ParameterSummary> rows,
      boolean worstFirst,
      double targetEss,
      String reminder) {
    html.section(
        "summary",
        "Summary",
        reminder
            + (worstFirst ? "All " + Digits.count(rows.size()) + " parameters, worst first. " : "")
            + "MCSE is the Monte Carlo error of the mean. Marked values miss their limit.");
    html.raw("<div class=\"scroll\"><table><thead><tr>");
    for (String heading :
        List.of(
            "Parameter",
            "Mean",
            "SD",
            "MCSE",
            "5%",
            "50%",
            "95%",
            "Bulk ESS",
            "Tail ESS",
            "R-hat")) {
      html.element("th", "", heading);
    }
    html.raw("</tr></thead><tbody>");
    for (ParameterSummary p : rows) {
      html.raw("\n<tr><td>").name(p.name());
      flag(html.raw(" "), p);
      html.raw("</td>").element("td", "", Digits.beside(p.mean(), p.sd()));
      html.element("td", "", Digits.significant(p.sd(), 3));
      html.element("td", "", Digits.significant(p.mcseMean(), 2));
      // Heavy tails inflate the sd, which would round the quantiles away.
      double spread = Math.min(p.sd(), p.q95() - p.q5());
      for (double quantile : new double[] {p.q5(), p.q50(), p.q95()}) {
        html.element("td", "", Digits.beside(quantile, spread));
      }
      for (double ess : new double[] {p.essBulk(), p.essTail()}) {
        html.element("td", ess >= targetEss ? "" : "off", Digits.count(ess));
      }
      html.element("td", p.rhat() < Summary.RHAT_LIMIT ? "" : "off", Digits.rhat(p.rhat()));
      html.raw("</tr>");
    }
    html.raw("</tbody></table></div></section>");
  }

  /** Adds the word for a fault in a parameter's draws, if there is one. */
  static void flag(Html html, ParameterSummary p) {
    if (p.flag() != ParameterSummary.Flag.NONE) {
      String words = p.flag().name().toLowerCase(Locale.ROOT).replace('_', ' ');
      html.element(
          "span", "off", p.flag() == ParameterSummary.Flag.TOO_SHORT ? "too few draws" : words);
    }
  }

  /** Adds the evaluations and the time of each phase that took any. */
  static void costs(Html html, RunFacts run) {
    RunFacts evaluations = run.part("evaluations_by_phase");
    RunFacts seconds = run.part("seconds_by_phase");
    if (evaluations.entries().isEmpty()) {
      return;
    }
    html.section("costs", "Cost of each phase", "Draws that were given up count as warm-up.");
    html.raw("<div class=\"scroll\"><table><thead><tr>");
    List.of("Phase", "Evaluations", "Time").forEach(heading -> html.element("th", "", heading));
    html.raw("</tr></thead><tbody>");
    for (String phase : evaluations.entries().keySet()) {
      if (evaluations.number(phase) > 0 || seconds.number(phase) > 0) {
        html.raw("\n<tr>").element("td", "", PHASES.getOrDefault(phase, phase));
        html.element("td", "", Digits.count(evaluations.number(phase)));
        html.element("td", "", duration(seconds.number(phase))).raw("</tr>");
      }
    }
    html.raw("</tbody></table></div></section>");
  }

  static void settings(Html html, RunFacts run) {
    Map<String, String> settings = run.settings();
    if (settings.isEmpty()) {
      return;
    }
    html.raw("\n<details><summary>Settings</summary><dl>");
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      String value = setting.getValue();
      html.raw("<div>").element("dt", "", setting.getKey());
      html.element(
          "dd",
          "",
          value.length() > LONGEST_SETTING ? value.substring(0, LONGEST_SETTING) + "…" : value);
      html.raw("</div>");
    }
    html.raw("</dl></details>");
  }

  static void findings(Html html, RunFacts run, Draws draws) {
    List<String> lines = Findings.lines(run.entries(), draws.names());
    if (!lines.isEmpty()) {
      html.section("findings", "Shape, modes and evidence", "What the run found beside its draws.")
          .raw("<ul>");
      lines.forEach(line -> html.element("li", "", line));
      html.raw("</ul></section>");
    }
  }
}
