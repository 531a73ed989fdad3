// Stands after a user's model, and evaluates it on a batch. VBAM_HAS_ROWS says whether the model
// defines vbam_row_log_density. The data is a table, row after row.
#ifdef __CUDACC__
// The model may use any of these names for its own.
namespace vbam_helpers {
#include "common.cuh"
}  // namespace vbam_helpers

// A thread for each point, or a block where there is a sum over the rows.
extern "C" __global__ void vbam_evaluate(int d, int count, const double *points, const double *data,
                                         int rows, int columns, double *values) {
  namespace own = vbam_helpers;
#if VBAM_HAS_ROWS
  const int j = static_cast<int>(blockIdx.x);
  const double *x = points + j * d;
  __shared__ double rest;
  if (own::thread_in_block() == 0) {
    rest = vbam_log_density(x, d, data, rows, columns);
  }
  __syncthreads();
  double sum = 0;
  for (int i = own::thread_in_block(); i < rows && rest > -own::infinity(); i += own::kThreads) {
    sum += vbam_row_log_density(x, d, data + i * columns, columns);
  }
  sum = own::fold_block(own::Fold::kSum, sum);
  if (own::thread_in_block() == 0 && j < count) {
    values[j] = rest + sum;
  }
#else
  const int j = own::thread_in_grid();
  if (j < count) {
    values[j] = vbam_log_density(points + j * d, d, data, rows, columns);
  }
#endif
}
#else
extern "C" void vbam_evaluate(int d, int count, const double *points, const double *data, int rows,
                              int columns, double *values) {
  for (int j = 0; j < count; ++j) {
    const double *x = points + j * d;
    const double rest = vbam_log_density(x, d, data, rows, columns);
    double sum = 0;
#if VBAM_HAS_ROWS
    for (int i = 0; i < rows && rest > -INFINITY; ++i) {
      sum += vbam_row_log_density(x, d, data + i * columns, columns);
    }
#endif
    values[j] = rest + sum;
  }
}
#endif
