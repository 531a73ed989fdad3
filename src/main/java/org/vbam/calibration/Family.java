package org.vbam.calibration;

import java.util.List;
import java.util.Locale;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.CauchyDistribution;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.ExponentialDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.GumbelDistribution;
import org.apache.commons.statistics.distribution.LaplaceDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.LogUniformDistribution;
import org.apache.commons.statistics.distribution.LogisticDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.ParetoDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.apache.commons.statistics.distribution.UniformContinuousDistribution;
import org.apache.commons.statistics.distribution.WeibullDistribution;

/** The distributions that a prior may have, with Stan's names and arguments. */
enum Family {
  NORMAL("mu", "sigma"),
  STD_NORMAL,
  LOGNORMAL("mu", "sigma"),
  UNIFORM("a", "b"),
  LOGUNIFORM("a", "b"),
  EXPONENTIAL("rate"),
  GAMMA("shape", "rate"),
  INV_GAMMA("shape", "scale"),
  CHI_SQUARE("nu"),
  BETA("alpha", "beta"),
  STUDENT_T("nu", "mu", "sigma"),
  CAUCHY("mu", "sigma"),
  DOUBLE_EXPONENTIAL("mu", "sigma"),
  LOGISTIC("mu", "sigma"),
  GUMBEL("mu", "beta"),
  WEIBULL("shape", "scale"),
  RAYLEIGH("sigma"),
  PARETO("y_min", "alpha");

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  final List<String> arguments;

  Family(String... arguments) {
    this.arguments = List.of(arguments);
  }

  /** Throws {@link IllegalArgumentException} for arguments that the family cannot have. */
  Distribution with(double[] a) {
    return switch (this) {
      case NORMAL -> plain(NormalDistribution.of(a[0], a[1]));
      case STD_NORMAL -> plain(NormalDistribution.of(0, 1));
      case LOGNORMAL -> plain(LogNormalDistribution.of(a[0], a[1]));
      case UNIFORM -> plain(UniformContinuousDistribution.of(a[0], a[1]));
      case LOGUNIFORM -> plain(LogUniformDistribution.of(a[0], a[1]));
      case EXPONENTIAL -> plain(ExponentialDistribution.of(1)).affine(0, 1 / a[0]);
      case GAMMA -> plain(GammaDistribution.of(a[0], 1)).affine(0, 1 / a[1]);
      case INV_GAMMA -> new Distribution(GammaDistribution.of(a[0], 1), true, 0, 1).affine(0, a[1]);
      case CHI_SQUARE -> plain(ChiSquaredDistribution.of(a[0]));
      case BETA -> plain(BetaDistribution.of(a[0], a[1]));
      case STUDENT_T -> plain(TDistribution.of(a[0])).affine(a[1], a[2]);
      case CAUCHY -> plain(CauchyDistribution.of(a[0], a[1]));
      case DOUBLE_EXPONENTIAL -> plain(LaplaceDistribution.of(a[0], a[1]));
      case LOGISTIC -> plain(LogisticDistribution.of(a[0], a[1]));
      case GUMBEL -> plain(GumbelDistribution.of(a[0], a[1]));
      case WEIBULL -> plain(WeibullDistribution.of(a[0], a[1]));
      case RAYLEIGH -> plain(WeibullDistribution.of(2, Math.sqrt(2) * a[0]));
      case PARETO -> plain(ParetoDistribution.of(a[0], a[1]));
    };
  }

  private static Distribution plain(ContinuousDistribution standard) {
    return new Distribution(standard, false, 0, 1);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
