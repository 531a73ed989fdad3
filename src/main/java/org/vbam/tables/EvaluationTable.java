package org.vbam.tables;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads a table of points and their log densities, such as an optimiser's log. */
public final class EvaluationTable {
  /** What the column of results is called, with its punctuation left out. The likeliest first. */
  private static final List<Predicate<String>> RESULTS =
      List.of(
          heading("lp|(neg|minus)?(log|ln)(p|pdf|prob(ability)?|density|post(erior)?)"),
          heading("(neg|minus)?(log|ln)(l|lik|like|likelihood)|nll|chi(2|sq)"),
          heading("f|fx|fun|fval|y|value|result|objective|loss|cost"));

  private EvaluationTable() {}

  private static Predicate<String> heading(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE).asMatchPredicate();
  }

  /**
   * Returns rows of a log density and then the point. Columns are matched by name, and others are
   * ignored. A table that names no parameter has them in order, and the log density last. Rows
   * without a result are left out.
   */
  public static List<double[]> read(Path file, ParameterNames parameters, Consumer<String> notes) {
    return Tables.read(file, false, notes, table -> rows(table, parameters));
  }

  /**
   * Returns rows of a 0, the point and so many predictions. The parameters' columns are found by
   * name, or come first. The predictions are the first of the other columns.
   */
  public static List<double[]> readPredictions(
      Path file, ParameterNames parameters, int count, Consumer<String> notes) {
    return Tables.read(
        file,
        false,
        notes,
        table -> {
          int size = parameters.names().size();
          List<String> header = header(table, parameters);
          boolean named = parameters.includesAny(header);
          int[] own =
              IntStream.range(0, size)
                  .map(k -> named ? columnOf(table, header, parameters, k) : k)
                  .toArray();
          int[] others =
              named
                  ? columnsOf(header, parameters, -1)
                  : IntStream.range(size, table.columns()).toArray();
          if (others.length < count) {
            throw table.error(
                "It needs a column for each of "
                    + InputFile.quote(parameters.names())
                    + ", and then "
                    + count
                    + " for the predictions.");
          }
          return IntStream.range(0, table.rows())
              .mapToObj(
                  i ->
                      DoubleStream.concat(
                              DoubleStream.concat(
                                  DoubleStream.of(0),
                                  IntStream.of(own).mapToDouble(j -> table.number(i, j))),
                              IntStream.of(others)
                                  .limit(count)
                                  .mapToDouble(j -> table.parsed(i, j)))
                          .toArray())
              .toList();
        });
  }

  private static List<double[]> rows(Table table, ParameterNames parameters) {
    int[] columns = columns(table, parameters);
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < table.rows(); i++) {
      double[] row = new double[columns.length];
      // A word such as "crashed" is no result, but a cell with digits was meant as one.
      boolean meant = table.text(i, columns[0]).matches("[^#\\p{L}]*\\d[^\\p{L}]*");
      row[0] = meant ? table.numberOrInfinity(i, columns[0]) : table.parsed(i, columns[0]);
      for (int j = 1; j < row.length; j++) {
        row[j] = table.number(i, columns[j]);
      }
      if (row[0] < Double.POSITIVE_INFINITY) {
        rows.add(row);
      }
    }
    if (rows.size() < table.rows()) {
      table.note(table.rows() - rows.size() + " rows have no log density, and are left out.");
    }
    return rows;
  }

  /** Returns the column of the log density, and then each parameter's. */
  private static int[] columns(Table table, ParameterNames parameters) {
    List<String> header = header(table, parameters);
    int size = parameters.names().size();
    if (!parameters.includesAny(header)) {
      if (table.columns() != size + 1) {
        throw table.error(
            "It has "
                + table.columns()
                + " columns, and names no parameter. Give one for each of "
                + InputFile.quote(parameters.names())
                + ", and then the log density.");
      }
      int[] named = results(header, IntStream.range(0, header.size()).toArray());
      int result = named.length == 1 ? named[0] : size;
      table.note(
          "Column "
              + (result + 1)
              + " is taken as the log density, and the others as the parameters in order.");
      return IntStream.concat(
              IntStream.of(result), IntStream.rangeClosed(0, size).filter(j -> j != result))
          .toArray();
    }
    int[] columns = new int[size + 1];
    for (int k = 0; k < size; k++) {
      columns[k + 1] = columnOf(table, header, parameters, k);
    }
    int[] others = columnsOf(header, parameters, -1);
    int[] results = others.length == 1 ? others : results(header, others);
    if (results.length != 1) {
      throw table.error("It is not clear which column holds the log density. Call it log_density.");
    }
    columns[0] = results[0];
    return columns;
  }

  /**
   * Returns the parameter's name that a column has but for its case, unless another has it exactly.
   */
  private static String respelt(String name, List<String> header, ParameterNames parameters) {
    return parameters.names().stream()
        .filter(
            own ->
                own.equalsIgnoreCase(name) && parameters.indexOf(name) < 0 && !header.contains(own))
        .findFirst()
        .orElse(name);
  }

  private static int[] columnsOf(List<String> header, ParameterNames parameters, int parameter) {
    return IntStream.range(0, header.size())
        .filter(j -> parameters.indexOf(header.get(j)) == parameter)
        .toArray();
  }

  private static int[] results(List<String> header, int[] candidates) {
    return RESULTS.stream()
        .map(
            isResult ->
                IntStream.of(candidates)
                    .filter(j -> isResult.test(header.get(j).replaceAll("[^\\p{Alnum}]", "")))
                    .toArray())
        .filter(found -> found.length > 0)
        .findFirst()
        .orElse(new int[0]);
  }

  private static List<String> header(Table table, ParameterNames parameters) {
    return table.names().stream().map(name -> respelt(name, table.names(), parameters)).toList();
  }

  private static int columnOf(Table table, List<String> header, ParameterNames parameters, int k) {
    int[] own = columnsOf(header, parameters, k);
    if (own.length != 1) {
      throw table.error(
          "It has "
              + own.length
              + " columns for the parameter "
              + InputFile.quote(parameters.names().get(k))
              + ", and needs one.");
    }
    return own[0];
  }
}
