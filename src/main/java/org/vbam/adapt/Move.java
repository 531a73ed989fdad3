package org.vbam.adapt;

import java.util.List;
import org.vbam.random.RandomStream;

/**
 * A move in whitened coordinates w = L⁻¹(y − m), of the form w′ = keep · w + spread · z with z
 * standard normal. Such a move costs O(d) once L z is known. kernels/moves.cuh has the twins.
 */
enum Move {
  /** The random walk. It is symmetric, and assumes nothing of the target. */
  WALK(0.05),

  /**
   * The preconditioned Crank–Nicolson move w′ = √(1 − β²) w + β z, which is reversible for N(m, Σ).
   * It sticks in a target's tails where those are heavier.
   */
  GAUSSIAN(0.03),

  /**
   * The same for a Student-t: it draws the t's variance given w, and makes the Gaussian move at
   * that variance. It is the move that leaves heavy tails.
   */
  STUDENT(0.05),

  /** A draw from N(m, Σ), whatever the state. */
  GAUSSIAN_DRAW(0.02),

  /** A draw from the Student-t. It is the move that reaches heavy tails. */
  STUDENT_DRAW(0.05);

  static final List<Move> ALL = List.of(values());

  private static final double NU = 4;

  /** The share of the steps that it keeps, however little it earns. */
  final double leastShare;

  Move(double leastShare) {
    this.leastShare = leastShare;
  }

  boolean isIndependent() {
    return this == GAUSSIAN_DRAW || this == STUDENT_DRAW;
  }

  /** Returns the size beyond which the move is not defined. */
  double largestSize() {
    return this == WALK ? 1e25 : 1;
  }

  double keep(double size) {
    return this == WALK ? 1 : Math.sqrt(1 - size * size);
  }

  /** Draws the factor on z, given |w|². */
  double spread(double size, double radius2, int dimension, RandomStream random) {
    return switch (this) {
      case STUDENT -> size * Math.sqrt((NU + radius2) / random.nextChiSquared(dimension + NU));
      case STUDENT_DRAW -> Math.sqrt(NU / random.nextChiSquared(NU));
      default -> size;
    };
  }

  /** Returns log q(w | w′) − log q(w′ | w), given |w|² and |w′|². */
  double logHastings(double radius2, double newRadius2, int dimension) {
    return switch (this) {
      case WALK -> 0;
      case GAUSSIAN, GAUSSIAN_DRAW -> (newRadius2 - radius2) / 2;
      case STUDENT, STUDENT_DRAW ->
          (dimension + NU) / 2 * Math.log((NU + newRadius2) / (NU + radius2));
    };
  }
}
