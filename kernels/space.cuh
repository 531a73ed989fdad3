// From the coordinates that chains move in to the user's: the twin of
// org.vbam.space.Space.
#pragma once

#include "common.cuh"

// A column for each parameter, as Space.table() gives it.
enum Bound { kLow, kHigh, kFrom, kTo, kInside, kLower, kUpper, kCoordinate, kBoundRows };

// Writes the d parameters of a position's point, with a warp. Returns the log
// Jacobian. A point that is not strictly inside gets minus infinity, and is
// replaced by one that the target may be given.
inline __device__ double to_point(int d, const double *bounds, const double *position, double *x) {
  __syncwarp();
  double log_jacobian = 0;
  for (int i = lane(); i < d; i += kLanes) {
    const double *own = bounds + i * kBoundRows;
    const double from = own[kFrom];
    const double to = own[kTo];
    const bool fixed = own[kCoordinate] < 0;
    const double u = fixed ? own[kInside] : position[static_cast<int>(own[kCoordinate])];
    x[i] = u;
    if (!isinf(from) && !isinf(to)) {
      const double e = exp(-fabs(u));
      const double gap = (to - from) * (e / (1 + e));
      x[i] = u < 0 ? from + gap : to - gap;
      log_jacobian += log(gap / (1 + e));
    } else if (!isinf(from) || !isinf(to)) {
      x[i] = isinf(to) ? from + exp(u) : to - exp(-u);
      log_jacobian += isinf(to) ? u : -u;
    }
    const bool bounded = !fixed && (!isinf(own[kLow]) || !isinf(own[kHigh]));
    if (bounded && !(own[kLow] < x[i] && x[i] < own[kHigh])) {
      log_jacobian = -infinity();
    } else if (bounded && x[i] >= own[kUpper]) {
      x[i] = fmax(own[kLower], x[i] - (own[kUpper] - own[kLower]));
    }
  }
  log_jacobian = sum_warp(log_jacobian);
  if (log_jacobian > -infinity()) {
    return log_jacobian;
  }
  for (int i = lane(); i < d; i += kLanes) {
    x[i] = bounds[i * kBoundRows + kInside];
  }
  return -infinity();
}
