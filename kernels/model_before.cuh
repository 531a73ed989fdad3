// Stands before a user's model, so that one file compiles with NVRTC and with the host's compiler.
#ifdef __CUDACC_RTC__
#include "standard.cuh"
#else
#include <assert.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>

#include <cstddef>
#include <cstdint>
#endif

#ifndef __CUDACC__
#define __device__
#define __host__
#define __constant__
#define __forceinline__ inline
// The commonest of CUDA's functions that C lacks.
template <typename T>
T min(T a, T b) {
  return b < a ? b : a;
}
template <typename T>
T max(T a, T b) {
  return a < b ? b : a;
}
inline double vbam_rsqrt(double x) { return 1 / sqrt(x); }
#define rsqrt vbam_rsqrt
inline double normcdf(double x) { return erfc(-x / sqrt(2.0)) / 2; }
#endif

// As in max(x[0], 0).
inline __device__ double min(double a, int b) { return fmin(a, static_cast<double>(b)); }
inline __device__ double min(int a, double b) { return min(b, a); }
inline __device__ double max(double a, int b) { return fmax(a, static_cast<double>(b)); }
inline __device__ double max(int a, double b) { return max(b, a); }
