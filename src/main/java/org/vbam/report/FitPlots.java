package org.vbam.report;

import java.awt.Color;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.calibration.Calibration;
import org.vbam.calibration.Noise;
import org.vbam.calibration.Observations;
import org.vbam.calibration.PosteriorPredictive;
import org.vbam.calibration.Prior;
import org.vbam.diagnostics.Draws;
import org.vbam.linalg.Matrices;
import org.vbam.output.Predictions;

/** The observations against the predictions, and each prior against its posterior. */
final class FitPlots {
  private static final int MOST_SERIES = 12;
  private static final int MOST_PRIORS = 12;
  private static final int BINS = 40;

  /** With more points than this, they are drawn small. */
  private static final int MANY = 150;

  private FitPlots() {}

  static void write(Html html, Path folder, Draws draws) {
    Calibration.ofRun(folder)
        .ifPresent(
            calibration -> {
              List<double[]> predictions = Predictions.read(folder, calibration.data.count());
              if (!predictions.isEmpty()) {
                fit(html, PosteriorPredictive.of(calibration, draws, predictions));
              }
              priors(html, calibration, draws);
            });
  }

  private static void fit(Html html, PosteriorPredictive predictive) {
    Calibration calibration = predictive.calibration();
    Observations data = calibration.data;
    double[][] bands = predictive.bands();
    Map<String, int[]> series = data.bySeries();
    html.section(
        "fit",
        "Fit",
        "Dots are observations, and the line is the median prediction. The dark band holds 90% of the predictions"
            + (calibration.hasOwnLikelihood ? "." : ", and the light one 90% of new observations.")
            + (Arrays.stream(data.values()).anyMatch(Double::isNaN)
                ? " Orange marks forecasts, for rows without a value."
                : "")
            + (series.size() > MOST_SERIES
                ? " The first " + MOST_SERIES + " of " + series.size() + " series."
                : ""));
    series.entrySet().stream()
        .limit(MOST_SERIES)
        .forEach(
            entry -> {
              int[] rows = entry.getValue();
              double[] x = Arrays.stream(rows).mapToDouble(i -> data.x()[i]).toArray();
              double[] y = Arrays.stream(rows).mapToDouble(i -> data.values()[i]).toArray();
              double[][] own =
                  Matrices.rows(
                      Arrays.stream(rows)
                          .mapToObj(i -> bands[i])
                          .flatMapToDouble(Arrays::stream)
                          .toArray(),
                      bands[0].length);
              double[][] shown = {y, own[1], own[2], own[3], own[4]};
              Plot plot =
                  new Plot(
                          Axis.around(x),
                          calibration.noise == Noise.LOGNORMAL
                              ? Axis.logarithmic(shown)
                              : Axis.around(shown))
                      .band(x, own[3], own[4], Palette.tint(Palette.BLUE, 0.15))
                      .band(x, own[1], own[2], Palette.tint(Palette.BLUE, 0.45))
                      .line(x, own[0], Palette.BLUE, 1.5);
              points(
                  plot,
                  x,
                  IntStream.range(0, y.length)
                      .mapToDouble(k -> Double.isNaN(y[k]) ? own[0][k] : Double.NaN)
                      .toArray(),
                  Palette.ORANGE);
              points(plot, x, y, Palette.INK);
              Plot residuals =
                  new Plot(Axis.around(x), Axis.around(own[5], new double[] {0})).level(0);
              points(residuals, x, own[5], Palette.INK);
              html.raw("<div class=\"pair\">");
              panel(
                  html,
                  (entry.getKey().isEmpty() ? "value" : entry.getKey()) + " by " + data.xName(),
                  plot,
                  600,
                  190);
              panel(
                  html,
                  calibration.hasOwnLikelihood ? "Residuals" : "Residuals, in sds of the noise",
                  residuals,
                  360,
                  190);
              html.raw("</div>");
            });
    html.raw("</section>");
  }

  private static void points(Plot plot, double[] x, double[] y, Color color) {
    if (x.length > MANY) {
      plot.dots(x, y, color);
    } else {
      plot.discs(x, y, color);
    }
  }

  private static void priors(Html html, Calibration calibration, Draws draws) {
    Map<Integer, double[]> sorted = new LinkedHashMap<>();
    IntStream.range(0, calibration.priors.size())
        .filter(i -> !calibration.priors.get(i).isFixed())
        .forEach(
            i ->
                sorted.put(
                    i,
                    IntStream.range(0, draws.chains())
                        .mapToObj(c -> draws.read(c, i + 1, 1 + draws.length() / 2000))
                        .flatMapToDouble(Arrays::stream)
                        .sorted()
                        .toArray()));
    ToDoubleFunction<Map.Entry<Integer, double[]>> narrowing =
        entry -> {
          Prior prior = calibration.priors.get(entry.getKey());
          double[] x = entry.getValue();
          return (x[x.length * 3 / 4] - x[x.length / 4])
              / (prior.quantile(0.75) - prior.quantile(0.25));
        };
    boolean many = sorted.size() > MOST_PRIORS;
    html.section(
        "priors",
        "Priors and posteriors",
        "The orange line is the prior. Where the two agree, the data say little."
            + (many
                ? " The " + MOST_PRIORS + " of " + sorted.size() + " that the data narrow most."
                : ""));
    html.raw("<div class=\"thirds\">");
    sorted.entrySet().stream()
        .sorted(Comparator.comparingDouble(entry -> many ? narrowing.applyAsDouble(entry) : 0))
        .limit(MOST_PRIORS)
        .forEach(entry -> prior(html, calibration.priors.get(entry.getKey()), entry.getValue()));
    html.raw("</div></section>");
  }

  private static void prior(Html html, Prior prior, double[] sorted) {
    double low = sorted[sorted.length / 500];
    double high = sorted[sorted.length - 1 - sorted.length / 500];
    // A vague prior would squeeze the posterior into one bin.
    double room = high - low;
    Axis axis =
        Axis.around(
            new double[] {
              low,
              high,
              Math.min(high, Math.max(low - room, prior.quantile(0.01))),
              Math.max(low, Math.min(high + room, prior.quantile(0.99)))
            });
    double[] x =
        IntStream.rangeClosed(0, 4 * BINS).mapToDouble(k -> axis.value(k / (4.0 * BINS))).toArray();
    double[] density =
        Arrays.stream(x)
            .map(at -> prior.lower < at && at < prior.upper ? Math.exp(prior.logDensity(at)) : 0)
            .toArray();
    Plot plot =
        Plot.of(new Histogram(axis, BINS, sorted), Palette.BLUE)
            .line(x, density, Palette.ORANGE, 2);
    panel(html, prior.name + " ~ " + prior.formula, plot, 310, 100);
  }

  private static void panel(Html html, String title, Plot plot, int width, int height) {
    html.raw("<figure><h3>").name(title).raw("</h3>");
    html.plot(plot, width, height, true, true, title).raw("</figure>");
  }
}
