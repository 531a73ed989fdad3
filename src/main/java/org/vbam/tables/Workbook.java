package org.vbam.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * The first sheet of an .xlsx workbook, as UTF-8 text with a line for each row and tabs between the
 * cells. So titles, headers and labels are found in a sheet just as they are in a text file.
 */
final class Workbook extends InputStream {
  private static final int MOST_ROWS = 1 << 20;

  /** The parts of a number format that are shown as they stand, or that set a colour. */
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");

  private static final Pattern DATE_CODE = Pattern.compile("(?i)[ymdhs]");

  private final ReadableWorkbook book;
  private final Iterator<Row> rows;
  private ByteBuffer line = ByteBuffer.allocate(0);
  private int number;

  Workbook(InputFile file) throws IOException {
    if (!Files.isRegularFile(file.path())) {
      throw file.error("A workbook must be a regular file, not a pipe.");
    }
    try (ZipFile archive = new ZipFile(file.path().toFile())) {
      if (archive.stream().noneMatch(entry -> entry.getName().matches(".*workbook\\d*\\.xml"))) {
        throw file.error(
            "It is a zip archive, such as .ods or .npz. Save the table as CSV, .xlsx or .npy.");
      }
      Inflation.check(archive);
    }
    try {
      book = new ReadableWorkbook(file.path().toFile(), new ReadingOptions(true, true));
    } catch (RuntimeException e) {
      throw damaged(e);
    }
    try {
      rows = chooseSheet(file).openStream().iterator();
    } catch (IOException | RuntimeException e) {
      book.close();
      throw damaged(e);
    }
  }

  private static IOException damaged(Exception cause) {
    return new IOException("the workbook is damaged. Save it again, or as CSV", cause);
  }

  private Sheet chooseSheet(InputFile file) throws IOException {
    List<Sheet> filled = new ArrayList<>();
    for (Sheet sheet : book.getSheets().toList()) {
      try (Stream<Row> content = sheet.openStream()) {
        if (sheet.getVisibility() == SheetVisibility.VISIBLE
            && content.anyMatch(row -> row.getFirstNonEmptyCell().isPresent())) {
          filled.add(sheet);
        }
      }
    }
    if (filled.size() > 1) {
      file.warn(
          "Only the sheet "
              + InputFile.quote(filled.get(0).getName())
              + " is read, and not "
              + InputFile.quote(filled.stream().skip(1).map(Sheet::getName).toList())
              + ".");
    }
    return filled.isEmpty() ? book.getFirstSheet() : filled.get(0);
  }

  @Override
  public int read() throws IOException {
    return fill() ? Byte.toUnsignedInt(line.get()) : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (length > 0 && !fill()) {
      return -1;
    }
    int count = Math.min(length, line.remaining());
    line.get(bytes, offset, count);
    return count;
  }

  private boolean fill() throws IOException {
    try {
      if (!line.hasRemaining() && rows.hasNext()) {
        Row row = rows.next();
        // Empty lines stand for the rows that the file leaves out, so a line's number is its row's.
        int gap = Objects.checkIndex(row.getRowNum() - 1, MOST_ROWS) - number;
        StringJoiner text = new StringJoiner("\t", "\n".repeat(Math.max(0, gap)), "\n");
        row.forEach(cell -> text.add(text(cell)));
        number = row.getRowNum();
        line = ByteBuffer.wrap(text.toString().getBytes(UTF_8));
      }
    } catch (RuntimeException e) {
      throw damaged(e);
    }
    return line.hasRemaining();
  }

  private static String text(@Nullable Cell cell) {
    if (cell == null || cell.getValue() == null) {
      return cell == null ? "" : Objects.requireNonNullElse(cell.getRawValue(), "");
    }
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    if (cell.getValue() instanceof Number
        && DATE_CODE.matcher(LITERAL.matcher(format).replaceAll("")).find()) {
      // A spreadsheet turns what is typed as 1.5 or 3/4 into a date, and keeps a count of days.
      return "a date";
    }
    String text = cell.getValue().toString().replaceAll("[\\t\\r\\n]", " ");
    return text.contains("\"") ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }

  @Override
  public void close() throws IOException {
    book.close();
  }
}
