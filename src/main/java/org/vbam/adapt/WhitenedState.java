package org.vbam.adapt;

import org.vbam.linalg.HostMath;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/** A chain's w = L⁻¹(y − m), kept beside y so that a {@link Move} needs no solve. */
final class WhitenedState {
  private final double[] w;
  private final double[] z;
  private double radius2;
  private double newRadius2;
  private double keep;
  private double spread;

  /** After {@link #propose}: |w′ − w|². */
  double jump;

  WhitenedState(int dimension) {
    w = new double[dimension];
    z = new double[dimension];
  }

  void set(double[] values, int offset) {
    System.arraycopy(values, offset, w, 0, w.length);
    radius2 = HostMath.squaredNorm(w);
  }

  WhitenedState copy() {
    WhitenedState copy = new WhitenedState(w.length);
    copy.set(w, 0);
    return copy;
  }

  /** Guesses by how much the last proposal raises the log density, from its distance alone. */
  double likelyRise() {
    return -Move.STUDENT.logHastings(radius2, newRadius2, w.length);
  }

  boolean keepsNothing() {
    return keep == 0;
  }

  void copyTo(double[] values, int offset) {
    System.arraycopy(w, 0, values, offset, w.length);
  }

  /**
   * Writes y′ = m + L w′ and returns the Hastings term.
   *
   * @param at where z begins in the normals, and L z in the products
   */
  double propose(
      Move move,
      double size,
      RandomStream random,
      double[] normals,
      double[] products,
      int at,
      double[] mean,
      double[] position,
      double[] candidate) {
    keep = move.keep(size);
    spread = move.spread(size, radius2, w.length, random);
    double pull = keep - 1;
    System.arraycopy(normals, at, z, 0, z.length);
    // An independent draw must not depend on the state even by rounding.
    Vectors.addMultiple(keep == 0 ? mean : position, spread, products, at, candidate);
    if (pull != 0 && keep != 0) {
      for (int i = 0; i < candidate.length; i++) {
        candidate[i] += pull * (position[i] - mean[i]);
      }
    }
    double cross = 2 * spread * HostMath.dot(w, 0, z, 0, w.length);
    double fresh = spread * spread * HostMath.squaredNorm(z);
    jump = pull * pull * radius2 + pull * cross + fresh;
    newRadius2 = keep * keep * radius2 + keep * cross + fresh;
    return move.logHastings(radius2, newRadius2, w.length);
  }

  /** Takes the last proposal. */
  void accept() {
    for (int i = 0; i < w.length; i++) {
      w[i] = keep * w[i] + spread * z[i];
    }
    radius2 = HostMath.squaredNorm(w);
  }

  void keep(Snapshot snapshot) {
    snapshot.keepAll("whitened", w);
    radius2 = HostMath.squaredNorm(w);
  }
}
