package org.vbam.adapt;

import org.vbam.options.Options;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/**
 * Adaptive Metropolis: a random walk with λ times the covariance C of the states so far, after 2d
 * steps from a fixed proposal. It keeps the factor of their scatter, so a step costs O(d²).
 *
 * <p>Haario, Saksman and Tamminen (2001) propose from λ(C + εΣ₀), at first λΣ₀. Roberts and
 * Rosenthal (2009) propose from λC, but at first, and later with probability β, from 0.1²Σ₀/d.
 */
final class AdaptiveMetropolis implements PerChainAdaptation.Learner {
  /** A chain that has not moved in this many steps shrinks the fixed proposal until it does. */
  private static final int PATIENCE = 100;

  private final RandomStream random;
  private final int dimension;
  private final double beta;
  private final double epsilon;
  private final ScaleAdaptation scale;
  private final Factor fixed;
  private final Factor scatter;
  private final double[] mean;
  private final double[] z;
  private final double[] deviation;
  private long count;
  private boolean moved;
  private double shrinkage = 1;

  private AdaptiveMetropolis(Context context, RandomStream random, double beta, double epsilon) {
    this.random = random;
    this.beta = beta;
    this.epsilon = epsilon;
    dimension = context.dimension();
    scale = new ScaleAdaptation(context, false);
    fixed = new Factor(context.factor0(), 1);
    scatter = new Factor(context.factor0(), 0);
    mean = new double[dimension];
    z = new double[2 * dimension];
    deviation = new double[dimension];
  }

  static AdaptiveMetropolis mixture(Context context, RandomStream random) {
    return new AdaptiveMetropolis(context, random, context.settings().get(Options.BETA, 0.05), 0);
  }

  static AdaptiveMetropolis haario(Context context, RandomStream random) {
    return new AdaptiveMetropolis(
        context, random, 0, context.settings().get(Options.EPSILON, 1e-4));
  }

  @Override
  public double propose(long step, double[] position, double[] candidate) {
    if (count == 0) {
      takeIn(position);
    }
    random.normals(step, z, 0, epsilon > 0 ? 2 * dimension : dimension);
    random.seekOthers(step);
    System.arraycopy(position, 0, candidate, 0, dimension);
    double root = Math.sqrt(scale.lambda());
    if (step < 2L * dimension || !moved || random.nextDouble() < beta) {
      fixed.addProduct(shrinkage * (beta > 0 ? 0.1 / Math.sqrt(dimension) : root), z, 0, candidate);
    } else {
      scatter.addProduct(root / Math.sqrt(count - 1.0), z, 0, candidate);
      if (epsilon > 0) {
        fixed.addProduct(shrinkage * root * Math.sqrt(epsilon), z, dimension, candidate);
      }
    }
    return 0;
  }

  @Override
  public void observe(long step, double alpha, boolean accepted, double[] position) {
    moved |= accepted;
    if (!moved && step >= PATIENCE) {
      shrinkage *= 0.9;
    }
    takeIn(position);
    scale.observe(step, alpha);
  }

  /** Welford's recursion. */
  private void takeIn(double[] position) {
    count++;
    double weight = Math.sqrt((count - 1.0) / (double) count);
    for (int i = 0; i < dimension; i++) {
      double gap = position[i] - mean[i];
      mean[i] += gap / (double) count;
      deviation[i] = weight * gap;
    }
    scatter.change(1, deviation);
  }

  @Override
  public double scale() {
    return scale.lambda();
  }

  @Override
  public void addCovariance(double multiple, double[] matrix) {
    scatter.addSquare(multiple / Math.max(1, count - 1.0), matrix);
    fixed.addSquare(multiple * shrinkage * shrinkage * (moved ? epsilon : 1), matrix);
  }

  @Override
  public long refusals() {
    return scatter.refusals();
  }

  @Override
  public void keep(Snapshot snapshot) {
    count = snapshot.keep("count", count);
    moved = snapshot.keep("moved", moved);
    shrinkage = snapshot.keep("shrinkage", shrinkage);
    snapshot.keepAll("mean", mean);
    scatter.keep(snapshot);
    scale.keep(snapshot);
  }
}
