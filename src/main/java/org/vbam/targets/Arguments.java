package org.vbam.targets;

import org.vbam.core.InvalidInputException;

/** Checks of the targets' arguments. */
final class Arguments {
  private Arguments() {}

  static double positive(String what, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new InvalidInputException(what + " must be positive and finite, not " + value + ".");
    }
    return value;
  }
}
