package org.vbam.start;

/**
 * What a search for modes has seen, and so whether it may end.
 *
 * @param climbs the starts that were followed to a hill, or that a line showed to lie on one
 * @param modes the hills that hold mass
 * @param lesser the distinct hills that hold none
 * @param populations how many were annealed
 * @param confirmations how many of those ended on the highest hill
 */
public record SearchRecord(int climbs, int modes, int lesser, int populations, int confirmations) {
  /** One population may share the bad luck of the climbs. */
  private static final int CONFIRMATIONS = 2;

  /**
   * Says whether half a hill or more is still expected, by the posterior mean of Boender and
   * Rinnooy Kan (1987). The modes count as one: they repeat one another, and their images are
   * tried.
   */
  boolean isRugged() {
    int hills = 1 + lesser;
    return lesser > 1
        && (climbs <= hills + 2 || hills * (climbs - 1.0) / (climbs - hills - 2) >= hills + 0.5);
  }

  public boolean isSettled() {
    return !isRugged() || confirmations >= CONFIRMATIONS;
  }

  /** Returns a sentence. */
  public String describe() {
    int hills = modes + lesser;
    return (climbs == 1 ? "One start" : climbs + " starts")
        + " led to "
        + (hills == 1 ? "one hill" : hills + " distinct hills")
        + (populations == 0
            ? "."
            : ", and "
                + confirmations
                + " of "
                + populations
                + " annealed populations to the highest.");
  }
}
