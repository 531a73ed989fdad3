package org.vbam.check;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.vbam.evaluation.Counts;
import org.vbam.linalg.Matrices;
import org.vbam.map.Approximation;
import org.vbam.map.States;
import org.vbam.space.Space;

/**
 * Says where the model failed, and refuses draws that were cut off there without the user's leave.
 */
public final class FailureCheck implements Check {
  private static final int MOST_NAMED = 6;

  /** A point is among the draws unless the approximation is e to this lower there than at any. */
  private static final double MARGIN = 1;

  @Override
  public Finding examine(Sample sample) {
    Counts counts = sample.counts;
    Space space = sample.space;
    if (counts.failures == 0) {
      return Finding.PASS;
    }
    double[][] columns = Matrices.rows(counts.failedPoints, space.size());
    String ranges =
        IntStream.range(0, Math.min(space.size(), MOST_NAMED))
            .mapToObj(
                i -> {
                  DoubleSummaryStatistics x = Arrays.stream(columns[i]).summaryStatistics();
                  return String.format(
                      Locale.ROOT,
                      "%s from %.4g to %.4g",
                      space.names().get(i),
                      x.getMin(),
                      x.getMax());
                })
            .collect(Collectors.joining(", "));
    long among = countAmongDraws(sample, new States(columns, new double[columns[0].length]));
    String text =
        String.format(
            Locale.ROOT,
            "The model failed or took too long at %,d point%s, with %s%s.%s",
            counts.failures,
            counts.failures == 1 ? "" : "s",
            ranges,
            space.size() > MOST_NAMED ? ", and so on" : "",
            among < 0
                ? ""
                : among == 0
                    ? " All lie beyond the draws, so they do not touch the posterior."
                    : " They touch the posterior: "
                        + among
                        + " lie among the draws, so it is cut off there.");
    return among > 0 && counts.failedProposals > 0 && !sample.rejectsFailures
        ? Finding.refusal(text + " Mend the model, or accept that with --on-failure reject.")
        : new Finding(0, 0, "", Finding.Remedy.NONE, -1, text);
  }

  /** Returns −1 if the draws are too few to tell. */
  private static long countAmongDraws(Sample sample, States points) {
    States kept = sample.states;
    if (kept.count() <= 2 * sample.space.dimension()) {
      return -1;
    }
    double[][] positions = new double[points.count()][];
    Arrays.setAll(positions, n -> sample.space.toPosition(points.position(n)));
    States failed = States.of(positions, points.logDensity(), sample.space.dimension());
    return sample
        .approximation
        .or(() -> Approximation.gaussian(kept.means(), kept.covariance(sample.host), sample.host))
        .map(
            q -> {
              double least = Arrays.stream(q.logDensity(kept, 4, sample.host)).min().orElseThrow();
              return Arrays.stream(q.logDensity(failed, 4, sample.host))
                  .filter(f -> f >= least - MARGIN)
                  .count();
            })
        .orElse(-1L);
  }
}
