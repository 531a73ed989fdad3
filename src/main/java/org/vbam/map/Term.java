package org.vbam.map;

/**
 * A function of one standardised parent p, in a child's mean or in the logarithm of its width.
 *
 * @param form 1, p, p², or from {@link #FIRST_HINGE} on a smooth hinge at −2, −1, 0, 1 or 2, which
 *     lets a dependence level off
 */
record Term(int role, int parent, int form) {
  static final int MEAN = 0;
  static final int WIDTH = 1;

  /** In the mean, times the squared width: how data pull a group from the mean of its hierarchy. */
  static final int GATED = 2;

  static final int CONSTANT = 0;
  static final int LINE = 1;
  static final int SQUARE = 2;
  static final int FIRST_HINGE = 3;
  static final int FORMS = 8;

  static Term constant(int role) {
    return new Term(role, 0, CONSTANT);
  }

  static double value(int form, double p) {
    if (form < FIRST_HINGE) {
      return form == CONSTANT ? 1 : form == LINE ? p : p * p;
    }
    // It is flat towards the middle, so a rare tail takes its own slope.
    double beyond =
        form < FIRST_HINGE + 2 ? form - FIRST_HINGE - 2 - p : p - (form - FIRST_HINGE - 2);
    return Math.max(beyond, 0) + Math.log(1 + Math.exp(-2 * Math.abs(beyond))) / 2;
  }

  /** Says whether it does what no Gaussian can. */
  boolean isCurved() {
    return form > LINE || role == GATED || (role == WIDTH && form == LINE);
  }
}
