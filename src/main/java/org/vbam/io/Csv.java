package org.vbam.io;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Writes CSV. */
public final class Csv {
  private static final Pattern FORMULA = Pattern.compile("[\\s\\h]*[=+\\-@]|[\\t\\r]");

  /** Quotes what a reader could take for another delimiter, a comment or a missing label. */
  private static final QuoteStrategy QUOTING =
      new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int field, String value) {
          return value.contains(";") || value.contains("\t") || value.contains("#");
        }

        @Override
        public boolean quoteEmpty(int line, int field) {
          return field == 0;
        }
      };

  private Csv() {}

  /**
   * Returns a table whose first column holds a user's labels, and whose others hold numbers. A
   * spreadsheet runs even a quoted label as a formula, so such a label gets an apostrophe.
   *
   * @param nanText what is written for NaN
   */
  public static String writeLabelled(
      List<String> header, List<String> labels, List<double[]> rows, String nanText) {
    StringWriter text = new StringWriter();
    try (CsvWriter csv =
        CsvWriter.builder().lineDelimiter(LineDelimiter.LF).quoteStrategy(QUOTING).build(text)) {
      csv.writeRecord(header);
      for (int i = 0; i < rows.size(); i++) {
        List<String> cells = new ArrayList<>();
        cells.add((FORMULA.matcher(labels.get(i)).lookingAt() ? "'" : "") + labels.get(i));
        for (double number : rows.get(i)) {
          cells.add(Double.isNaN(number) ? nanText : NumberOutput.toString(number, true));
        }
        csv.writeRecord(cells);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Returns a line for each row, with no header. Every value reads back exactly. */
  public static String write(double[][] rows) {
    StringBuilder text = new StringBuilder();
    for (double[] row : rows) {
      Numbers.appendLine(text, row, 0, row.length);
    }
    return text.toString();
  }
}
