package org.vbam.tables;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a cell's text can mean, whatever the rest of its file says. */
final class NumberText {
  /** Room for the largest double written out in full. */
  private static final int MAX_LENGTH = 512;

  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}([,'\\u2019 ])\\d{3}(\\1\\d{3})*(\\.\\d*)?");

  /** Fortran writes D or Q for E, and leaves the letter out before a three-digit exponent. */
  private static final Pattern FORTRAN =
      Pattern.compile(
          "([+-]?(?:\\d+\\.?\\d*|\\.\\d+))[dDqQ]([+-]?\\d+)|([+-]?\\d*\\.\\d+)([+-][1-3]\\d\\d)");

  private static final Pattern MISSING =
      Pattern.compile("(?i)|[+-]?nan|<?na>?|n/a|null|none|missing|[-.?]|\\*+|#N/A|#NV|#+|#.+[!?]");

  private NumberText() {}

  static boolean startsLikeNumber(String text) {
    return !text.isEmpty() && "0123456789+-.".indexOf(text.charAt(0)) >= 0;
  }

  /** Says whether a cell is empty, or holds what some program writes for a missing value. */
  static boolean isMissing(String cell) {
    return MISSING.matcher(cell).matches();
  }

  /** Says whether a cell is a number with either decimal mark, or is true or false. */
  static boolean isValue(String cell) {
    return withPoint(cell) != null || withComma(cell) != null || truth(cell) != null;
  }

  /** Returns 1 for true, 0 for false, and null for anything else. */
  static @Nullable Double truth(String cell) {
    if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase(".true.")) {
      return 1.0;
    }
    return cell.equalsIgnoreCase("false") || cell.equalsIgnoreCase(".false.") ? 0.0 : null;
  }

  /** Reads a number with a decimal comma, or returns null. */
  static @Nullable Double withComma(String cell) {
    return withPoint(cell.replace('.', '\0').replace(',', '.').replace('\0', ','));
  }

  /** Reads a number with a decimal point and perhaps marks between thousands, or returns null. */
  static @Nullable Double withPoint(String cell) {
    Double value = ungrouped(cell);
    if (value == null && cell.length() <= MAX_LENGTH) {
      var grouped = GROUPED.matcher(withAsciiMinus(cell));
      return grouped.matches() ? ungrouped(cell.replace(grouped.group(1), "")) : null;
    }
    return value;
  }

  /**
   * Reads a number with a decimal point, inf or nan, or returns null. Unlike {@link
   * Double#parseDouble} it takes neither {@code 1f} nor {@code 0x1p3}.
   */
  static @Nullable Double ungrouped(String cell) {
    if (cell.length() > MAX_LENGTH) {
      return null;
    }
    String text = withAsciiMinus(cell);
    char[] characters = text.toCharArray();
    if (endOfDecimal(characters, 0, characters.length) == characters.length) {
      return parseDecimal(characters, 0, characters.length);
    }
    var fortran = FORTRAN.matcher(text);
    if (fortran.matches()) {
      int group = fortran.group(1) == null ? 3 : 1;
      return Double.valueOf(fortran.group(group) + "e" + fortran.group(group + 1));
    }
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "inf", "+inf", "infinity", "+infinity", "∞", "+∞" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity", "-∞" -> Double.NEGATIVE_INFINITY;
      case "nan", "+nan", "-nan" -> Double.NaN;
      default -> null;
    };
  }

  private static String withAsciiMinus(String cell) {
    return cell.replace('\u2212', '-').replace('\u2013', '-');
  }

  /** Returns where a plain decimal number that starts at {@code from} ends, or −1 if none does. */
  static int endOfDecimal(char[] text, int from, int limit) {
    int start = afterSign(text, from, limit);
    int end = afterDigits(text, start, limit);
    int digits = end - start;
    if (end < limit && text[end] == '.') {
      end = afterDigits(text, end + 1, limit);
      digits = end - start - 1;
    }
    if (digits == 0) {
      return -1;
    }
    if (end < limit && (text[end] == 'e' || text[end] == 'E')) {
      int exponent = afterSign(text, end + 1, limit);
      end = afterDigits(text, exponent, limit);
      return end > exponent ? end : -1;
    }
    return end;
  }

  /** Rounds correctly, several times as fast as the JDK's parser. */
  static double parseDecimal(char[] text, int from, int end) {
    return NumberInput.parseDouble(text, from, end - from, true);
  }

  private static int afterSign(char[] text, int from, int limit) {
    return from < limit && (text[from] == '-' || text[from] == '+') ? from + 1 : from;
  }

  private static int afterDigits(char[] text, int from, int limit) {
    int i = from;
    while (i < limit && text[i] >= '0' && text[i] <= '9') {
      i++;
    }
    return i;
  }
}
