package org.vbam.tables;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.RowReader.Origin;

/**
 * A whole table: numbers, and text where a cell is not one. It knows where each cell stood, for
 * messages. Rows and columns count from 0. One thread uses it at a time.
 */
public final class Table {
  private static final long MAX_VALUES = 100_000_000;

  private final InputFile file;
  private final List<String> names;
  private final boolean namesFromComment;
  private final int columns;
  private final List<double[]> values = new ArrayList<>();
  private final List<Origin> origins = new ArrayList<>();

  /** Text is seldom asked for, so rows are split again on demand and only the last is kept. */
  private String[] cells = new String[0];

  private int cellsRow = -1;

  Table(InputFile file, RowReader reader) throws IOException {
    this.file = file;
    if (!reader.stackShape().isEmpty()) {
      throw file.error(
          "The array has the shape " + reader.stackShape() + ". Reshape it to a table.");
    }
    names = reader.names();
    namesFromComment = reader.hasNamesFromComment();
    columns = reader.columns();
    double[] row = new double[columns];
    for (Origin origin = reader.next(row); origin != null; origin = reader.next(row)) {
      values.add(row.clone());
      origins.add(origin);
      if ((long) values.size() * columns > MAX_VALUES) {
        throw file.error("It has more than the limit of 100 million values.");
      }
    }
    if (values.isEmpty()) {
      throw file.error("It has no rows of numbers.");
    }
  }

  /** Returns the names in the header, or an empty list if there is none. */
  public List<String> names() {
    return names;
  }

  public int rows() {
    return values.size();
  }

  public int columns() {
    return columns;
  }

  /**
   * Returns a finite number. True is 1 and false is 0.
   *
   * @throws InvalidInputException if the cell holds anything else
   */
  public double number(int row, int column) {
    double value = numberOrInfinity(row, column);
    if (Double.isInfinite(value)) {
      throw error(row, column, "The value is infinite, and must be finite.");
    }
    return value;
  }

  double[][] numbers() {
    double[][] all = new double[rows()][columns];
    for (int i = 0; i < all.length; i++) {
      for (int j = 0; j < columns; j++) {
        all[i][j] = numberOrInfinity(i, j);
      }
    }
    return all;
  }

  double numberOrInfinity(int row, int column) {
    double value = parsed(row, column);
    if (!Double.isNaN(value)) {
      return value;
    }
    Double truth = NumberText.truth(text(row, column));
    if (truth == null) {
      throw error(row, column, notANumber(text(row, column)));
    }
    return truth;
  }

  static String notANumber(String cell) {
    if (NumberText.isMissing(cell)) {
      return "The value is missing"
          + (cell.isEmpty() ? "" : " (" + InputFile.quote(cell) + ")")
          + ". Fill it in, or remove the row.";
    }
    return InputFile.quote(cell)
        + " is not a number. Mend it, or start the line with # to leave it out.";
  }

  /** Returns a cell's number, or NaN if it is none. */
  double parsed(int row, int column) {
    return values.get(row)[column];
  }

  /** Returns a cell as it was written, without quotes and padding. */
  public String text(int row, int column) {
    if (row != cellsRow) {
      cells = origins.get(row).cells();
      cellsRow = row;
    }
    if (cells.length > 0) {
      return cells[column];
    }
    double value = parsed(row, column);
    return value == (int) value ? Integer.toString((int) value) : Double.toString(value);
  }

  /** Says whether every cell of a column is a word: not a number, a truth value or a gap. */
  boolean isText(int column) {
    return IntStream.range(0, rows())
        .allMatch(
            i ->
                Double.isNaN(parsed(i, column))
                    && NumberText.truth(text(i, column)) == null
                    && !NumberText.isMissing(text(i, column)));
  }

  /** Says whether a column is 0, 1, 2 and so on, or 1, 2, 3 and so on. */
  boolean countsRows(int column) {
    double origin = parsed(0, column) == 1 ? 1 : 0;
    return IntStream.range(0, rows()).allMatch(i -> parsed(i, column) == origin + i);
  }

  /** Returns the row's label that the layout set apart, or an empty string. */
  String label(int row) {
    return origins.get(row).label();
  }

  /** Returns some of the table's numbers under names from it. */
  Labelled labelled(double[][] numbers, List<String> rowNames, List<String> columnNames) {
    boolean fromComment = namesFromComment && names.containsAll(columnNames);
    return new Labelled(file.path().toString(), numbers, rowNames, columnNames, fromComment);
  }

  String place(int row, int column) {
    return origins.get(row).place(column);
  }

  InvalidInputException error(int row, int column, String message) {
    return file.error(place(row, column), message);
  }

  InvalidInputException error(String message) {
    return file.error(message);
  }

  void note(String message) {
    file.note(message);
  }
}
