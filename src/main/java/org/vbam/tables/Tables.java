package org.vbam.tables;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.RowReader.Origin;

/**
 * The one reader of input files: text tables as spreadsheets, R, pandas and Fortran write them,
 * .xlsx and .npy, with or without gzip. docs/input.md gives the rules. What is wrong or ambiguous
 * throws {@link InvalidInputException} with the file, line and column. Methods that take {@code
 * notes} say there what they skipped or assumed.
 */
public final class Tables {
  /** Starts a note that should be seen even by a user who asked for none. */
  public static final String WARNING = "Warning: ";

  private static final long MAX_BYTES = 1_000_000_000;

  private Tables() {}

  /** Reads a whole table, which may have text in it. */
  public static Table read(Path file) {
    return read(file, false, note -> {}, table -> table);
  }

  static <T> T read(Path path, boolean vector, Consumer<String> notes, Function<Table, T> use) {
    try (InputFile file = new InputFile(path, notes)) {
      long size = Files.size(path);
      if (size > MAX_BYTES) {
        throw file.error("It has " + size / 1_000_000 + " MB, and the limit is 1000 MB.");
      }
      return use.apply(new Table(file, RowReader.open(file, false, vector)));
    } catch (IOException e) {
      throw InputFile.unreadable(path, e);
    } catch (OutOfMemoryError e) {
      throw tooLarge(path, e);
    }
  }

  private static InvalidInputException tooLarge(Path path, OutOfMemoryError e) {
    return new InvalidInputException(
        path + " does not fit in Java's memory. Give Java more with -Xmx.", e);
  }

  /** Reads rows of numbers. Infinities are allowed; NaN is a missing value. */
  public static Labelled readMatrix(Path file, Consumer<String> notes) {
    return read(file, false, notes, table -> new NumberBlock(table).matrix());
  }

  /**
   * Reads a model's data. Every column must hold numbers, since the model knows them by position.
   */
  public static double[][] readData(Path file, Consumer<String> notes) {
    return read(file, false, notes, Table::numbers);
  }

  /** Reads a square matrix that is symmetric to its printed digits, and makes it exactly so. */
  public static Labelled readCovariance(Path file, Consumer<String> notes) {
    return read(file, false, notes, table -> new NumberBlock(table).covariance());
  }

  /** Reads a covariance, or one row or column that stands for its diagonal. */
  public static Labelled readCovarianceOrDiagonal(Path file, Consumer<String> notes) {
    return read(file, false, notes, table -> new NumberBlock(table).covarianceOrDiagonal());
  }

  /** Reads one row or one column. Infinities are allowed. */
  public static Labelled readVector(Path file, Consumer<String> notes) {
    return read(file, true, notes, table -> new NumberBlock(table).vector(true));
  }

  /** Reads one row or one column of finite numbers. */
  public static Labelled readPoint(Path file, Consumer<String> notes) {
    return read(file, true, notes, table -> new NumberBlock(table).vector(false));
  }

  /**
   * Reads two columns or two rows, and returns {lower, upper} in the order of the parameters. A
   * file with names need not bound them all. Infinities are allowed.
   */
  public static double[][] readBounds(
      Path file, ParameterNames parameters, Consumer<String> notes) {
    List<Labelled> sides = read(file, false, notes, t -> new NumberBlock(t).bounds(parameters));
    return new double[][] {
      parameters.arrange(sides.get(0), OptionalDouble.of(Double.NEGATIVE_INFINITY))[0],
      parameters.arrange(sides.get(1), OptionalDouble.of(Double.POSITIVE_INFINITY))[0]
    };
  }

  /** Returns where notes are to go so that those which warn arrive as warnings. */
  public static Consumer<String> notesTo(Consumer<String> notes, Consumer<String> warnings) {
    return text -> {
      if (text.startsWith(WARNING)) {
        warnings.accept(text.substring(WARNING.length()));
      } else {
        notes.accept(text);
      }
    };
  }

  /** Returns a file's first bytes, inflated if it is compressed. */
  public static byte[] head(Path path, int count) {
    try (InputFile file = new InputFile(path, note -> {})) {
      return file.stream().readNBytes(count);
    } catch (IOException e) {
      throw InputFile.unreadable(path, e);
    } catch (OutOfMemoryError e) {
      throw tooLarge(path, e);
    }
  }

  /** Reads a number with a decimal point: also Fortran's 1.0D+00, inf and nan. */
  public static double parseNumber(String text) {
    Double value = NumberText.ungrouped(text.strip());
    if (value == null) {
      throw new InvalidInputException(InputFile.quote(text) + " is not a number.");
    }
    return value;
  }

  /**
   * Passes a table of numbers to a sink, in memory that does not grow with the file. Infinities and
   * nan are allowed. A file without rows gives only the header.
   */
  public static void stream(Path file, RowSink sink) {
    stream(file, false, note -> {}, sink);
  }

  /**
   * As {@link #stream(Path, RowSink)}.
   *
   * @param ignoreUnterminatedLine whether a last line with no line end is dropped, as it must be in
   *     a file that is still being written
   */
  public static void stream(
      Path path, boolean ignoreUnterminatedLine, Consumer<String> notes, RowSink sink) {
    try (InputFile file = new InputFile(path, notes)) {
      RowReader reader = RowReader.open(file, ignoreUnterminatedLine, false);
      boolean stacked = !reader.stackShape().isEmpty();
      if (stacked) {
        sink.stack(reader.stackShape());
      }
      sink.header(reader.names());
      long index = 0;
      double[] values = new double[reader.columns()];
      for (Origin row = reader.next(values); row != null; row = reader.next(values)) {
        requireNumbers(file, row, values);
        if (stacked) {
          sink.layer(reader.layerOf(index++));
        }
        sink.row(values);
      }
    } catch (IOException e) {
      throw InputFile.unreadable(path, e);
    }
  }

  /** Tells a cell that says nan from one that is not a number at all. */
  private static void requireNumbers(InputFile file, Origin row, double[] values) {
    String[] cells = null;
    for (int j = 0; j < values.length; j++) {
      if (Double.isNaN(values[j])) {
        cells = cells == null ? row.cells() : cells;
        if (cells.length > 0 && NumberText.ungrouped(cells[j]) == null) {
          Double truth = NumberText.truth(cells[j]);
          if (truth == null) {
            throw file.error(row.place(j), Table.notANumber(cells[j]));
          }
          values[j] = truth;
        }
      }
    }
  }
}
