package org.vbam.adapt;

/**
 * The constants of a method's steps, for a device. kernels/moves.cuh reads them in this order.
 *
 * @param moves how many of auto's moves are mixed; 0 for the paper's random walk, to which the last
 *     four belong
 */
record StepRule(
    int moves,
    boolean adaptsSizes,
    double targetAcceptance,
    double k0,
    double tau,
    double delta,
    double dof) {

  double[] toArray() {
    return new double[] {moves, adaptsSizes ? 1 : 0, targetAcceptance, k0, tau, delta, dof};
  }
}
