package org.vbam.tables;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The numbers of a table, without a first column of labels, in the shapes that options take. */
final class NumberBlock {
  /** The asymmetry, as a correlation, that single precision or a computed inverse may leave. */
  private static final double ROUNDING = 1e-6;

  /** The most asymmetry, as a correlation, that few printed digits may excuse. */
  private static final double COARSEST = 0.0101;

  private static final Pattern LOWER = Pattern.compile("(?i)(lo|min|lb|from).*");
  private static final Pattern UPPER = Pattern.compile("(?i)(up|hi|max|ub|to).*");

  private final Table table;
  private int top;

  /** The table's column of row labels, or −1, and those that hold the numbers. */
  private int labels = -1;

  private int[] columnOf;

  /** For each row of a covariance, its row in the block. */
  private int[] rowOf = new int[0];

  NumberBlock(Table table) {
    this.table = table;
    List<String> names = table.names();
    int[] all = IntStream.range(0, table.columns()).toArray();
    columnOf = all;
    int named =
        IntStream.range(0, names.size())
            .filter(j -> Layout.isLabelHeading(names.get(j)) && table.isText(j))
            .findFirst()
            .orElse(-1);
    if (named >= 0 && table.columns() > 1) {
      // Beside a column of names, other columns of words can only be remarks or units.
      labels = named;
      columnOf = Arrays.stream(all).filter(j -> !isWords(j)).toArray();
      if (columnOf.length == 0) {
        throw table.error("It has no column of numbers.");
      }
      Arrays.stream(all)
          .filter(j -> j != named && isWords(j))
          .forEach(
              j -> table.note("The column " + InputFile.quote(names.get(j)) + " is left out."));
    } else if (table.columns() > 1 && isWords(0)) {
      takeFirstForLabels();
    }
  }

  /** A column such as [1.5 or 5% is damaged data, not words. */
  private boolean isWords(int column) {
    return column == labels
        || (table.isText(column)
            && IntStream.range(0, table.rows())
                .noneMatch(i -> table.text(i, column).matches("[\\[({$]*[+-]?\\.?\\d[^,]*")));
  }

  private void takeFirstForLabels() {
    labels = 0;
    columnOf = IntStream.range(1, table.columns()).toArray();
    table.note("The first column is taken for row labels.");
  }

  private int rows() {
    return table.rows() - top;
  }

  private int columns() {
    return columnOf.length;
  }

  private String shape() {
    return "It has " + rows() + " x " + columns() + " values";
  }

  private List<String> rowNames() {
    List<String> texts =
        IntStream.range(top, table.rows())
            .mapToObj(i -> labels >= 0 ? table.text(i, labels) : table.label(i))
            .toList();
    return texts.stream().allMatch(String::isEmpty) ? List.of() : texts;
  }

  private List<String> columnNames() {
    return table.names().isEmpty()
        ? List.of()
        : Arrays.stream(columnOf).mapToObj(table.names()::get).toList();
  }

  Labelled matrix() {
    return table.labelled(numbers(true), rowNames(), columnNames());
  }

  private double[][] numbers(boolean infinite) {
    double[][] a = new double[rows()][columns()];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a[i].length; j++) {
        a[i][j] =
            infinite
                ? table.numberOrInfinity(top + i, columnOf[j])
                : table.number(top + i, columnOf[j]);
      }
    }
    return a;
  }

  Labelled vector(boolean infinite) {
    if (labels < 0 && rows() > 2 && columns() == 2 && table.countsRows(0)) {
      takeFirstForLabels();
    }
    double[][] a = numbers(infinite);
    if (rows() > 1 && columns() > 1) {
      throw table.error(shape() + ", but must have one row or one column.");
    }
    return table.labelled(a, rowNames(), columnNames());
  }

  private static double[] column(double[][] a, int j) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i][j]).toArray();
  }

  Labelled covarianceOrDiagonal() {
    return rows() > 1 && columns() > 1 ? covariance() : matrix();
  }

  /** Returns a matrix whose rows are in the order of its columns. */
  Labelled covariance() {
    if (labels < 0 && rows() > 1 && columns() == rows() + 1 && table.countsRows(0)) {
      takeFirstForLabels();
    }
    if (rows() == columns() + 1
        && IntStream.range(0, columns()).allMatch(j -> table.parsed(0, columnOf[j]) == j)) {
      top = 1;
      table.note("The first row is left out as column numbers.");
    }
    double[][] a = numbers(false);
    if (rows() != columns()) {
      throw table.error(shape() + ", but a covariance must be square.");
    }
    List<String> rowNames = rowNames();
    List<String> columnNames = columnNames();
    int[] inOrder = IntStream.range(0, rows()).toArray();
    rowOf = inOrder;
    if (Set.copyOf(columnNames).size() == rows()
        && Set.copyOf(rowNames).equals(Set.copyOf(columnNames))) {
      rowOf = columnNames.stream().mapToInt(rowNames::indexOf).toArray();
      a = ParameterNames.select(a, rowOf, inOrder);
      rowNames = columnNames;
    }
    for (int i = 0; i < a.length; i++) {
      if (a[i][i] < 0) {
        throw table.error(
            top + rowOf[i],
            columnOf[i],
            "The variance is negative, so the matrix is not positive definite.");
      }
    }
    symmetrise(a);
    return table.labelled(a, rowNames, columnNames);
  }

  private void symmetrise(double[][] a) {
    double[][] units = new double[a.length][];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < i; j++) {
        double gap = Math.abs(a[i][j] - a[j][i]);
        double scale = Math.sqrt(a[i][i]) * Math.sqrt(a[j][j]);
        if (gap > ROUNDING * scale) {
          // Each printed value is within half a unit of its last digit from the true one.
          double slack = (units(units, i)[j] + units(units, j)[i]) / 2;
          if (gap > Math.min(slack, COARSEST * scale) + ROUNDING * scale) {
            throw table.error(top + rowOf[i], columnOf[j], asymmetry(a, i, j));
          }
        }
        a[i][j] += (a[j][i] - a[i][j]) / 2;
        a[j][i] = a[i][j];
      }
    }
  }

  private String asymmetry(double[][] a, int i, int j) {
    return String.format(
        Locale.ROOT,
        "The matrix is not symmetric: this is %s, but %s is %s.%s",
        table.text(top + rowOf[i], columnOf[j]),
        table.place(top + rowOf[j], columnOf[i]),
        table.text(top + rowOf[j], columnOf[i]),
        a[i][j] == 0 || a[j][i] == 0
            ? " Give the whole covariance, not a triangle or a factor."
            : "");
  }

  /** Returns the place value of the last printed digit of each value in a row. */
  private double[] units(double[][] known, int i) {
    if (known[i] == null) {
      known[i] =
          IntStream.range(0, columns())
              .mapToDouble(j -> unit(top + rowOf[i], columnOf[j]))
              .toArray();
    }
    return known[i];
  }

  private double unit(int row, int column) {
    double value = table.number(row, column);
    String mantissa = table.text(row, column).split("[eEdDqQ]|(?<=\\d)[+-]", -1)[0];
    int digits = mantissa.replaceAll("\\D", "").replaceFirst("^0+", "").length();
    BigDecimal decimal = BigDecimal.valueOf(value);
    // An exact zero says nothing of the precision: it is how a missing triangle is filled.
    return value == 0 ? 0 : Math.pow(10, decimal.precision() - decimal.scale() - digits);
  }

  /** Returns the lower and the upper bounds, from two columns or two rows. */
  List<Labelled> bounds(ParameterNames parameters) {
    double[][] a = numbers(true);
    if (rows() != 2 && columns() != 2) {
      throw table.error(shape() + ", but bounds need two columns: lower and upper.");
    }
    List<String> names = columnNames();
    List<String> rowNames = rowNames();
    double[][] fromColumns = columns() == 2 ? order(column(a, 0), column(a, 1), names) : a;
    double[][] fromRows = rows() == 2 ? order(a[0], a[1], rowNames) : a;
    boolean inColumns = columns() == 2;
    boolean either = rows() == 2 && inColumns;
    if (either && parameters.includesAny(names) != parameters.includesAny(rowNames)) {
      inColumns = parameters.includesAny(rowNames);
    } else if (either && !namesBounds(names)) {
      inColumns = !namesBounds(rowNames) && firstCrossing(fromColumns) < 0;
      if (inColumns && firstCrossing(fromRows) < 0 && a[0][1] != a[1][0]) {
        throw table.error(
            "The bounds could be in its rows or in its columns. Add the header lower,upper.");
      }
    }
    double[][] bounds = inColumns ? fromColumns : fromRows;
    int k = firstCrossing(bounds);
    if (k >= 0) {
      throw table.error(
          inColumns ? k : 0,
          columnOf[inColumns ? 0 : k],
          "The lower bound " + bounds[0][k] + " is not below the upper, " + bounds[1][k] + ".");
    }
    List<String> named = inColumns ? rowNames : names;
    return Arrays.stream(bounds)
        .map(side -> table.labelled(new double[][] {side}, List.of(), named))
        .toList();
  }

  private static boolean namesBounds(List<String> names) {
    return names.stream().anyMatch(LOWER.asMatchPredicate())
        && names.stream().anyMatch(UPPER.asMatchPredicate());
  }

  private static double[][] order(double[] first, double[] second, List<String> names) {
    boolean swapped = namesBounds(names) && UPPER.matcher(names.get(0)).matches();
    return swapped ? new double[][] {second, first} : new double[][] {first, second};
  }

  private static int firstCrossing(double[][] bounds) {
    return IntStream.range(0, bounds[0].length)
        .filter(k -> bounds[0][k] >= bounds[1][k])
        .findFirst()
        .orElse(-1);
  }
}
