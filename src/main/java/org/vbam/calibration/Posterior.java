package org.vbam.calibration;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.core.SamplingException;
import org.vbam.parallel.Deadline;
import org.vbam.space.Space;

/**
 * A calibration with observations, as the chains see it: by positions, and by predictions in the
 * coordinates of the noise's link. None of this runs the model.
 */
public final class Posterior {
  public final Calibration calibration;
  public final Space space;

  /** So many of a position's coordinates, the first ones, are the model's. */
  public final int inputs;

  private final Observations data;
  private final Noise noise;

  public Posterior(Calibration calibration, Space space) {
    this.calibration = calibration;
    this.space = space;
    data = calibration.data;
    noise = calibration.noise;
    inputs =
        (int)
            IntStream.range(0, space.dimension())
                .filter(k -> space.parameterOf(k) < calibration.inputs)
                .count();
  }

  public int outputs() {
    return data.count();
  }

  /** Takes the predictions from a place in a row. One that is not fitted may be missing, as 0. */
  public double[] linked(double[] row, int from) {
    double[] linked = new double[outputs()];
    for (int i = 0; i < linked.length; i++) {
      double value = noise.link(row[from + i]);
      linked[i] = Double.isFinite(value) || data.isFitted(i) ? value : 0;
    }
    return linked;
  }

  /** Returns the derivative of each linked prediction by the prediction itself. */
  public double[] linkSlopes(double[] linked) {
    boolean logarithmic = noise == Noise.LOGNORMAL || noise.counts();
    return Arrays.stream(linked).map(value -> logarithmic ? Math.exp(-value) : 1).toArray();
  }

  public double[] predictions(double[] linked) {
    return noise == Noise.NORMAL ? linked : Arrays.stream(linked).map(noise::inverseLink).toArray();
  }

  /** Returns the log density of a position, Jacobian included, or −∞ where it has none. */
  public double logDensity(double[] position, double[] linked) {
    return logDensity(position, linked, 1, Double.POSITIVE_INFINITY);
  }

  /** The same, held below a ceiling, and then with its likelihood raised to a power. */
  public double logDensity(double[] position, double[] linked, double power, double ceiling) {
    Deadline.check();
    double[] point = new double[space.size()];
    double sum = space.toPoint(position, point);
    if (sum > Double.NEGATIVE_INFINITY) {
      sum += calibration.logPrior(point);
      sum += power * Math.min(logLikelihood(point, linked), ceiling - sum);
    }
    return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
  }

  /** A likelihood of the user's may fail on predictions that the model would never give. */
  private double logLikelihood(double[] point, double[] linked) {
    try {
      return noise == Noise.LOGNORMAL
          ? calibration.logLikelihoodOfLogs(point, linked)
          : calibration.logLikelihood(point, predictions(linked));
    } catch (SamplingException ofTheRun) {
      throw ofTheRun;
    } catch (RuntimeException e) {
      return Double.NaN;
    }
  }

  /** Returns the priors' part of {@link #logDensity}. */
  public double logPrior(double[] position) {
    double[] point = new double[space.size()];
    return space.toPoint(position, point) + calibration.logPrior(point);
  }

  /** Returns the position at which each coordinate has a quantile of its prior, if there is one. */
  public double[] atQuantiles(IntToDoubleFunction levels) {
    double[] point = space.initialPoint();
    for (int k = 0; k < space.dimension(); k++) {
      int i = space.parameterOf(k);
      double x = calibration.priors.get(i).quantile(levels.applyAsDouble(k));
      point[i] = Space.moveInside(x, space.bound(i, false), space.bound(i, true));
    }
    return space.toPosition(point);
  }

  /** Returns about each coordinate's sd under the prior. */
  public double[] widths() {
    double[] low = atQuantiles(k -> 0.16);
    double[] high = atQuantiles(k -> 0.84);
    double[] widths = new double[low.length];
    Arrays.setAll(widths, k -> Math.abs(high[k] - low[k]) / 2);
    // On a logarithmic scale, a vague prior reaches the limits of doubles.
    Arrays.setAll(
        widths,
        k ->
            space.isTransformed(space.parameterOf(k)) && !(widths[k] > 0 && widths[k] < 3)
                ? 3
                : widths[k] > 0 ? widths[k] : 1);
    return widths;
  }

  /**
   * Returns by how much each linked prediction may be off before that matters. It is infinite for a
   * row that is not fitted. Under a likelihood of the user's, the sds or the residuals say.
   */
  public double[] sds(double[] position, double[] linked) {
    double[] point = space.pointOf(position);
    double[] predictions = predictions(linked);
    double[] y = data.values();
    double[] sds = new double[linked.length];
    Arrays.setAll(
        sds,
        i ->
            !data.isFitted(i)
                ? Double.POSITIVE_INFINITY
                : noise.linkedSd(
                    y[i],
                    predictions[i],
                    calibration.scale(i, point),
                    calibration.shape(i, point)));
    if (calibration.hasOwnLikelihood) {
      for (int[] rows : data.bySeries().values()) {
        double square =
            Arrays.stream(rows)
                .filter(data::isFitted)
                .mapToDouble(i -> Math.pow(y[i] - linked[i], 2))
                .average()
                .orElse(1);
        Arrays.stream(rows)
            .filter(i -> Double.isNaN(sds[i]))
            .forEach(i -> sds[i] = square > 0 ? Math.sqrt(square) : 1);
      }
    }
    return sds;
  }

  /** Returns the built-in noise's derivative of the log likelihood by each linked prediction. */
  public double[] slopes(double[] position, double[] linked, double[] sds) {
    double[] point = space.pointOf(position);
    double[] slopes = new double[linked.length];
    for (int i = 0; i < slopes.length; i++) {
      double h = 1e-3 * sds[i];
      slopes[i] =
          !data.isFitted(i)
              ? 0
              : (calibration.logLikelihood(i, point, noise.inverseLink(linked[i] + h))
                      - calibration.logLikelihood(i, point, noise.inverseLink(linked[i] - h)))
                  / (2 * h);
    }
    return slopes;
  }

  /** Says whether the noise has no free parameter, which could explain a bad fit away. */
  public boolean knowsNoise() {
    return inputs == space.dimension() && !calibration.hasOwnLikelihood;
  }

  /** Says whether predictions miss the observations by more than the noise explains. */
  public boolean fitsBadly(double[] position, double[] linked) {
    return !Misfit.of(calibration, space.pointOf(position), predictions(linked)).isEmpty();
  }
}
