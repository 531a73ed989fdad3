// The two-parameter logistic item response model. A row is item, person, response and item count.
// After the hyperparameters come the items' log discriminations, their difficulties, and the
// persons' abilities; with IRT_NONCENTERED, their standard scores.
enum Parameter { kLogAbilitySd, kLogDiscriminationSd, kDifficultyMean, kLogDifficultySd, kEffects };

#ifdef IRT_NONCENTERED
__device__ double get_effect(double value, double mean, double log_sd) {
  return mean + exp(log_sd) * value;
}
__device__ double get_log_prior(double value, double mean, double log_sd) {
  return -value * value / 2;
}
#else
__device__ double get_effect(double value, double mean, double log_sd) { return value; }
__device__ double get_log_prior(double value, double mean, double log_sd) {
  return -(value - mean) * (value - mean) * exp(-2 * log_sd) / 2 - log_sd;
}
#endif

// The mean difficulty is N(0, 5^2), and the three sds are half-Cauchy with scale 2.
__device__ double vbam_log_density(const double *x, int d, const double *data, int rows,
                                   int columns) {
  const int item_count = static_cast<int>(data[3]);
  double log_density = 0;
  for (int i = 0; i < kEffects; ++i) {
    log_density += i == kDifficultyMean ? -x[i] * x[i] / 50 : x[i] - log1p(exp(2 * x[i]) / 4);
  }
  for (int i = 0; i < d - kEffects; ++i) {
    const double value = x[kEffects + i];
    log_density += i < item_count ? get_log_prior(value, 0, x[kLogDiscriminationSd])
                   : i < 2 * item_count
                       ? get_log_prior(value, x[kDifficultyMean], x[kLogDifficultySd])
                       : get_log_prior(value, 0, x[kLogAbilitySd]);
  }
  return log_density;
}

__device__ double vbam_row_log_density(const double *x, int d, const double *row, int columns) {
  const int item = kEffects + static_cast<int>(row[0]);
  const int item_count = static_cast<int>(row[3]);
  const int person = kEffects + 2 * item_count + static_cast<int>(row[1]);
  const double margin = (2 * row[2] - 1) * exp(get_effect(x[item], 0, x[kLogDiscriminationSd])) *
                        (get_effect(x[person], 0, x[kLogAbilitySd]) -
                         get_effect(x[item + item_count], x[kDifficultyMean], x[kLogDifficultySd]));
  return fmin(margin, 0.0) - log1p(exp(-fabs(margin)));
}
