package org.vbam.run;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.vbam.io.Numbers;
import org.vbam.plan.Caller;
import org.vbam.plan.Plan;
import org.vbam.plan.Schedule;

/**
 * Says early in a run what it will probably cost, from its dimension and the model's first calls.
 */
final class Forecast {
  /** Harder posteriors of the survey take up to about this many times the median. */
  private static final int HARD = 10;

  /** However many workers there are, about so many evaluations wait for one another. */
  private static final int ROUNDS = 150;

  private Forecast() {}

  /** Returns nothing for a run that will take less than {@code worthSaying} seconds. */
  static Optional<String> of(Plan plan, double secondsEach, int atOnce, double worthSaying) {
    double usual =
        Schedule.likelyEvaluations(plan.dimension)
            + 1.5 * (plan.targetEss() - 1000)
            + (plan.emulates ? 0 : 5000);
    double likely = Math.min(plan.approximate ? usual / 6 : usual, (double) plan.budget());
    double seconds =
        secondsEach * (likely / atOnce + (atOnce > 1 ? Math.min(ROUNDS, likely / 4) : 0));
    Caller caller = plan.frontend.caller();
    String text =
        String.format(
            Locale.ROOT,
            "An evaluation takes %s. With %d at once, this run will probably need about %,d evaluations and %s; a hard posterior takes up to %d times as many.",
            Numbers.duration(secondsEach),
            atOnce,
            Math.round(likely / 100) * 100,
            Numbers.duration(seconds),
            HARD);
    String cheaper =
        " If that is too long, try "
            + caller.join(
                List.of(
                    caller.setting("approximate", true),
                    caller.setting("max-evaluations", Math.round(usual / 500) * 100)))
            + ".";
    return Optional.of(plan.approximate || !plan.emulates ? text : text + cheaper)
        .filter(unused -> seconds > worthSaying);
  }
}
