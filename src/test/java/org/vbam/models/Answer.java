package org.vbam.models;

/** Each parameter's posterior mean and standard deviation; NaN where they are not to be checked. */
public final class Answer {
  final double[] means;
  final double[] sds;

  public Answer(double[] means, double[] sds) {
    this.means = means;
    this.sds = sds;
  }
}
