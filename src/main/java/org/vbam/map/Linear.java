package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.Matrices;

/** y = A (x − centre). It holds A and its inverse by rows, and log |det A|. */
@SuppressWarnings("ArrayRecordComponent")
record Linear(double logDeterminant, double[] centre, double[][] rows, double[][] inverseRows)
    implements Layer {
  static final int KIND = 1;

  static Linear read(DoubleBuffer table, int d) {
    double logDeterminant = table.get();
    double[] centre = TransportMap.take(table, d);
    double[][] rows = Matrices.rows(TransportMap.take(table, d * d), d);
    return new Linear(
        logDeterminant, centre, rows, Matrices.rows(TransportMap.take(table, d * d), d));
  }

  @Override
  public double forward(double[] x) {
    double[] offset = new double[x.length];
    Arrays.setAll(offset, i -> x[i] - centre[i]);
    Arrays.setAll(x, i -> HostMath.dot(rows[i], 0, offset, 0, x.length));
    return logDeterminant;
  }

  @Override
  public double inverse(double[] y) {
    double[] given = y.clone();
    Arrays.setAll(y, i -> centre[i] + HostMath.dot(inverseRows[i], 0, given, 0, y.length));
    return logDeterminant;
  }

  @Override
  public double[] table() {
    int d = centre.length;
    return DoubleBuffer.allocate(2 + d + 2 * d * d)
        .put(KIND)
        .put(logDeterminant)
        .put(centre)
        .put(Matrices.flatten(rows))
        .put(Matrices.flatten(inverseRows))
        .array();
  }
}
