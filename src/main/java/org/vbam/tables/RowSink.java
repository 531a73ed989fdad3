package org.vbam.tables;

import java.util.List;

/** Receives a table of numbers, one row at a time. */
public interface RowSink {
  /** Is called once, before any row, with the columns' names or an empty list if there are none. */
  void header(List<String> names);

  /**
   * Is called before the header of an array of three dimensions, with their sizes. Each of its rows
   * then follows a call of {@link #layer}.
   */
  default void stack(List<Long> shape) {}

  /** Takes the next row's index along the first of three dimensions. */
  default void layer(long index) {}

  /** Takes a row. The array is used again for the next one, so copy what must be kept. */
  void row(double[] values);
}
