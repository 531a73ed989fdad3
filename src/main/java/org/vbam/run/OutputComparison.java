package org.vbam.run;

import java.util.Arrays;
import java.util.List;

/** Measures differences between a model's outputs, whatever their units. */
final class OutputComparison {
  /** The median magnitude of each output. An output near 0 keeps the rounding of its terms. */
  private final double[] scales;

  /** Takes results from several points, each a log density and then the outputs. */
  OutputComparison(List<double[]> results) {
    scales = new double[results.stream().mapToInt(row -> row.length).max().orElse(0)];
    Arrays.setAll(
        scales,
        index -> {
          double[] magnitudes =
              results.stream()
                  .filter(row -> index < row.length)
                  .mapToDouble(row -> Math.abs(row[index]))
                  .filter(Double::isFinite)
                  .sorted()
                  .toArray();
          return magnitudes.length == 0 ? 0 : magnitudes[(magnitudes.length - 1) / 2];
        });
  }

  /** Returns the relative difference at an index, from 0 to 2. NaN equals NaN. */
  double computeDifference(double[] first, double[] second, int index) {
    double a = first[index];
    double b = second[index];
    if (a == b || (Double.isNaN(a) && Double.isNaN(b))) {
      return 0;
    }
    return Double.isFinite(a - b)
        ? Math.abs(a - b) / Math.max(Math.max(Math.abs(a), Math.abs(b)), scales[index])
        : 2;
  }
}
