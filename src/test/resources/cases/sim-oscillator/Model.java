public class Model implements org.vbam.Simulator {
  public int dimension() { return 4; }

  public void predict(double[] x, double[] y) {
    for (int i = 0; i < 40; i++) {
      double t = 0.5 * (i + 1);
      y[i] = x[0] * Math.exp(-x[1] * t) * Math.cos(x[2] * t + x[3]);
    }
  }
}
