// The points of a Hessian's finite differences: the twin of org.vbam.evaluation.PairStencil.
#pragma once

#include "space.cuh"

// A warp for each point. `vectors` holds the center and then the d directions. The log Jacobians
// go to `values`, from `offset` on.
extern "C" __global__ void build_stencil(int d, int parameters, int count, int first, int offset,
                                         double step, const double *vectors, const double *bounds,
                                         double *positions, double *points, double *values) {
  const int c = warp_in_grid();
  if (c >= count) {
    return;
  }
  const int pair = (first + c) / 2;
  const int i = static_cast<int>((1 + sqrt(1 + 8.0 * pair)) / 2);
  const int j = pair - i * (i - 1) / 2;
  const double signed_step = (first + c) % 2 == 0 ? step : -step;
  double *position = positions + c * d;
  for (int k = lane(); k < d; k += kLanes) {
    position[k] = vectors[k] + signed_step * (vectors[(i + 1) * d + k] + vectors[(j + 1) * d + k]);
  }
  const double log_jacobian = to_point(parameters, bounds, position, points + c * parameters);
  if (lane() == 0) {
    values[offset + c] = log_jacobian;
  }
}

// A thread for each value.
extern "C" __global__ void add_at_offset(int count, int offset, const double *terms, double *sums) {
  const int k = thread_in_grid();
  if (k < count) {
    sums[offset + k] += terms[k];
  }
}
