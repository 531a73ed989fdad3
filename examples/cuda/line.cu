// A straight line through the points in line.csv, with noise of unknown size:
//
//   vbam sample --target line.cu --data line.csv --names intercept,slope,log_sd --chains auto

// The prior: flat in all three. It may return -INFINITY, and the rows are then not visited.
__device__ double vbam_log_density(const double *x, int d, const double *data, int rows,
                                   int columns) {
  return 0;
}

// One row's term of the log likelihood. The threads of a block share the sum over the rows.
__device__ double vbam_row_log_density(const double *x, int d, const double *row, int columns) {
  const double residual = (row[1] - x[0] - x[1] * row[0]) * exp(-x[2]);
  return -residual * residual / 2 - x[2];
}
