package org.vbam.adapt;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.vbam.chain.ChainRunner;
import org.vbam.filter.FilterState;
import org.vbam.filter.Measurements;
import org.vbam.filter.StateSpaceModel;
import org.vbam.filter.UpdateRule;
import org.vbam.filter.VariationalKalmanFilter;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.device.ResidentBatch;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.state.Snapshot;

/**
 * One filter for all chains, worked in blocks: Σ is fixed while each chain makes its steps, and
 * then takes in all their states at once. That brings a step from O(d³) to O(d²).
 */
final class PooledFilter {
  final VariationalKalmanFilter filter;
  final UpdateRule rule;
  final List<PooledProposal> proposals = new ArrayList<>();

  /** What the proposals use where they run on the host. It also holds a device's checkpoint. */
  final HostBlock host;

  Block block;

  private final Context context;
  private final StateSpaceModel model;

  /** Refusals before the run was resumed. */
  private long refusedBefore;

  PooledFilter(
      Context context, StateSpaceModel model, FilterState start, int passes, boolean keepNormals) {
    this.context = context;
    this.model = model;
    LinearAlgebraBackend backend = context.backend();
    Settings settings = context.settings();
    boolean onDevice = backend.isDevice();
    // Only passes that rounding would hide are skipped. Its bound in a Cholesky factor grows as d².
    double tolerance = 1e-15 * context.dimension() * context.dimension();
    rule =
        new UpdateRule(
            settings.get(Options.PASSES, passes),
            // Not stored as a setting: it follows the backend, which a resumed run may change.
            settings.find(Options.TOLERANCE).orElse(onDevice ? 0 : tolerance),
            settings.get(Options.MU1, UpdateRule.DEFAULT.mu1()),
            settings.get(Options.MU2, UpdateRule.DEFAULT.mu2()));
    filter = new VariationalKalmanFilter(backend, model, start, rule);
    host = new HostBlock(context, proposals, keepNormals);
    block = host;
  }

  /** Gives each chain its proposal, and moves them all to the device if the target is there. */
  void addChains(IntFunction<PooledProposal> proposal, StepRule steps) {
    IntStream.range(0, context.chains().size()).mapToObj(proposal).forEach(proposals::add);
    ResidentBatch target = context.resident();
    if (target != null) {
      block = new DeviceChains(context, target, steps, proposals, host.visited);
    }
  }

  Optional<ChainRunner> onDevice() {
    return block instanceof ChainRunner runner ? Optional.of(runner) : Optional.empty();
  }

  /** Takes in the block's states. */
  void update() {
    Measurements measurements = block.summarize();
    block.whileReadying(() -> filter.update(measurements, context.block()));
  }

  void keep(Snapshot snapshot) {
    double[] values = snapshot.keep("filter", filter.state().toArray());
    if (snapshot.isRestoring()) {
      filter.reset(FilterState.fromArray(model, values));
    }
    refusedBefore = snapshot.keep("refusals", refusals()) - filter.refusals();
  }

  long refusals() {
    return refusedBefore + filter.refusals();
  }
}
