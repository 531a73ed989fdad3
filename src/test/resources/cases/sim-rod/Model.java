public class Model implements org.vbam.Simulator {
  final double[][] basis = new double[100][400];

  public Model() {
    for (int k = 1; k <= 100; k++)
      for (int i = 0; i < 400; i++) basis[k - 1][i] = Math.sqrt(2) * Math.cos(Math.PI * (i + 0.5) / 400 * k) / (1 + k);
  }

  public int dimension() { return 100; }

  public void predict(double[] z, double[] pressure) {
    double[] logs = new double[400];
    for (int k = 0; k < 100; k++) for (int i = 0; i < 400; i++) logs[i] -= basis[k][i] * z[k];
    double resistance = 0;
    for (int i = 0; i < 400; i++) {
      resistance += Math.exp(logs[i]);
      if (i % 20 == 19 && i < 399) pressure[i / 20] = resistance;
    }
    for (int i = 0; i < 19; i++) pressure[i] /= resistance;
  }
}
