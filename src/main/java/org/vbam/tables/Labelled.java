package org.vbam.tables;

import java.util.List;

/**
 * Numbers from a file, with the names that it gave their rows and columns. {@link ParameterNames}
 * puts them in the order of a target's parameters.
 *
 * @param source what messages call the file
 * @param rowNames one for each row, or none
 * @param columnNames one for each column, or none
 * @param fromComment whether the columns' names stood in a comment, and so may be mere words
 */
@SuppressWarnings("ArrayRecordComponent")
public record Labelled(
    String source,
    double[][] values,
    List<String> rowNames,
    List<String> columnNames,
    boolean fromComment) {

  /** Says whether the numbers are one row or one column. */
  public boolean isVector() {
    return values.length == 1 || values[0].length == 1;
  }
}
