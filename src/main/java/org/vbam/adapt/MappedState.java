package org.vbam.adapt;

import org.vbam.linalg.HostMath;
import org.vbam.map.MapMixture;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/**
 * A chain's place behind the map: its mode's label and y. Without a map, y is the position itself.
 */
final class MappedState {
  /** With several modes, this share of the steps draw a label afresh. */
  private static final double JUMP_SHARE = 0.5;

  double[] y = new double[0];
  int label;

  /** As {@link MapMixture#locate} gives it. */
  double level;

  private MapMixture mixture = MapMixture.IDENTITY;
  private boolean identity = true;
  private double[] trial = new double[0];
  private int trialLabel;
  private double trialLevel;

  void place(MapMixture maps, double[] position) {
    place(maps, position, maps.labelOf(position));
  }

  void place(MapMixture maps, double[] position, int mode) {
    mixture = maps;
    identity = mixture.isIdentity();
    label = mode;
    y = identity ? new double[0] : position.clone();
    trial = new double[y.length];
    mixture.maps().get(label).forward(y);
    level = mixture.locate(label, y, trial);
  }

  MappedState copy() {
    MappedState copy = new MappedState();
    copy.mixture = mixture;
    copy.identity = identity;
    copy.y = y.clone();
    copy.trial = new double[y.length];
    copy.label = label;
    copy.level = level;
    return copy;
  }

  /** Returns y. */
  double[] of(double[] position) {
    return identity ? position : y;
  }

  /** Returns where a move is to write y′. */
  double[] trial(double[] candidate) {
    return identity ? candidate : trial;
  }

  /** Draws the candidate's label, and says whether it is another. */
  boolean drawLabel(RandomStream random) {
    boolean afresh = mixture.size() > 1 && random.nextDouble() < JUMP_SHARE;
    trialLabel = afresh ? mixture.pick(random.nextDouble()) : label;
    return trialLabel != label;
  }

  /** Writes the candidate of y′, and returns the map's part of the Hastings term. */
  double locate(double[] position, double[] candidate) {
    if (identity) {
      return 0;
    }
    trialLevel = mixture.locate(trialLabel, trial, candidate);
    if (Double.isFinite(trialLevel + HostMath.squaredNorm(candidate))) {
      return trialLevel - level;
    }
    // No model is handed a point that has overflowed.
    System.arraycopy(position, 0, candidate, 0, position.length);
    return Double.NEGATIVE_INFINITY;
  }

  void accept() {
    System.arraycopy(trial, 0, y, 0, y.length);
    label = trialLabel;
    level = trialLevel;
  }

  /** Comes after {@link #place} when restoring. */
  void keep(Snapshot snapshot) {
    if (!identity) {
      snapshot.keepAll("mapped", y);
      label = snapshot.keep("label", label);
      level = snapshot.keep("level", level);
    }
  }
}
