package org.vbam.tables;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.vbam.tables.TextLines.Line;

/** One of a file's first lines, with each cell marked as a value, a word or neither. */
final class SampleRow {
  private static final Pattern LETTER = Pattern.compile("[\\p{L}&&[^eEdD]]");

  final Line line;
  final String[] cells;

  /** The number of cells, less the empty ones at the end. */
  final int width;

  /** The first cell that is not empty. */
  final int first;

  final int values;
  final int words;
  private final boolean[] isValue;
  private final boolean[] isWord;

  SampleRow(Line line, String[] cells) {
    this.line = line;
    this.cells = cells;
    width = width(cells);
    first = IntStream.range(0, width).filter(j -> !cells[j].isEmpty()).findFirst().orElse(0);
    isValue = new boolean[width];
    isWord = new boolean[width];
    for (int j = 0; j < width; j++) {
      isValue[j] = NumberText.isValue(cells[j]);
      isWord[j] = !isValue[j] && !NumberText.isMissing(cells[j]);
    }
    values = count(j -> isValue[j]);
    words = count(j -> isWord[j]);
  }

  static int width(String[] cells) {
    int width = cells.length;
    while (width > 0 && cells[width - 1].isEmpty()) {
      width--;
    }
    return width;
  }

  int count(IntPredicate column) {
    return (int) IntStream.range(0, width).filter(column).count();
  }

  String cell(int j) {
    return j < cells.length ? cells[j] : "";
  }

  boolean isValue(int j) {
    return j < width && isValue[j];
  }

  boolean isWord(int j) {
    return j < width && isWord[j];
  }

  /** Returns the number of cells that are not empty. */
  int filled() {
    return count(j -> !cells[j].isEmpty());
  }

  /** Says whether the line has digits and no letters but an exponent's, however it is split. */
  boolean isFigures() {
    return !LETTER.matcher(line.text()).find()
        && Arrays.stream(cells).anyMatch(NumberText::startsLikeNumber);
  }

  boolean startsQuoted() {
    return line.text().strip().startsWith("\"");
  }

  /** Says whether the first cell is quoted without need, unlike the numbers: R's row names are. */
  boolean hasQuotedLabel() {
    return startsQuoted() && !isAllQuoted() && !cell(0).contains(",");
  }

  boolean isAllQuoted() {
    return line.text().chars().filter(c -> c == '"').count() >= 2L * filled();
  }
}
