import java.util.*;

public class Model implements org.vbam.Simulator {
  final int n;
  final double[][] basis = new double[64][];

  public Model() { this("32"); }

  /** Takes the cells along a side. With 8 it is the coarse model. */
  public Model(String cells) {
    n = Integer.parseInt(cells);
    List<int[]> waves = new ArrayList<>();
    for (int w = 1; w < 400; w++) waves.add(new int[] {w / 20, w % 20});
    waves.sort(Comparator.comparingInt(w -> w[0] * w[0] + w[1] * w[1]));
    for (int k = 0; k < 64; k++) {
      int a = waves.get(k)[0], b = waves.get(k)[1];
      basis[k] = new double[n * n];
      Arrays.setAll(basis[k], c -> 20 * Math.cos(Math.PI * a * (c / n + 0.5) / n) * Math.cos(Math.PI * b * (c % n + 0.5) / n)
          / (Math.PI * Math.PI * (a * a + b * b) + 9));
    }
  }

  public int dimension() { return 64; }

  public void predict(double[] z, double[] wells) {
    double[] k = new double[n * n], head = new double[n * n];
    for (int j = 0; j < 64; j++) for (int c = 0; c < k.length; c++) k[c] += z[j] * basis[j][c];
    Arrays.setAll(k, c -> Math.exp(k[c]));
    // band[c][j] couples cell c with cell c + j.
    double[][] band = new double[n * n][n + 1];
    for (int c = 0; c < k.length; c++) {
      head[c] = 10.0 / (n * n);
      band[c][0] += 2 * k[c] * ((c % n == 0 || c % n == n - 1 ? 1 : 0) + (c < n || c >= n * n - n ? 1 : 0));
      for (int j : new int[] {1, n}) {
        if (j == 1 ? c % n < n - 1 : c + n < k.length) {
          band[c][j] = -2 / (1 / k[c] + 1 / k[c + j]);
          band[c][0] -= band[c][j];
          band[c + j][0] -= band[c][j];
        }
      }
    }
    for (int c = 0; c < k.length; c++) {
      double[] row = band[c];
      for (int j = 1; j <= n && c + j < k.length; j++) {
        double factor = row[j] / row[0];
        double[] below = band[c + j];
        for (int i = j; i <= n; i++) below[i - j] -= factor * row[i];
        head[c + j] -= factor * head[c];
      }
    }
    for (int c = k.length - 1; c >= 0; c--) {
      for (int j = 1; j <= n && c + j < k.length; j++) head[c] -= band[c][j] * head[c + j];
      head[c] /= band[c][0];
    }
    // Each well lies where four cells meet.
    for (int w = 0; w < 49; w++) {
      int c = (w / 7 + 1) * n / 8 * n + (w % 7 + 1) * n / 8;
      wells[w] = (head[c] + head[c - 1] + head[c - n] + head[c - n - 1]) / 4;
    }
  }
}
