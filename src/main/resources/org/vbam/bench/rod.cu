// Steady flow through a rod whose log conductivity is a sum of d basis functions with standard
// normal weights. A row is a grid cell: its d basis values, then the observed pressure, or -1.
constexpr double kNoiseSd = 0.03;

__device__ double vbam_log_density(const double *x, int d, const double *data, int rows,
                                   int columns) {
  // The pressure at a cell is the resistance up to it over the total, which is known only at the
  // end. So the squared residuals are expanded into three sums.
  double resistance = 0;
  double resistance_squares = 0;
  double cross_products = 0;
  double pressure_squares = 0;
  for (const double *cell = data; cell < data + rows * columns; cell += columns) {
    double log_conductivity = 0;
    for (int i = 0; i < d; ++i) {
      log_conductivity += cell[i] * x[i];
    }
    resistance += exp(-log_conductivity);
    const double pressure = cell[d];
    if (pressure > -1) {
      resistance_squares += resistance * resistance;
      cross_products += resistance * pressure;
      pressure_squares += pressure * pressure;
    }
  }
  double squares =
      ((resistance_squares / resistance - 2 * cross_products) / resistance + pressure_squares) /
      (kNoiseSd * kNoiseSd);
  for (int i = 0; i < d; ++i) {
    squares += x[i] * x[i];
  }
  return -squares / 2;
}
