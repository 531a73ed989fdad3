package org.vbam.calibration;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.vbam.tables.NamedColumns;
import org.vbam.tables.NamedColumns.SkippedLine;

/** Reads the table of --priors. */
final class PriorTable {
  private static final int MOST_PARAMETERS = 100_000;

  private static final List<String> COLUMNS =
      List.of("name", "prior", "lower", "upper", "initial", "size");

  /** Headings of columns that may constrain a parameter, whatever their cells hold. */
  private static final Pattern LIKE_A_CONSTRAINT =
      Pattern.compile("\\b(bound|range|limit|trunc|support|interval|constrain|fix|transform)");

  /** Headings of columns whose numbers only document a parameter. */
  private static final Pattern ANNOTATION =
      Pattern.compile(
          "|id|index|no|#|unnamed.*|(unit|note|comment|remark|description|reference|source|label)s?");

  private static final Pattern SCALED_UNIT = Pattern.compile("%|per ?cent|log|\\bln\\b");

  private PriorTable() {}

  static List<Prior> read(Path file, Consumer<String> notes) {
    return NamedColumns.read(file, List.of("name", "prior"), notes, PriorTable::priors);
  }

  private static List<Prior> priors(NamedColumns table) {
    int name = table.column("name");
    int size = table.column("size");
    List<Integer> bounds = List.of(table.column("lower"), table.column("upper"));
    checkHeadings(table);
    checkComments(table);
    List<Prior> priors = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < table.rows(); i++) {
      if (table.isEmpty(i) || table.mayBeUnits(i)) {
        continue;
      }
      Prior prior = prior(table, i, bounds);
      double count = table.number(i, size, 1);
      if (count != Math.rint(count) || count < 1 || priors.size() + count > MOST_PARAMETERS) {
        throw table.error(
            i, size, "A size is a whole number from 1, and all add up to at most 100,000.");
      }
      for (int k = 1; k <= count; k++) {
        Prior element = count == 1 ? prior : prior.of(prior.name + "." + k, false);
        if (prior.name.isEmpty() || !seen.add(element.name)) {
          throw table.error(
              i,
              name,
              "The name " + NamedColumns.quote(element.name) + " is blank or given twice.");
        }
        priors.add(element);
      }
    }
    return priors;
  }

  /** Refuses a column that would change the posterior if it were read as it may be meant. */
  private static void checkHeadings(NamedColumns table) {
    List<Integer> known = COLUMNS.stream().map(table::column).toList();
    for (int j = 0; j < table.header().size(); j++) {
      String words = table.getHeadingWords(j);
      String name = NamedColumns.quote(table.header().get(j));
      if (known.contains(j) && SCALED_UNIT.matcher(table.getUnit(j)).find()) {
        throw table.error(
            "The column "
                + name
                + " has the unit "
                + NamedColumns.quote(table.getUnit(j))
                + ", which is not applied. Give its numbers on the parameters' own scale, without a unit.");
      }
      if (!known.contains(j)
          && !ANNOTATION.matcher(words).matches()
          && (table.hasNumbers(j) || LIKE_A_CONSTRAINT.matcher(words).find())) {
        throw table.error(
            "The column "
                + name
                + " is not one of "
                + String.join(", ", COLUMNS)
                + ". Rename it to one of those, or to note if it is to be ignored.");
      }
    }
  }

  /** A commented-out prior is harmless only as an alternative to a row with the same name. */
  private static void checkComments(NamedColumns table) {
    int name = table.column("name");
    int prior = table.column("prior");
    Set<String> names =
        IntStream.range(0, table.rows())
            .mapToObj(i -> table.text(i, name))
            .collect(Collectors.toSet());
    for (SkippedLine line : table.getSkippedLines()) {
      List<List<String>> rows =
          line.commentCells().stream()
              .filter(cells -> cells.size() > Math.max(name, prior))
              .filter(
                  cells -> cells.get(prior).matches("[-+]?[\\d.,]+([eE].*)?|[^()]*\\w\\s*\\(.*\\)"))
              .toList();
      if (!rows.isEmpty() && rows.stream().noneMatch(cells -> names.contains(cells.get(name)))) {
        throw table.createCommentError(line, "If the model lacks this parameter, delete the line.");
      }
    }
  }

  private static Prior prior(NamedColumns table, int row, List<Integer> bounds) {
    int column = table.column("prior");
    String formula =
        table.isNumber(row, column)
            ? Double.toString(table.number(row, column, 0))
            : table.getFormula(row, column);
    double lower = table.number(row, bounds.get(0), Double.NEGATIVE_INFINITY);
    double upper = table.number(row, bounds.get(1), Double.POSITIVE_INFINITY);
    double initial = table.number(row, table.column("initial"), Double.NaN);
    try {
      return new Prior(table.text(row, table.column("name")), formula, lower, upper, initial);
    } catch (IllegalArgumentException e) {
      throw table.error(row, column, String.valueOf(e.getMessage()));
    }
  }
}
