package org.vbam.adapt;

import java.util.Optional;
import org.vbam.chain.ChainRunner;
import org.vbam.chain.Proposal;
import org.vbam.filter.StateSpaceModel;
import org.vbam.map.MapMixture;
import org.vbam.options.Options;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/**
 * The paper's Algorithm 2: a random walk with covariance λΣ, where Σ is the noise covariance of a
 * filter that takes the states as measurements. It adapts for as long as it runs.
 */
final class Vbam implements Adaptation {
  private final Context context;
  private final PooledFilter pool;
  private final double dof;

  Vbam(Context context) {
    this.context = context;
    StateSpaceModel model = PaperSettings.model(context);
    pool = new PooledFilter(context, model, PaperSettings.start(context, model), 5, false);
    dof = context.settings().get(Options.PROPOSAL_DOF, Double.POSITIVE_INFINITY);
    ScaleAdaptation scale = new ScaleAdaptation(context, true);
    pool.addChains(Walk::new, scale.rule(dof));
    for (String broken : PaperSettings.brokenConditions(model, pool.rule, scale)) {
      context.warnings().accept("The convergence theorem does not cover this run: " + broken + ".");
    }
  }

  private final class Walk implements PooledProposal {
    private final int chain;
    private final RandomStream random;
    private final ScaleAdaptation scale = new ScaleAdaptation(context, true);
    private final WhitenedState unused = new WhitenedState(0);
    private final MappedState unmapped = new MappedState();

    Walk(int chain) {
      this.chain = chain;
      random = context.chains().get(chain).random;
    }

    @Override
    public double propose(long step, double[] position, double[] candidate) {
      int at = pool.host.locate(chain, step);
      double[] lz = pool.host.increments(chain).products;
      double variance = scale.lambda();
      if (Double.isFinite(dof)) {
        random.seekOthers(step);
        variance *= dof / random.nextChiSquared(dof);
      }
      Vectors.addMultiple(position, Math.sqrt(variance), lz, at, candidate);
      return 0;
    }

    @Override
    public void observe(long step, double alpha, boolean accepted, double[] position) {
      pool.host.visited.add(chain, accepted, position);
      scale.observe(step, alpha);
    }

    @Override
    public double[] tuning() {
      return scale.tuning;
    }

    @Override
    public MappedState mapped() {
      return unmapped;
    }

    @Override
    public WhitenedState whitened() {
      return unused;
    }

    @Override
    public double scale() {
      return scale.lambda();
    }

    @Override
    public void keep(Snapshot snapshot) {
      scale.keep(snapshot);
      pool.host.visited.keep(chain, snapshot);
    }
  }

  @Override
  public Proposal proposal(int chain) {
    return pool.proposals.get(chain);
  }

  @Override
  public Optional<ChainRunner> onDevice() {
    return pool.onDevice();
  }

  @Override
  public void beginBlock(long firstStep, boolean resumed) {
    pool.block.begin(firstStep, true);
    pool.block.use(pool.filter.noiseFactor(), null, false);
  }

  @Override
  public void endBlock() {
    pool.update();
  }

  @Override
  public double[][] covariance() {
    return pool.filter.state().noiseCovariance();
  }

  @Override
  public long refusals() {
    return pool.refusals();
  }

  @Override
  public void keep(Snapshot snapshot) {
    pool.keep(snapshot);
  }

  @Override
  public void moved(long step) {
    pool.block.remap(MapMixture.IDENTITY);
  }
}
