// The commonest constants of the toolkit's header of this name, for where that is not installed.
#pragma once

#define CUDART_INF static_cast<double>(INFINITY)
#define CUDART_NAN static_cast<double>(NAN)
#define CUDART_ZERO 0.0
#define CUDART_ONE 1.0
#define CUDART_PI M_PI
#define CUDART_PIO2 M_PI_2
#define CUDART_PIO4 M_PI_4
#define CUDART_2_OVER_PI M_2_PI
#define CUDART_SQRT_TWO M_SQRT2
#define CUDART_SQRT_HALF M_SQRT1_2
#define CUDART_SQRT_2PI 2.50662827463100050242
#define CUDART_SQRT_2OPI (M_2_SQRTPI * M_SQRT1_2)
#define CUDART_LN2 M_LN2
#define CUDART_LNT M_LN10
#define CUDART_LNPI 1.14472988584940017414
#define CUDART_L2E M_LOG2E
#define CUDART_LGE M_LOG10E

#define CUDART_INF_F static_cast<float>(INFINITY)
#define CUDART_NAN_F static_cast<float>(NAN)
#define CUDART_PI_F static_cast<float>(M_PI)
#define CUDART_LN2_F static_cast<float>(M_LN2)
