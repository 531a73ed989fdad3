package org.vbam.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.vbam.tables.TextLines.Line;

/**
 * Counts the comments that have the shape of a table's rows. Each may be a row that its author
 * struck out, or one whose first cell, such as the label #1, happens to start with the marker.
 */
final class CommentedRows {
  /** Until the table's shape is known, this many characters of comments are kept to be judged. */
  private static final int MOST_PENDING = 1 << 22;

  private static final int LINES_SHOWN = 5;

  private final List<Line> pending = new ArrayList<>();
  private final List<String> shown = new ArrayList<>();
  private @Nullable Predicate<Line> isRow;
  private long pendingCharacters;
  private long count;

  /** Takes a comment, without its marker. */
  void add(Line comment) {
    if (comment.text().chars().noneMatch(Character::isDigit)) {
      return;
    }
    if (isRow == null && pendingCharacters < MOST_PENDING) {
      pending.add(comment);
      pendingCharacters += comment.text().length();
    } else if ((isRow == null || isRow.test(comment)) && count++ < LINES_SHOWN) {
      shown.add(Long.toString(comment.number()));
    }
  }

  void judgeBy(Predicate<Line> test) {
    isRow = test;
    pending.forEach(this::add);
    pending.clear();
  }

  /** Warns of the rows counted since the last call. */
  void report(InputFile file) {
    if (count > 0) {
      file.warn(
          (count == 1
                  ? "1 row is left out as a comment: line "
                  : count + " rows are left out as comments: lines ")
              + String.join(", ", shown)
              + (count > LINES_SHOWN ? " and more" : "")
              + ". To have a row read, remove the #, % or // that it starts with.");
    }
    count = 0;
    shown.clear();
  }
}
