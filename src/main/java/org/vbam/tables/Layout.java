package org.vbam.tables;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the titles, the header and the row labels in a file's first rows.
 *
 * <p>The danger is to take a damaged first row of data for a title, and lose it. So a line is
 * skipped only if it is mostly words, never below the header, and always with a note.
 */
final class Layout {
  /** What pandas and R's packages call a column of row labels that had no name. */
  private static final Pattern INDEX_NAME =
      Pattern.compile("|Unnamed: 0(\\.\\d+)?|\\.\\.\\.1|[Rr]ow\\.?names");

  static final Pattern UNIT = Pattern.compile("|-|\\(.*\\)|\\[.*]");

  /** Above a single column, 1.O, $2 or "about 1.5" is a first value and not a name. */
  private static final Pattern DAMAGED_NUMBER =
      Pattern.compile("(?U)\\W*\\d\\S*|\\S+ [+-]?\\d+[.,]\\d+");

  private final InputFile file;
  private final Delimiter delimiter;
  private final List<SampleRow> rows;
  private final boolean[] numeric;
  private int width;
  private int start;
  private int firstColumn;
  private int emptyColumns;
  private @Nullable SampleRow header;
  private boolean headerFromComment;

  /** Takes rows that are not empty. */
  Layout(InputFile file, Delimiter delimiter, List<SampleRow> rows) {
    this.file = file;
    this.delimiter = delimiter;
    this.rows = rows;
    width = usualWidth();
    List<SampleRow> usual = rows.stream().filter(r -> r.width == width && r.values > 0).toList();
    numeric = new boolean[width];
    for (int j = 0; j < width; j++) {
      int column = j;
      numeric[j] = 2 * usual.stream().filter(r -> r.isValue(column)).count() >= usual.size();
    }
    findHeader();
    findColumns();
  }

  /** Returns the number of cells in a row, with the row labels. */
  int width() {
    return width;
  }

  /** Returns the first column after the empty ones and the row labels. */
  int firstColumn() {
    return firstColumn;
  }

  /** Returns the number of columns on the left that hold nothing. */
  int emptyColumns() {
    return emptyColumns;
  }

  /** Returns the rows of data. */
  List<SampleRow> body() {
    return rows.subList(start, rows.size());
  }

  /** Returns the names of the columns from {@link #firstColumn} on, or none. */
  List<String> names() {
    return header == null
        ? List.of()
        : IntStream.range(firstColumn, width).mapToObj(this::name).toList();
  }

  boolean hasHeaderFromComment() {
    return headerFromComment;
  }

  /** Says whether a row has this table's width, and mostly values where the table has them. */
  boolean fits(SampleRow row) {
    int values = row.count(j -> isNumeric(j) && row.isValue(j));
    return Math.min(row.cells.length, width) == width
        && row.width <= width
        && values > row.count(j -> isNumeric(j) && row.isWord(j));
  }

  /** Returns a column's name, which may be empty. */
  String name(int column) {
    if (header == null) {
      return "";
    }
    // R's write.table leaves out the name of the row labels.
    int index = column - (width - header.width);
    return index < 0 ? "" : header.cell(index);
  }

  private int usualWidth() {
    List<SampleRow> voters = rows.stream().filter(r -> r.values > r.words).toList();
    if (voters.isEmpty()) {
      voters = rows.stream().filter(r -> r.values > 0).toList();
    }
    return voters.stream()
        .collect(Collectors.groupingBy(r -> r.width, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry::getKey))
        .map(Map.Entry::getKey)
        .orElseGet(() -> rows.stream().mapToInt(r -> r.width).max().orElse(0));
  }

  private void findHeader() {
    for (int i = 0; i < rows.size() && (isText(rows.get(i)) || mayBeTitle(rows.get(i))); i++) {
      start = isText(rows.get(i)) ? i + 1 : start;
    }
    int titles = start;
    int chosen = -1;
    for (int i = 0; i < titles; i++) {
      if (fitsAsHeader(rows.get(i)) && (chosen < 0 || replaces(rows.get(i), rows.get(chosen)))) {
        chosen = i;
      }
    }
    if (chosen < 0 && hasNumbersForNames()) {
      chosen = start;
      file.note("Line " + rows.get(chosen).line.number() + " is taken for the header.");
    }
    if (chosen >= 0) {
      header = rows.get(chosen);
      width = Math.max(width, header.width);
      titles = chosen;
      start = chosen + 1;
      if (start < rows.size() && (isUnits(rows.get(start)) || mayBeUnits(start, header))) {
        file.note("Line " + rows.get(start++).line.number() + " is skipped as a row of units.");
      }
    } else {
      refuseMisfit();
      takeHeaderFromComment();
    }
    if (titles > 0) {
      long last = rows.get(titles - 1).line.number();
      file.note(
          (titles == 1 ? "Line " : "The text down to line ") + last + " is skipped as a title.");
    }
  }

  private boolean isNumeric(int column) {
    return column < numeric.length && numeric[column];
  }

  /** Says whether a row is a title or a header, and cannot be data. */
  private boolean isText(SampleRow row) {
    if (row.isFigures()
        || (width == 1 && DAMAGED_NUMBER.matcher(row.line.text().strip()).matches())) {
      return false;
    }
    if (row.values == 0) {
      return 2 * row.words > row.filled();
    }
    if (row.width != width) {
      return row.words > row.values || (row.words == row.values && startsWithStrayWord(row));
    }
    return row.cell(0).equals("lp__")
        || row.count(j -> isNumeric(j) && row.isWord(j))
            > row.count(j -> isNumeric(j) && row.isValue(j));
  }

  /** Says whether a row, such as "Year, 2024", is a title provided that a header follows. */
  private boolean mayBeTitle(SampleRow row) {
    return startsWithStrayWord(row) || (row.width != width && row.isWord(row.first));
  }

  private boolean startsWithStrayWord(SampleRow row) {
    return row.isWord(row.first) && isNumeric(row.first);
  }

  private boolean fitsAsHeader(SampleRow row) {
    if (row.width == width - 1) {
      return row.first == 0 && startsWithLabels(row);
    }
    // A last column that is mostly empty is still a column, and its gaps are to be reported.
    return row.width == width
        || (row.width > width && body().stream().anyMatch(r -> r.cells.length >= row.width));
  }

  /** Says whether the first column holds R's row names, for which the header has no name. */
  private boolean startsWithLabels(SampleRow header) {
    List<SampleRow> body = body();
    if (body.stream().allMatch(r -> r.isWord(0))
        || (header.startsQuoted() && body.stream().allMatch(SampleRow::hasQuotedLabel))) {
      return true;
    }
    return countsRows(body.stream().map(r -> r.cell(0)).toList())
        && (header.width > 1 || delimiter == Delimiter.SPACES || body.size() > 2);
  }

  /** Says whether cells are 0, 1, 2 and so on, or 1, 2, 3 and so on. */
  static boolean countsRows(List<String> cells) {
    int origin = !cells.isEmpty() && cells.get(0).equals("1") ? 1 : 0;
    return IntStream.range(0, cells.size())
        .allMatch(i -> cells.get(i).equals(Integer.toString(origin + i)));
  }

  /** Says whether a later line is the header and an earlier one a title of the same width. */
  private boolean replaces(SampleRow later, SampleRow earlier) {
    if (later.values > earlier.values || isUnits(later) || isLabelHeading(earlier.cell(0))) {
      return false;
    }
    return delimiter == Delimiter.SPACES
        || width <= 2
        || earlier.values > later.values
        || earlier.width < later.width
        || earlier.filled() < later.filled();
  }

  /** Says whether a column's name announces the names of parameters. */
  static boolean isLabelHeading(String name) {
    return name.matches("(?i)names?|param(eter)?s?|variables?");
  }

  private static boolean isUnits(SampleRow row) {
    return row.words > 0 && Arrays.stream(row.cells).allMatch(c -> UNIT.matcher(c).matches());
  }

  /** Recognises dashes and bare units, such as mg, above the columns of numbers and no others. */
  private boolean mayBeUnits(int index, SampleRow names) {
    SampleRow row = rows.get(index);
    IntPredicate isUnit =
        j ->
            UNIT.matcher(row.cell(j)).matches()
                || (isNumeric(j)
                    && row.isWord(j)
                    && !NumberText.startsLikeNumber(row.cell(j).replaceFirst("^1/", ""))
                    && !row.cell(j).equals(names.cell(j)));
    return index + 1 < rows.size()
        && row.values == 0
        && row.cells.length > 1
        && row.width <= width
        && row.count(isUnit) == row.width;
  }

  /** Recognises a header of numbers: quoted above rows that are not, or pandas' 0, 1, 2. */
  private boolean hasNumbersForNames() {
    if (rows.size() - start < 2 || rows.get(start).width != width) {
      return false;
    }
    SampleRow row = rows.get(start);
    List<SampleRow> below = rows.subList(start + 1, rows.size());
    boolean needsQuotes = Arrays.stream(row.cells).anyMatch(cell -> cell.matches(".*[, ].*"));
    if (row.isAllQuoted()
        && !needsQuotes
        && width > 1
        && below.stream().noneMatch(SampleRow::isAllQuoted)) {
      return true;
    }
    List<String> numbers =
        IntStream.range(0, width).filter(row::isValue).mapToObj(row::cell).toList();
    if (!countsRows(numbers)) {
      return false;
    }
    if (row.first == 1 && below.stream().noneMatch(r -> r.cell(0).isEmpty())) {
      return !isNumeric(0) || isIndex(below, 0);
    }
    // pandas writes every value of a column of floats with a decimal mark, and no name so.
    return numbers.size() > (row.words > 0 ? 1 : 2)
        && row.cell(0).equals("0")
        && IntStream.range(0, numbers.size())
            .anyMatch(j -> below.stream().allMatch(r -> r.cell(j).matches(".*[.,eE].*")));
  }

  /** Refuses what looks like a header and has too many or too few names. */
  private void refuseMisfit() {
    if (start == 0 || delimiter == Delimiter.SPACES) {
      return;
    }
    SampleRow row = rows.get(start - 1);
    boolean prose =
        row.filled() <= 3 && Arrays.stream(row.cells).anyMatch(cell -> cell.contains(" "));
    if (row.filled() > 1 && !prose) {
      throw file.error(
          row.line.place(),
          "The header has "
              + row.width
              + " names, but the rows have "
              + width
              + " values. "
              + (delimiter == Delimiter.COMMA && width > row.width
                  ? "With decimal commas, separate the cells with semicolons. "
                  : "")
              + "If this line is a title, start it with #.");
    }
  }

  /** NumPy's savetxt writes the header as a comment. */
  private void takeHeaderFromComment() {
    if (start < rows.size()) {
      var line = rows.get(start).line;
      SampleRow row = new SampleRow(line, delimiter.split(line.comment()));
      if (row.width == width && row.values == 0 && row.words > 0) {
        header = row;
        headerFromComment = true;
        file.note("The comment above line " + line.number() + " is taken for the header.");
      }
    }
  }

  private void findColumns() {
    List<SampleRow> body = body();
    if (body.size() > 1 || header != null) {
      int margin = body.stream().mapToInt(r -> r.first).min().orElse(0);
      while (emptyColumns < margin && name(emptyColumns).isEmpty()) {
        emptyColumns++;
      }
    }
    firstColumn = emptyColumns;
    while (header != null
        && firstColumn < width - 1
        && INDEX_NAME.matcher(name(firstColumn)).matches()) {
      int column = firstColumn++;
      if (header.width == width && isNumeric(column) && !isIndex(body, column)) {
        throw file.error(
            header.line.place() + ", " + InputFile.column(column, name(column)),
            "The column has no proper name, and its values are not row numbers. Name it if it is"
                + " data, or remove it.");
      }
      file.note("Column " + (column + 1) + " is left out as row labels.");
    }
  }

  /** Says whether a column holds whole numbers that differ, or that count up in runs. */
  private static boolean isIndex(List<SampleRow> body, int column) {
    List<String> cells = body.stream().map(r -> r.cell(column)).toList();
    if (!cells.stream().allMatch(cell -> cell.matches("\\d{1,18}"))) {
      return body.stream().allMatch(SampleRow::hasQuotedLabel);
    }
    long steps =
        IntStream.range(1, cells.size())
            .filter(i -> Long.parseLong(cells.get(i)) == Long.parseLong(cells.get(i - 1)) + 1)
            .count();
    return cells.stream().distinct().count() == cells.size() || 4 * steps >= 3L * cells.size();
  }
}
