package org.vbam.calibration;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.vbam.io.Json;
import org.vbam.tables.NamedColumns;

/**
 * The table of --observations, by columns.
 *
 * @param values NaN in a row that is predicted but not fitted
 * @param sds NaN where the noise has a parameter instead
 * @param series each row's, or empty texts if the table has none
 * @param x what the rows are plotted against: the first other column of numbers, or their order
 */
@SuppressWarnings("ArrayRecordComponent")
public record Observations(
    double[] values, double[] sds, List<String> series, String xName, double[] x) {
  static final Observations NONE =
      new Observations(new double[0], new double[0], List.of(), "", new double[0]);

  /** The name of x in a table that has no column for it. */
  static final String ROW_NUMBER = "row";

  /** Describes the first row whose x or series differs, where both tables have that column. */
  public Optional<String> findChangedRow(Observations earlier) {
    boolean haveX = !xName.equals(ROW_NUMBER) && !earlier.xName.equals(ROW_NUMBER);
    boolean haveSeries = hasSeries() && earlier.hasSeries();
    return IntStream.range(0, count())
        .filter(
            i ->
                (haveX && Math.abs(x[i] - earlier.x[i]) > 1e-14 * Math.abs(x[i]))
                    || (haveSeries && !series.get(i).equals(earlier.series.get(i))))
        .mapToObj(
            i -> "row " + (i + 1) + " had " + earlier.formatKey(i) + ", and has " + formatKey(i))
        .findFirst();
  }

  private boolean hasSeries() {
    return series.stream().anyMatch(name -> !name.isEmpty());
  }

  private String formatKey(int row) {
    return xName
        + " = "
        + x[row]
        + (hasSeries() ? " in the series " + NamedColumns.quote(series.get(row)) : "");
  }

  public int count() {
    return values.length;
  }

  public boolean isFitted(int row) {
    return !Double.isNaN(values[row]);
  }

  /** Returns the rows of each series, in the order of x. */
  public Map<String, int[]> bySeries() {
    Map<String, List<Integer>> lists = new LinkedHashMap<>();
    IntStream.range(0, count())
        .forEach(i -> lists.computeIfAbsent(series.get(i), key -> new ArrayList<>()).add(i));
    Map<String, int[]> rows = new LinkedHashMap<>();
    lists.forEach(
        (name, own) ->
            rows.put(
                name,
                own.stream()
                    .sorted(Comparator.comparingDouble(i -> x[i]))
                    .mapToInt(i -> i)
                    .toArray()));
    return rows;
  }

  /** Names a row for a message. */
  public String describe(int row) {
    return "row "
        + (row + 1)
        + (series.get(row).isEmpty() ? "" : " (" + NamedColumns.quote(series.get(row)) + ")")
        + " of the observations";
  }

  Map<String, Object> toJson() {
    return new TreeMap<>(
        Map.of("value", values, "sd", sds, "series", series, "x_name", xName, "x", x));
  }

  static Observations fromJson(Map<?, ?> stored) {
    return new Observations(
        Json.numbers(stored.get("value")),
        Json.numbers(stored.get("sd")),
        Json.texts(stored.get("series")),
        String.valueOf(stored.get("x_name")),
        Json.numbers(stored.get("x")));
  }
}
