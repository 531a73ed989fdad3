package org.vbam.cli;

import java.io.PrintWriter;
import java.util.Locale;
import org.vbam.core.Progress;

/**
 * Shows progress: one line that is redrawn on a terminal, and ever rarer plain lines elsewhere.
 * Libraries for progress bars load a terminal driver, which takes longer than a small run does.
 */
final class ProgressDisplay {
  private static final int LONGEST_BAR = 20;
  private static final int SHORTEST_BAR = 4;
  private static final double FIRST_LINE_SECONDS = 5;
  private static final double MOST_SECONDS_APART = 300;

  private final PrintWriter err;
  private final int columns;
  private final long began = System.nanoTime();
  private double nextLine = FIRST_LINE_SECONDS;
  private int shown;

  /** What is said of the workers, where the line has room. */
  String workers = "";

  /** No columns means no terminal. */
  ProgressDisplay(PrintWriter err, int columns) {
    this.err = err;
    this.columns = columns;
  }

  /** Java cannot ask about standard error alone, so the launcher does. */
  static int terminalColumns() {
    return Integer.getInteger("vbam.columns", 0);
  }

  void show(Progress progress) {
    double seconds = (double) (System.nanoTime() - began) / 1e9;
    if (columns > 0) {
      // The last column stays free: some terminals wrap as soon as it is written.
      String line =
          line(progress, seconds, columns - 1 - (columns > 70 ? workers.length() : 0))
              + (columns > 70 ? workers : "");
      err.print("\r" + line + " ".repeat(Math.max(0, shown - line.length())));
      err.flush();
      shown = line.length();
    } else if (seconds >= nextLine) {
      err.println(phase(progress) + ": " + figures(progress, seconds) + workers);
      nextLine = seconds + Math.min(Math.max(FIRST_LINE_SECONDS, seconds / 2), MOST_SECONDS_APART);
    }
  }

  /** Removes the line, so that another can be printed. */
  void clear() {
    if (shown > 0) {
      err.print("\r" + " ".repeat(shown) + "\r");
      err.flush();
      shown = 0;
    }
  }

  /** The bar's length depends on the width alone, so that it does not jump with the figures. */
  static String line(Progress progress, double seconds, int width) {
    int length =
        Math.min(
            LONGEST_BAR, width - "Warming up [] 99%, 99,999 evaluations, 10:00:00 left".length());
    String bar =
        length < SHORTEST_BAR ? ": " : " [" + bar(progress.fraction(), seconds, length) + "] ";
    String line = phase(progress) + bar + figures(progress, seconds);
    return line.substring(0, Math.min(line.length(), width));
  }

  /** Where the end is unknown, a mark goes to and fro. */
  private static String bar(double fraction, double seconds, int length) {
    if (Double.isNaN(fraction)) {
      int at = Math.abs((int) (5 * seconds % (2 * length - 2)) - (length - 1));
      return "-".repeat(length - 1 - at) + "#" + "-".repeat(at);
    }
    int full = (int) (length * Math.min(fraction, 1));
    return "#".repeat(full) + "-".repeat(length - full);
  }

  private static String phase(Progress progress) {
    return switch (progress.phase()) {
      case START -> "Starting";
      case WARMUP -> "Warming up";
      case SAMPLING -> "Sampling";
    };
  }

  private static String figures(Progress progress, double seconds) {
    long count = progress.evaluations();
    String evaluations =
        (count < 100_000
                ? String.format(Locale.ROOT, "%,d", count)
                : String.format(Locale.ROOT, count < 1e7 ? "%.2fM" : "%.0fM", (double) count / 1e6))
            + " evaluations, ";
    if (Double.isNaN(progress.secondsLeft())) {
      return evaluations + clock(seconds) + " so far";
    }
    return (int) (100 * progress.fraction())
        + "%, "
        + evaluations
        + clock(progress.secondsLeft())
        + " left";
  }

  private static String clock(double seconds) {
    long whole = (long) Math.ceil(seconds);
    return String.format(Locale.ROOT, "%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
  }
}
