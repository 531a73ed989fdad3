package org.vbam.tables;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Numeric features and a response with two values, read from a table with a row for each case. */
public final class RegressionData {
  /** Labels whose meaning is plain. Of any other two, the later in the alphabet is 1. */
  private static final Set<String> AFFIRMATIVE =
      Set.of(
          "true", ".true.", "t", "yes", "y", "ja", "oui", "wahr", "vrai", "case", "present", "+");

  /** With fewer rows a feature may count them by chance. */
  private static final int COUNTER_ROWS = 8;

  private final Table table;
  private final List<String> allNames;
  private final List<String> names = new ArrayList<>();
  private final double[][] features;
  private final boolean[] response;

  private RegressionData(Table table, @Nullable String responseName) {
    this.table = table;
    if (table.columns() < 2) {
      throw table.error("It has one column, but needs features and a response.");
    }
    allNames =
        table.names().isEmpty()
            ? IntStream.rangeClosed(1, table.columns()).mapToObj(j -> "x" + j).toList()
            : table.names();
    int chosen = responseName == null ? table.columns() - 1 : find(responseName);
    int[] columns = IntStream.range(0, table.columns()).filter(j -> j != chosen).toArray();
    requireNames(chosen);
    response = readResponse(chosen, responseName == null);
    features = new double[table.rows()][columns.length];
    for (int column : columns) {
      if (table.isText(column)) {
        throw table.error(
            0,
            column,
            "The column is text, such as "
                + InputFile.quote(table.text(0, column))
                + ". Remove it, or code it as numbers.");
      }
      names.add(allNames.get(column));
    }
    for (int i = 0; i < features.length; i++) {
      for (int k = 0; k < columns.length; k++) {
        features[i][k] = table.number(i, columns[k]);
      }
    }
    for (int k = 0; k < columns.length; k++) {
      checkFeature(k, columns[k]);
    }
  }

  /**
   * Reads a file.
   *
   * @param response the response's name, or its column counted from 1; null for the last column
   * @param notes is told how the file was understood, and which response counts as 1
   */
  public static RegressionData read(Path file, @Nullable String response, Consumer<String> notes) {
    return Tables.read(file, false, notes, table -> new RegressionData(table, response));
  }

  /** Returns a row for each case. It is not a copy. */
  public double[][] features() {
    return features;
  }

  /** Returns which cases are 1. It is not a copy. */
  public boolean[] response() {
    return response;
  }

  /** Returns the features' names: x1, x2 and so on if the file has none. */
  public List<String> names() {
    return List.copyOf(names);
  }

  private int find(String name) {
    String wanted = name.strip();
    if (table.names().contains(wanted)) {
      return table.names().indexOf(wanted);
    }
    int[] alike =
        IntStream.range(0, table.names().size())
            .filter(j -> allNames.get(j).equalsIgnoreCase(wanted))
            .toArray();
    if (alike.length == 1) {
      return alike[0];
    }
    int number = wanted.matches("\\d{1,6}") ? Integer.parseInt(wanted) : 0;
    if (number >= 1 && number <= table.columns()) {
      return number - 1;
    }
    throw table.error(
        "No column is named "
            + InputFile.quote(name)
            + (table.names().isEmpty()
                ? ": there is no header. Give the response's column number."
                : ". The names are " + InputFile.quote(allNames) + "."));
  }

  private void requireNames(int responseColumn) {
    Set<String> seen = new HashSet<>();
    for (int j = 0; j < allNames.size(); j++) {
      String name = allNames.get(j);
      if (name.isEmpty() && j != responseColumn) {
        throw table.error(0, j, "The header has no name for this column. Give it one.");
      }
      if (!seen.add(name)) {
        throw table.error(0, j, "An earlier column has the same name. Rename one of them.");
      }
    }
  }

  private void checkFeature(int k, int column) {
    if (IntStream.range(0, features.length).allMatch(i -> features[i][k] == features[0][k])) {
      throw table.error(
          0,
          column,
          "The column is constant: every value is "
              + table.text(0, column)
              + ". Remove it; the model has its own intercept.");
    }
    if (table.rows() >= COUNTER_ROWS && table.countsRows(column)) {
      if (table.names().isEmpty()) {
        throw table.error(
            0,
            column,
            "The column counts the rows. Remove it, or add a header if it is a feature.");
      }
      table.note(
          InputFile.quote(allNames.get(column))
              + " counts the rows, and is used as a feature. Remove it if it is only an index.");
    }
  }

  private boolean[] readResponse(int column, boolean byDefault) {
    // A key is a number, so that 1 and 1.0 are one value, or a label in lower case.
    Object[] keys = new Object[table.rows()];
    Map<Object, Integer> firstRows = new LinkedHashMap<>();
    String hint = byDefault ? " If another column is the response, name it with --response." : "";
    for (int i = 0; i < keys.length; i++) {
      keys[i] = key(i, column);
      firstRows.putIfAbsent(keys[i], i);
      if (firstRows.size() > 2) {
        String values =
            firstRows.values().stream()
                .map(row -> label(row, column))
                .collect(Collectors.joining(", "));
        throw table.error(
            i, column, "The response must have two values, but has " + values + "." + hint);
      }
    }
    if (firstRows.size() < 2) {
      throw table.error(
          0,
          column,
          "The response must have two values, but is always " + label(0, column) + "." + hint);
    }
    int other = List.copyOf(firstRows.values()).get(1);
    if (keys[0] instanceof Double != keys[other] instanceof Double) {
      throw table.error(
          other,
          column,
          "The response mixes "
              + label(0, column)
              + " and "
              + label(other, column)
              + ". Use two numbers or two labels.");
    }
    int one = isOne(keys[0], keys[other]) ? 0 : other;
    boolean[] ones = new boolean[keys.length];
    int count = 0;
    for (int i = 0; i < keys.length; i++) {
      ones[i] = keys[i].equals(keys[one]);
      count += ones[i] ? 1 : 0;
    }
    table.note(
        String.format(
            Locale.ROOT,
            "The response is %s: %s counts as 1 (%d of %d rows) and %s as 0.",
            table.names().isEmpty()
                ? "column " + (column + 1)
                : InputFile.quote(allNames.get(column)),
            label(one, column),
            count,
            keys.length,
            label(other - one, column)));
    return ones;
  }

  private String label(int row, int column) {
    return InputFile.quote(table.text(row, column));
  }

  private Object key(int row, int column) {
    if (!Double.isNaN(table.parsed(row, column))) {
      return table.number(row, column) + 0.0; // Makes −0 and 0 one key.
    }
    String text = table.text(row, column);
    // "None" and "-" are missing among numbers, but are also common labels.
    if (NumberText.isMissing(text) && !text.equalsIgnoreCase("none") && !text.equals("-")) {
      throw table.error(row, column, Table.notANumber(text));
    }
    return text.toLowerCase(Locale.ROOT);
  }

  private static boolean isOne(Object key, Object other) {
    if (key instanceof Double number) {
      return number > (Double) other;
    }
    String a = key.toString();
    String b = other.toString();
    if (AFFIRMATIVE.contains(a) != AFFIRMATIVE.contains(b)) {
      return AFFIRMATIVE.contains(a);
    }
    return a.compareTo(b) > 0;
  }
}
