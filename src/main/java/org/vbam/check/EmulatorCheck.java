package org.vbam.check;

import java.util.Locale;

/** Refuses an emulator's own draws, unless evaluations that it had not seen bear them out. */
public final class EmulatorCheck implements Check {
  /** Every mean and sd is to be within this share of the sd. */
  public static final double TOLERANCE = 0.1;

  @Override
  public Finding examine(Sample sample) {
    if (sample.emulatorIsCurved) {
      return Finding.refusal(
          "The emulator passes its test, but the posterior is so far from Gaussian that it may have a tail which only chains would find.");
    }
    return sample.emulatorError <= TOLERANCE
        ? Finding.PASS
        : Finding.refusal(
            String.format(
                Locale.ROOT,
                "The emulator is not accurate enough: its means and sds may be off by %.2g sd, and the tolerance is %s.",
                sample.emulatorError,
                TOLERANCE));
  }
}
