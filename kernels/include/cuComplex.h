// The double-precision part of the toolkit's header of this name, for where that is not installed.
#pragma once

struct cuDoubleComplex {
  double x;
  double y;
};

inline __device__ cuDoubleComplex make_cuDoubleComplex(double real, double imaginary) {
  return {real, imaginary};
}

inline __device__ double cuCreal(cuDoubleComplex z) { return z.x; }
inline __device__ double cuCimag(cuDoubleComplex z) { return z.y; }
inline __device__ double cuCabs(cuDoubleComplex z) { return hypot(z.x, z.y); }
inline __device__ cuDoubleComplex cuConj(cuDoubleComplex z) { return {z.x, -z.y}; }

inline __device__ cuDoubleComplex cuCadd(cuDoubleComplex a, cuDoubleComplex b) {
  return {a.x + b.x, a.y + b.y};
}

inline __device__ cuDoubleComplex cuCsub(cuDoubleComplex a, cuDoubleComplex b) {
  return {a.x - b.x, a.y - b.y};
}

inline __device__ cuDoubleComplex cuCmul(cuDoubleComplex a, cuDoubleComplex b) {
  return {a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
}

// Dividing by |b| twice avoids the overflow of its square.
inline __device__ cuDoubleComplex cuCdiv(cuDoubleComplex a, cuDoubleComplex b) {
  const double norm = cuCabs(b);
  return cuCmul({a.x / norm, a.y / norm}, {b.x / norm, -b.y / norm});
}
