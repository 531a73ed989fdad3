package org.vbam.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The smallest regions that hold given shares of a pair's draws. The draws are smoothed on a grid
 * with a kernel of their own local shape, and each level is set by counting the draws above it, so
 * smoothing does not widen a region.
 */
final class Contours {
  private static final int CELLS = 64;

  /** The density at the grid's nodes. Its rim is zero, so every contour closes. */
  private final double[][] density = new double[CELLS + 3][CELLS + 3];

  private final double[] atDraws;

  /** Takes the draws' places on their axes, from 0 to 1. */
  Contours(double[] x, double[] y) {
    double[][] counts = new double[CELLS + 1][CELLS + 1];
    for (int n = 0; n < x.length; n++) {
      if (isInside(x[n], y[n])) {
        counts[(int) Math.round(x[n] * CELLS)][(int) Math.round(y[n] * CELLS)]++;
      }
    }
    double[][] weights = tabulate(kernel(x, y));
    for (int i = 0; i <= CELLS; i++) {
      for (int j = 0; j <= CELLS; j++) {
        spread(i, j, counts[i][j], weights);
      }
    }
    atDraws = IntStream.range(0, x.length).mapToDouble(n -> at(x[n], y[n])).sorted().toArray();
  }

  private static boolean isInside(double x, double y) {
    return x >= 0 && x <= 1 && y >= 0 && y <= 1;
  }

  /**
   * Returns the kernel's variances and covariance in cells, from how far draws lie from their near
   * neighbours.
   */
  private static double[] kernel(double[] x, double[] y) {
    int[] inside = IntStream.range(0, x.length).filter(n -> isInside(x[n], y[n])).toArray();
    int stride = inside.length / 300 + 1;
    double[] sums = new double[4];
    for (int a = 0; a < inside.length; a += stride) {
      for (int b = 0; b < a; b += stride) {
        double dx = CELLS * (x[inside[a]] - x[inside[b]]);
        double dy = CELLS * (y[inside[a]] - y[inside[b]]);
        // Draws in other modes, or round a bend, say nothing of the width here.
        double weight = Math.exp(-(dx * dx + dy * dy) / (2 * 12 * 12));
        sums[0] += weight * dx * dx;
        sums[1] += weight * dy * dy;
        sums[2] += weight * dx * dy;
        sums[3] += weight;
      }
    }
    double factor = 1.5 / Math.cbrt(inside.length + 1) / Math.max(sums[3], 1e-300);
    double across = narrowing(x, factor * sums[0]);
    double up = narrowing(y, factor * sums[1]);
    return new double[] {
      factor * sums[0] * across * across + 0.3,
      factor * sums[1] * up * up + 0.3,
      factor * sums[2] * across * up
    };
  }

  /**
   * Returns the share of a kernel's width that keeps narrow modes apart: half the draws must
   * predict the others clearly better with it.
   */
  private static double narrowing(double[] x, double variance) {
    double[][] halves = new double[2][CELLS + 1];
    for (int n = 0; n < x.length; n++) {
      if (isInside(x[n], 0)) {
        halves[2 * n / x.length][(int) Math.round(x[n] * CELLS)] += 2.0 / x.length;
      }
    }
    DoubleUnaryOperator score =
        share -> {
          double own = variance * share * share + 0.3;
          return IntStream.rangeClosed(0, CELLS)
              .mapToDouble(
                  i ->
                      halves[1][i]
                          * Math.log(
                              1e-4
                                  + IntStream.rangeClosed(0, CELLS)
                                      .mapToDouble(
                                          j ->
                                              halves[0][j]
                                                  * Math.exp(-(i - j) * (i - j) / (2 * own))
                                                  / Math.sqrt(own))
                                      .sum()))
              .sum();
        };
    double share = 1;
    while (share > 0.1 && score.applyAsDouble(share / 2) > score.applyAsDouble(share) + 0.03) {
      share /= 2;
    }
    return share;
  }

  /** Returns a kernel's weights on the square of cells that it reaches. */
  private static double[][] tabulate(double[] kernel) {
    int reach = (int) Math.ceil(3 * Math.sqrt(Math.max(kernel[0], kernel[1])));
    double determinant = kernel[0] * kernel[1] - kernel[2] * kernel[2];
    double[][] weights = new double[2 * reach + 1][2 * reach + 1];
    for (int a = -reach; a <= reach; a++) {
      for (int b = -reach; b <= reach; b++) {
        double square =
            (kernel[1] * a * a - 2 * kernel[2] * a * b + kernel[0] * b * b) / determinant;
        weights[a + reach][b + reach] = Math.exp(-square / 2);
      }
    }
    return weights;
  }

  private void spread(int i, int j, double count, double[][] weights) {
    int reach = weights.length / 2;
    for (int a = -reach; a <= reach && count > 0; a++) {
      double[] row = density[mirrored(i + a) + 1];
      for (int b = -reach; b <= reach; b++) {
        row[mirrored(j + b) + 1] += count * weights[a + reach][b + reach];
      }
    }
  }

  /** What would spill over an edge comes back, as an edge may be a bound. */
  private static int mirrored(int node) {
    return Math.max(
        0, Math.min(CELLS, node < 0 ? -node - 1 : node > CELLS ? 2 * CELLS + 1 - node : node));
  }

  private double at(double x, double y) {
    if (!isInside(x, y)) {
      return 0;
    }
    int i = (int) (x * CELLS) + 1;
    int j = (int) (y * CELLS) + 1;
    double u = x * CELLS + 1 - i;
    double v = y * CELLS + 1 - j;
    return (1 - u) * ((1 - v) * density[i][j] + v * density[i][j + 1])
        + u * ((1 - v) * density[i + 1][j] + v * density[i + 1][j + 1]);
  }

  /** Returns closed lines around a share of the draws, by marching squares. */
  List<List<double[]>> around(double share) {
    double level = Math.max(atDraws[(int) ((1 - share) * atDraws.length)], 1e-9);
    // An edge is named by the sum of its two nodes. Each leads to the next with the region on one
    // side.
    Map<List<Integer>, List<Integer>> next = new LinkedHashMap<>();
    for (int i = 0; i <= CELLS + 1; i++) {
      for (int j = 0; j <= CELLS + 1; j++) {
        int[][] corners = {{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}};
        IntPredicate high = k -> density[corners[k % 4][0]][corners[k % 4][1]] >= level;
        IntFunction<List<Integer>> edge =
            k ->
                List.of(
                    corners[k % 4][0] + corners[(k + 1) % 4][0],
                    corners[k % 4][1] + corners[(k + 1) % 4][1]);
        IntStream.range(0, 4)
            .filter(k -> !high.test(k) && high.test(k + 1))
            .forEach(
                k ->
                    next.put(
                        edge.apply(k),
                        edge.apply(
                            IntStream.iterate(k + 1, m -> m + 1)
                                .filter(m -> !high.test(m + 1))
                                .findFirst()
                                .orElseThrow())));
      }
    }
    List<List<double[]>> lines = new ArrayList<>();
    while (!next.isEmpty()) {
      List<double[]> line = new ArrayList<>();
      for (List<Integer> edge = next.keySet().iterator().next();
          edge != null;
          edge = next.remove(edge)) {
        line.add(crossing(edge, level));
      }
      lines.add(line);
    }
    return lines;
  }

  private double[] crossing(List<Integer> edge, double level) {
    int i = edge.get(0) / 2;
    int j = edge.get(1) / 2;
    int right = edge.get(0) % 2;
    int up = edge.get(1) % 2;
    double part = (level - density[i][j]) / (density[i + right][j + up] - density[i][j]);
    return DoubleStream.of(i - 1 + right * part, j - 1 + up * part)
        .map(node -> Math.max(0, Math.min(1, node / CELLS)))
        .toArray();
  }
}
