package org.vbam.diagnostics;

import java.util.List;

/**
 * Draws in which each periodic parameter lies within half a period of its circular mean, so that
 * ordinary statistics describe it. Values may then lie beyond its bounds.
 */
final class Unwrapped implements Draws {
  private final Draws draws;
  private final double[] periods;
  private final double[] centres;

  Unwrapped(Draws draws) {
    this.draws = draws;
    periods = new double[draws.names().size()];
    centres = new double[periods.length];
    for (int q = 0; q < periods.length; q++) {
      Circle circle = draws.circle(q).orElse(null);
      if (circle != null) {
        periods[q] = circle.upper() - circle.lower();
        double sine = 0;
        double cosine = 0;
        for (int c = 0; c < draws.chains(); c++) {
          for (double x : draws.read(c, q, 1)) {
            sine += Math.sin(2 * Math.PI * (x - circle.lower()) / periods[q]);
            cosine += Math.cos(2 * Math.PI * (x - circle.lower()) / periods[q]);
          }
        }
        centres[q] =
            circle.lower() + periods[q] * (0.5 + Math.atan2(-sine, -cosine) / (2 * Math.PI));
      }
    }
  }

  @Override
  public double[] read(int chain, int quantity, int stride) {
    double[] values = draws.read(chain, quantity, stride);
    unwrap(quantity, values, 0, values.length);
    return values;
  }

  @Override
  public void copy(int chain, int quantity, int first, int count, double[] into, int offset) {
    draws.copy(chain, quantity, first, count, into, offset);
    unwrap(quantity, into, offset, count);
  }

  private void unwrap(int quantity, double[] values, int offset, int count) {
    double period = periods[quantity];
    for (int k = offset; k < offset + count && period > 0; k++) {
      values[k] -= period * Math.rint((values[k] - centres[quantity]) / period);
    }
  }

  @Override
  public List<String> names() {
    return draws.names();
  }

  @Override
  public int chains() {
    return draws.chains();
  }

  @Override
  public int superchains() {
    return draws.superchains();
  }

  @Override
  public int length() {
    return draws.length();
  }

  @Override
  public boolean isParameter(int quantity) {
    return draws.isParameter(quantity);
  }

  @Override
  public boolean isSampled(int quantity) {
    return draws.isSampled(quantity);
  }
}
