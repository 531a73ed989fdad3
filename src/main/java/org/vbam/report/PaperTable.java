package org.vbam.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.vbam.core.InvalidInputException;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.diagnostics.Summary;

/** A summary as a LaTeX or Markdown table, with each row rounded to two digits of its spread. */
public final class PaperTable {
  private static final Pattern SPECIAL = Pattern.compile("[\\\\^~<>|#$%&_{}\\[\\]*]");

  /** Beyond these powers of ten, a row has a common factor. */
  private static final int SMALLEST = -3;

  private static final int LARGEST = 4;

  private final boolean latex;

  private PaperTable(boolean latex) {
    this.latex = latex;
  }

  /**
   * Returns the table's text.
   *
   * @param names the rows; none for all
   * @param labels in TeX, by name
   * @param caveat a sentence that must go with the figures
   */
  public static String of(
      String format,
      Summary summary,
      List<String> names,
      Map<String, String> labels,
      Optional<String> caveat) {
    if (!List.of("latex", "markdown").contains(format)) {
      throw new InvalidInputException("A table is in latex or markdown, not in '" + format + "'.");
    }
    labels.keySet().forEach(summary::parameter);
    PaperTable table = new PaperTable(format.equals("latex"));
    String rows =
        (names.isEmpty() ? summary.parameters().stream() : names.stream().map(summary::parameter))
            .map(p -> table.row(table.name(p.name(), labels), numbers(p, table.latex)))
            .collect(Collectors.joining());
    return table.latex
        ? caveat.map(text -> "% " + text + "\n").orElse("")
            + "\\begin{tabular}{lccc}\n\\hline\n"
            + table.row("Parameter", List.of("Mean $\\pm$ sd", "Median", "90\\% interval"))
            + "\\hline\n"
            + rows
            + "\\hline\n\\end{tabular}\n"
        : table.row("Parameter", List.of("Mean ± sd", "Median", "90% interval"))
            + "|---|---|---|---|\n"
            + rows
            + caveat.map(text -> "\n" + text + "\n").orElse("");
  }

  private String row(String name, List<String> cells) {
    return latex
        ? name + " & " + String.join(" & ", cells) + " \\\\\n"
        : "| " + name + " | " + String.join(" | ", cells) + " |\n";
  }

  private String name(String name, Map<String, String> labels) {
    String label = labels.get(name);
    String line = (label == null ? name : Label.withDollars(label)).replaceAll("\\p{Cc}", " ");
    if (label != null) {
      return latex ? line : line.replace("|", "\\|");
    }
    return latex
        ? SPECIAL
            .matcher(line)
            .replaceAll(found -> Matcher.quoteReplacement(inLatex(found.group())))
        : line.replaceAll("[\\\\`*_\\[\\]<>|$&~]", "\\\\$0");
  }

  private static String inLatex(String special) {
    return switch (special) {
      case "\\" -> "\\textbackslash{}";
      case "^" -> "\\textasciicircum{}";
      case "~" -> "\\textasciitilde{}";
      case "<", ">", "|" -> "$" + special + "$";
      // At the start of a row, they would be arguments of the last one's \\.
      case "[", "]", "*" -> "{" + special + "}";
      default -> "\\" + special;
    };
  }

  /** Returns the mean with the sd, the median, and the interval. */
  static List<String> numbers(ParameterSummary p, boolean latex) {
    if (!DoubleStream.of(p.mean(), p.sd(), p.q5(), p.q50(), p.q95()).allMatch(Double::isFinite)) {
      return List.of("undefined", "", "");
    }
    // The quantiles' width still shows the bulk where heavy tails inflate the sd.
    double spread = p.q95() > p.q5() ? Math.min(p.sd(), p.q95() - p.q5()) : p.sd();
    boolean fixed = p.flag() == ParameterSummary.Flag.CONSTANT || spread == 0;
    int last =
        -(fixed
                ? BigDecimal.valueOf(p.q50()).round(new MathContext(6)).stripTrailingZeros()
                : new BigDecimal(spread, new MathContext(2)))
            .scale();
    // An exact spread such as 0.5 has only one digit of its own.
    last -= fixed ? 0 : 2 - new BigDecimal(spread, new MathContext(2)).precision();
    double size = Math.max(Math.abs(p.q50()), fixed ? 0 : spread);
    int leading = size == 0 ? 0 : (int) Math.floor(Math.log10(size));
    Scale scale = new Scale(last, leading < SMALLEST || leading > LARGEST ? leading : 0, latex);
    return fixed
        ? List.of(scale.cell(scale.digits(p.q50()), "", ""), "", "")
        : List.of(
            scale.cell(
                scale.digits(p.mean()) + (latex ? " \\pm " : " ± ") + scale.digits(p.sd()),
                "(",
                ")"),
            scale.cell(scale.digits(p.q50()), "", ""),
            scale.cell("[" + scale.digits(p.q5()) + ", " + scale.digits(p.q95()) + "]", "", ""));
  }

  /** The powers of ten of a row's last digit and of its common factor. */
  private record Scale(int last, int factor, boolean latex) {
    String digits(double value) {
      String text =
          BigDecimal.valueOf(value)
              .setScale(-last, RoundingMode.HALF_EVEN)
              .scaleByPowerOfTen(-factor)
              .toPlainString();
      return latex ? text : text.replace('-', '−');
    }

    String cell(String numbers, String open, String close) {
      String power =
          latex
              ? " \\times 10^{" + factor + "}"
              : " × 10<sup>" + String.valueOf(factor).replace('-', '−') + "</sup>";
      String text = factor == 0 ? numbers : open + numbers + close + power;
      return latex ? "$" + text + "$" : text;
    }
  }
}
