package org.vbam.survey;

import java.util.Locale;

/**
 * One run of the survey.
 *
 * @param evaluations NaN if the run failed or was cut off
 */
public record Trial(
    String target, long seed, Grade grade, double evaluations, double seconds, String remark) {
  /** A wrong run is one that converged to a wrong answer. Any other miss is a refusal. */
  public enum Grade {
    RIGHT,
    REFUSED,
    WRONG
  }

  static Trial unfinished(String target, long seed, double seconds, String why) {
    return new Trial(target, seed, Grade.REFUSED, Double.NaN, seconds, why);
  }

  static Trial parse(String line) {
    String[] cells = line.split("\t", -1);
    return new Trial(
        cells[0],
        Long.parseLong(cells[1]),
        Grade.valueOf(cells[2]),
        Double.parseDouble(cells[3]),
        Double.parseDouble(cells[4]),
        cells[5]);
  }

  /** Returns one line of tab-separated values. */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s\t%d\t%s\t%.0f\t%.2f\t%s",
        target,
        seed,
        grade,
        evaluations,
        seconds,
        remark.replaceAll("\\s+", " "));
  }
}
