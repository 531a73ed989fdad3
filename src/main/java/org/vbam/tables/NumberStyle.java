package org.vbam.tables;

import org.jspecify.annotations.Nullable;

/**
 * How one file writes its numbers. A cell such as {@code 1,234} has two readings, and is read only
 * where the file's other cells settle which is meant.
 */
final class NumberStyle {
  private static final char UNKNOWN = 0;

  private final Delimiter delimiter;
  private char decimal = UNKNOWN;
  private String example = "";

  /** Whether a cell has shown that the other mark separates thousands, as 1,234.5 does. */
  private boolean grouped;

  NumberStyle(Delimiter delimiter) {
    this.delimiter = delimiter;
  }

  /** Learns from a cell that has only one reading. */
  void observe(String cell) {
    observe(cell, NumberText.withPoint(cell), NumberText.withComma(cell));
  }

  private void observe(String cell, @Nullable Double point, @Nullable Double comma) {
    if ((point == null) != (comma == null)) {
      if (decimal == UNKNOWN) {
        decimal = point == null ? ',' : '.';
        example = cell;
      }
      grouped |= cell.indexOf(point == null ? '.' : ',') >= 0;
    }
  }

  /** Says whether a point in a cell without commas is a decimal point. */
  boolean takesPoints() {
    // Semicolons come from the countries where a point separates thousands.
    return decimal == '.' || (decimal == UNKNOWN && delimiter != Delimiter.SEMICOLON);
  }

  /**
   * Returns a cell's number, or null if it is none.
   *
   * @throws NumberFormatException if it is ambiguous, or at odds with the file's other numbers
   */
  @Nullable Double parse(String cell) {
    boolean hasComma = cell.indexOf(',') >= 0;
    Double point = NumberText.withPoint(cell);
    if (!hasComma && (decimal == '.' || cell.indexOf('.') < 0)) {
      return point;
    }
    Double comma = NumberText.withComma(cell);
    observe(cell, point, comma);
    if (point != null && comma != null) {
      return choose(cell, hasComma, point, comma);
    }
    if (point == null && comma == null) {
      return null;
    }
    if ((point == null) != (decimal == ',')) {
      throw new NumberFormatException(
          InputFile.quote(cell)
              + " and "
              + InputFile.quote(example)
              + " have different decimal marks. Use one in the whole file.");
    }
    return point == null ? comma : point;
  }

  private double choose(String cell, boolean hasComma, double point, double comma) {
    if (hasComma ? decimal == ',' : takesPoints()) {
      return hasComma ? comma : point;
    }
    if (grouped || (decimal == '.' && delimiter == Delimiter.COMMA)) {
      return hasComma ? point : comma;
    }
    throw new NumberFormatException(
        InputFile.quote(cell)
            + " could be "
            + cell.replaceAll("[.,]", "")
            + " or a number with three decimals. Write no mark between thousands, or a fourth"
            + " decimal.");
  }
}
