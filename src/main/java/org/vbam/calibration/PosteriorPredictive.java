package org.vbam.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.vbam.diagnostics.Draws;
import org.vbam.io.Csv;

/**
 * What the draws say of the observations.
 *
 * @param points and their predictions: for the first draws of a run, each chain's in turn
 */
@SuppressWarnings("ArrayRecordComponent")
public record PosteriorPredictive(
    Calibration calibration, double[][] points, double[][] predictions) {
  public static final String FILE = "posterior-predictive.csv";

  public static final String UNCHECKED_FIT =
      "The model has a likelihood of its own, so the checks of the fit (chi-square and correlated"
          + " residuals) did not run. Compare the predictions with the observations yourself.";

  /** The columns of {@link #bands}. The bands hold 90%. */
  public static final List<String> BANDS =
      List.of("fitted", "fitted_q5", "fitted_q95", "predictive_q5", "predictive_q95", "residual");

  /** Takes the predictions of a run's first draws, as far as the draws reach. */
  public static PosteriorPredictive of(Calibration calibration, Draws draws, List<double[]> rows) {
    int chains = draws.chains();
    int count = Math.min(rows.size() / chains, draws.length());
    double[][] points = new double[count * chains][calibration.priors.size()];
    double[] column = new double[count];
    for (int c = 0; c < chains; c++) {
      for (int j = 0; j < calibration.priors.size(); j++) {
        draws.copy(c, j + 1, 0, count, column, 0);
        for (int n = 0; n < count; n++) {
          points[n * chains + c][j] = column[n];
        }
      }
    }
    return new PosteriorPredictive(
        calibration, points, rows.subList(0, points.length).toArray(double[][]::new));
  }

  public double[] column(int row) {
    return Arrays.stream(predictions).mapToDouble(all -> all[row]).toArray();
  }

  /** Returns a row's log likelihood at each draw, under the built-in noise. */
  public double[] logLikelihoods(int row) {
    return IntStream.range(0, points.length)
        .mapToDouble(n -> calibration.logLikelihood(row, points[n], predictions[n][row]))
        .toArray();
  }

  /** Returns a new observation of a row for each draw; NaN without a built-in noise. */
  public double[] replicates(int row) {
    UniformRandomProvider random = new SplittableRandom(row)::nextLong;
    return IntStream.range(0, points.length)
        .mapToDouble(
            n ->
                calibration.hasOwnLikelihood
                    ? Double.NaN
                    : calibration.noise.draw(
                        predictions[n][row],
                        calibration.scale(row, points[n]),
                        calibration.shape(row, points[n]),
                        random))
        .toArray();
  }

  private static double[] quantiles(double[] values, double... levels) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    return Arrays.stream(levels)
        .map(p -> sorted.length == 0 ? Double.NaN : sorted[(int) (p * sorted.length)])
        .toArray();
  }

  private double[] medianPoint() {
    return IntStream.range(0, calibration.priors.size())
        .mapToDouble(j -> quantiles(Arrays.stream(points).mapToDouble(x -> x[j]).toArray(), 0.5)[0])
        .toArray();
  }

  /** Returns the {@link #BANDS} of each observation. */
  public double[][] bands() {
    double[] middle = medianPoint();
    double[][] bands = new double[calibration.data.count()][];
    for (int i = 0; i < bands.length; i++) {
      double[] fitted = quantiles(column(i), 0.5, 0.05, 0.95);
      double[] predictive = quantiles(replicates(i), 0.05, 0.95);
      double residual = Misfit.residual(calibration, i, middle, fitted[0]);
      bands[i] =
          new double[] {fitted[0], fitted[1], fitted[2], predictive[0], predictive[1], residual};
    }
    return bands;
  }

  /** Says why the model does not fit, or nothing. */
  public Optional<String> misfit(double[][] bands) {
    List<String> faults =
        points.length == 0
            ? List.of()
            : Misfit.of(
                calibration, medianPoint(), Arrays.stream(bands).mapToDouble(b -> b[0]).toArray());
    return Optional.of(faults)
        .filter(found -> !found.isEmpty())
        .map(
            found ->
                "The model does not fit the observations. "
                    + String.join(" ", found.subList(0, Math.min(found.size(), 3)))
                    + " The posterior assumes that it does, and may be far too sure.");
  }

  /** Returns the bands beside the observations, as the text of {@link #FILE}. */
  public String toCsv(double[][] bands) {
    Observations data = calibration.data;
    List<double[]> rows =
        IntStream.range(0, bands.length)
            .mapToObj(
                i ->
                    DoubleStream.concat(
                            DoubleStream.of(data.x()[i], data.values()[i]), Arrays.stream(bands[i]))
                        .toArray())
            .toList();
    List<String> header = Stream.concat(Stream.of("series", "x", "value"), BANDS.stream()).toList();
    return Csv.writeLabelled(header, data.series(), rows, "");
  }
}
