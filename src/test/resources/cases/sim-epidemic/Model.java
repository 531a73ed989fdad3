public class Model implements org.vbam.Simulator {
  public int dimension() { return 6; }

  public void predict(double[] z, double[] cases) {
    double[] x = {0.6, 0.25, 0.2, 1e-4, 0.3, 0.3}, spread = {0.4, 0.3, 0.3, 1, 0.5, 0.5};
    for (int j = 0; j < 6; j++) x[j] *= Math.exp(spread[j] * z[j]);
    double s = 1 - x[3], e = x[3], i = 0;
    for (int day = 0; day < 60; day++) {
      cases[day] = 0;
      for (int part = 0; part < 4; part++) {
        double infected = s * -Math.expm1(-x[0] * (day >= 25 ? x[5] : 1) * i / 4);
        double ill = e * -Math.expm1(-x[1] / 4);
        s -= infected;
        e += infected - ill;
        i = i * Math.exp(-x[2] / 4) + ill;
        cases[day] += 1e6 * x[4] * ill;
      }
    }
  }
}
