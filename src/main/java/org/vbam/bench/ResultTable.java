package org.vbam.bench;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One table of results: a row for each case and dimension, and a column for each measure. */
public final class ResultTable {
  /** The columns of {@link #toCsv}, which are the same for every table. */
  public static final String CSV_HEADER = "table,case,dim,measure,value,low,high,runs,note";

  private final String name;
  private final String title;
  private final List<Row> rows = new ArrayList<>();
  private final List<String> conclusions = new ArrayList<>();

  /** The figures of one case. */
  static final class Row {
    private final String name;
    private final String dimension;
    private final Map<String, Spread> figures = new LinkedHashMap<>();
    private String note = "";

    private Row(String name, String dimension) {
      this.name = name;
      this.dimension = dimension;
    }

    Row put(String measure, Spread figure) {
      figures.put(measure, figure);
      return this;
    }

    Row put(String measure, double value) {
      return put(measure, Spread.of(value));
    }

    void note(String text) {
      note = text;
    }
  }

  ResultTable(String name, String title) {
    this.name = name;
    this.title = title;
  }

  Row row(String caseName, int dimension) {
    rows.add(new Row(caseName, Integer.toString(dimension)));
    return rows.get(rows.size() - 1);
  }

  /** Adds a row that speaks of all dimensions. */
  Row row(String caseName) {
    rows.add(new Row(caseName, ""));
    return rows.get(rows.size() - 1);
  }

  /** Adds a line below the table. */
  void conclude(String line) {
    conclusions.add(line);
  }

  boolean isEmpty() {
    return rows.isEmpty();
  }

  /** Returns a line for each figure, in full precision, and for each remark; no header. */
  public String toCsv() {
    StringWriter text = new StringWriter();
    try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text)) {
      for (Row row : rows) {
        row.figures.forEach(
            (measure, f) ->
                csv.writeRecord(
                    name,
                    row.name,
                    row.dimension,
                    measure,
                    Double.toString(f.median()),
                    Double.toString(f.low()),
                    Double.toString(f.high()),
                    Integer.toString(f.runs()),
                    row.note));
        if (row.figures.isEmpty()) {
          csv.writeRecord(name, row.name, row.dimension, "", "", "", "", "", row.note);
        }
      }
      conclusions.forEach(line -> csv.writeRecord(name, "", "", "", "", "", "", "", line));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Returns the table for reading. A figure of several runs is their median (lowest-highest). */
  @Override
  public String toString() {
    List<String> measures =
        rows.stream().flatMap(r -> r.figures.keySet().stream()).distinct().toList();
    List<List<String>> lines = new ArrayList<>();
    lines.add(line("case", "d", measures, ""));
    for (Row row : rows) {
      List<String> cells =
          measures.stream().map(row.figures::get).map(f -> f == null ? "" : cell(f)).toList();
      lines.add(line(row.name, row.dimension, cells, row.note));
    }
    int[] widths = new int[measures.size() + 3];
    for (List<String> line : lines) {
      for (int j = 0; j < widths.length; j++) {
        widths[j] = Math.max(widths[j], line.get(j).length());
      }
    }
    StringBuilder text = new StringBuilder(name + ": " + title + "\n");
    for (List<String> line : lines) {
      StringBuilder padded = new StringBuilder();
      for (int j = 0; j < widths.length; j++) {
        padded
            .append("  ")
            .append(line.get(j))
            .append(" ".repeat(widths[j] - line.get(j).length()));
      }
      text.append(padded.toString().stripTrailing()).append('\n');
    }
    conclusions.forEach(line -> text.append(line).append('\n'));
    return text.toString();
  }

  private static List<String> line(String name, String dimension, List<String> cells, String note) {
    List<String> line = new ArrayList<>(List.of(name, dimension));
    line.addAll(cells);
    line.add(note);
    return line;
  }

  private static String cell(Spread figure) {
    String range = " (" + digits(figure.low()) + "-" + digits(figure.high()) + ")";
    return digits(figure.median()) + (figure.runs() > 1 ? range : "");
  }

  /** Rounds to three digits, or four just above 1, where ratios and R-hat need them. */
  static String digits(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    MathContext precision = new MathContext(value >= 1 && value < 1.2 ? 4 : 3);
    BigDecimal rounded = BigDecimal.valueOf(value).round(precision).stripTrailingZeros();
    return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
  }
}
