// What people write who know C++ and not NVRTC. At x = (1, 2) each line of the sum is 0.
#include <assert.h>
#include <cuComplex.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <math_constants.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

const double kOutside = -INFINITY;
constexpr double kHuge = HUGE_VAL;
__constant__ double kEnds[] = {-INFINITY, NAN, std::numeric_limits<double>::infinity()};
const int kThreads = 3;

double larger(double a, double b) { return a > b ? a : b; }
__device__ double infinity() { return kHuge; }
__device__ int lane() { return kThreads; }

__device__ double vbam_log_density(const double *x, int d, const double *data, int rows,
                                   int columns) {
  if (x[0] < kEnds[0] || x[0] > infinity() || std::isnan(x[1]) || !std::isfinite(x[0])) {
    return kOutside;
  }
  assert(d == 2);
  const int64_t four = d * d;
  const uint8_t byte = 255;
  const std::size_t size = sizeof(std::uint16_t);
  const cuDoubleComplex z = make_cuDoubleComplex(3 * x[0], 2 * x[1]);
  const double zeros[] = {
      log(2) - M_LN2,
      sqrt(d) - M_SQRT2,
      pow(2, d) - 4,
      pow(x[1], 3) - pow(2, 3.0),
      std::pow(d, 0.5) * M_SQRT1_2 - 1,
      lgamma(d + 1) - std::log(d),
      std::exp(1) - M_E,
      exp(x[0]) - M_E,
      log(10) - M_LN10,
      M_LOG2E * M_LN2 - M_LOG10E * M_LN10,
      atan2(1, 1) - M_PI_4,
      M_2_SQRTPI * tgamma(0.5) - 2,
      sqrt(four) - std::abs(-x[1]),
      fmax(x[0], 0) - fabs(-1),
      max(x[0], 0) - min(5, x[0]),
      std::max(x[0], x[1]) - larger(x[0], x[1]),
      min(d, lane()) - 2.0,
      rsqrt(4) - normcdf(0),
      DBL_EPSILON / std::numeric_limits<double>::epsilon() - 1,
      DBL_MIN * DBL_MAX - 4,
      INT_MAX + 1.0 + INT_MIN,
      byte + 1.0 - 128 * size,
      std::numeric_limits<float>::epsilon() * 0x1p23 - 1,
      CUDART_PI - M_PI + CUDART_LN2 - M_LN2,
      CUDART_SQRT_2PI - sqrt(2 * M_PI),
      x[0] < CUDART_INF && isnan(CUDART_NAN) ? 0.0 : 1.0,
      cuCabs(z) - 5,
      cuCreal(cuCmul(z, cuConj(z))) - 25,
      cuCimag(cuCdiv(cuCadd(z, z), cuCsub(z, cuConj(z)))) + 0.75,
  };
  double sum = 0;
  for (const double zero : zeros) {
    sum += fabs(zero);
  }
  return -sum;
}
