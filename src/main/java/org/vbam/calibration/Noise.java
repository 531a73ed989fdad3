package org.vbam.calibration;

import java.util.Locale;
import org.apache.commons.numbers.gamma.LogBeta;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * How an observation y scatters about its prediction. The scale is an sd, and the shape is the
 * Student-t's degrees of freedom ν or the negative binomial's φ.
 */
public enum Noise {
  NORMAL,
  /** The prediction is the median, and the scale is that of the logarithm. */
  LOGNORMAL,
  STUDENT_T,
  POISSON,
  /** The prediction μ is the mean, and the variance is μ + μ²/φ. */
  NEGATIVE_BINOMIAL;

  private static final double LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

  /** The link of counts is logarithmic above this, and still finite at a mean of 0. */
  private static final double SMALL_COUNT = 0.1;

  static Noise named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  boolean counts() {
    return this == POISSON || this == NEGATIVE_BINOMIAL;
  }

  /** Says why a value cannot have been observed, or nothing. */
  String fault(double y) {
    if (Double.isInfinite(y)) {
      return "The value is infinite.";
    }
    if (this == LOGNORMAL && y <= 0) {
      return "Under lognormal noise a value must be positive, and this is "
          + y
          + ". Leave it empty, or choose another --noise.";
    }
    return counts() && (y < 0 || y != Math.rint(y))
        ? "Under " + this + " noise a value is a count, and " + y + " is not one."
        : "";
  }

  /** Returns the coordinate in which predictions are linearised and emulated. */
  double link(double prediction) {
    return this == LOGNORMAL
        ? Math.log(prediction)
        : counts() ? Math.log(prediction + SMALL_COUNT) : prediction;
  }

  double inverseLink(double linked) {
    return this == LOGNORMAL
        ? Math.exp(linked)
        : counts() ? Math.max(Math.exp(linked) - SMALL_COUNT, 1e-12) : linked;
  }

  /** Returns the terms of the log density that hold neither y nor the prediction. */
  double logNormaliser(double scale, double shape) {
    return counts()
        ? 0
        : -Math.log(scale)
            - (this == STUDENT_T
                ? Math.log(shape) / 2 + LogBeta.value(0.5, shape / 2)
                : LOG_ROOT_TWO_PI);
  }

  /** Returns the other terms. A prediction that the noise cannot have gives −∞. */
  double logKernel(double y, double prediction, double scale, double shape) {
    if ((this == LOGNORMAL || counts()) && prediction <= 0) {
      return prediction == 0 && y == 0 ? 0 : Double.NEGATIVE_INFINITY;
    }
    double z = (this == LOGNORMAL ? Math.log(y / prediction) : y - prediction) / scale;
    return switch (this) {
      case NORMAL -> -z * z / 2;
      case LOGNORMAL -> -z * z / 2 - Math.log(y);
      case STUDENT_T -> -(shape + 1) / 2 * Math.log1p(z * z / shape);
      case POISSON -> y * Math.log(prediction) - prediction - LogGamma.value(y + 1);
      case NEGATIVE_BINOMIAL ->
          -Math.log(y + shape)
              - LogBeta.value(y + 1, shape)
              - y * Math.log1p(shape / prediction)
              - shape * Math.log1p(prediction / shape);
    };
  }

  /** Returns the sd of y in the link's coordinate, by which a Kalman update weighs it. */
  double linkedSd(double y, double prediction, double scale, double shape) {
    double mean = Math.max(Math.max(prediction, SMALL_COUNT), (prediction + y) / 2);
    return switch (this) {
      case NORMAL, LOGNORMAL -> scale;
      // An outlier counts for less, as in iteratively reweighted least squares.
      case STUDENT_T ->
          Math.sqrt((shape * scale * scale + (y - prediction) * (y - prediction)) / (shape + 1));
      case POISSON -> Math.sqrt(1 / mean);
      case NEGATIVE_BINOMIAL -> Math.sqrt(1 / mean + 1 / shape);
    };
  }

  /** Returns y's distance from the prediction, with a variance of about 1. */
  double residual(double y, double prediction, double scale, double shape) {
    return switch (this) {
      case NORMAL -> (y - prediction) / scale;
      case LOGNORMAL -> Math.log(y / prediction) / scale;
      case STUDENT_T -> {
        // The normal score, by Wallace's approximation.
        double z = (y - prediction) / scale;
        yield Math.signum(z)
            * (8 * shape + 1)
            / (8 * shape + 3)
            * Math.sqrt(shape * Math.log1p(z * z / shape));
      }
      case POISSON, NEGATIVE_BINOMIAL ->
          y == prediction
              ? 0
              : (y - prediction)
                  / Math.sqrt(prediction * (this == POISSON ? 1 : 1 + prediction / shape));
    };
  }

  /** Draws an observation; NaN if the prediction, the scale or the shape is not known. */
  double draw(double prediction, double scale, double shape, UniformRandomProvider random) {
    if (Double.isNaN(shape)) {
      return Double.NaN;
    }
    double normal = ZigguratSampler.NormalizedGaussian.of(random).sample();
    return switch (this) {
      case NORMAL -> prediction + scale * normal;
      case LOGNORMAL -> prediction * Math.exp(scale * normal);
      case STUDENT_T -> prediction + scale * TDistribution.of(shape).createSampler(random).sample();
      case POISSON -> count(prediction, normal, random);
      case NEGATIVE_BINOMIAL ->
          count(
              prediction
                  * AhrensDieterMarsagliaTsangGammaSampler.of(random, shape, 1 / shape).sample(),
              normal,
              random);
    };
  }

  private static double count(double mean, double normal, UniformRandomProvider random) {
    // The library's counts are ints.
    return mean > 0 && mean < 1e8
        ? PoissonDistribution.of(mean).createSampler(random).sample()
        : Math.rint(mean + Math.sqrt(mean) * normal);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
