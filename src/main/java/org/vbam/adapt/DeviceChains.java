package org.vbam.adapt;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import org.vbam.chain.Chain;
import org.vbam.chain.ChainRunner;
import org.vbam.chain.Observer;
import org.vbam.evaluation.Counts;
import org.vbam.filter.Measurements;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.ResidentBatch;
import org.vbam.map.MapMixture;
import org.vbam.random.Ziggurat;

/**
 * Chains that live on a device beside their target, a column each. Steps are queued with no wait:
 * one launch of kernels/chains.cuh decides a step and proposes the next, and the map's and the
 * target's follow. The host's objects give the first state, and are brought up to date only when
 * they are needed.
 */
final class DeviceChains implements Block, ChainRunner {
  // The bits of a launch's work, and what a proposal leaves for its decision.
  private static final int DECIDE = 1;
  private static final int PROPOSE = 2;
  private static final int ADAPT = 4;
  private static final int LOCATE = 8;
  private static final int PENDING_ROWS = 11;

  private final Context context;
  private final DeviceBackend device;
  private final ResidentBatch target;
  private final List<Chain> chains;
  private final List<PooledProposal> proposals;
  private final VisitedStates hostVisited;
  private final DeviceReadout readout;
  private final Measurements measurements;
  private final int d;

  private final Matrix ziggurat;
  private final Matrix mean;
  private final Matrix normals;
  private final Matrix products;
  private final Matrix visited;
  private final Matrix positions;
  private final Matrix whitened;
  private final Matrix tunings;
  private final Matrix points;
  private final Matrix bounds;

  /** The arguments of step_chains that are the same at every launch. */
  private final List<Object> constants;

  private final DeviceMap map;
  private boolean loaded;
  private boolean adapting;
  private long blockStart;

  /** The steps of the present block that have been queued. */
  private int queued;

  DeviceChains(
      Context context,
      ResidentBatch target,
      StepRule rule,
      List<PooledProposal> proposals,
      VisitedStates hostVisited) {
    this.context = context;
    this.target = target;
    this.proposals = proposals;
    this.hostVisited = hostVisited;
    device = (DeviceBackend) context.backend();
    chains = context.chains();
    d = context.dimension();
    int count = chains.size();
    readout = new DeviceReadout(context, proposals);
    measurements = new Measurements(device, d, 1);
    ziggurat = Matrices.upload(device, Ziggurat.table());
    mean = device.allocate(d, 1);
    normals = device.allocate(d, count * context.block());
    products = device.allocate(d, normals.columns());
    visited = device.allocate(d, normals.columns());
    positions = device.allocate(d, count);
    whitened = device.allocate(d, count);
    tunings = device.allocate(proposals.get(0).tuning().length, count);
    points = device.allocate(context.space().size(), count);
    bounds = Matrices.upload(device, context.space().table());
    Matrix candidates = device.allocate(d, count);
    Matrix pendings = device.allocate(PENDING_ROWS, count);
    map = new DeviceMap(device, proposals, candidates, pendings);
    constants =
        List.of(
            d,
            points.rows(),
            count,
            chains.get(0).number,
            context.seed(),
            tunings.rows(),
            Matrices.upload(device, rule.toArray()),
            ziggurat,
            bounds,
            mean,
            normals,
            products,
            target.values(),
            positions,
            whitened,
            candidates,
            readout.faults,
            readout.statuses,
            pendings,
            tunings,
            points,
            visited,
            readout.rows);
  }

  @Override
  public void begin(long firstStep, boolean adapts) {
    blockStart = firstStep;
    adapting = adapts;
    queued = 0;
    if (!loaded) {
      load();
    }
    int size = normals.size();
    int first = chains.get(0).number;
    device.launch(
        "draw_normals",
        DeviceBackend.threadEach(size),
        d,
        chains.size(),
        size,
        first,
        context.seed(),
        firstStep,
        ziggurat,
        normals);
  }

  private void load() {
    loaded = true;
    // The start may have moved a cut.
    device.upload(context.space().table(), 0, bounds);
    send(positions, (all, c) -> System.arraycopy(chains.get(c).position, 0, all, c * d, d));
    send(whitened, (all, c) -> proposals.get(c).whitened().copyTo(all, c * d));
    sendTunings();
    map.send();
    readout.load();
    if (adapting) {
      double[] all = new double[visited.size()];
      hostVisited.expandInto(all);
      device.upload(all, 0, visited);
    }
  }

  private void send(Matrix matrix, ObjIntConsumer<double[]> column) {
    double[] all = new double[matrix.size()];
    for (int c = 0; c < chains.size(); c++) {
      column.accept(all, c);
    }
    device.upload(all, 0, matrix);
  }

  private void receive(Matrix matrix, ObjIntConsumer<double[]> column) {
    double[] all = Matrices.values(device, matrix);
    for (int c = 0; c < chains.size(); c++) {
      column.accept(all, c);
    }
  }

  private void sendTunings() {
    int rows = tunings.rows();
    send(tunings, (all, c) -> System.arraycopy(proposals.get(c).tuning(), 0, all, c * rows, rows));
  }

  private void receiveTunings() {
    int rows = tunings.rows();
    receive(
        tunings, (all, c) -> System.arraycopy(all, c * rows, proposals.get(c).tuning(), 0, rows));
  }

  @Override
  public void use(Matrix factor, @Nullable Matrix center, boolean whiten) {
    device.trmm(factor, normals, products);
    if (center != null) {
      device.copy(center, mean);
    }
    if (whiten) {
      device.copy(map.of(positions), whitened);
      device.center(whitened, mean);
      device.trsm(factor, whitened);
    }
  }

  @Override
  public void advance(long first, long end, double seconds, Observer observer) {
    launch(PROPOSE, first - 1, 0, 0);
    for (long step = first; step < end; step++) {
      target.queue(points);
      int observed = readout.observedAt(step, observer);
      int firstRow = observed == 0 ? 0 : readout.reserve(step, observed, observer);
      launch(
          DECIDE | (step + 1 < end ? PROPOSE : 0) | (adapting ? ADAPT : 0),
          step,
          observed,
          firstRow);
    }
    queued = (int) (end - blockStart);
  }

  private void launch(int work, long step, int observed, int firstRow) {
    boolean proposes = (work & PROPOSE) != 0;
    launchOnce(work | (proposes && map.isIdentity() ? LOCATE : 0), step, observed, firstRow);
    if (proposes && !map.isIdentity()) {
      map.queue();
      launchOnce(LOCATE, step, 0, 0);
    }
  }

  private void launchOnce(int work, long step, int observed, int firstRow) {
    List<Object> arguments =
        new ArrayList<>(List.of(work, step, (int) (step - blockStart), observed, firstRow));
    arguments.addAll(map.arguments());
    arguments.addAll(constants);
    device.launch("step_chains", DeviceBackend.warpEach(chains.size()), arguments.toArray());
  }

  @Override
  public void finish(Observer observer) {
    if (loaded) {
      readout.deliver(observer);
    }
  }

  @Override
  public Measurements summarize() {
    if (context.team().size() == 1) {
      measurements.load(visited);
    } else {
      measurements.loadPart(visited, context.team()::sum);
    }
    queued = 0;
    return measurements;
  }

  @Override
  public void stopAdapting() {
    adapting = false;
  }

  @Override
  public void retune(Runnable change) {
    if (loaded) {
      receiveTunings();
    }
    change.run();
    sendTunings();
  }

  @Override
  public void fetch() {
    if (!loaded) {
      return;
    }
    receive(positions, (all, c) -> System.arraycopy(all, c * d, chains.get(c).position, 0, d));
    receive(whitened, (all, c) -> proposals.get(c).whitened().set(all, c * d));
    receiveTunings();
    map.receive();
    int steps = adapting ? queued : 0;
    visited.useColumns(Math.max(1, steps * chains.size()));
    hostVisited.setFrom(Matrices.values(device, visited), steps);
    visited.useColumns(normals.columns());
  }

  @Override
  public void moveCountsTo(Counts counts) {
    counts.take(readout.counts);
  }

  @Override
  public void remap(MapMixture mixture) {
    map.use(mixture);
    loaded = false;
  }
}
