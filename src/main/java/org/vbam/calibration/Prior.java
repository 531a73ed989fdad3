package org.vbam.calibration;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.NamedColumns;
import org.vbam.tables.Tables;

/** One parameter's prior: a distribution that bounds truncate, or a number that fixes it. */
public final class Prior {
  public final String name;
  public final String formula;
  public final double lower;
  public final double upper;

  /** NaN if the user gave none. */
  public final double initial;

  private final @Nullable Distribution distribution;

  /** Whether masses are measured from above, as the bounds lie in the upper tail. */
  private final boolean fromAbove;

  private final double logMass;

  /** Throws {@link IllegalArgumentException} with a sentence for the user. */
  Prior(String name, String formula, double lower, double upper, double initial) {
    this.name = name;
    this.formula = formula;
    double constant = constant(formula);
    distribution = Double.isNaN(constant) ? Distribution.parse(formula) : null;
    this.lower = Math.max(lower, distribution == null ? constant : distribution.end(false));
    this.upper = Math.min(upper, distribution == null ? constant : distribution.end(true));
    this.initial = distribution == null ? constant : initial;
    fromAbove = distribution != null && distribution.tail(this.lower, true) < 0.5;
    logMass =
        distribution == null
            ? 0
            : Math.log(
                Math.abs(
                    distribution.tail(this.upper, fromAbove)
                        - distribution.tail(this.lower, fromAbove)));
    if (!(this.lower <= this.upper && Double.isFinite(logMass)) || Double.isInfinite(constant)) {
      throw new IllegalArgumentException(
          NamedColumns.quote(formula) + " has no mass between " + lower + " and " + upper + ".");
    }
    if (distribution != null && (initial <= this.lower || initial >= this.upper)) {
      throw new IllegalArgumentException(
          "The initial value "
              + initial
              + " is not strictly between "
              + this.lower
              + " and "
              + this.upper
              + ".");
    }
  }

  private static double constant(String formula) {
    try {
      return Tables.parseNumber(formula);
    } catch (InvalidInputException noNumber) {
      return Double.NaN;
    }
  }

  /** Returns a name without its case and punctuation, to find names that nearly match. */
  public static String normalizeName(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
  }

  public boolean isFixed() {
    return distribution == null;
  }

  /** Returns the normalised log density of a value between the bounds. */
  public double logDensity(double x) {
    return distribution == null ? 0 : distribution.logDensity(x) - logMass;
  }

  /** Returns a quantile, kept strictly between the bounds where rounding would put it on one. */
  public double quantile(double level) {
    if (distribution == null) {
      return lower;
    }
    double first = distribution.tail(lower, fromAbove);
    double mass = first + level * (distribution.tail(upper, fromAbove) - first);
    double x = distribution.quantile(Math.max(0, Math.min(mass, 1)), fromAbove);
    return Math.max(Math.nextUp(lower), Math.min(x, Math.nextDown(upper)));
  }

  /** Returns it for another parameter, or for one that must be positive. */
  Prior of(String other, boolean positive) {
    return new Prior(other, formula, positive ? Math.max(0, lower) : lower, upper, initial);
  }

  Map<String, Object> toJson() {
    return new TreeMap<>(
        Map.of("name", name, "prior", formula, "lower", lower, "upper", upper, "initial", initial));
  }

  static Prior fromJson(Map<?, ?> stored) {
    return new Prior(
        String.valueOf(stored.get("name")),
        String.valueOf(stored.get("prior")),
        stored.get("lower") instanceof Number x ? x.doubleValue() : Double.NEGATIVE_INFINITY,
        stored.get("upper") instanceof Number x ? x.doubleValue() : Double.POSITIVE_INFINITY,
        stored.get("initial") instanceof Number x ? x.doubleValue() : Double.NaN);
  }
}
