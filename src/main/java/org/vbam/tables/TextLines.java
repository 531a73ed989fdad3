package org.vbam.tables;

import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.Charsets;
import org.apache.commons.io.input.BOMInputStream;
import org.jspecify.annotations.Nullable;

/** Decodes a text file in one pass, and gives the lines that are neither empty nor comments. */
final class TextLines {
  private static final int MAX_LINE = 1 << 24;
  private static final int MAX_QUOTED_LINES = 20;

  /** A row may start with a spreadsheet's error value, and must not be lost as a comment. */
  private static final Pattern COMMENT =
      Pattern.compile("\\s*(#(?!N/A|NV\\b|[A-Z/0]+[!?]|#+[,;\\t])|//|%(?![\\p{L}]))");

  /**
   * A line, or several that a quoted cell joins.
   *
   * @param comment the last comment since the line before, without its marker, or empty
   */
  record Line(long number, String text, String comment) {
    String place() {
      return "line " + number;
    }
  }

  private final InputFile file;
  private final Consumer<Line> comments;
  private final boolean ignoreUnterminated;
  private final Reader reader;
  private final char[] buffer = new char[1 << 13];
  private final StringBuilder pending = new StringBuilder();
  private int position;
  private int limit;
  private boolean afterReturn;
  private long number;

  /** Each comment goes to {@code comments}, without its marker. */
  TextLines(InputFile file, boolean ignoreUnterminated, Consumer<Line> comments)
      throws IOException {
    this.file = file;
    this.comments = comments;
    this.ignoreUnterminated = ignoreUnterminated;
    file.refuseForeignFormat();
    BOMInputStream bytes =
        BOMInputStream.builder()
            .setInputStream(file.stream())
            .setByteOrderMarks(
                ByteOrderMark.UTF_8,
                ByteOrderMark.UTF_16LE,
                ByteOrderMark.UTF_16BE,
                ByteOrderMark.UTF_32LE,
                ByteOrderMark.UTF_32BE)
            .get();
    reader =
        new InputStreamReader(
            bytes, Charsets.toCharset(bytes.getBOMCharsetName(), StandardCharsets.UTF_8));
  }

  /** Returns a comment without its marker, or null if the text is not a comment. */
  static @Nullable String parseComment(String text) {
    if (NumberText.startsLikeNumber(text)) {
      return null;
    }
    Matcher marker = COMMENT.matcher(text);
    return marker.lookingAt() ? text.substring(marker.end()) : null;
  }

  /** Returns the next line that is neither blank nor a comment, or null at the end. */
  @Nullable Line next() throws IOException {
    return next(skipped -> {});
  }

  /** As {@link #next()}; the blank lines and comments before it go to {@code skipped} verbatim. */
  @Nullable Line next(Consumer<Line> skipped) throws IOException {
    String comment = "";
    for (String text = physicalLine(); text != null; text = physicalLine()) {
      String content = parseComment(text);
      if (content != null) {
        comment = content;
        comments.accept(new Line(number, comment, ""));
      }
      if (content != null || text.isBlank()) {
        skipped.accept(new Line(number, text, ""));
        continue;
      }
      long first = number;
      while (endsInsideQuotes(text)) {
        String more = number - first < MAX_QUOTED_LINES ? physicalLine() : null;
        if (more == null) {
          throw file.error("line " + first, "A quote is opened and not closed.");
        }
        text = text + " " + more;
      }
      return new Line(first, text, comment);
    }
    return null;
  }

  /** A quote opens only where a cell may start, so that the one in {@code 5"} does not. */
  private static boolean endsInsideQuotes(String text) {
    boolean inside = false;
    int closed = -2;
    for (int i = text.indexOf('"'); i >= 0; i = text.indexOf('"', i + 1)) {
      if (inside) {
        inside = false;
        closed = i;
      } else {
        inside = i == 0 || i == closed + 1 || ",;|\t ".indexOf(text.charAt(i - 1)) >= 0;
      }
    }
    return inside;
  }

  private @Nullable String physicalLine() throws IOException {
    pending.setLength(0);
    boolean plain = true;
    while (fill()) {
      if (afterReturn) {
        afterReturn = false;
        position += buffer[position] == '\n' ? 1 : 0;
      }
      int end = position;
      for (; end < limit; end++) {
        char c = buffer[end];
        if (c < ' ' || c > '~') {
          if (c == '\n' || c == '\r') {
            break;
          }
          plain &= c == '\t';
        }
      }
      String piece = new String(buffer, position, end - position);
      position = end;
      if (pending.length() + piece.length() > MAX_LINE) {
        throw file.error(
            "line " + (number + 1), "It is longer than the limit of 16 million characters.");
      }
      if (position < limit) {
        afterReturn = buffer[position++] == '\r';
        return finish(pending.isEmpty() ? piece : pending.append(piece).toString(), plain);
      }
      pending.append(piece);
    }
    return pending.isEmpty() || ignoreUnterminated ? null : finish(pending.toString(), plain);
  }

  private boolean fill() throws IOException {
    if (position == limit) {
      position = 0;
      limit = Math.max(0, reader.read(buffer));
    }
    return position < limit;
  }

  private String finish(String raw, boolean plain) {
    number++;
    if (plain) {
      return raw;
    }
    if (raw.indexOf(0) >= 0) {
      throw file.error(
          "line " + number,
          "This is binary data, or UTF-16 without a byte-order mark. Save the table as CSV in UTF-8,"
              + " or as .npy.");
    }
    if (raw.indexOf('\uFFFD') >= 0) {
      throw file.error(
          "line " + number,
          "The text is not valid UTF-8. Save the file as UTF-8 (in Excel, as 'CSV UTF-8').");
    }
    // Byte-order marks and zero-width spaces cannot be seen, and DOS ends a file with Ctrl-Z.
    return raw.replaceAll("[\\uFEFF\\u200B\\x1A]", "")
        .replaceAll("[\\u00A0\\u2007\\u2009\\u202F]", " ");
  }
}
