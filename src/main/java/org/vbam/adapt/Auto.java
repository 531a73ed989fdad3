package org.vbam.adapt;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vbam.chain.ChainRunner;
import org.vbam.chain.Proposal;
import org.vbam.emulator.Emulator;
import org.vbam.filter.FilterState;
import org.vbam.filter.StateSpaceModel;
import org.vbam.linalg.Matrices;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.state.Snapshot;

/**
 * The default method. The filter learns m and Σ in a warm-up that forgets its early steps, and is
 * then frozen, so the kept draws come from an ordinary Metropolis–Hastings chain. It runs behind a
 * learned map. The chains mix the random walk with moves about m. Nothing in it depends on the
 * parameters' units.
 */
final class Auto implements Adaptation {
  /** The first mean is worth this many steps for each dimension. */
  private static final double MEAN_WEIGHT = 10;

  /** w follows θ by a recursion, whose rounding errors are cleared after about this many steps. */
  private static final int STEPS_BETWEEN_SOLVES = 64;

  private final Context context;
  private final int dimension;
  private final double nu0;
  private final boolean forgetting;
  private final PooledFilter pool;
  private final List<MoveTuning> tunings = new ArrayList<>();
  private final List<AutoProposal> proposals = new ArrayList<>();
  private final StepRule rule;
  private @Nullable Emulator emulator;
  private boolean frozen;
  private MapMixture mixture = MapMixture.IDENTITY;

  /**
   * Whether the present block began under another approximation, so that the filter must pass it
   * over.
   */
  private boolean spoilt;

  /** Whether the filter has changed since the chains' whitened states were worked out. */
  private boolean whitenDue = true;

  private boolean stale;

  /** The filter's Gaussian as last read from the backend, until it changes. */
  private @Nullable Approximation latest;

  Auto(Context context) {
    this.context = context;
    Settings settings = context.settings();
    int d = context.dimension();
    dimension = d;
    nu0 = settings.get(Options.NU0, 2.0 * d * d + MEAN_WEIGHT * d + d + 1);
    forgetting = settings.get(Options.FORGETTING, true);
    StateSpaceModel model = StateSpaceModel.randomWalk(d, 0);
    pool = new PooledFilter(context, model, prior(new double[d], context.sigma0(), 0), 2, true);
    int moves = settings.get(Options.CENTERED_MOVES, true) ? Move.ALL.size() : 1;
    double acceptance = settings.get(Options.TARGET_ACCEPTANCE, 0.234 + 0.2 / d);
    rule = new StepRule(moves, settings.get(Options.ADAPT_SCALE, true), acceptance, 0, 0, 0, 0);
    pool.addChains(this::proposalOf, rule);
  }

  /** It is worth the usual weight, or this many steps if that is more. */
  private FilterState prior(double[] center, double[][] covariance, double steps) {
    double[][] p = new double[dimension][];
    double weight = Math.max(MEAN_WEIGHT * dimension, steps);
    Arrays.setAll(p, i -> Arrays.stream(covariance[i]).map(value -> value / weight).toArray());
    return FilterState.of(center, p, covariance, Math.max(nu0, steps));
  }

  private AutoProposal proposalOf(int chain) {
    List<Move> moves = Move.ALL.subList(0, rule.moves());
    MoveTuning tuning =
        new MoveTuning(
            moves, Math.sqrt(context.lambda0()), rule.targetAcceptance(), rule.adaptsSizes());
    tunings.add(tuning);
    proposals.add(new AutoProposal(this, pool.host, chain, context.chains().get(chain), tuning));
    return proposals.get(chain);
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
  public void begin(double[] center, double[][] covariance) {
    pool.filter.reset(prior(center, covariance, 0));
    latest = null;
  }

  @Override
  public Optional<Approximation> approximation() {
    latest = latest == null ? download() : latest;
    return Optional.of(latest);
  }

  private Approximation download() {
    double[][] factor = Matrices.download(context.backend(), pool.filter.noiseFactor());
    for (int i = 0; i < dimension; i++) {
      Arrays.fill(factor[i], i + 1, dimension, 0);
    }
    return new Approximation(
        mixture, Matrices.values(context.backend(), pool.filter.measurementMean()), factor);
  }

  @Override
  public void adopt(
      Approximation approximation, double[][] covariance, double steps, boolean afresh) {
    pool.filter.reset(prior(approximation.mean(), covariance, steps));
    mixture = approximation.mixture();
    latest = null;
    for (int c = 0; c < tunings.size(); c++) {
      pool.proposals.get(c).mapped().place(mixture, context.chains().get(c).position);
      if (afresh) {
        tunings.get(c).shareEvenly();
      }
    }
    pool.host.visited.clear();
    pool.block.remap(mixture);
    use(null);
    frozen = false;
    stale = false;
    spoilt = true;
    whitenDue = true;
  }

  @Override
  public void emulate(Emulator learned) {
    use(learned);
    endWarmup();
  }

  private void use(@Nullable Emulator next) {
    emulator = next;
    for (int c = 0; c < proposals.size(); c++) {
      int number = context.chains().get(c).number;
      proposals
          .get(c)
          .use(
              next == null
                  ? null
                  : new EmulatorDraws(next, context.backend(), context.seed(), number));
    }
  }

  @Override
  public Optional<Emulator> emulator() {
    return Optional.ofNullable(emulator);
  }

  @Override
  public void beginBlock(long firstStep, boolean resumed) {
    pool.block.begin(firstStep, !frozen);
    boolean drifted = firstStep % Math.max(STEPS_BETWEEN_SOLVES, context.block()) < context.block();
    // Part of the way through a block, a resumed run must keep the recursion's rounding.
    pool.block.use(
        pool.filter.noiseFactor(),
        pool.filter.measurementMean(),
        whitenDue || (!resumed && drifted));
    whitenDue = false;
    // The chains' threads will need it, and must not read it from the backend themselves.
    latest = emulator != null && latest == null ? download() : latest;
  }

  @Override
  public void endBlock() {
    if (frozen) {
      return;
    }
    // Several modes have their Gaussians in their maps, and share a standard one.
    if (spoilt || mixture.size() > 1) {
      spoilt = false;
      pool.host.visited.clear();
      return;
    }
    if (forgetting) {
      // Dropping half a block for each block leaves a memory of the prior and half the steps.
      double weight = pool.filter.weight();
      double kept =
          Math.max(weight - (double) context.allChains() * context.block() / 2, weight / 2);
      pool.filter.forget(
          (stale ? Math.min(kept, Math.max(kept / 100, MEAN_WEIGHT * dimension)) : kept) / weight);
    }
    stale = false;
    pool.update();
    latest = null;
    whitenDue = true;
  }

  @Override
  public void endWindow(boolean wrong) {
    stale |= wrong;
    pool.block.retune(() -> MoveTuning.pool(tunings, dimension, context.team()));
  }

  @Override
  public void endWarmup() {
    frozen = true;
    pool.block.stopAdapting();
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
    frozen = snapshot.keep("frozen", frozen);
    stale = snapshot.keep("stale", stale);
    whitenDue = snapshot.keep("whiten-due", whitenDue);
    spoilt = snapshot.keep("spoilt", spoilt);
    double[] table = snapshot.keep("map", mixture.table());
    double[] emulated =
        snapshot.keepIfAny("emulator", emulator().map(Emulator::table).orElse(new double[0]));
    if (snapshot.isRestoring()) {
      use(emulated.length == 0 ? null : Emulator.read(emulated, dimension, context.posterior()));
      mixture = MapMixture.read(DoubleBuffer.wrap(table), dimension);
      latest = null;
      pool.block.remap(mixture);
    }
    pool.keep(snapshot);
  }

  @Override
  public boolean forgets() {
    return forgetting;
  }

  @Override
  public MapMixture mixture() {
    return mixture;
  }

  boolean isFrozen() {
    return frozen;
  }

  /** The moves are exact only for a label that has its law given the position. */
  @Override
  public void moved(long step) {
    for (int c = 0; c < tunings.size(); c++) {
      proposals.get(c).displace(step, context.chains().get(c).position);
    }
    pool.block.remap(mixture);
    whitenDue = true;
  }
}
