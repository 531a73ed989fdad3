package org.vbam.tables;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.vbam.tables.TextLines.Line;

/**
 * Reads a text table in one pass. Its first rows decide the layout, and every row is held to it.
 */
final class TextReader implements RowReader {
  private static final int SAMPLE_ROWS = 1000;
  private static final int SAMPLE_CHARACTERS = 1 << 18;
  private static final int LEAST_SAMPLE_ROWS = 8;
  private static final int DELIMITER_ROWS = 8;

  private static final Pattern EMPTY_ROW = Pattern.compile("[\\s,;|\"]*");
  private static final Pattern DECLARATION = Pattern.compile("(?i)\"?sep=(.)\"?[,;\\t]*");
  private static final Pattern ONE_NUMBER = Pattern.compile("[+-]?\\d+(,\\d+)?([eEdD][+-]?\\d+)?");
  private static final Pattern LEADING_ZERO = Pattern.compile(",0\\d");

  private final InputFile file;
  private final CommentedRows commented = new CommentedRows();
  private final TextLines lines;
  private final Delimiter delimiter;
  private final Layout layout;
  private final NumberStyle style;
  private final List<String> names;
  private final Deque<Line> sampled = new ArrayDeque<>();
  private char[] characters = new char[0];

  /**
   * Reads the first rows.
   *
   * @param vector whether one row or column is expected, so that lines like 1,5 are single numbers
   */
  TextReader(InputFile file, boolean ignoreUnterminated, boolean vector) throws IOException {
    this.file = file;
    lines = new TextLines(file, ignoreUnterminated, commented::add);
    List<Line> sample = readSample();
    delimiter = file.isWorkbook() ? Delimiter.TAB : chooseDelimiter(sample, vector);
    List<SampleRow> rows = new ArrayList<>();
    for (Line line : sample) {
      String[] cells = delimiter.split(line.text());
      if (cells.length > InputFile.MAX_COLUMNS) {
        throw file.error(
            line.place(),
            "It has " + cells.length + " columns, and the limit is " + InputFile.MAX_COLUMNS + ".");
      }
      rows.add(new SampleRow(line, cells));
    }
    layout = new Layout(file, delimiter, rows);
    names = layout.names();
    commented.judgeBy(line -> layout.fits(new SampleRow(line, delimiter.split(line.text()))));
    style = new NumberStyle(delimiter);
    for (SampleRow row : layout.body()) {
      sampled.add(row.line);
      Arrays.stream(row.cells).skip(layout.firstColumn()).forEach(style::observe);
    }
  }

  private List<Line> readSample() throws IOException {
    List<Line> sample = new ArrayList<>();
    long size = 0;
    while (sample.size() < (size < SAMPLE_CHARACTERS ? SAMPLE_ROWS : LEAST_SAMPLE_ROWS)) {
      Line line = nextLine();
      if (line == null) {
        break;
      }
      sample.add(line);
      size += line.text().length();
    }
    return sample;
  }

  private @Nullable Line nextLine() throws IOException {
    Line line = lines.next();
    while (line != null
        && !NumberText.startsLikeNumber(line.text())
        && EMPTY_ROW.matcher(line.text()).matches()) {
      line = lines.next();
    }
    return line;
  }

  /** Removes Excel's "sep=;" line from the sample, if it starts with one. */
  private Delimiter chooseDelimiter(List<Line> sample, boolean vector) {
    var declared = DECLARATION.matcher(sample.isEmpty() ? "" : sample.get(0).text());
    if (declared.matches()) {
      sample.remove(0);
      for (Delimiter candidate : Delimiter.values()) {
        if (candidate.symbol == declared.group(1).charAt(0)) {
          return candidate;
        }
      }
    }
    List<String> texts = sample.stream().map(Line::text).toList();
    Delimiter found =
        Delimiter.detect(texts.subList(Math.max(0, texts.size() - DELIMITER_ROWS), texts.size()));
    return found == Delimiter.COMMA && isColumnWithDecimalCommas(sample, vector)
        ? Delimiter.SPACES
        : found;
  }

  /** Tells one column of numbers like 1,5 from two columns of whole numbers. */
  private boolean isColumnWithDecimalCommas(List<Line> sample, boolean vector) {
    int start = sample.size();
    while (start > 0 && ONE_NUMBER.matcher(sample.get(start - 1).text().strip()).matches()) {
      start--;
    }
    List<String> body = sample.stream().skip(start).map(line -> line.text().strip()).toList();
    if ((start > 0 && sample.get(start - 1).text().contains(","))
        || body.stream().noneMatch(text -> text.contains(","))) {
      return false;
    }
    if (body.stream().noneMatch(text -> LEADING_ZERO.matcher(text).find())) {
      if (!vector || body.size() < 2) {
        return false;
      }
      List<String> wholeParts = body.stream().map(text -> text.split(",", -1)[0]).toList();
      if (body.size() > 2 && Layout.countsRows(wholeParts)) {
        throw file.error(
            sample.get(start).place(),
            InputFile.quote(body.get(0))
                + " could be one number, or a row number and a value. Use decimal points.");
      }
    }
    file.note("It is read as one column with decimal commas.");
    return true;
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public boolean hasNamesFromComment() {
    return layout.hasHeaderFromComment();
  }

  @Override
  public int columns() {
    return layout.width() - layout.firstColumn();
  }

  @Override
  public @Nullable Origin next(double[] values) throws IOException {
    Line line = sampled.isEmpty() ? nextLine() : sampled.remove();
    if (line == null) {
      commented.report(file);
      return null;
    }
    TextRow row = new TextRow(line);
    if (!parsePlain(line.text(), values)) {
      String[] cells = row.cells();
      for (int j = 0; j < values.length; j++) {
        try {
          Double value = style.parse(cells[j]);
          values[j] = value == null ? Double.NaN : value;
        } catch (NumberFormatException e) {
          throw file.error(row.place(j), String.valueOf(e.getMessage()));
        }
        if (Double.isInfinite(values[j]) && cells[j].matches(".*\\d.*")) {
          throw file.error(row.place(j), InputFile.quote(cells[j]) + " is too large for a double.");
        }
      }
    }
    return row;
  }

  /** Reads a row of plain finite numbers without making strings, and gives up on any other. */
  private boolean parsePlain(String text, double[] values) {
    if (layout.firstColumn() > 0 || !style.takesPoints()) {
      return false;
    }
    int length = text.length();
    if (characters.length < length) {
      characters = new char[2 * length];
    }
    text.getChars(0, length, characters, 0);
    int from = 0;
    for (int j = 0; j < values.length; j++) {
      int end = NumberText.endOfDecimal(characters, from, length);
      boolean last = j == values.length - 1;
      if (end < 0 || (end == length) != last || (!last && characters[end] != delimiter.symbol)) {
        return false;
      }
      values[j] = NumberText.parseDecimal(characters, from, end);
      if (Double.isInfinite(values[j])) {
        return false;
      }
      from = end + 1;
    }
    return true;
  }

  private final class TextRow implements Origin {
    private final Line line;

    TextRow(Line line) {
      this.line = line;
    }

    @Override
    public String place(int column) {
      int index = layout.firstColumn() + column;
      return line.place() + ", " + InputFile.column(index, layout.name(index));
    }

    @Override
    public String label() {
      int labels = layout.firstColumn() - layout.emptyColumns();
      return labels == 0 ? "" : delimiter.split(line.text())[layout.firstColumn() - 1];
    }

    @Override
    public String[] cells() {
      String[] cells = delimiter.split(line.text());
      int width = layout.width();
      int found = SampleRow.width(cells);
      if (cells.length < width || found > width) {
        String problem =
            cells.length == 1 && line.text().contains("\"")
                ? "Text follows a closing quote."
                : "The row has "
                    + found
                    + (found == 1 ? " cell" : " cells")
                    + ", but the table has "
                    + width
                    + ".";
        throw file.error(
            place(Math.min(found, width) - layout.firstColumn()),
            problem + " Mend the line, or start it with # to leave it out.");
      }
      for (int j = 0; j < layout.emptyColumns(); j++) {
        if (!cells[j].isEmpty()) {
          throw file.error(
              place(j - layout.firstColumn()), "This column is empty in the rows above.");
        }
      }
      return Arrays.copyOfRange(cells, layout.firstColumn(), width);
    }
  }
}
