package org.vbam.tables;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.TextLines.Line;

/**
 * A table that people type: its header names its columns, cells may be empty or hold words, and a
 * formula's parentheses protect the delimiters in it. Rows count from 0.
 *
 * <p>Rows are paired by position with a model's inputs or outputs. So the lines that are not read
 * as rows are kept, and the caller decides whether each could have been meant as one.
 */
public final class NamedColumns {
  private static final int MOST_ROWS = 1_000_000;

  /** So many lines may stand above the header. */
  private static final int MOST_TITLES = 20;

  /** Stands in for a delimiter between parentheses. No line of text holds it. */
  private static final char PROTECTED = 0;

  private static final Pattern FORMULA = Pattern.compile("\\((?:[^()\"]++|\\([^()\"]*+\\))*+\\)");
  private static final Pattern UNIT = Pattern.compile("\\s*[(\\[]([^()\\[\\]]*)[)\\]]$");

  /** The numbers in a formula whose arguments are separated by commas, and by semicolons. */
  private static final Pattern POINT_NUMBER = Pattern.compile("\\d[\\d.]*+(?:[eE][+-]?\\d++)?");

  private static final Pattern COMMA_NUMBER = Pattern.compile("\\d[\\d.,]*+(?:[eE][+-]?\\d++)?");

  /**
   * A line below the header that is not read as a row.
   *
   * @param commentCells for a comment, its cells with the marker and without it; otherwise empty
   */
  public record SkippedLine(long number, List<List<String>> commentCells) {}

  private final InputFile file;
  private final List<Line> lines = new ArrayList<>();
  private final List<String[]> rows = new ArrayList<>();
  private final List<SkippedLine> skippedLines = new ArrayList<>();

  /** The empty rows since the last row with content. Those that end the file are not rows. */
  private final List<Line> pendingEmptyRows = new ArrayList<>();

  private List<String> units = List.of();
  private Delimiter delimiter = Delimiter.COMMA;
  private List<String> header = List.of();
  private final NumberStyle style;

  private NamedColumns(InputFile file, List<String> required) throws IOException {
    this.file = file;
    if (file.isNpy()) {
      throw file.error("An array has no column names. Save the table as CSV.");
    }
    TextLines text = new TextLines(file, false, comment -> {});
    Line line = findHeader(text, required);
    while (line != null) {
      add(line);
      line = text.next(this::addBlankOrComment);
    }
    if (rows.isEmpty()) {
      throw file.error("It has a header, but no rows.");
    }
    pendingEmptyRows.forEach(empty -> skip(empty, List.of()));
    List<String> formulas =
        rows.stream()
            .flatMap(cells -> Arrays.stream(cells).skip(Math.max(0, column("prior"))).limit(1))
            .filter(cell -> required.contains("prior") && FORMULA.matcher(cell).find())
            .toList();
    style =
        new NumberStyle(
            formulas.stream().anyMatch(formula -> formula.contains(";"))
                ? Delimiter.SEMICOLON
                : header.size() == 1 ? Delimiter.SPACES : delimiter);
    rows.stream().flatMap(Arrays::stream).forEach(style::observe);
    formulas.forEach(formula -> findNumbers(formula).forEach(style::observe));
  }

  /** Reads a table whose header has these names, in any case. */
  public static <T> T read(
      Path path, List<String> required, Consumer<String> notes, Function<NamedColumns, T> use) {
    try (InputFile file = new InputFile(path, notes)) {
      return use.apply(new NamedColumns(file, required));
    } catch (IOException e) {
      throw InputFile.unreadable(path, e);
    }
  }

  /** Returns the first line after the header, which may stand in a comment as NumPy writes it. */
  private @Nullable Line findHeader(TextLines text, List<String> required) throws IOException {
    String first = "";
    for (int titles = 0; titles < MOST_TITLES; titles++) {
      List<Line> skipped = new ArrayList<>();
      Line line = text.next(skipped::add);
      if (line == null) {
        break;
      }
      first = titles == 0 ? line.text() : first;
      if (isHeader(line.text(), required)) {
        return text.next(this::addBlankOrComment);
      }
      // A comment is the header only if no other comment separates it from the first row.
      if (isHeader(line.comment(), required)) {
        int index = skipped.size();
        while (skipped.get(index - 1).text().isBlank()) {
          index--;
        }
        skipped.subList(index, skipped.size()).forEach(this::addBlankOrComment);
        return line;
      }
    }
    throw file.error(
        "It needs a header with the column"
            + (required.size() > 1 ? "s " : " ")
            + InputFile.quote(required)
            + (first.isEmpty()
                ? ", and is empty."
                : ". It begins " + InputFile.quote(first) + "."));
  }

  private boolean isHeader(String text, List<String> required) {
    for (Delimiter candidate : Delimiter.values()) {
      delimiter = candidate;
      header = List.of(split(text));
      if (header.stream().map(NamedColumns::bare).toList().containsAll(required)) {
        return true;
      }
    }
    return false;
  }

  /** Returns a heading without its case, or a unit in brackets. */
  private static String bare(String heading) {
    return UNIT.matcher(heading).replaceFirst("").toLowerCase(Locale.ROOT);
  }

  private String[] split(String text) {
    char symbol = delimiter.symbol;
    String hidden =
        FORMULA
            .matcher(delimiter == Delimiter.SPACES ? text.replace('\t', ' ') : text)
            .replaceAll(
                found -> Matcher.quoteReplacement(found.group().replace(symbol, PROTECTED)));
    // Between tabs, a label such as "# eggs" looks like a remark after the row.
    boolean hasAllCells =
        delimiter == Delimiter.TAB
            && hidden.contains("\t#")
            && delimiter.split(hidden, false).length == header.size();
    return Arrays.stream(delimiter.split(hidden, !hasAllCells))
        .map(cell -> cell.replace(PROTECTED, symbol))
        .toArray(String[]::new);
  }

  private void skip(Line line, List<List<String>> commentCells) {
    skippedLines.add(new SkippedLine(line.number(), commentCells));
  }

  private void addBlankOrComment(Line line) {
    String comment = TextLines.parseComment(line.text());
    if (comment != null) {
      skip(line, List.of(List.of(split(line.text())), List.of(split(comment))));
    } else if (header.size() == 1
        || file.isWorkbook()
        || (delimiter == Delimiter.TAB && line.text().contains("\t"))) {
      pendingEmptyRows.add(line);
    } else {
      skip(line, List.of());
    }
  }

  private void add(Line line) {
    String[] cells = split(line.text());
    if (Arrays.stream(cells).allMatch(String::isEmpty) && header.size() > 1) {
      pendingEmptyRows.add(line);
      return;
    }
    boolean isUnits =
        rows.isEmpty()
            && Arrays.stream(cells).allMatch(Layout.UNIT.asMatchPredicate())
            && Arrays.stream(cells).anyMatch(UNIT.asPredicate());
    if (isUnits || List.of(cells).equals(header)) {
      units = isUnits ? List.of(cells) : units;
      skip(line, List.of());
      return;
    }
    pendingEmptyRows.forEach(empty -> addRow(empty, new String[0]));
    pendingEmptyRows.clear();
    int filled = SampleRow.width(cells);
    // R's write.table leaves out the name of the row labels.
    if (filled == header.size() + 1
        && cells[0].equals(Integer.toString(rows.size() + 1))
        && line.text().startsWith("\"")) {
      cells = Arrays.copyOfRange(cells, 1, cells.length);
    } else if (filled > header.size() || (cells.length < header.size() && !mayBeShort(cells))) {
      throw file.error(
          line.place(),
          "The row has "
              + cells.length
              + " cells, but the header has "
              + header.size()
              + ". Mend the line.");
    }
    addRow(line, cells);
  }

  private void addRow(Line line, String[] cells) {
    if (rows.size() == MOST_ROWS) {
      throw file.error("It has more than the limit of a million rows.");
    }
    lines.add(line);
    rows.add(cells);
  }

  /** Between spaces, nothing says which number is missing. */
  private boolean mayBeShort(String[] cells) {
    return cells.length > 1 && (delimiter != Delimiter.SPACES || FORMULA.matcher(cells[1]).find());
  }

  public int rows() {
    return rows.size();
  }

  public List<String> header() {
    return header;
  }

  public List<SkippedLine> getSkippedLines() {
    return skippedLines;
  }

  /** Says whether a row has nothing but delimiters. The last row never is empty. */
  public boolean isEmpty(int row) {
    return rows.get(row).length == 0;
  }

  /** Says whether a row is the first and has only dashes, which may be units or missing values. */
  public boolean mayBeUnits(int row) {
    return row == 0 && String.join("", rows.get(row)).matches("-+");
  }

  /** Returns the unit in brackets after a column's heading or below it, in lower case, or "". */
  public String getUnit(int column) {
    Matcher unit =
        UNIT.matcher(header.get(column) + (column < units.size() ? units.get(column) : ""));
    return unit.find() ? unit.group(1).strip().toLowerCase(Locale.ROOT) : "";
  }

  /** Returns the words of a column's heading without its unit, in lower case, joined by spaces. */
  public String getHeadingWords(int column) {
    return bare(header.get(column).replaceAll("(?<=\\p{Ll})(?=\\p{Lu})", " "))
        .replaceAll("[\\s_.]+", " ")
        .strip();
  }

  /** Returns the column that has one of these names, or −1. */
  public int column(String... names) {
    int[] found =
        IntStream.range(0, header.size())
            .filter(j -> List.of(names).contains(bare(header.get(j))))
            .toArray();
    if (found.length > 1) {
      throw file.error(
          "The columns "
              + InputFile.quote(List.of(header.get(found[0]), header.get(found[1])))
              + " mean the same. Remove or rename one.");
    }
    return found.length == 0 ? -1 : found[0];
  }

  /** Returns a cell as it was written; nothing in column −1. */
  public String text(int row, int column) {
    return column < 0 || column >= rows.get(row).length ? "" : rows.get(row)[column];
  }

  private boolean isMissing(int row, int column) {
    // A spreadsheet's error is a fault, and must not pass for "no bound" or "no value".
    return NumberText.isMissing(text(row, column)) && !text(row, column).matches("#.+[!?]|#+|\\*+");
  }

  /** Says whether a text is a number or a marker of a missing one. */
  public static boolean isNumberOrMissing(String cell) {
    return NumberText.isValue(cell) || NumberText.isMissing(cell);
  }

  public boolean hasNumbers(int column) {
    return IntStream.range(0, rows()).anyMatch(row -> isNumber(row, column));
  }

  private static List<String> findNumbers(String formula) {
    return (formula.contains(";") ? COMMA_NUMBER : POINT_NUMBER)
        .matcher(formula)
        .results()
        .map(MatchResult::group)
        .toList();
  }

  /** Returns a cell's formula, after refusing one in which a mark may separate thousands. */
  public String getFormula(int row, int column) {
    List<String> numbers = findNumbers(text(row, column));
    if (numbers.stream().anyMatch(number -> number.matches("[1-9]\\d{0,2}[.,]\\d{3}"))) {
      for (String number : numbers) {
        Double value = parse(row, column, number);
        if (value != null && !value.equals(NumberText.ungrouped(number.replace(',', '.')))) {
          throw error(row, column, quote(number) + " has a thousands mark. Write it without one.");
        }
      }
    }
    return text(row, column);
  }

  private @Nullable Double parse(int row, int column, String number) {
    try {
      return style.parse(number);
    } catch (NumberFormatException e) {
      throw error(row, column, String.valueOf(e.getMessage()));
    }
  }

  public boolean isNumber(int row, int column) {
    return NumberText.isValue(text(row, column));
  }

  /** Returns a cell's number, or the default for a missing one. */
  public double number(int row, int column, double otherwise) {
    String cell = text(row, column);
    Double value = isMissing(row, column) ? Double.valueOf(otherwise) : parse(row, column, cell);
    if (value == null) {
      throw error(row, column, quote(cell) + " is not a number. Mend it, or leave the cell empty.");
    }
    return value;
  }

  /** Returns the error for a comment that may be a row whose first cell starts with the marker. */
  public InvalidInputException createCommentError(SkippedLine line, String otherRemedy) {
    return file.error(
        "line " + line.number(),
        "It starts like a comment (#, % or //), but has the cells of a row. If it is a row, put its"
            + " first cell in double quotes or remove the marker. "
            + otherRemedy);
  }

  public InvalidInputException error(int row, int column, String message) {
    return file.error(
        lines.get(row).place()
            + (column < 0 ? "" : ", " + InputFile.column(column, header.get(column))),
        message);
  }

  public InvalidInputException error(String message) {
    return file.error(message);
  }

  public void warn(String message) {
    file.warn(message);
  }

  /** Returns a user's text in quotes, short and fit for a terminal. */
  public static String quote(String text) {
    return InputFile.quote(text);
  }
}
