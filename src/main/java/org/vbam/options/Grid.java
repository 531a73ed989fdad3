package org.vbam.options;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.io.Numbers;
import org.vbam.linalg.Matrices;
import org.vbam.tables.Labelled;
import org.vbam.tables.ParameterNames;
import org.vbam.tables.Tables;

/** The value of a vector or matrix option: one number, a list, rows parted by ';', or a file. */
public final class Grid {
  /** What the numbers stand for, and so how a file of them is read and matched to parameters. */
  enum Kind {
    POINT,
    POINTS,
    LOWER_BOUNDS,
    UPPER_BOUNDS,
    COVARIANCE,
    STATE_VECTOR,
    STATE_MATRIX,
    STATE_COVARIANCE
  }

  private final String flag;
  private final double[][] rows;
  private final @Nullable FromFile file;

  private record FromFile(Labelled table, Kind kind, List<String> notes) {}

  Grid(String flag, double[][] rows) {
    this(flag, rows, null);
  }

  private Grid(String flag, double[][] rows, @Nullable FromFile file) {
    if (rows.length == 0 || Arrays.stream(rows).anyMatch(r -> r.length != rows[0].length)) {
      throw new InvalidInputException(flag + " needs rows of equal length.");
    }
    this.flag = flag;
    this.rows = rows;
    this.file = file;
  }

  static Grid parse(String flag, String text, Kind kind) {
    double[][] rows;
    try {
      rows = Arrays.stream(text.split(";", -1)).map(Grid::parseRow).toArray(double[][]::new);
    } catch (IllegalArgumentException notNumbers) {
      if (!exists(text)) {
        throw new IllegalArgumentException("numbers parted by commas, or a file", notNumbers);
      }
      FromFile file = read(Path.of(text), kind);
      return new Grid(flag, file.table().values(), file);
    }
    return new Grid(flag, rows);
  }

  /** Says whether it has several values, and no names for them. */
  public boolean isPositional() {
    return rows.length * rows[0].length > 1
        && (file == null
            || (file.table().rowNames().isEmpty() && file.table().columnNames().isEmpty()));
  }

  /** A covariance in a file need be symmetric only to its printed digits. */
  private static FromFile read(Path path, Kind kind) {
    List<String> notes = new ArrayList<>();
    Labelled table =
        switch (kind) {
          case POINT, LOWER_BOUNDS, UPPER_BOUNDS, STATE_VECTOR ->
              Tables.readVector(path, notes::add);
          case POINTS, STATE_MATRIX -> Tables.readMatrix(path, notes::add);
          case COVARIANCE, STATE_COVARIANCE -> Tables.readCovarianceOrDiagonal(path, notes::add);
        };
    return new FromFile(table, kind, notes);
  }

  /** Returns the values in the order of the parameters, and says how their file was read. */
  Grid arranged(ParameterNames parameters, Consumer<String> notes) {
    if (file == null) {
      return this;
    }
    file.notes().forEach(notes);
    Labelled table = file.table();
    return new Grid(
        flag,
        switch (file.kind()) {
          case POINT, COVARIANCE -> parameters.arrange(table, OptionalDouble.empty());
          case POINTS -> parameters.arrangeColumns(table);
          case LOWER_BOUNDS ->
              parameters.arrange(table, OptionalDouble.of(Double.NEGATIVE_INFINITY));
          case UPPER_BOUNDS ->
              parameters.arrange(table, OptionalDouble.of(Double.POSITIVE_INFINITY));
          case STATE_VECTOR, STATE_MATRIX, STATE_COVARIANCE -> parameters.arrangeWhereNamed(table);
        });
  }

  private static double[] parseRow(String row) {
    return Arrays.stream(row.split(",", -1)).mapToDouble(Parsers::toNumber).toArray();
  }

  private static boolean exists(String text) {
    try {
      return !text.isEmpty() && Files.exists(Path.of(text));
    } catch (InvalidPathException e) {
      return false;
    }
  }

  /** Returns the rows as they were given. */
  public double[][] rows() {
    return rows;
  }

  /** Returns the rows, which must have this length. */
  public double[][] rowsOf(int size) {
    if (rows[0].length != size) {
      throw wrongSize(size + " values in each row");
    }
    return rows;
  }

  public boolean isScalar() {
    return rows.length == 1 && rows[0].length == 1;
  }

  /** Returns a vector: a row, a column, or one number for every element. */
  public double[] vector(int size) {
    double[] values = Matrices.flatten(rows);
    if (isScalar()) {
      double[] filled = new double[size];
      Arrays.fill(filled, values[0]);
      return filled;
    }
    if (values.length != size || (rows.length > 1 && rows[0].length > 1)) {
      throw wrongSize(size + " values");
    }
    return values;
  }

  /** Returns a square matrix: the whole of it, its diagonal, or a multiple of the identity. */
  public double[][] square(int size) {
    if (rows.length == size && rows[0].length == size) {
      return rows;
    }
    if (!isScalar()
        && (rows.length * rows[0].length != size || Math.min(rows.length, rows[0].length) > 1)) {
      throw wrongSize(size + " x " + size + " values, or " + size + " for the diagonal");
    }
    double[] diagonal = vector(size);
    double[][] square = new double[size][size];
    for (int i = 0; i < size; i++) {
      square[i][i] = diagonal[i];
    }
    return square;
  }

  private InvalidInputException wrongSize(String needed) {
    String found = rows.length == 1 ? "" + rows[0].length : rows.length + " x " + rows[0].length;
    return new InvalidInputException(flag + " needs " + needed + ", but has " + found + ".");
  }

  /** Returns the text that parses to exactly these values, with no need of the file. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (double[] row : rows) {
      for (int j = 0; j < row.length; j++) {
        text.append(j > 0 ? "," : text.isEmpty() ? "" : ";");
        Numbers.append(text, row[j]);
      }
    }
    return text.toString();
  }
}
