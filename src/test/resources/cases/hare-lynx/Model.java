import java.util.List;

public class Model implements org.vbam.Target {
  static final double[] Y = {30, 4, 47.2, 6.1, 70.2, 9.8, 77.4, 35.2, 36.3, 59.4, 20.6, 41.7, 18.1, 19, 21.4, 13, 22, 8.3, 25.4, 9.1, 27.1, 7.4, 40.3, 8, 57, 12.3, 76.6, 19.5, 52.3, 45.7, 19.5, 51.1, 11.2, 29.7, 7.6, 15.8, 14.6, 9.7, 16.2, 10.1, 24.7, 8.6};
  static double n(double v, double m, double s) { return -0.5 * (v - m) * (v - m) / (s * s) - Math.log(s); }
  public int dimension() { return 8; }
  public List<String> names() { return List.of("birth", "predation", "death", "gain", "prey", "predators", "noise1", "noise2"); }
  public double[] lowerBounds() { return new double[8]; }
  public double logDensity(double[] x) {
    double s = n(x[0], 1, .5) + n(x[2], 1, .5) + n(x[1], .05, .05) + n(x[3], .05, .05), u = Math.log(x[4]), v = Math.log(x[5]), h = .1;
    for (int k = 0; k < 2; k++) s += n(Math.log(x[4 + k]), Math.log(10), 1) - Math.log(x[4 + k]) + n(Math.log(x[6 + k]), -1, 1) - Math.log(x[6 + k]);
    for (int t = 0; t <= 20; t++) {
      s += n(Math.log(Y[2 * t]), u, x[6]) + n(Math.log(Y[2 * t + 1]), v, x[7]);
      for (int i = 0; i < 10 && t < 20; i++) {
        double du = 0, dv = 0, a = 0, b = 0;
        for (int k = 0; k < 4; k++) {
          double c = k == 0 ? 0 : k == 3 ? h : h / 2, w = k == 0 || k == 3 ? 1 : 2, p = u + c * a, q = v + c * b;
          a = x[0] - x[1] * Math.exp(q); b = x[3] * Math.exp(p) - x[2]; du += w * a; dv += w * b;
        }
        u += h / 6 * du; v += h / 6 * dv;
      }
    }
    return s;
  }
}
