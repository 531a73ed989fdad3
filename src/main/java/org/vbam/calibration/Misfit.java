package org.vbam.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.vbam.tables.NamedColumns;

/** Tests whether the residuals of each series are too large, or follow a pattern. */
final class Misfit {
  /** A model that is right fails a series' test about this often, divided among the series. */
  private static final double LEVEL = 1e-3;

  /** Residuals in a pattern have a correlation with their neighbours of at least this. */
  private static final double PATTERN = 0.3;

  private static final double PATTERN_STANDARD_ERRORS = 3.3;

  private Misfit() {}

  /** Returns a sentence for each fault. A likelihood of the user's has no residuals to test. */
  static List<String> of(Calibration calibration, double[] point, double[] predictions) {
    List<String> faults = new ArrayList<>();
    List<double[]> all = new ArrayList<>();
    Observations data = calibration.data;
    Map<String, int[]> series = calibration.hasOwnLikelihood ? Map.of() : data.bySeries();
    series.forEach(
        (name, rows) -> {
          double[] r =
              Arrays.stream(rows)
                  .filter(data::isFitted)
                  .mapToDouble(i -> residual(calibration, i, point, predictions[i]))
                  .toArray();
          String which =
              "The residuals" + (name.isEmpty() ? "" : " of " + NamedColumns.quote(name));
          double squares = Arrays.stream(r).map(x -> x * x).sum();
          if (r.length > 0
              && squares > largest(calibration, point, predictions, rows, series.size())) {
            faults.add(
                String.format(
                    Locale.ROOT,
                    "%s are %.2g times as large as the noise allows (chi-square %.0f for %d values).",
                    which,
                    Math.sqrt(squares / r.length),
                    squares,
                    r.length));
          } else {
            pattern(which, List.of(r)).ifPresent(faults::add);
          }
          all.add(r);
        });
    // Series that are each too short to show a pattern may show one together.
    return faults.isEmpty() ? pattern("The residuals", all).stream().toList() : faults;
  }

  private static Optional<String> pattern(String which, List<double[]> series) {
    double squares = 0;
    double neighbours = 0;
    int count = 0;
    for (double[] r : series) {
      squares += Arrays.stream(r).map(x -> x * x).sum();
      neighbours += IntStream.range(1, r.length).mapToDouble(i -> r[i] * r[i - 1]).sum();
      count += r.length;
    }
    double correlation = neighbours / squares;
    return correlation > Math.max(PATTERN, PATTERN_STANDARD_ERRORS / Math.sqrt(count))
        ? Optional.of(
            String.format(
                Locale.ROOT,
                "%s follow a pattern: each has a correlation of %.2f with the next.",
                which,
                correlation))
        : Optional.empty();
  }

  /** Returns the sum of squares that chance explains. Small counts make it vary more than χ². */
  private static double largest(
      Calibration calibration, double[] point, double[] predictions, int[] rows, int tests) {
    int[] fitted = Arrays.stream(rows).filter(calibration.data::isFitted).toArray();
    double variance = 2.0 * fitted.length;
    for (int i : fitted) {
      double excess =
          1 / Math.max(predictions[i], 1e-3)
              + (calibration.noise == Noise.NEGATIVE_BINOMIAL
                  ? 6 / calibration.shape(i, point)
                  : 0);
      variance += calibration.noise.counts() ? excess : 0;
    }
    // Satterthwaite's scaled χ² has that mean and variance.
    double scale = variance / (2.0 * fitted.length);
    return scale
        * ChiSquaredDistribution.of(fitted.length / scale)
            .inverseSurvivalProbability(LEVEL / tests);
  }

  static double residual(Calibration calibration, int row, double[] point, double prediction) {
    double y = calibration.data.values()[row];
    return calibration.hasOwnLikelihood
        ? y - prediction
        : calibration.noise.residual(
            y, prediction, calibration.scale(row, point), calibration.shape(row, point));
  }
}
