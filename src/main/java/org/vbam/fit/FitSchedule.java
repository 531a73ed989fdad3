package org.vbam.fit;

import org.vbam.map.States;
import org.vbam.state.Snapshot;

/**
 * Says which windows get a fit in high dimensions, where one takes seconds. Few states give fits
 * that suit only themselves, and a trial on fresh draws then rejects one after another.
 */
final class FitSchedule {
  /** After a fit that did not pay, so many windows get none, unless their states have doubled. */
  private static final int WAIT = 2;

  /** Searches for structure are two windows apart, and from this one on three. */
  private static final int YOUNG = 6;

  private int lastFit;

  /** The distinct states of the last fit, or 0 if the next need not wait. */
  private double distinctAtFailure;

  private int lastSearch = -1;

  boolean wantsFit(int window, States states) {
    return window - lastFit > WAIT || states.distinct() > 2 * distinctAtFailure;
  }

  boolean allowsSearch(int window) {
    return window - lastSearch >= (lastSearch < YOUNG ? 2 : 3);
  }

  /** Is told of a fit, and whether the next is worth making at once. */
  void fitted(int window, double distinct, boolean searched, boolean promising) {
    lastSearch = searched ? window : lastSearch;
    lastFit = window;
    distinctAtFailure = promising ? 0 : distinct;
  }

  void keep(Snapshot snapshot) {
    double[] kept =
        snapshot.keepIfAny("fit-schedule", new double[] {lastFit, distinctAtFailure, lastSearch});
    lastFit = (int) kept[0];
    distinctAtFailure = kept[1];
    lastSearch = (int) kept[2];
  }
}
