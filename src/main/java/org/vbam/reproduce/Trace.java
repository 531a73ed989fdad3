package org.vbam.reproduce;

import java.awt.Color;
import java.util.stream.IntStream;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.diagnostics.Summary;
import org.vbam.report.Axis;
import org.vbam.report.Plot;

/** The log density and the first few coordinates of one finished chain. */
final class Trace {
  private static final int TRACE_POINTS = 2000;
  private static final int SCATTER_POINTS = 5000;

  private final double[][] columns;
  private final Summary summary;
  private final int thin;

  /** Runs a sampler, keeping every {@code thin}th step of its first {@code coordinates}. */
  Trace(Sampler.Builder sampler, int coordinates, int thin) {
    this.thin = thin;
    columns = new double[1 + coordinates][];
    try (Result result = sampler.thin(thin).build().run()) {
      Draws draws = result.draws();
      for (int i = 0; i < columns.length; i++) {
        columns[i] = draws.read(0, i, 1);
      }
      summary = result.summary();
    }
  }

  double[] logDensity() {
    return columns[0];
  }

  double[] coordinate(int index) {
    return columns[1 + index];
  }

  ParameterSummary summary(int index) {
    return summary.parameters().get(index);
  }

  Plot trace(int index, Axis y, Color color) {
    double[] values = coordinate(index);
    double[] points = thinned(values, TRACE_POINTS);
    double[] steps = Plot.numbers(points.length, (double) thin * stride(values, TRACE_POINTS));
    return new Plot(Axis.between(0, (double) thin * values.length), y)
        .line(steps, points, color, 0.7);
  }

  Plot scatter(int across, Axis x, int up, Axis y, Color color) {
    return new Plot(x, y)
        .dots(
            thinned(coordinate(across), SCATTER_POINTS),
            thinned(coordinate(up), SCATTER_POINTS),
            color);
  }

  private static int stride(double[] values, int points) {
    return Math.max(1, values.length / points);
  }

  private static double[] thinned(double[] values, int points) {
    int stride = stride(values, points);
    return IntStream.range(0, values.length / stride)
        .mapToDouble(i -> values[i * stride])
        .toArray();
  }
}
