package org.vbam.check;

import org.vbam.diagnostics.Draws;

/** The longest run of rejections. */
public final class StickingCheck implements Check {
  /** No one point may hold more than this many of the effective draws that are wanted. */
  private static final double LONGEST_STAY = 10;

  @Override
  public Finding examine(Sample sample) {
    Draws draws = sample.draws;
    int longest = 0;
    for (int c = 0; c < draws.chains(); c++) {
      double[] x = draws.read(c, sample.space.parameterOf(0) + 1, 1);
      double[] density = draws.read(c, 0, 1);
      for (int k = 1, stay = 0; k < x.length; k++) {
        stay = x[k] == x[k - 1] && density[k] == density[k - 1] ? stay + 1 : 0;
        longest = Math.max(longest, stay);
      }
    }
    double share = (double) longest / draws.chains() / draws.length();
    return Finding.longer(
        sample.isNearlyMixed() ? share * sample.targetEss / LONGEST_STAY : 0,
        "A chain stayed at one point for too large a part of the run.");
  }
}
