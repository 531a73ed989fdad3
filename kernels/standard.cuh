// What models expect of the standard headers. NVRTC has none of them, and has their mathematical
// functions built in for float and double alone.
#pragma once

// NVRTC 12.0 takes no other way to write this as a constant.
#define INFINITY (1.0 / 0.0)
#define HUGE_VAL INFINITY
#define NAN (INFINITY * 0)

#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 (M_PI / 2)
#define M_PI_4 (M_PI / 4)
#define M_1_PI (1 / M_PI)
#define M_2_PI (2 / M_PI)
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 (M_SQRT2 / 2)

#define DBL_EPSILON 0x1p-52
#define DBL_MIN 0x1p-1022
#define DBL_MAX 0x1.fffffffffffffp1023
#define FLT_EPSILON 0x1p-23F
#define FLT_MIN 0x1p-126F
#define FLT_MAX 0x1.fffffep127F
#define INT_MAX 0x7fffffff
#define INT_MIN (-INT_MAX - 1)

using int8_t = signed char;
using uint8_t = unsigned char;
using int16_t = short;
using uint16_t = unsigned short;
using int32_t = int;
using uint32_t = unsigned;
// As libcu++ defines them.
using int64_t = long long;
using uint64_t = unsigned long long;

// The return type admits integers alone.
#define VBAM_UNARY(name)                  \
  template <typename T>                   \
  auto name(T x)->decltype(x % 2 * 1.0) { \
    return name(static_cast<double>(x));  \
  }                                       \
  namespace std {                         \
  using ::name;                           \
  }
// A built-in function that fits its arguments exactly is preferred to this one.
#define VBAM_BINARY(name)                                        \
  template <typename A, typename B>                              \
  auto name(A a, B b)->decltype(static_cast<double>(a * b)) {    \
    return name(static_cast<double>(a), static_cast<double>(b)); \
  }                                                              \
  namespace std {                                                \
  using ::name;                                                  \
  }
#define VBAM_EACH(declare, a, b, c, d) declare(a) declare(b) declare(c) declare(d)

// clang-format off
VBAM_EACH(VBAM_UNARY, exp, exp2, expm1, sqrt)
VBAM_EACH(VBAM_UNARY, log, log2, log10, log1p)
VBAM_EACH(VBAM_UNARY, sin, cos, tan, cbrt)
VBAM_EACH(VBAM_UNARY, asin, acos, atan, fabs)
VBAM_EACH(VBAM_UNARY, sinh, cosh, tanh, floor)
VBAM_EACH(VBAM_UNARY, asinh, acosh, atanh, ceil)
VBAM_EACH(VBAM_UNARY, erf, erfc, lgamma, tgamma)
VBAM_EACH(VBAM_UNARY, round, trunc, rsqrt, normcdf)
VBAM_EACH(VBAM_BINARY, pow, atan2, hypot, fmod)
VBAM_EACH(VBAM_BINARY, fmin, fmax, fdim, copysign)
// clang-format on

namespace std {
using ::abs;
using ::fma;
using ::isfinite;
using ::isinf;
using ::isnan;
using ::max;
using ::min;
// clang-format off
using ::int8_t, ::int16_t, ::int32_t, ::int64_t, ::ptrdiff_t;
using ::uint8_t, ::uint16_t, ::uint32_t, ::uint64_t, ::size_t;
// clang-format on

template <typename T>
struct numeric_limits;

#define VBAM_LIMITS(type, prefix)                                \
  template <>                                                    \
  struct numeric_limits<type> {                                  \
    static constexpr type infinity() { return INFINITY; }        \
    static constexpr type quiet_NaN() { return NAN; }            \
    static constexpr type epsilon() { return prefix##_EPSILON; } \
    static constexpr type min() { return prefix##_MIN; }         \
    static constexpr type max() { return prefix##_MAX; }         \
    static constexpr type lowest() { return -prefix##_MAX; }     \
  };
VBAM_LIMITS(double, DBL)
VBAM_LIMITS(float, FLT)

template <>
struct numeric_limits<int> {
  static constexpr int min() { return INT_MIN; }
  static constexpr int max() { return INT_MAX; }
  static constexpr int lowest() { return INT_MIN; }
};
}  // namespace std
