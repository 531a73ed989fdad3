package org.vbam.check;

import org.vbam.parallel.Team;

/**
 * What a check says: pass, sample longer, refit, or refuse.
 *
 * @param needed about how many times as many draws would satisfy it: it objects above 1, and no
 *     number would at infinity
 * @param wanted how many it would like, as far as the budget allows
 * @param reason for its objection
 * @param tail for a refit in a tail, the mode's label times the dimension, plus the coordinate
 * @param warning what the user is told even if the run converges
 */
public record Finding(
    double needed, double wanted, String reason, Remedy remedy, int tail, String warning) {
  public static final Finding PASS = longer(0, "");

  /** What a check asks for beside draws. */
  public enum Remedy {
    NONE,
    REFIT,
    FOLLOW_TAIL,
    SEEK_MODE
  }

  public static Finding longer(double needed, String reason) {
    return new Finding(needed, needed, reason, Remedy.NONE, -1, "");
  }

  public static Finding refusal(String reason) {
    return new Finding(Double.POSITIVE_INFINITY, 0, reason, Remedy.NONE, -1, "");
  }

  Finding asking(Remedy what, int where) {
    return new Finding(needed, wanted, reason, what, where, warning);
  }

  public boolean objects() {
    return !(needed <= 1);
  }

  public boolean refuses() {
    return objects() && wanted == 0;
  }

  /** Returns rank 0's, so that no decision hangs on another machine's rounding. */
  @SuppressWarnings("EnumOrdinal")
  Finding agreed(Team team) {
    double[] all =
        team.rank() == 0 ? new double[] {needed, wanted, remedy.ordinal(), tail} : new double[4];
    team.sum(all);
    return new Finding(
        all[0], all[1], reason, Remedy.values()[(int) all[2]], (int) all[3], warning);
  }
}
