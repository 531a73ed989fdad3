package org.vbam.adapt;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.vbam.chain.Proposal;
import org.vbam.linalg.Matrices;
import org.vbam.random.RandomStream;

/** A method whose chains each adapt alone, at every step and on the host. */
final class PerChainAdaptation implements Adaptation {
  /** A proposal with a covariance of its own. */
  interface Learner extends Proposal {
    /** Adds a multiple of the covariance, without λ, to a matrix that is stored flat. */
    void addCovariance(double multiple, double[] matrix);

    long refusals();
  }

  private final Context context;
  private final List<Learner> learners = new ArrayList<>();

  PerChainAdaptation(Context context, Function<RandomStream, Learner> maker) {
    this.context = context;
    context.chains().forEach(chain -> learners.add(maker.apply(chain.random)));
  }

  @Override
  public Proposal proposal(int chain) {
    return learners.get(chain);
  }

  /** Returns the mean of the chains' covariances. */
  @Override
  public double[][] covariance() {
    double[] sum = new double[context.dimension() * context.dimension()];
    learners.forEach(learner -> learner.addCovariance(1.0 / context.allChains(), sum));
    context.team().sum(sum);
    return Matrices.rows(sum, context.dimension());
  }

  @Override
  public long refusals() {
    double[] sum = {(double) learners.stream().mapToLong(Learner::refusals).sum()};
    context.team().sum(sum);
    return (long) sum[0];
  }
}
