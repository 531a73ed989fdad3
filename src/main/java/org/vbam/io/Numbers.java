package org.vbam.io;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.util.Locale;

/** Writes doubles so that they read back exactly, alike in every locale and on every JDK. */
public final class Numbers {
  private Numbers() {}

  /**
   * Appends the shortest decimal that reads back as this double (Giulietti's Schubfach), such as
   * {@code 0.1}, {@code 1.0E-7}, {@code NaN} or {@code -Infinity}. R and NumPy read all of these.
   */
  public static void append(StringBuilder text, double value) {
    text.append(NumberOutput.toString(value, true));
  }

  /** Appends a stretch of values as one line of CSV. */
  public static void appendLine(StringBuilder text, double[] values, int offset, int count) {
    for (int i = 0; i < count; i++) {
      if (i > 0) {
        text.append(',');
      }
      append(text, values[offset + i]);
    }
    text.append('\n');
  }

  /** Returns a time for people to read. */
  public static String duration(double seconds) {
    if (seconds < 0.1) {
      return String.format(Locale.ROOT, "%.1f ms", 1000 * seconds);
    }
    return seconds < 120
        ? String.format(Locale.ROOT, "%.1f s", seconds)
        : seconds < 7200
            ? String.format(Locale.ROOT, "%.1f min", seconds / 60)
            : String.format(Locale.ROOT, "%.1f h", seconds / 3600);
  }
}
