package org.vbam.survey;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.vbam.survey.Trial.Grade;

/**
 * The table of a survey, and the gate between its trials and the same ones of an earlier commit.
 */
record Comparison(List<Trial> now, List<Trial> before) {
  private static final double MOST_MEAN_RATIO = 1.05;
  private static final double MOST_RATIO = 1.3;

  private List<String> targets() {
    return now.stream().map(Trial::target).distinct().sorted().toList();
  }

  private static List<Trial> of(List<Trial> trials, String target) {
    return trials.stream().filter(trial -> trial.target().equals(target)).toList();
  }

  private static long count(List<Trial> trials, Grade grade) {
    return trials.stream().filter(trial -> trial.grade() == grade).count();
  }

  private static double median(List<Trial> trials, ToDoubleFunction<Trial> figure) {
    double[] x = trials.stream().mapToDouble(figure).filter(Double::isFinite).sorted().toArray();
    return x.length == 0 ? Double.NaN : (x[(x.length - 1) / 2] + x[x.length / 2]) / 2;
  }

  /** Returns the ratio of the median evaluations, or NaN if either side finished no run. */
  private double ratio(String target) {
    return median(of(now, target), Trial::evaluations)
        / median(of(before, target), Trial::evaluations);
  }

  double meanRatio() {
    return Math.exp(
        targets().stream()
            .mapToDouble(target -> Math.log(ratio(target)))
            .filter(Double::isFinite)
            .average()
            .orElse(Double.NaN));
  }

  /** Returns what fails the gate. */
  List<String> regressions() {
    List<String> found = new ArrayList<>();
    for (Grade grade : List.of(Grade.WRONG, Grade.REFUSED)) {
      if (count(now, grade) > count(before, grade)) {
        found.add("More runs are " + grade.name().toLowerCase(Locale.ROOT) + ".");
      }
    }
    if (meanRatio() > MOST_MEAN_RATIO) {
      found.add("The geometric mean of the evaluations is over " + MOST_MEAN_RATIO + " times.");
    }
    targets().stream()
        .filter(target -> ratio(target) > MOST_RATIO)
        .forEach(target -> found.add(target + " needs over " + MOST_RATIO + " times as many."));
    return found;
  }

  String table() {
    String head = "right refused wrong evaluations seconds";
    StringBuilder text = new StringBuilder(String.format("%-26s %s", "target", head));
    text.append(before.isEmpty() ? "\n" : " | before: " + head + " | ratio\n");
    for (String target : targets()) {
      text.append(row(target, of(now, target), of(before, target), ratio(target)));
    }
    return text.append(row("all; geometric mean ratio", now, before, meanRatio())).toString();
  }

  private String row(String name, List<Trial> own, List<Trial> earlier, double ratio) {
    return String.format("%-26s %s", name, cells(own))
        + (before.isEmpty()
            ? "\n"
            : String.format(Locale.ROOT, " |         %s | %5.2f%n", cells(earlier), ratio));
  }

  private static String cells(List<Trial> trials) {
    return String.format(
        Locale.ROOT,
        "%5d %7d %5d %,11.0f %7.1f",
        count(trials, Grade.RIGHT),
        count(trials, Grade.REFUSED),
        count(trials, Grade.WRONG),
        median(trials, Trial::evaluations),
        median(trials, Trial::seconds));
  }
}
