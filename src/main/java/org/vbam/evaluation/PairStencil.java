package org.vbam.evaluation;

/**
 * The points of a Hessian's off-diagonal differences. Point 2p is center + step (Dᵢ + Dⱼ) for the
 * p-th pair j < i of the directions in row-major order, and point 2p + 1 is its mirror image.
 * kernels/stencil.cuh is its twin.
 */
@SuppressWarnings("ArrayRecordComponent")
public record PairStencil(double[] center, double[][] directions, double step) {
  public int size() {
    return directions.length * (directions.length - 1);
  }

  public double[] createPoint(int index) {
    // Row i begins at pair i (i − 1) / 2. The square root is exact there.
    int pair = index / 2;
    int i = (int) ((1 + Math.sqrt(1 + 8.0 * pair)) / 2);
    double[] first = directions[i];
    double[] second = directions[pair - i * (i - 1) / 2];
    double signedStep = index % 2 == 0 ? step : -step;
    double[] point = new double[center.length];
    for (int k = 0; k < point.length; k++) {
      point[k] = center[k] + signedStep * (first[k] + second[k]);
    }
    return point;
  }
}
