package org.vbam.diagnostics;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.vbam.diagnostics.ParameterSummary.Flag;

/** Puts a summary's diagnostics into sentences: a line for the whole, then one for each fault. */
final class Verdict {
  private static final int NAMED = 3;

  private final List<ParameterSummary> worstFirst;
  private final List<String> lines = new ArrayList<>();

  private Verdict(Summary summary) {
    worstFirst = new ArrayList<>(summary.worst(summary.sampled().size()));
  }

  static String of(Summary summary, double targetEss) {
    String target =
        Double.isFinite(targetEss)
            ? BigDecimal.valueOf(targetEss).stripTrailingZeros().toPlainString()
            : Double.toString(targetEss);
    if (summary.meets(targetEss)) {
      return "The chains look converged: the largest R-hat is "
          + SummaryText.rhat(summary.maxRhat())
          + " (limit 1.01) and the smallest ESS is "
          + SummaryText.ess(summary.minEss())
          + " (target "
          + target
          + ").";
    }
    return new Verdict(summary).faults(targetEss, target);
  }

  private String faults(double targetEss, String target) {
    long failing = worstFirst.stream().filter(p -> !p.meets(targetEss)).count();
    lines.add(
        "Not converged: the checks fail for "
            + failing
            + " of "
            + worstFirst.size()
            + (worstFirst.size() == 1 ? " parameter." : " parameters."));
    flagged(Flag.NOT_FINITE, "Some draws are NaN or infinite");
    flagged(Flag.TOO_SHORT, "There are too few draws to judge");
    flagged(Flag.CONSTANT, "All draws are equal, so the chains never moved or the value is fixed");
    flagged(Flag.STUCK, "A chain is stuck at one value");
    Predicate<ParameterSummary> sound = p -> p.flag() == Flag.NONE;
    Predicate<ParameterSummary> undefined = p -> Double.isNaN(p.essBulk() + p.essTail());
    add("Too many draws are equal to give R-hat", sound.and(p -> Double.isNaN(p.rhat())), p -> "");
    add(
        "Too many draws are equal to give an ESS",
        sound.and(undefined),
        p -> Double.isNaN(p.essBulk()) ? "" : " (in the tails)");
    add(
        "The chains disagree (R-hat is 1.01 or more)",
        sound.and(p -> p.rhat() >= Summary.RHAT_LIMIT),
        p -> " (" + SummaryText.rhat(p.rhat()) + ")");
    worstFirst.sort(Comparator.comparingDouble(ParameterSummary::minEss));
    add(
        "The effective sample size is below " + target,
        sound.and(undefined.negate()).and(p -> p.minEss() < targetEss),
        p -> " (" + SummaryText.ess(p.minEss()) + ")");
    return String.join("\n", lines);
  }

  private void flagged(Flag flag, String fault) {
    add(fault, p -> p.flag() == flag, p -> "");
  }

  private void add(
      String fault, Predicate<ParameterSummary> has, Function<ParameterSummary, String> figure) {
    List<ParameterSummary> found = worstFirst.stream().filter(has).toList();
    if (!found.isEmpty()) {
      String names =
          found.stream()
              .limit(NAMED)
              .map(p -> SummaryText.name(p) + figure.apply(p))
              .collect(Collectors.joining(", "));
      String more = found.size() > NAMED ? " and " + (found.size() - NAMED) + " more" : "";
      lines.add("  " + fault + ": " + names + more + ".");
    }
  }
}
