package org.vbam.external;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;
import org.vbam.tables.Tables;

/**
 * Reads the answers of one program, in which a comma may separate numbers or be a decimal mark.
 *
 * <p>{@code -1,5} can be either, and the expected count of numbers decides. If that count is itself
 * from such an answer, the comma is provisionally a separator: "%g,%g" prints the same at a round
 * initial point. The program must then soon show a decimal point, or the run ends.
 */
final class AnswerParser {
  /** So many different ambiguous answers without a decimal point are not due to round numbers. */
  private static final int MOST_DISTINCT = 10;

  /** The limit for a model whose answers hardly vary, beside a few for each parameter. */
  private static final int MOST_AMBIGUOUS = 100;

  private static final String START = "(?<![^\\s,;])";
  private static final String END = "(?![^\\s,;])";

  private static final Pattern DECIMAL_COMMA =
      Pattern.compile(START + "([+\\u2212-]?\\d++),(\\d++(?:[eEdDqQ][+-]?\\d++)?)" + END);

  private static final Pattern THOUSANDS =
      Pattern.compile("^[+\\u2212-]?[1-9]\\d{0,2}(,\\d{3}){1,5}\\.\\d");

  /** A point in the log density, or in a number that a comma joins to another. */
  private static final Pattern DECIMAL_POINT =
      Pattern.compile("^[^\\s,;.]*+\\.|\\.[^\\s,;]*+,\\S|,[^\\s,;.]*+\\.");

  /** No separate number has a leading zero, and no list has both commas and semicolons. */
  private static final Pattern ONLY_DECIMAL = Pattern.compile("^[^\\s,;]++,0\\d|;");

  private final int declared;
  private final int mostAmbiguous;
  private final Set<String> distinct = new HashSet<>();
  private int ambiguous;
  private volatile boolean writesPoints;

  /** Takes the number of derived quantities that the user has named, which may be none. */
  AnswerParser(int dimension, int declared) {
    this.declared = declared;
    mostAmbiguous = MOST_AMBIGUOUS + 4 * dimension;
  }

  /**
   * Returns the numbers in an answer.
   *
   * @param derived how many are expected after the first number, or −1 if that is not yet known
   * @param predictions how many stand in place of the log density, or 0
   * @throws ModelFailure if the text is not numbers
   * @throws SamplingException if it cannot be told what the program's commas mean
   */
  double[] parse(String answer, int derived, int predictions) {
    String text = answer.strip();
    double[] separated = split(text);
    if (writesPoints) {
      return separated;
    }
    boolean grouped = THOUSANDS.matcher(text).find();
    if (!grouped && DECIMAL_POINT.matcher(text).find()) {
      writesPoints = true;
      return separated;
    }
    double[] joined = split(DECIMAL_COMMA.matcher(text).replaceAll("$1.$2"));
    int expected = declared > 0 ? Math.max(1, predictions) + declared : 1 + derived;
    expected = expected == 0 && joined.length == predictions ? predictions : expected;
    if (joined.length < separated.length
        && (joined.length == expected
            || ExternalTarget.isOutside(joined)
            || (expected == 0 && ONLY_DECIMAL.matcher(text).find()))) {
      return joined;
    }
    if (declared == 0) {
      if (grouped || joined.length < separated.length) {
        countAmbiguous(text);
      }
      if (expected > 0 && separated.length != expected && !ExternalTarget.isOutside(separated)) {
        refuseIfUndecided();
      }
    }
    return separated;
  }

  private synchronized void countAmbiguous(String text) {
    distinct.add(text);
    if (++ambiguous > mostAmbiguous || distinct.size() > MOST_DISTINCT) {
      refuseIfUndecided();
    }
  }

  /** This is no failure at one point, so --on-failure reject must not apply. */
  private synchronized void refuseIfUndecided() {
    if (ambiguous > 0) {
      String example = distinct.iterator().next().replaceAll("[\\s\\p{Cc}]+", " ");
      throw new SamplingException(
          "In the program's answer '"
              + example.substring(0, Math.min(example.length(), 80))
              + "', a comma may be a decimal comma, mark thousands or separate two numbers. Print"
              + " decimal points and no thousands marks, for example with 'env LC_ALL=C' before"
              + " the command, or name the numbers after the log density with --derived. Then"
              + " begin a new run.");
    }
  }

  private static double[] split(String text) {
    try {
      return Arrays.stream(text.split("[\\s,;]+"))
          .filter(word -> !word.isEmpty())
          .mapToDouble(Tables::parseNumber)
          .toArray();
    } catch (InvalidInputException e) {
      throw new ModelFailure("Its answer cannot be read: " + e.getMessage());
    }
  }
}
