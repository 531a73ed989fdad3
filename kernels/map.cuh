// The learned map, with a warp for each chain: the twin of MapMixture and its
// layers in org.vbam.map, which give the tables' layout. A mixture of no maps
// stands for no map.
#pragma once

#include "common.cuh"

enum LayerKind { kMarginals, kLinear, kConditionals, kSplines };
enum Role { kMean, kWidth, kGated };

inline __device__ int whole(double value) { return static_cast<int>(value); }

// Returns one of the parts of a table that begins with their number and their
// offsets.
inline __device__ const double *part_of(const double *table, int k) {
  return table + whole(table[1 + k]);
}

// Each layer changes x in place, and returns this lane's part of log |dy/dx|.

inline __device__ double marginals(const double *table, int d, bool forward, double *x) {
  double log_slope = 0;
  for (int i = lane(); i < d; i += kLanes) {
    const double *shape = table + 4 * i;
    double v = forward ? (x[i] - shape[0]) / shape[1] : x[i];
    const double p = v < 0 ? shape[2] : shape[3];
    if (p != 1) {
      const double own = forward ? log(1 + fabs(v)) : log(1 + p * fabs(v)) / p;
      v = copysign(forward ? (exp(p * own) - 1) / p : exp(own) - 1, v);
      log_slope += (p - 1) * own;
    }
    x[i] = forward ? v : shape[0] + shape[1] * v;
    log_slope -= log(shape[1]);
  }
  return log_slope;
}

// Its product is a gemm over all chains, which DeviceMap queues: after this on
// the way forward, and before it on the way back.
inline __device__ double linear(const double *table, int d, bool forward, double *x) {
  for (int i = lane(); i < d; i += kLanes) {
    x[i] += forward ? -table[1 + i] : table[1 + i];
  }
  return lane() == 0 ? table[0] : 0;
}

inline __device__ double term_value(int form, double p) {
  if (form < 3) {
    return form == 0 ? 1 : form == 1 ? p : p * p;
  }
  const double beyond = form < 5 ? form - 5 - p : p - (form - 5);
  return fmax(beyond, 0.0) + log(1 + exp(-2 * fabs(beyond))) / 2;
}

inline __device__ double conditionals(const double *table, bool forward, double *x) {
  double log_slope = 0;
  for (int c = lane(); c < whole(table[0]); c += kLanes) {
    const double *child = part_of(table, c);
    double sums[3] = {0, 0, 0};
    for (int t = 0; t < whole(child[1]); ++t) {
      const double *term = child + 2 + 4 * t;
      const int form = whole(term[2]);
      sums[whole(term[0])] += term[3] * term_value(form, form == 0 ? 0 : x[whole(term[1])]);
    }
    const double log_width = fmax(-30.0, fmin(sums[kWidth], 30.0));
    const double width = exp(log_width);
    const double mean = sums[kMean] + width * width * sums[kGated];
    const int i = whole(child[0]);
    x[i] = forward ? (x[i] - mean) / width : mean + width * x[i];
    log_slope -= log_width;
  }
  return log_slope;
}

// Takes one value through its knots, and returns dy/dx.
inline __device__ double spline(const double *knots, bool forward, double *value) {
  const int last = whole(knots[0]) - 1;
  if (last < 0) {
    return 1;
  }
  const double *x = knots + 1;
  const double *y = x + last + 1;
  const double *slopes = y + last + 1;
  const double *from = forward ? x : y;
  const double v = value[0];
  if (!(v > from[0] && v < from[last])) {
    const int end = v < from[last] ? 0 : last;
    value[0] = forward ? y[end] + (v - x[end]) * slopes[end] : x[end] + (v - y[end]) / slopes[end];
    return slopes[end];
  }
  int k = 0;
  for (int above = last; above - k > 1;) {
    const int middle = (k + above) / 2;
    (v < from[middle] ? above : k) = middle;
  }
  const double width = x[k + 1] - x[k];
  const double height = y[k + 1] - y[k];
  const double left = slopes[k] * width / height;
  const double right = slopes[k + 1] * width / height;
  const double bend = left + right - 2;
  double t = (v - from[k]) / (forward ? width : height);
  if (!forward) {
    const double b = left - t * bend;
    t = 2 * t / (b + sqrt(b * b + 4 * (1 - b) * t));
  }
  const double both = t * (1 - t);
  const double below = 1 + bend * both;
  value[0] = forward ? y[k] + height * (t * t + left * both) / below : x[k] + width * t;
  return height / width * (right * t * t + 2 * both + left * (1 - t) * (1 - t)) / (below * below);
}

inline __device__ double splines(const double *table, int d, bool forward, double *x) {
  double log_slope = 0;
  for (int i = lane(); i < d; i += kLanes) {
    log_slope += log(spline(part_of(table, i), forward, x + i));
  }
  return log_slope;
}

// Takes x through some layers of a map, or y back through them, and returns log
// |dy/dx|. They are counted in the order in which they are passed.
inline __device__ double through(const double *map, int first, int end, int d, bool forward,
                                 double *x) {
  const int layers = whole(map[0]);
  double log_slope = 0;
  for (int k = first; k < end; ++k) {
    const double *layer = part_of(map, forward ? k : layers - 1 - k);
    __syncwarp();
    log_slope += layer[0] == kMarginals ? marginals(layer + 1, d, forward, x)
                 : layer[0] == kLinear  ? linear(layer + 1, d, forward, x)
                 : layer[0] == kSplines ? splines(layer + 1, d, forward, x)
                                        : conditionals(layer + 1, forward, x);
  }
  __syncwarp();
  return sum_warp(log_slope);
}

inline __device__ void copy_vector(int d, const double *from, double *to) {
  for (int i = lane(); i < d; i += kLanes) {
    to[i] = from[i];
  }
}

inline __device__ int pick_label(const double *mixture, double uniform) {
  int label = 0;
  for (double passed = part_of(mixture, 0)[0];
       uniform >= passed && label < whole(mixture[0]) - 1;) {
    passed += part_of(mixture, ++label)[0];
  }
  return label;
}
