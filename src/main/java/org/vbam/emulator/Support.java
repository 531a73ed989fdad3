package org.vbam.emulator;

import java.util.Arrays;
import java.util.stream.Stream;
import org.vbam.linalg.LinearAlgebraBackend;

/** A regression of where the density vanishes: 1 at such points, and 0 at the others. */
record Support(KernelRidge outside) {
  static final Support WHOLE = new Support(KernelRidge.constant(0));

  /** Between these predictions, the density goes to nearly nothing. */
  private static final double PERHAPS_OUTSIDE = 0.45;

  private static final double SURELY_OUTSIDE = 0.75;

  static Support fit(double[][] empty, double[][] inside, LinearAlgebraBackend backend) {
    if (empty.length == 0) {
      return WHOLE;
    }
    double[][] both =
        Stream.concat(Arrays.stream(empty), Arrays.stream(inside)).toArray(double[][]::new);
    double[] labels = new double[both.length];
    Arrays.fill(labels, 0, empty.length, 1);
    double[] weights = new double[both.length];
    Arrays.fill(weights, 1);
    return new Support(RidgeFit.of(both, new double[][] {labels}, weights, backend).ridge());
  }

  /** Returns what is added to the log density at each point. */
  double[] logFactors(double[][] points, LinearAlgebraBackend backend) {
    double[] values = outside.predict(points, backend);
    for (int n = 0; n < values.length; n++) {
      double inside = (SURELY_OUTSIDE - values[n]) / (SURELY_OUTSIDE - PERHAPS_OUTSIDE);
      values[n] = inside >= 1 ? 0 : Math.log(Math.max(inside, 1e-6));
    }
    return values;
  }
}
