package org.vbam.fit;

import java.util.Optional;
import java.util.function.Supplier;
import org.vbam.map.Approximation;
import org.vbam.parallel.Team;

/** Rank 0 fits, so that no rank's rounding can give it another map. */
final class FirstRank {
  private FirstRank() {}

  /** Every rank must call it. */
  static Optional<Approximation> fits(
      Team team, int dimension, Supplier<Optional<Approximation>> fit) {
    double[] none = new double[0];
    double[] table =
        team.concatenate(
            team.rank() == 0 ? fit.get().map(Approximation::table).orElse(none) : none);
    return table.length == 0 ? Optional.empty() : Optional.of(Approximation.read(table, dimension));
  }
}
