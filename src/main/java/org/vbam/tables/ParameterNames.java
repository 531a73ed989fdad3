package org.vbam.tables;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.vbam.core.InvalidInputException;

/**
 * Matches the names in a file to a target's parameters. Numbers without names keep their order, as
 * do those under a program's placeholders such as V1, V2. Any other name must be a parameter's.
 */
public final class ParameterNames {
  /** What R, pandas, MATLAB and spreadsheets call rows and columns that have no names. */
  private static final Pattern PLACEHOLDER =
      Pattern.compile("(?i)(?:v|x|var|row|col|column|\\[,?|\\.\\.\\.)?[ _.]?(\\d{1,9}),?]?");

  /** Words that head a single value without naming a parameter. */
  private static final Pattern HEADING =
      Pattern.compile(
          "(?i)x|val(ues?)?|init(ial)?|start|mean|lower|upper|min|max|lb|ub|sigma0|variance");

  private final List<String> names;
  private final Map<String, Integer> indices = new HashMap<>();

  /**
   * Takes the parameters' names.
   *
   * @param aliases further lists of names for the same parameters; the names themselves come first
   */
  public ParameterNames(List<String> names, List<List<String>> aliases) {
    this.names = names;
    IntStream.range(0, names.size()).forEach(i -> indices.put(names.get(i), i));
    for (List<String> other : aliases) {
      for (int i = 0; i < Math.min(other.size(), names.size()); i++) {
        indices.putIfAbsent(other.get(i), i);
      }
    }
    IntStream.range(0, names.size()).forEach(i -> indices.putIfAbsent(dotted(names.get(i)), i));
  }

  /** Spells theta[1,2] as theta.1.2, which Stan's tools take for the same name. */
  private static String dotted(String name) {
    return name.replaceAll(" *[\\[,] *", ".").replaceAll(" *]", "");
  }

  /** Returns a parameter's index, or −1 if there is none of this name. */
  int indexOf(String name) {
    return indices.getOrDefault(name, indices.getOrDefault(dotted(name), -1));
  }

  List<String> names() {
    return names;
  }

  /** Splits names at commas. One inside brackets belongs to an index, as in beta[1,2]. */
  public static List<String> split(String list) {
    return Arrays.stream(list.split(",(?![^\\[]*])", -1)).map(String::strip).toList();
  }

  /** Returns the parameters that an option lists. */
  public BitSet find(String flag, String list) {
    BitSet found = new BitSet();
    for (String name : indexOf(list) >= 0 ? List.of(list) : split(list)) {
      if (indexOf(name) < 0) {
        throw new InvalidInputException(
            flag
                + ": "
                + InputFile.quote(name)
                + " is not a parameter. The parameters are "
                + InputFile.quote(names)
                + ".");
      }
      found.set(indexOf(name));
    }
    return found;
  }

  /** Orders the columns of a table that has a point in each row. */
  public double[][] arrangeColumns(Labelled table) {
    return areNames(table.columnNames(), table.fromComment())
        ? select(
            table.values(),
            inOrder(table.values().length),
            places(table, table.columnNames(), false))
        : table.values();
  }

  boolean includesAny(List<String> labels) {
    return labels.stream().anyMatch(label -> indexOf(label) >= 0);
  }

  /** Returns the names that a vector or a square matrix gives its parameters, or none. */
  public static List<String> of(Labelled table) {
    boolean column = table.values().length > table.values()[0].length;
    List<String> labels =
        column || arePlaceholders(table.columnNames()) ? table.rowNames() : table.columnNames();
    return arePlaceholders(labels) ? List.of() : labels;
  }

  /** Placeholders count upwards. Numbers that are out of order would be a silent permutation. */
  private static boolean arePlaceholders(List<String> labels) {
    int last = -1;
    for (String label : labels) {
      Matcher number = PLACEHOLDER.matcher(label);
      if (!number.matches() || Integer.parseInt(number.group(1)) <= last) {
        return labels.stream().allMatch(String::isEmpty);
      }
      last = Integer.parseInt(number.group(1));
    }
    return true;
  }

  private boolean areNames(List<String> labels, boolean doubtful) {
    return includesAny(labels) || !(doubtful || arePlaceholders(labels));
  }

  /**
   * Returns a row, a column or a square matrix in the order of the parameters.
   *
   * @param unnamed the value in a vector of a parameter that the file leaves out, if it may
   */
  public double[][] arrange(Labelled table, OptionalDouble unnamed) {
    if (table.isVector()) {
      return vector(table, unnamed);
    }
    List<String> rows = table.rowNames();
    List<String> columns = table.columnNames();
    boolean byRow = areNames(rows, false);
    boolean byColumn = areNames(columns, table.fromComment());
    if (table.values().length != table.values()[0].length || !(byRow || byColumn)) {
      return table.values();
    }
    // The names on one side of a square matrix hold for the other too.
    return select(
        table.values(),
        places(table, byRow ? rows : columns, false),
        places(table, byColumn ? columns : rows, false));
  }

  private double[][] vector(Labelled table, OptionalDouble unnamed) {
    double[][] values = table.values();
    List<String> header = table.columnNames();
    boolean single = values.length == 1 && values[0].length == 1;
    boolean inRow =
        single
            ? !includesAny(table.rowNames())
                && (includesAny(header) || arePlaceholders(table.rowNames()))
            : values.length == 1;
    List<String> labels = inRow ? header : table.rowNames();
    boolean heading = single && labels.stream().allMatch(HEADING.asMatchPredicate());
    if (!areNames(labels, heading || (inRow && table.fromComment()))) {
      return values;
    }
    double[] given = Arrays.stream(values).flatMapToDouble(Arrays::stream).toArray();
    return new double[][] {
      Arrays.stream(places(table, labels, unnamed.isPresent()))
          .mapToDouble(k -> k < 0 ? unnamed.orElseThrow() : given[k])
          .toArray()
    };
  }

  /**
   * Orders a matrix of the filter, whose state has elements that no one has named. A side is
   * matched only if it names a parameter.
   */
  public double[][] arrangeWhereNamed(Labelled table) {
    double[][] values = table.values();
    boolean byRow = includesAny(table.rowNames());
    boolean byColumn = includesAny(table.columnNames());
    if (!byRow && !byColumn) {
      return values;
    }
    if (table.isVector() || values.length == values[0].length) {
      return arrange(table, OptionalDouble.empty());
    }
    return select(
        values,
        byRow ? places(table, table.rowNames(), false) : inOrder(values.length),
        byColumn ? places(table, table.columnNames(), false) : inOrder(values[0].length));
  }

  private static int[] inOrder(int count) {
    return IntStream.range(0, count).toArray();
  }

  static double[][] select(double[][] values, int[] rows, int[] columns) {
    return Arrays.stream(rows)
        .mapToObj(i -> Arrays.stream(columns).mapToDouble(j -> values[i][j]).toArray())
        .toArray(double[][]::new);
  }

  /** Returns, for each parameter, its place among the labels, or −1 where it may be left out. */
  private int[] places(Labelled table, List<String> labels, boolean someSuffice) {
    int[] places = new int[names.size()];
    Arrays.fill(places, -1);
    for (int k = 0; k < labels.size(); k++) {
      int i = indexOf(labels.get(k));
      if (i < 0) {
        throw error(
            table,
            InputFile.quote(labels.get(k))
                + " is not a parameter. The parameters are "
                + InputFile.quote(names)
                + ". Mend the name, or remove all names to give the values in that order.");
      }
      if (places[i] >= 0) {
        throw error(table, InputFile.quote(labels.get(k)) + " is named twice.");
      }
      places[i] = k;
    }
    for (int i = 0; i < places.length && !someSuffice; i++) {
      if (places[i] < 0) {
        throw error(table, "It has no value for " + InputFile.quote(names.get(i)) + ".");
      }
    }
    return places;
  }

  private static InvalidInputException error(Labelled table, String message) {
    return new InvalidInputException(table.source() + ": " + message);
  }
}
