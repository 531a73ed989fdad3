package org.vbam.chainfiles;

import java.nio.file.Path;
import org.vbam.core.InvalidInputException;

/**
 * Turns weighted rows into draws of equal weight. Whole weights count the steps that a Markov chain
 * spent at a point, so repeating each row restores that chain. Other weights are resampled
 * systematically: in order, with no randomness, and each row within one draw of its share.
 */
final class Weights {
  private static final double MOST_REPEATED = 1e7;
  private static final long RESAMPLED_DRAWS = 100_000;

  private final Path file;
  private final boolean logarithms;

  /** The total is in units of exp(shift), so that log weights of any size add up. */
  private double shift;

  private double total;
  private double squares;
  private boolean whole;
  private double passed;

  Weights(Path file, boolean logarithms) {
    this.file = file;
    this.logarithms = logarithms;
    shift = logarithms ? -Double.MAX_VALUE : 0;
    whole = !logarithms;
  }

  /** Takes the weight of a row, counted from 0, in a first pass over the file. */
  void add(long row, double value) {
    if (!(value < Double.POSITIVE_INFINITY && (logarithms || value >= 0))) {
      throw new InvalidInputException(
          file + ": the weight of row " + (row + 1) + " is " + value + ", which is no weight.");
    }
    if (logarithms && value > shift) {
      double factor = Math.exp(shift - value);
      total *= factor;
      squares *= factor * factor;
      shift = value;
    }
    double weight = weight(value);
    total += weight;
    squares += weight * weight;
    whole &= weight == Math.rint(weight) && total <= MOST_REPEATED;
  }

  private double weight(double value) {
    return logarithms ? Math.exp(value - shift) : value;
  }

  /** Returns the number of draws that the rows stand for. */
  long draws() {
    return whole || total == 0 ? (long) total : RESAMPLED_DRAWS;
  }

  /** Returns how often the next row is to be repeated, in a second pass. */
  long repeats(double value) {
    double scale = total == 0 ? 0 : (double) draws() / total;
    long before = Math.round(passed * scale);
    passed += weight(value);
    return Math.round(passed * scale) - before;
  }

  String describe() {
    return whole
        ? "each row is repeated as often as its weight says, which gives " + draws() + " draws."
        : "the weights are applied by resampling to "
            + draws()
            + " draws, and are worth at most "
            + Math.round(total * total / squares)
            + " independent ones. R-hat and ESS hold only if the rows are in the order of a chain.";
  }
}
