public class Model implements org.vbam.Simulator {
  public int dimension() { return 6; }

  /** The midpoint rule on the logarithms. */
  public void predict(double[] x, double[] counts) {
    double prey = Math.log(x[4]), predators = Math.log(x[5]), h = 0.05;
    for (int year = 0; year <= 20; year++) {
      counts[2 * year] = Math.exp(prey);
      counts[2 * year + 1] = Math.exp(predators);
      for (int step = 0; step < 20; step++) {
        double u = prey + h / 2 * (x[0] - x[1] * Math.exp(predators));
        double v = predators + h / 2 * (x[3] * Math.exp(prey) - x[2]);
        prey += h * (x[0] - x[1] * Math.exp(v));
        predators += h * (x[3] * Math.exp(u) - x[2]);
      }
    }
  }
}
