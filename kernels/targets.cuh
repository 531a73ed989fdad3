// The built-in targets' last steps, with a warp for each point.
#pragma once

#include "common.cuh"

// The Student-t of whitened points; the Gaussian if the degrees of freedom are infinite.
extern "C" __global__ void elliptical_density(int d, int count, double dof, const double *whitened,
                                              double *values) {
  const int j = warp_in_grid();
  if (j < count) {
    const double squared = squared_norm(d, whitened + j * d);
    if (lane() == 0) {
      values[j] = isinf(dof) ? -0.5 * squared : -0.5 * (dof + d) * log1p(squared / dof);
    }
  }
}

extern "C" __global__ void banana_density(int d, int count, double variance, double bananicity,
                                          const double *points, double *values) {
  const int j = warp_in_grid();
  if (j < count) {
    const double *x = points + j * d;
    const double rest = squared_norm(d - 2, x + 2);
    if (lane() == 0) {
      const double square = x[0] * x[0];
      const double straight = x[1] + bananicity * (square - variance);
      values[j] = -0.5 * (square / variance + straight * straight + rest);
    }
  }
}
