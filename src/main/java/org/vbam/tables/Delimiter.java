package org.vbam.tables;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What separates the cells of a line. Where two fit a file equally well, the earlier is taken. */
enum Delimiter {
  TAB('\t'),
  SEMICOLON(';'),
  BAR('|'),
  COMMA(','),
  SPACES(' ');

  /** R escapes a quote inside quotes with a backslash, and others by doubling it. */
  private static final Pattern WORD =
      Pattern.compile("\"((?:[^\"\\\\]++|\\\\.|\"\")*+)\"(?!\\S)|\\S+");

  private static final Pattern REMARK = Pattern.compile("[\\d.]\\s+[#!] ");

  final char symbol;

  Delimiter(char symbol) {
    this.symbol = symbol;
  }

  /** Returns the delimiter under which most of some lines' text is numbers. */
  static Delimiter detect(List<String> lines) {
    if (lines.isEmpty()) {
      return COMMA;
    }
    int last = lines.size() - 1;
    // Without numbers, as in a header that has no rows yet, the first that splits will do.
    Delimiter best =
        Arrays.stream(values())
            .filter(d -> d.split(lines.get(last)).length > 1)
            .findFirst()
            .orElse(COMMA);
    double[] bestShares = new double[lines.size()];
    for (Delimiter candidate : values()) {
      double[] shares = lines.stream().mapToDouble(candidate::shareOfNumbers).toArray();
      double gain = 0;
      for (int i = 0; i <= last; i++) {
        // Spaces read a row with tabs as well as tabs do, and must not win by a number in a title.
        boolean title = bestShares[last] > 0 && bestShares[i] == 0;
        gain += title && shares[last] <= bestShares[last] ? 0 : shares[i] - bestShares[i];
      }
      if (gain > 0) {
        best = candidate;
        bestShares = shares;
      }
    }
    return best;
  }

  private double shareOfNumbers(String line) {
    String[] cells = split(line);
    long digits = 0;
    for (int i = 0; i < cells.length && cells.length > 1; i++) {
      if (NumberText.isValue(cells[i])) {
        digits += cells[i].chars().filter(Character::isLetterOrDigit).count();
      }
    }
    return (double) digits / line.length();
  }

  /** Returns the cells without quotes or padding. A line with misplaced quotes is one cell. */
  String[] split(String line) {
    return split(line, true);
  }

  /**
   * As {@link #split(String)}; without {@code dropsRemark}, a trailing comment is read as cells.
   */
  String[] split(String line, boolean dropsRemark) {
    boolean quoted = line.indexOf('"') >= 0;
    String text = quoted || !dropsRemark ? line : withoutRemark(line);
    List<String> cells;
    if (this == SPACES) {
      cells = words(text);
    } else {
      cells = quoted ? quotedCells(text) : plainCells(text);
    }
    return cells.stream().map(String::strip).toArray(String[]::new);
  }

  /** Drops a comment that follows a row of numbers. */
  private static String withoutRemark(String line) {
    if (line.indexOf('#') < 0 && line.indexOf('!') < 0) {
      return line;
    }
    Matcher remark = REMARK.matcher(line);
    return NumberText.startsLikeNumber(line.strip()) && remark.find()
        ? line.substring(0, remark.start() + 1)
        : line;
  }

  private static List<String> words(String text) {
    List<String> words = new ArrayList<>();
    for (Matcher word = WORD.matcher(text); word.find(); ) {
      String inside = word.group(1);
      words.add(inside == null ? word.group() : inside.replaceAll("[\\\\\"]\"", "\""));
    }
    return words;
  }

  private List<String> plainCells(String text) {
    List<String> cells = new ArrayList<>();
    int from = 0;
    for (int end = text.indexOf(symbol); end >= 0; end = text.indexOf(symbol, from)) {
      cells.add(text.substring(from, end));
      from = end + 1;
    }
    cells.add(text.substring(from));
    return cells;
  }

  private List<String> quotedCells(String text) {
    try {
      return CsvReader.builder()
          .fieldSeparator(symbol)
          .trimWhitespacesAroundQuotes(this != TAB)
          .ofSingleCsvRecord(text)
          .getFields();
    } catch (CsvParseException e) {
      return List.of(text);
    }
  }
}
