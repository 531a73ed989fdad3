package org.vbam.evaluation;

import java.util.Arrays;
import java.util.List;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.ResidentBatch;
import org.vbam.space.Space;

/**
 * Evaluates a {@link PairStencil} on a device, so that a point costs the host one number, not d.
 */
public final class DeviceStencil implements AutoCloseable {
  /** The most points of one call of {@link #evaluate}, unless one batch holds more. */
  public static final int MAX_POINTS = 1 << 16;

  private final DeviceBackend device;
  private final ResidentBatch target;
  private final int capacity;
  private final double step;
  private final Matrix bounds;

  /** The center, and then the directions. */
  private final Matrix vectors;

  private final Matrix positions;
  private final Matrix points;
  private final Matrix values;

  /** Takes the target, and the number of points that its batches hold. */
  public DeviceStencil(
      DeviceBackend device, ResidentBatch target, int capacity, Space space, PairStencil stencil) {
    this.device = device;
    this.target = target;
    this.capacity = capacity;
    step = stencil.step();
    bounds = Matrices.upload(device, space.table());
    vectors = Matrices.upload(device, join(stencil.center(), stencil.directions()));
    positions = device.allocate(space.dimension(), capacity);
    points = device.allocate(space.size(), capacity);
    values = device.allocate(1, Math.max(MAX_POINTS, capacity));
  }

  private static double[] join(double[] center, double[][] directions) {
    int d = center.length;
    double[] joined = Arrays.copyOf(center, d * (d + 1));
    for (int i = 0; i < d; i++) {
      System.arraycopy(directions[i], 0, joined, d * (i + 1), d);
    }
    return joined;
  }

  /**
   * Returns the log densities, Jacobian included, of {@code count} points from index {@code first}
   * on, and counts them. They are exploratory, so +∞ is as missing as NaN.
   */
  public double[] evaluate(int first, int count, Counts counts) {
    double[] results = evaluate(first, count);
    counts.calls += count;
    for (int k = 0; k < count; k++) {
      if (!(results[k] < Double.POSITIVE_INFINITY)) {
        results[k] = Double.NaN;
        counts.nans++;
        if (counts.firstNan.length == 0) {
          buildPoints(first + k, 1, 0);
          counts.firstNan = Matrices.values(device, points);
        }
      }
    }
    return results;
  }

  private double[] evaluate(int first, int count) {
    for (int offset = 0; offset < count; offset += capacity) {
      int size = Math.min(capacity, count - offset);
      buildPoints(first + offset, size, offset);
      target.queue(points);
      device.launch(
          "add_at_offset", DeviceBackend.threadEach(size), size, offset, target.values(), values);
    }
    values.useColumns(count);
    return Matrices.values(device, values);
  }

  private void buildPoints(int first, int count, int offset) {
    points.useColumns(count);
    device.launch(
        "build_stencil",
        DeviceBackend.warpEach(count),
        positions.rows(),
        points.rows(),
        count,
        first,
        offset,
        step,
        vectors,
        bounds,
        positions,
        points,
        values);
  }

  @Override
  public void close() {
    List.of(bounds, vectors, positions, points, values).forEach(Matrix::close);
  }
}
