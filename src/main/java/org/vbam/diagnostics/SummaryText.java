package org.vbam.diagnostics;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.vbam.diagnostics.ParameterSummary.Flag;
import org.vbam.io.Csv;

/** Writes summaries as CSV for programs and as a table for people. */
final class SummaryText {
  private static final List<String> COLUMNS =
      List.of("parameter,mean,sd,mcse_mean,q5,q50,q95,ess_bulk,ess_tail,rhat".split(",", -1));
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");
  private static final int ROWS_PER_HEADER = 50;

  /** A longer name pushes its own row aside instead of widening all the others. */
  private static final int WIDEST_NAME = 40;

  private static final int DIGITS = 3;

  private SummaryText() {}

  static String csv(List<ParameterSummary> parameters) {
    List<double[]> rows =
        parameters.stream()
            .map(
                p ->
                    new double[] {
                      p.mean(),
                      p.sd(),
                      p.mcseMean(),
                      p.q5(),
                      p.q50(),
                      p.q95(),
                      p.essBulk(),
                      p.essTail(),
                      p.rhat()
                    })
            .toList();
    return Csv.writeLabelled(
        COLUMNS, parameters.stream().map(ParameterSummary::name).toList(), rows, "NaN");
  }

  static String table(List<ParameterSummary> parameters) {
    List<List<String>> rows = new ArrayList<>(List.of(COLUMNS));
    for (int i = 0; i < parameters.size(); i++) {
      if (i > 0 && i % ROWS_PER_HEADER == 0) {
        rows.add(COLUMNS);
      }
      rows.add(cells(parameters.get(i)));
    }
    int[] widths = new int[COLUMNS.size()];
    for (List<String> row : rows) {
      for (int j = 0; j < widths.length; j++) {
        widths[j] = Math.max(widths[j], Math.min(WIDEST_NAME, row.get(j).length()));
      }
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder(row.get(0));
      line.append(" ".repeat(Math.max(0, widths[0] - line.length())));
      for (int j = 1; j < row.size(); j++) {
        int padding = j < widths.length ? widths[j] - row.get(j).length() : 0;
        line.append(" ".repeat(2 + padding)).append(row.get(j));
      }
      lines.add(line.toString());
    }
    return String.join("\n", lines);
  }

  private static List<String> cells(ParameterSummary p) {
    // The quantiles' width still shows the bulk where heavy tails inflate the sd.
    double spread = p.q95() > p.q5() ? Math.min(p.sd(), p.q95() - p.q5()) : p.sd();
    List<String> cells =
        new ArrayList<>(
            List.of(
                name(p),
                location(p.mean(), spread),
                rounded(p.sd(), DIGITS),
                rounded(p.mcseMean(), 2),
                location(p.q5(), spread),
                location(p.q50(), spread),
                location(p.q95(), spread),
                ess(p.essBulk()),
                ess(p.essTail()),
                rhat(p.rhat())));
    if (p.flag() != Flag.NONE) {
      cells.add(words(p.flag()));
    }
    return cells;
  }

  /** Returns the name without the characters that would break a line or steer a terminal. */
  static String name(ParameterSummary parameter) {
    return CONTROL.matcher(parameter.name()).replaceAll(" ");
  }

  static String words(Flag flag) {
    return switch (flag) {
      case NONE -> "";
      case CONSTANT -> "constant";
      case STUCK -> "stuck";
      case NOT_FINITE -> "not finite";
      case TOO_SHORT -> "too few draws";
    };
  }

  /** Rounds down, so that an ESS just short of its target does not seem to reach it. */
  static String ess(double ess) {
    return Double.isNaN(ess) ? "-" : Long.toString((long) ess);
  }

  /** Rounds down, so that an R-hat just within the limit does not seem to break it. */
  static String rhat(double rhat) {
    return rhat < 100
        ? BigDecimal.valueOf(rhat).setScale(3, RoundingMode.DOWN).toPlainString()
        : rounded(rhat, DIGITS);
  }

  /** Shows as many digits as it takes to resolve the spread, however far from zero the value is. */
  private static String location(double value, double spread) {
    if (!(spread > 0) || Double.isInfinite(spread)) {
      return rounded(value, 2 * DIGITS);
    }
    double extra = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(spread));
    return rounded(value, (int) Math.max(1, Math.min(17, DIGITS + extra)));
  }

  private static String rounded(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "-" : value > 0 ? "inf" : "-inf";
    }
    if (value == 0) {
      return "0";
    }
    BigDecimal number = new BigDecimal(value, new MathContext(digits));
    int exponent = number.precision() - number.scale() - 1;
    number = number.setScale(digits - 1 - exponent, RoundingMode.UNNECESSARY);
    return exponent >= -4 && exponent < Math.max(6, digits)
        ? number.toPlainString()
        : number.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }
}
