package org.vbam.run;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.vbam.diagnostics.Convergence;
import org.vbam.map.States;
import org.vbam.parallel.Loops;
import org.vbam.plan.Schedule;

/**
 * The thinned states of one window of the warm-up, chain after chain: log density, then position.
 */
@SuppressWarnings("ArrayRecordComponent")
record Window(double[] rows, int chains, int dimension) {
  private static final int COLUMNS_PER_BATCH = 64;
  private static final double OPERATIONS_PER_VALUE = 50;

  private int length() {
    return rows.length / chains / (dimension + 1);
  }

  private double[][] quantity(int column) {
    double[][] all = new double[chains][length()];
    for (int c = 0, at = column; c < chains; c++) {
      for (int k = 0; k < all[c].length; k++, at += dimension + 1) {
        all[c][k] = rows[at];
      }
    }
    return all;
  }

  /** Returns the rows without each chain's first third, in which it came in from its start. */
  double[] arrived() {
    return States.ofRows(rows, dimension).where(n -> 3 * (n % length()) >= length()).toRows();
  }

  /** Stops at the first parameter below {@code enough}. Chains that disagree count as few draws. */
  double smallestEss(double enough, double few) {
    double smallest = Double.POSITIVE_INFINITY;
    for (int first = 1; first <= dimension && smallest >= enough; first += COLUMNS_PER_BATCH) {
      int offset = first;
      int count = Math.min(COLUMNS_PER_BATCH, dimension + 1 - first);
      double operations = OPERATIONS_PER_VALUE * count * chains * length();
      for (double ess :
          Loops.map(count, operations, k -> Convergence.essBulk(quantity(offset + k)))) {
        smallest = smallest < enough ? smallest : Math.min(smallest, Double.isNaN(ess) ? 0 : ess);
      }
    }
    return Convergence.rhat(quantity(0)) > Schedule.SETTLED_RHAT
        ? Math.min(smallest, few)
        : smallest;
  }

  /** Says whether the log density began far below where it ended, by more than an allowance. */
  boolean isClimbing(double allowance) {
    double rise = 0;
    for (double[] chain : quantity(0)) {
      rise +=
          Arrays.stream(chain, chain.length / 2, chain.length).average().orElseThrow() - chain[0];
    }
    // A Gaussian's log density has variance d / 2.
    return rise / chains > allowance + 10 + 5 * Math.sqrt(dimension);
  }

  /** Says whether a parameter that mixed well varied far less than a covariance has it. */
  boolean isNarrowerThan(double[][] sigma) {
    return IntStream.range(0, dimension)
        .anyMatch(
            i ->
                States.variance(States.join(quantity(i + 1))) < sigma[i][i] / 10
                    && Convergence.essBulk(quantity(i + 1)) > 30);
  }
}
