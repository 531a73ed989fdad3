package org.vbam.tables;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a file in one format, without its titles, header and row labels. */
interface RowReader {
  /** Where a row came from. It stays valid after the file is closed. */
  interface Origin {
    /** Names a cell for a message, such as "line 3, column 2". */
    String place(int column);

    /** Returns the cells as the file has them, or an empty array if it is not text. */
    String[] cells();

    /** Returns the row's label, which is not among its cells, or an empty string. */
    default String label() {
      return "";
    }
  }

  static RowReader open(InputFile file, boolean ignoreUnterminated, boolean vector)
      throws IOException {
    return file.isNpy() ? new NpyReader(file) : new TextReader(file, ignoreUnterminated, vector);
  }

  /** Returns the columns' names, or an empty list. */
  List<String> names();

  /** Says whether the names stood in a comment. */
  default boolean hasNamesFromComment() {
    return false;
  }

  /** Returns the sizes of an array of more than two dimensions, or none for a table. */
  default List<Long> stackShape() {
    return List.of();
  }

  /** Returns the first index, in such an array, of a row counted from 0. */
  default long layerOf(long index) {
    return 0;
  }

  int columns();

  /** Reads a row, with NaN for a cell that is not a number. Returns null at the end. */
  @Nullable Origin next(double[] values) throws IOException;
}
