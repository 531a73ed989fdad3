package org.vbam.calibration;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.NamedColumns;
import org.vbam.tables.Tables;

/** The law of shift + scale · z, or of shift + scale / z, where z has a library's distribution. */
record Distribution(ContinuousDistribution base, boolean reciprocal, double shift, double scale) {
  private static final Pattern FORMULA =
      Pattern.compile(
          "(?:([^()*]+?)\\s*\\+\\s+)?(?:([^()*]+?)\\s*\\*\\s*)?(\\p{L}[\\w-]*)\\s*\\((.*)\\)");
  private static final Pattern FUNCTION = Pattern.compile("(log|exp|sqrt)\\s*\\((.*)\\)");

  /**
   * Reads a formula such as {@code lognormal(log(2), 0.5)} or {@code 1 + 3 * beta(2, 2)}.
   *
   * @throws IllegalArgumentException with a sentence for the user
   */
  static Distribution parse(String formula) {
    Matcher parts = FORMULA.matcher(formula.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          NamedColumns.quote(formula)
              + " is neither a number nor a distribution such as normal(0, 1).");
    }
    Family family = family(parts.group(3));
    String list = parts.group(4).strip();
    // Where a comma is the decimal mark, a semicolon parts arguments.
    String[] words =
        list.contains(";") ? list.replace(',', '.').split(";", -1) : list.split(",", -1);
    String usage = family + "(" + String.join(", ", family.arguments) + ")";
    if ((list.isEmpty() ? 0 : words.length) != family.arguments.size()) {
      throw new IllegalArgumentException(
          NamedColumns.quote(formula) + " has the wrong number of arguments for " + usage + ".");
    }
    double[] arguments =
        Arrays.stream(words)
            .limit(family.arguments.size())
            .mapToDouble(Distribution::value)
            .toArray();
    double shift = parts.group(1) == null ? 0 : value(parts.group(1));
    double scale = parts.group(2) == null ? 1 : value(parts.group(2));
    try {
      return family.with(arguments).affine(shift, scale);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          NamedColumns.quote(formula) + " is not a valid " + usage + ": " + e.getMessage() + ".",
          e);
    }
  }

  private static Family family(String name) {
    String letters = name.replaceAll("[_-]", "");
    return Arrays.stream(Family.values())
        .filter(family -> family.name().replace("_", "").equalsIgnoreCase(letters))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "There is no distribution "
                        + NamedColumns.quote(name)
                        + ". Choose from "
                        + Arrays.toString(Family.values()).replaceAll("[\\[\\]]", "")
                        + "."));
  }

  private static double value(String text) {
    Matcher call = FUNCTION.matcher(text.strip());
    double value =
        !call.matches()
            ? number(text)
            : switch (call.group(1)) {
              case "log" -> Math.log(number(call.group(2)));
              case "exp" -> Math.exp(number(call.group(2)));
              default -> Math.sqrt(number(call.group(2)));
            };
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(NamedColumns.quote(text.strip()) + " is not finite.");
    }
    return value;
  }

  private static double number(String text) {
    String[] ratio = text.split("/", 2);
    try {
      return Tables.parseNumber(ratio[0]) / (ratio.length > 1 ? Tables.parseNumber(ratio[1]) : 1);
    } catch (InvalidInputException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  Distribution affine(double by, double factor) {
    if (!(factor > 0 && Double.isFinite(factor))) {
      throw new IllegalArgumentException("a scale or a rate must be positive");
    }
    return new Distribution(base, reciprocal, by + factor * shift, factor * scale);
  }

  private double standard(double x) {
    return reciprocal ? scale / Math.max(0, x - shift) : (x - shift) / scale;
  }

  private double own(double z) {
    return shift + (reciprocal ? scale / z : scale * z);
  }

  double logDensity(double x) {
    double z = standard(x);
    double logSlope = reciprocal ? 2 * Math.log(z) : 0;
    return Double.isInfinite(z)
        ? Double.NEGATIVE_INFINITY
        : base.logDensity(z) + logSlope - (scale == 1 ? 0 : Math.log(scale));
  }

  /** Returns the mass above x, or below it. */
  double tail(double x, boolean above) {
    return above == reciprocal
        ? base.cumulativeProbability(standard(x))
        : base.survivalProbability(standard(x));
  }

  /** Reverses {@link #tail}. */
  double quantile(double mass, boolean above) {
    return own(
        above == reciprocal
            ? base.inverseCumulativeProbability(mass)
            : base.inverseSurvivalProbability(mass));
  }

  /** Returns an end of the support. */
  double end(boolean upper) {
    return own(upper == reciprocal ? base.getSupportLowerBound() : base.getSupportUpperBound());
  }
}
