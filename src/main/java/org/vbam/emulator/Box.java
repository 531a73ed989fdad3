package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.vbam.map.States;

/**
 * The range of positions at which evaluations have shown mass. A map may squeeze any distance into
 * a few sds, so without it a guess behind the map could give a parameter all its variance.
 */
@SuppressWarnings("ArrayRecordComponent")
record Box(double[] middle, double[] halfWidth) {
  /** It is this many times as wide as the evaluations, and each such part beyond costs a factor. */
  private static final double MARGIN = 1.3;

  private static final double PART = 0.1;

  /** So many points for each dimension show a range. With fewer it has no end. */
  private static final int LEAST_POINTS = 4;

  static Box around(List<double[]> positions, int d) {
    Box box = new Box(new double[d], new double[d]);
    Arrays.fill(box.halfWidth, Double.POSITIVE_INFINITY);
    for (int i = 0; i < d && positions.size() > LEAST_POINTS * d; i++) {
      int axis = i;
      DoubleSummaryStatistics x = positions.stream().mapToDouble(p -> p[axis]).summaryStatistics();
      if (x.getMax() > x.getMin()) {
        box.middle[i] = (x.getMax() + x.getMin()) / 2;
        box.halfWidth[i] = MARGIN * (x.getMax() - x.getMin()) / 2;
      }
    }
    return box;
  }

  /** Says whether a coordinate lies beyond all the evaluations. */
  boolean isBeyond(double[] position, int i) {
    return Math.abs(position[i] - middle[i]) > halfWidth[i] / MARGIN;
  }

  /** Returns by how much the log density is lowered at a position. */
  double penalty(double[] position) {
    double sum = 0;
    for (int i = 0; i < middle.length; i++) {
      double parts = Math.max(0, Math.abs(position[i] - middle[i]) / halfWidth[i] - 1) / PART;
      sum += parts * parts;
    }
    return sum;
  }

  double[] table() {
    return States.join(middle, halfWidth);
  }

  static Box read(DoubleBuffer table, int d) {
    Box box = new Box(new double[d], new double[d]);
    table.get(box.middle).get(box.halfWidth);
    return box;
  }
}
