public class Model implements org.vbam.Simulator {
  static final double[] TIMES = {0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.2, 2.4, 2.6, 2.8, 3.0, 8.0, 8.5, 9.0, 9.5, 10.0};
  public int dimension() { return 2; }
  public void predict(double[] x, double[] outputs) { for (int i = 0; i < TIMES.length; i++) outputs[i] = x[0] * Math.exp(-x[1] * TIMES[i]); }
}
