package org.vbam.adapt;

import java.util.Arrays;
import org.vbam.linalg.HostMath;
import org.vbam.options.Options;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/**
 * Robust adaptive Metropolis (Vihola 2012): the proposal's factor S grows or shrinks along each
 * step's direction, towards the wanted acceptance rate. A step costs O(d²).
 */
final class RobustAdaptiveMetropolis implements PerChainAdaptation.Learner {
  private final RandomStream random;
  private final double target;
  private final double tau;
  private final double lambda0;
  private final Factor factor;
  private final double[] z;
  private final double[] jump;

  RobustAdaptiveMetropolis(Context context, RandomStream random) {
    this.random = random;
    target = context.settings().get(Options.TARGET_ACCEPTANCE, 0.234);
    tau = context.settings().get(Options.TAU, 2.0 / 3);
    lambda0 = context.lambda0();
    factor = new Factor(context.factor0(), Math.sqrt(lambda0));
    z = new double[context.dimension()];
    jump = new double[z.length];
  }

  @Override
  public double propose(long step, double[] position, double[] candidate) {
    random.normals(step, z, 0, z.length);
    Arrays.fill(jump, 0);
    factor.addProduct(1, z, 0, jump);
    Vectors.addMultiple(position, 1, jump, 0, candidate);
    return 0;
  }

  @Override
  public void observe(long step, double alpha, boolean accepted, double[] position) {
    double change = Math.min(1, z.length * Math.pow(step + 1.0, -tau)) * (alpha - target);
    double length = Math.sqrt(Math.abs(change) / HostMath.squaredNorm(z));
    for (int i = 0; i < jump.length; i++) {
      jump[i] *= length;
    }
    factor.change(Math.signum(change), jump);
  }

  /** S holds the scale too, so λ stays at its first value. */
  @Override
  public double scale() {
    return lambda0;
  }

  @Override
  public void addCovariance(double multiple, double[] matrix) {
    factor.addSquare(multiple / lambda0, matrix);
  }

  @Override
  public long refusals() {
    return factor.refusals();
  }

  @Override
  public void keep(Snapshot snapshot) {
    factor.keep(snapshot);
  }
}
