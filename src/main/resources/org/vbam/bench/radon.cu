// Log radon by county, as a regression with non-centred varying intercepts.
// A row is county, log uranium, floor and log radon.
enum Parameter { kUraniumSlope, kFloorSlope, kCountyMean, kLogCountySd, kLogNoiseSd, kCounties };

// The three coefficients are N(0, 10^2), and the two sds half-normal.
__device__ double vbam_log_density(const double *x, int d, const double *data, int rows,
                                   int columns) {
  double log_density = -rows * x[kLogNoiseSd];
  for (int i = 0; i < d; ++i) {
    const bool is_log_sd = i == kLogCountySd || i == kLogNoiseSd;
    log_density += is_log_sd ? x[i] - exp(2 * x[i]) / 2 : -x[i] * x[i] / (i < kCounties ? 200 : 2);
  }
  return log_density;
}

__device__ double vbam_row_log_density(const double *x, int d, const double *row, int columns) {
  const double intercept =
      x[kCountyMean] + exp(x[kLogCountySd]) * x[kCounties + static_cast<int>(row[0])];
  const double residual = row[3] - intercept - x[kUraniumSlope] * row[1] - x[kFloorSlope] * row[2];
  return -residual * residual * exp(-2 * x[kLogNoiseSd]) / 2;
}
