package org.vbam.targets;

import java.util.Locale;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.ResidentBatch;

/**
 * The twisted Gaussian of Haario, Saksman and Tamminen (1999): x₁ is N(0, 100), and x₂ + B x₁² −
 * 100 B and the other coordinates are standard normal, with B = 0.1. Every mean is 0, and the
 * variance of x₂ is 201.
 */
public final class Banana implements Target, BackendTarget {
  private static final double VARIANCE = 100;
  private static final double BANANICITY = 0.1;

  /** A run checks its memory once the parameters are named. Beyond this, the names may not fit. */
  private static final int MAX_DIMENSION = 1_000_000;

  private final int dimension;

  /** Takes a dimension from 2 to a million. The paper's is 20. */
  public Banana(int dimension) {
    if (dimension < 2) {
      throw new InvalidInputException(
          "The banana's dimension must be at least 2, not " + dimension + ".");
    }
    if (dimension > MAX_DIMENSION) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "With %,d parameters, one covariance matrix needs %,.0f TB of memory. Lower the dimension.",
              dimension,
              Double.BYTES * 1e-12 * dimension * dimension));
    }
    this.dimension = dimension;
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public double logDensity(double[] x) {
    return logDensity(x, 0);
  }

  private double logDensity(double[] x, int at) {
    double square = x[at] * x[at];
    double straight = x[at + 1] + BANANICITY * (square - VARIANCE);
    return -0.5
        * (square / VARIANCE
            + straight * straight
            + HostMath.dot(x, at + 2, x, at + 2, dimension - 2));
  }

  @Override
  public Batch prepare(LinearAlgebraBackend backend, int capacity) {
    if (backend instanceof DeviceBackend device) {
      return new ResidentBatch(
          backend,
          capacity,
          (points, values) -> {
            int count = points.columns();
            int blocks = DeviceBackend.warpEach(count);
            device.launch(
                "banana_density", blocks, dimension, count, VARIANCE, BANANICITY, points, values);
          });
    }
    double[] flat = new double[dimension * capacity];
    return (points, values) -> {
      backend.download(points, flat);
      for (int j = 0; j < points.columns(); j++) {
        values[j] = logDensity(flat, j * dimension);
      }
    };
  }

  /** Returns the mode. */
  @Override
  public double[] initialPoint() {
    double[] mode = new double[dimension];
    mode[1] = BANANICITY * VARIANCE;
    return mode;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }
}
