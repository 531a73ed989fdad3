package org.vbam.run;

/** Unwinds from wherever a run is when it must end early. */
final class Halt extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What ended a run. */
  enum Limit {
    /** It made the steps that were asked for, or had enough for every check. */
    NONE,
    /** It was asked to stop. */
    STOP,
    TIME,
    EVALUATIONS,
    /** The cap on kept draws, which a run has only under the default budget. */
    DRAWS,
    /** The cap on steps, for chains whose candidates fall outside the bounds and cost nothing. */
    FREE_STEPS
  }

  final Limit limit;

  Halt(Limit limit) {
    this.limit = limit;
  }

  /** Returns a count of steps or evaluations that a limit leaves, unless it leaves none. */
  static long unless(long room, Limit limit) {
    if (room <= 0) {
      throw new Halt(limit);
    }
    return room;
  }
}
