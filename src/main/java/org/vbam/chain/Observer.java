package org.vbam.chain;

/**
 * Sees some of the chains after some of their steps. Different chains may come on different
 * threads.
 */
public interface Observer {
  Observer NONE =
      new Observer() {
        @Override
        public Selection selection() {
          return Selection.NOTHING;
        }

        @Override
        public void see(long step, Chain chain) {}
      };

  /** The chains whose numbers are below {@code chains}, at every stride from a first step on. */
  record Selection(long firstStep, long stride, int chains) {
    public static final Selection NOTHING = new Selection(0, 1, 0);

    public boolean includes(long step) {
      return chains > 0 && (step - firstStep) % stride == 0;
    }
  }

  /** Says what it wants to see, which holds for a whole slice of steps. */
  Selection selection();

  /**
   * Sees a chain's state. Only the number, the log densities, the position and the derived
   * quantities are up to date.
   */
  void see(long step, Chain chain);
}
