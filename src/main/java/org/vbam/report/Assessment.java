package org.vbam.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vbam.calibration.PosteriorPredictive;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.Findings;
import org.vbam.plan.Schedule;

/**
 * Says in plain words whether a run's draws can be used.
 *
 * @param faults the checks that fail, in the words that the command line prints
 */
record Assessment(Level level, String headline, String explanation, List<String> faults) {
  enum Level {
    GOOD,
    DOUBTFUL,
    BAD
  }

  private static final String RESUME = "“vbam resume” continues a run from its last checkpoint.";

  /** Judges a run. It is good only if it ended by itself and its draws meet its stopping rule. */
  static Assessment of(RunFacts run, Draws draws, Summary summary) {
    Optional<String> caveat = Findings.of(run.entries()).caveat();
    if (caveat.isPresent()) {
      return run.text("status").equals("approximate")
          ? new Assessment(
              Level.DOUBTFUL, "Approximate: within the tolerance", caveat.get(), List.of())
          : new Assessment(
              Level.BAD, "Approximate, and not to be trusted yet", caveat.get(), List.of());
    }
    if (!run.text("doubt").isEmpty()) {
      return new Assessment(
          Level.BAD,
          "Do not trust these draws",
          "More steps will not help. The model needs a change.",
          List.of());
    }
    String status = run.text("status");
    boolean ended = status.equals("converged") || status.equals("completed");
    boolean meets = summary.meets(run.targetEss());
    if (ended && meets) {
      return passed(run, draws, summary);
    }
    boolean empty = draws.length() == 0;
    boolean agree = summary.meets(0);
    String state =
        empty ? "no draws yet" : agree ? "the draws are provisional" : "do not use these draws yet";
    String headline =
        switch (status) {
          case "failed" -> "The run failed";
          case "interrupted" -> "Interrupted: " + state;
          case "running" -> "Unfinished: " + state;
          case "converged", "completed", "not_converged" ->
              "Not converged: " + (agree ? "the run is too short" : state);
          default -> "State unknown: " + state;
        };
    // Where the sampler gave up, its own message names the limit and the way on.
    boolean advised = !ended && !run.text("message").isBlank();
    List<String> sentences = new ArrayList<>(advised ? List.of() : List.of(ending(status)));
    if (empty) {
      sentences.add("The run has kept no draws: they begin after the warm-up.");
    }
    if (!advised) {
      sentences.add(RESUME);
    }
    boolean hopeless = status.equals("failed") || status.equals("not_converged");
    boolean hopeful = !hopeless && (empty ? !ended : agree);
    return new Assessment(
        hopeful ? Level.DOUBTFUL : Level.BAD,
        headline,
        String.join(" ", sentences),
        empty
            ? List.of()
            : summary.verdict(run.targetEss()).lines().skip(1).map(String::strip).toList());
  }

  /** Limits a good verdict on a calibration to what its checks of the fit support. */
  Assessment qualifyByFit(RunFacts run, boolean hasOwnLikelihood) {
    if (level == Level.GOOD && hasOwnLikelihood) {
      return new Assessment(
          level,
          "Converged, but the fit was not checked",
          explanation + " " + PosteriorPredictive.UNCHECKED_FIT,
          faults);
    }
    return level == Level.GOOD && !run.text("misfit").isEmpty()
        ? new Assessment(level, "Converged, but the model does not fit", explanation, faults)
        : this;
  }

  /** Returns what a section further down says first, so that none approves on its own. */
  String reminder() {
    return level == Level.GOOD ? "" : headline + ". ";
  }

  private static Assessment passed(RunFacts run, Draws draws, Summary summary) {
    String checks =
        "Every parameter has R-hat below 1.01 and an effective sample size (ESS) of at least "
            + Digits.count(run.targetEss())
            + "."
            + (draws.chains() == 1 ? " One chain cannot reveal a mode that it never visited." : "");
    if (draws.chains() < run.number("chains")) {
      return new Assessment(Level.DOUBTFUL, "Incomplete: chains are missing", checks, List.of());
    }
    if (summary.minEss() < Schedule.LEAST_USEFUL_ESS) {
      String rough = " With an ESS below 400, these checks are themselves rough. " + RESUME;
      return new Assessment(
          Level.DOUBTFUL, "Reached its target, but the target is low", checks + rough, List.of());
    }
    return new Assessment(Level.GOOD, "Converged: the draws pass every check", checks, List.of());
  }

  private static String ending(String status) {
    return switch (status) {
      case "converged" -> "The run ended as converged, but the draws on disk do not bear that out.";
      case "completed" -> "The run made the number of steps that it was given.";
      case "not_converged" -> "The run met one of its limits.";
      case "interrupted" -> "The run was stopped before its end.";
      case "failed" -> "An error ended it.";
      case "running" -> "The run is still going, or it was killed.";
      default -> "Its run.json does not say how the run ended.";
    };
  }
}
