// What all kernels share. NVRTC compiles them for the device at hand, so they include no standard
// header. Matrices are column-major without padding, and hold fewer than 2^28 values.
#pragma once

// The threads in a block of every launch: a power of two, and the same as DeviceBackend.THREADS.
constexpr int kThreads = 256;
constexpr int kLanes = 32;

enum class Fold { kSum, kMax };

inline __device__ int thread_in_block() { return static_cast<int>(threadIdx.x); }

inline __device__ int thread_in_grid() {
  return static_cast<int>(blockIdx.x) * kThreads + thread_in_block();
}

inline __device__ int lane() { return thread_in_block() % kLanes; }

inline __device__ int warp_in_grid() {
  return static_cast<int>(blockIdx.x) * (kThreads / kLanes) + thread_in_block() / kLanes;
}

inline __device__ double infinity() { return __longlong_as_double(0x7ff0000000000000LL); }

// Unlike fmax, this keeps a NaN.
inline __device__ double larger(double a, double b) { return a > b || isnan(a) ? a : b; }

// Folds one value from each thread of the block. Every thread must call it, and only once. The
// order is fixed, so results repeat bit for bit, which they would not with atomic additions.
static inline __device__ double fold_block(Fold fold, double value) {
  __shared__ double partial[kThreads];
  const int t = thread_in_block();
  partial[t] = value;
  __syncthreads();
  for (int half = kThreads / 2; half > 0; half /= 2) {
    if (t < half) {
      const double other = partial[t + half];
      partial[t] = fold == Fold::kSum ? partial[t] + other : larger(partial[t], other);
    }
    __syncthreads();
  }
  return partial[0];
}

// Gives every lane of a warp the sum of their values, with the same bits in each.
inline __device__ double sum_warp(double value) {
  for (int apart = kLanes / 2; apart > 0; apart /= 2) {
    value += __shfl_xor_sync(0xffffffffU, value, apart);
  }
  return value;
}

inline __device__ double squared_norm(int d, const double *x) {
  double sum = 0;
  for (int i = lane(); i < d; i += kLanes) {
    sum += x[i] * x[i];
  }
  return sum_warp(sum);
}
