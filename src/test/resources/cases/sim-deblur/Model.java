public class Model implements org.vbam.Simulator {
  final double[][] blur = new double[40][200];

  public Model() {
    for (int i = 0; i < 40; i++) {
      double sum = 0;
      for (int j = 0; j < 200; j++) sum += blur[i][j] = Math.exp(-Math.pow((i / 39.0 - (j + 0.5) / 200) / 0.04, 2) / 2);
      for (int j = 0; j < 200; j++) blur[i][j] /= sum * Math.sqrt(200);
    }
  }

  public int dimension() { return 200; }

  public void predict(double[] z, double[] seen) {
    for (int i = 0; i < 40; i++) {
      double walk = 0;
      seen[i] = 0;
      for (int j = 0; j < 200; j++) seen[i] += blur[i][j] * (walk += z[j]);
    }
  }
}
