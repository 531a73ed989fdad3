package org.vbam.calibration;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.vbam.tables.NamedColumns;
import org.vbam.tables.NamedColumns.SkippedLine;

/**
 * Reads the table of --observations. Row k is paired with prediction k, so a line that may or may
 * not be a row is refused, as is a column that may be meant as the sd or the series.
 */
final class ObservationTable {
  private static final Pattern LIKE_AN_SD =
      Pattern.compile(
          "(^|\\P{L})(sigmas?|σ|sds?|s [de]|se|sem|std\\w*|dev|deviations?|[yv]?err(or)?s?|dy|unc"
              + "|uncert\\w*|var|variances?|cv|rsd|noise|precision|weights)($|\\P{L})|±|\\+/?-");

  private static final Pattern LIKE_A_SERIES = Pattern.compile("\\bseries?(\\b|name|id)");
  private static final Pattern RELATIVE_UNIT = Pattern.compile("%|‰|per ?cent|pct|\\brel|frac|cv");
  private static final Pattern LOGARITHMIC_UNIT = Pattern.compile("-?|1|(log|ln)(?! ?(10|2)).*");

  final Observations observations;

  /** The number of the first line below the header that is not read as a row, or 0. */
  final long firstSkippedLine;

  private final NamedColumns table;
  private final int value;
  private final int sd;
  private final int series;

  /** With a likelihood of the user's, {@code usesNoise} is false. */
  static ObservationTable read(Path file, Noise noise, boolean usesNoise, Consumer<String> notes) {
    return NamedColumns.read(
        file, List.of("value"), notes, table -> new ObservationTable(table, noise, usesNoise));
  }

  private ObservationTable(NamedColumns table, Noise noise, boolean usesNoise) {
    this.table = table;
    value = table.column("value");
    sd = table.column("sd");
    series = table.column("series");
    checkRowsAreUnambiguous();
    if (usesNoise) {
      checkHeadings(noise);
    }
    double[] values = readNumbers(value);
    double[] sds = readNumbers(sd);
    for (int i = 0; i < values.length; i++) {
      String fault = Double.isNaN(values[i]) ? "" : noise.fault(values[i]);
      if (!fault.isEmpty()) {
        throw table.error(i, value, fault);
      }
      if (sds[i] <= 0 || Double.isInfinite(sds[i])) {
        throw table.error(
            i, sd, "An sd must be positive and finite. Leave it empty to estimate it.");
      }
    }
    if (Arrays.stream(values).allMatch(Double::isNaN)) {
      throw table.error("Every value is empty, so there is nothing to fit.");
    }
    int x =
        listOtherColumns()
            .filter(j -> !isLikeAnSd(j))
            .filter(j -> IntStream.range(0, values.length).allMatch(i -> table.isNumber(i, j)))
            .findFirst()
            .orElse(-1);
    observations =
        new Observations(
            values,
            sds,
            IntStream.range(0, values.length).mapToObj(i -> table.text(i, series)).toList(),
            x < 0 ? Observations.ROW_NUMBER : table.header().get(x),
            x < 0
                ? IntStream.rangeClosed(1, values.length).asDoubleStream().toArray()
                : readNumbers(x));
    firstSkippedLine =
        table.getSkippedLines().stream().mapToLong(SkippedLine::number).min().orElse(0);
  }

  private double[] readNumbers(int column) {
    return IntStream.range(0, table.rows())
        .mapToDouble(i -> table.number(i, column, Double.NaN))
        .toArray();
  }

  private IntStream listOtherColumns() {
    return IntStream.range(0, table.header().size())
        .filter(j -> j != value && j != sd && j != series && !table.header().get(j).isEmpty());
  }

  private boolean isLikeAnSd(int column) {
    return LIKE_AN_SD.matcher(table.getHeadingWords(column)).find();
  }

  private void checkRowsAreUnambiguous() {
    for (SkippedLine line : table.getSkippedLines()) {
      if (line.commentCells().stream().anyMatch(this::hasRowShape)) {
        throw table.createCommentError(
            line,
            "To leave it out of the fit, also empty its value; or delete it with its prediction.");
      }
    }
    if (table.mayBeUnits(0)) {
      throw table.error(
          0,
          -1,
          "The dashes may be units or a missing value. Delete the row, or write NA as its value.");
    }
    // Where rows have a time or a series, one without may only be spacing.
    boolean hasLabels = series >= 0 || listOtherColumns().findAny().isPresent();
    for (int i = 0; hasLabels && i < table.rows(); i++) {
      if (table.isEmpty(i)) {
        throw table.error(
            i,
            -1,
            "The row is empty. If the model gives a prediction for it, write NA as its value;"
                + " otherwise delete it.");
      }
    }
  }

  private boolean hasRowShape(List<String> cells) {
    int width = table.header().size();
    if (cells.size() <= value || cells.stream().allMatch(String::isEmpty)) {
      return false;
    }
    String cell = cells.get(value);
    boolean isComplete =
        cells.size() >= width && cells.stream().skip(width).allMatch(String::isEmpty);
    boolean isShort = cells.size() > 1 && cells.size() < width && cell.matches(".*\\d.*");
    // A remark in the first cell of a spreadsheet's row has only empty cells after it.
    boolean isRemark =
        width > 1
            && value > 0
            && cells.stream().skip(1).allMatch(String::isEmpty)
            && !cells.get(0).matches("\\W*\\d[\\d.]*");
    return (isComplete || isShort)
        && !isRemark
        && NamedColumns.isNumberOrMissing(cell)
        && !cell.matches("#+|\\*+");
  }

  private void checkHeadings(Noise noise) {
    for (int j : listOtherColumns().toArray()) {
      String name = NamedColumns.quote(table.header().get(j));
      if (sd < 0 && !noise.counts() && isLikeAnSd(j) && table.hasNumbers(j)) {
        throw table.error(
            "The column "
                + name
                + " may hold the values' uncertainty, but only a column called sd is used. Call it"
                + " sd if it holds absolute standard deviations; otherwise remove or rename it.");
      }
      if (series < 0 && LIKE_A_SERIES.matcher(table.getHeadingWords(j)).find()) {
        throw table.error(
            "The column " + name + " is not used. Call it series, or remove or rename it.");
      }
    }
    if (sd >= 0 && noise.counts()) {
      table.warn("The column sd is not used, as " + noise + " noise has none.");
    } else if (sd >= 0 && !table.getUnit(sd).isEmpty()) {
      checkSdUnit(noise);
    }
  }

  private void checkSdUnit(Noise noise) {
    String unit = table.getUnit(sd);
    boolean logarithmic = noise == Noise.LOGNORMAL;
    boolean valid =
        logarithmic
            ? LOGARITHMIC_UNIT.matcher(unit).matches()
            : table.getUnit(value).isEmpty()
                ? !RELATIVE_UNIT.matcher(unit).find()
                : unit.equals(table.getUnit(value));
    if (!valid) {
      throw table.error(
          "The column "
              + NamedColumns.quote(table.header().get(sd))
              + " has the unit "
              + NamedColumns.quote(unit)
              + ", but an sd must be "
              + (logarithmic ? "that of the natural logarithm" : "in the unit of the values")
              + ". Convert the column, and call it sd.");
    }
  }
}
