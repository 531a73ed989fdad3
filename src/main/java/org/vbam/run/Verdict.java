package org.vbam.run;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.vbam.check.Assessment;
import org.vbam.check.EmulatorCheck;
import org.vbam.check.Finding;
import org.vbam.core.Outcome;
import org.vbam.fit.Evidence;
import org.vbam.options.Options;
import org.vbam.plan.Caller;
import org.vbam.plan.Plan;
import org.vbam.plan.Schedule;

/** How a run ended, and what to tell its user. */
record Verdict(Plan plan, Halt.Limit limit, Assessment checks, Reached reached, Evidence estimate) {
  /**
   * Draws that are further than this factor from the goal may have a fault of the model behind
   * them.
   */
  private static final double FAR = 4;

  /** The steps of each chain after warm-up, all evaluations, and the folder if there is one. */
  record Reached(long steps, long evaluations, @Nullable Path folder) {}

  /** Without a target, a run of fixed length gets warnings in place of a refusal. */
  private boolean mustConverge() {
    return plan.isOpen() || plan.settings.has(Options.TARGET_ESS);
  }

  private boolean passes() {
    return checks.findings().stream().noneMatch(Finding::objects);
  }

  Outcome outcome() {
    boolean whole = limit == Halt.Limit.NONE;
    if (limit == Halt.Limit.STOP) {
      return Outcome.INTERRUPTED;
    }
    if (whole && !mustConverge()) {
      return Outcome.COMPLETED;
    }
    if (plan.approximate) {
      return passes() && whole ? Outcome.APPROXIMATE : Outcome.NOT_CONVERGED;
    }
    return passes() && (whole || plan.isOpen()) ? Outcome.CONVERGED : Outcome.NOT_CONVERGED;
  }

  String message() {
    return switch (outcome()) {
      case INTERRUPTED -> "The run was stopped." + goOn();
      case COMPLETED -> "Made " + reached.steps() + " steps of each chain after warm-up.";
      case CONVERGED -> checks.convergence().reason();
      case APPROXIMATE ->
          "The draws are approximate, and within the tolerance of "
              + EmulatorCheck.TOLERANCE
              + " sd."
              + exactDraws();
      case NOT_CONVERGED ->
          plan.approximate
              ? shortOfTolerance()
              : checks
                  .refusal()
                  .filter(reason -> mustConverge())
                  .orElseGet(
                      () ->
                          limitMet()
                              + " "
                              + state()
                              + (limit == Halt.Limit.TIME
                                  ? goOn()
                                  : allowMore() + approximateDraws()));
    };
  }

  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    for (Finding finding : checks.findings()) {
      boolean untold =
          outcome() == Outcome.COMPLETED
              ? finding.objects()
              : finding.refuses() && !message().contains(finding.reason());
      warnings.addAll(List.of(untold ? finding.reason() : "", finding.warning()));
    }
    if (plan.settings.find(Options.EVIDENCE).orElse(false)
        && Double.isNaN(evidence().logValue())
        && limit != Halt.Limit.STOP) {
      String why = evidence().refusal();
      warnings.add(
          "There is no estimate of log Z. "
              + (why.isEmpty() ? "The run ended before it was made." + goOn() : why));
    }
    if (plan.approximate && reached.steps() > 0 && !plan.derived.isEmpty()) {
      warnings.add(
          "Approximate draws have no derived quantities, as the model is not run at them.");
    }
    warnings.removeIf(String::isEmpty);
    return warnings;
  }

  Evidence evidence() {
    return passes() && outcome() != Outcome.NOT_CONVERGED
        ? estimate
        : Evidence.refused("It needs draws that have converged.");
  }

  /** The error is taken to fall in proportion to the evaluations. */
  private String shortOfTolerance() {
    if (limit == Halt.Limit.TIME) {
      return limitMet() + " " + state() + goOn();
    }
    double factor =
        Math.min(Math.max(2, checks.sample().emulatorError / EmulatorCheck.TOLERANCE), 8);
    long budget = roundUp(Math.max(factor * (double) reached.evaluations(), leastBudget()));
    String why =
        reached.steps() == 0
            ? "The budget left too few evaluations to test an emulator, so there are no draws."
            : "The draws are approximate, and not to be trusted. "
                + checks.refusal().orElseGet(this::state);
    return why
        + (budget > plan.budget() && !checks.sample().emulatorIsCurved
            ? advice(
                "\nIt may take about " + budget + " evaluations in all. Go on with: ",
                List.of(caller().setting("max-evaluations", budget)))
            : exactDraws());
  }

  /** Returns about what approximate draws of an easy posterior take. */
  private double leastBudget() {
    return Schedule.likelyEvaluations(plan.dimension) / 6;
  }

  private String exactDraws() {
    long budget =
        roundUp((double) reached.evaluations() + 4 * Schedule.likelyEvaluations(plan.dimension));
    return advice(
        "\nFor exact draws, go on with: ",
        List.of(
            caller().setting("approximate", false),
            caller().setting("max-evaluations", Math.max(budget, plan.budget()))));
  }

  private String approximateDraws() {
    long budget = roundUp((double) reached.evaluations() + leastBudget() / 2);
    return limit == Halt.Limit.EVALUATIONS
            && plan.emulates
            && plan.isOpen()
            && budget < Schedule.FULL_SEARCH_BUDGET
        ? advice(
            "\nFor approximate draws from what it has paid for and a few more evaluations, go on with: ",
            List.of(
                caller().setting("approximate", true), caller().setting("max-evaluations", budget)))
        : "";
  }

  private Caller caller() {
    return plan.frontend.caller();
  }

  /** Completes a lead that ends "go on with: ". A run without a folder cannot go on. */
  private String advice(String lead, List<String> settings) {
    Path folder = reached.folder();
    return folder == null
        ? lead.replace("Go on with:", "Try a new run with")
                .replace("go on with:", "try a new run with")
            + caller().join(settings)
        : lead + plan.frontend.formatResume(folder, settings);
  }

  private static long roundUp(double count) {
    return BigDecimal.valueOf(count).round(new MathContext(2, RoundingMode.UP)).longValue();
  }

  private String limitMet() {
    return switch (limit) {
      case NONE, STOP -> "The run used its steps.";
      case TIME -> "The run reached --max-time.";
      case EVALUATIONS ->
          "The run used its budget, after " + reached.evaluations() + " evaluations.";
      case DRAWS ->
          "The run reached the default limit on its output, at "
              + (long) checks.sample().draws.length() * plan.chains
              + " draws; a budget of your own lifts it.";
      case FREE_STEPS ->
          "The run made ten times as many steps as its budget has evaluations: nearly all its candidates fall outside the bounds.";
    };
  }

  private String state() {
    if (reached.steps() == 0) {
      return "It has no draws yet.";
    }
    return checks.convergence().objects()
        ? checks.convergence().reason() + checks.objection().map(text -> "\n" + text).orElse("")
        : checks
            .objection()
            .map(text -> "R-hat and ESS pass, but that is not enough. " + text)
            .orElse("It has not made all its steps.");
  }

  /** Returns how to go on unchanged, or nothing if the run has no folder. */
  private String goOn() {
    Path folder = reached.folder();
    return folder == null ? "" : "\nGo on with: " + plan.frontend.formatResume(folder, List.of());
  }

  /** Returns how to get past the steps or the budget, in the caller's terms. */
  private String allowMore() {
    double shortfall = checks.convergence().needed();
    double factor = Double.isNaN(shortfall) ? 10 : Math.min(Math.max(2, 1.5 * shortfall), 10);
    boolean bySteps = limit == Halt.Limit.NONE;
    String option = bySteps ? "steps" : "max-evaluations";
    long used =
        bySteps
            ? reached.steps()
            : Math.max(
                reached.evaluations(),
                reached.steps() * plan.chains / Schedule.STEPS_PER_EVALUATION);
    String step =
        advice(
            "\nGo on with: ", List.of(caller().setting(option, roundUp(factor * (double) used))));
    return shortfall <= FAR
        ? step
        : step
            + "\nIf that gains little, look for an improper prior, separated modes or a funnel (write"
            + " a hierarchy in non-centred form), declare the bounds, or give a better initial point.";
  }
}
