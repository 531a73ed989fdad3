package org.vbam.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.vbam.chain.Chain;
import org.vbam.chain.Observer;
import org.vbam.evaluation.Counts;
import org.vbam.evaluation.TargetFailure;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;

/**
 * What comes down from {@link DeviceChains}, in one wait: the observed states, and each chain's
 * status.
 */
final class DeviceReadout {
  /** The rows of a chain's status, as kernels/chains.cuh has them. */
  private enum Status {
    LOG_DENSITY,
    TARGET_LOG_DENSITY,
    ACCEPTED,
    CALLS,
    NANS,
    FIRST_NAN_STEP,
    INFINITE_STEP,
    SCALE
  }

  private static final int STATUS_ROWS = Status.values().length;

  /** Observed states wait on the device until they are about this many values. */
  private static final int WAITING_VALUES = 1 << 20;

  /** Each chain's candidate that first gave NaN, or that gave +∞. */
  final Matrix faults;

  final Matrix statuses;

  /** A column for each observed state: its two log densities, and then its position. */
  final Matrix rows;

  final Counts counts = new Counts();

  private record Reserved(long step, int chains) {}

  private final Context context;
  private final LinearAlgebraBackend device;
  private final List<Chain> chains;
  private final List<PooledProposal> proposals;
  private final List<Reserved> reserved = new ArrayList<>();
  private final double[] status;
  private final int capacity;
  private double[] states = new double[0];
  private int used;
  private long calls;
  private long nans;

  DeviceReadout(Context context, List<PooledProposal> proposals) {
    this.context = context;
    this.proposals = proposals;
    device = context.backend();
    chains = context.chains();
    int d = context.dimension();
    capacity = Math.max(2 * chains.size(), Math.min(WAITING_VALUES / d, 64 * chains.size()));
    faults = device.allocate(d, chains.size());
    statuses = device.allocate(STATUS_ROWS, chains.size());
    rows = device.allocate(d + 2, capacity);
    status = new double[statuses.size()];
  }

  void load() {
    for (int c = 0; c < chains.size(); c++) {
      Chain chain = chains.get(c);
      double scale = proposals.get(c).tuning()[0];
      double[] own = {
        chain.logDensity, chain.targetLogDensity, (double) chain.accepted, 0, 0, -1, -1, scale
      };
      System.arraycopy(own, 0, status, c * STATUS_ROWS, STATUS_ROWS);
    }
    device.upload(status, 0, statuses);
    calls = 0;
    nans = 0;
  }

  @SuppressWarnings("EnumOrdinal")
  private double get(int chain, Status row) {
    return status[chain * STATUS_ROWS + row.ordinal()];
  }

  /** Returns how many of this rank's chains, from the first, are to be seen after a step. */
  int observedAt(long step, Observer observer) {
    Observer.Selection wanted = observer.selection();
    int own = Math.max(0, Math.min(chains.size(), wanted.chains() - chains.get(0).number));
    return wanted.includes(step) ? own : 0;
  }

  /** Returns the first of some columns of {@link #rows}, after making room if need be. */
  int reserve(long step, int count, Observer observer) {
    if (used + count > capacity) {
      deliver(observer);
    }
    reserved.add(new Reserved(step, count));
    used += count;
    return used - count;
  }

  /**
   * Waits for the device, and passes on what it has made.
   *
   * @throws TargetFailure if the target gave +∞, after passing on the states before that step
   */
  void deliver(Observer observer) {
    if (used > 0) {
      rows.useColumns(used);
      states = states.length < rows.size() ? new double[rows.size()] : states;
      device.startDownload(rows, states, 0);
    }
    device.download(statuses, status);
    int failed = earliest(Status.INFINITE_STEP);
    show(observer, failed < 0 ? Long.MAX_VALUE : (long) get(failed, Status.INFINITE_STEP));
    count();
    if (failed >= 0) {
      throw TargetFailure.infinite(context.space(), context.space().pointOf(fault(failed)));
    }
  }

  /**
   * Lends each chain's object to its states in turn. Positions are fetched before any other use.
   */
  private void show(Observer observer, long end) {
    int at = 0;
    for (Reserved some : reserved) {
      for (int c = 0; c < some.chains() && some.step() < end; c++, at += rows.rows()) {
        Chain chain = chains.get(c);
        chain.logDensity = states[at];
        chain.targetLogDensity = states[at + 1];
        System.arraycopy(states, at + 2, chain.position, 0, chain.position.length);
        observer.see(some.step(), chain);
      }
    }
    reserved.clear();
    used = 0;
  }

  private void count() {
    long allCalls = 0;
    long allNans = 0;
    for (int c = 0; c < chains.size(); c++) {
      Chain chain = chains.get(c);
      chain.logDensity = get(c, Status.LOG_DENSITY);
      chain.targetLogDensity = get(c, Status.TARGET_LOG_DENSITY);
      chain.accepted = (long) get(c, Status.ACCEPTED);
      proposals.get(c).tuning()[0] = get(c, Status.SCALE);
      allCalls += (long) get(c, Status.CALLS);
      allNans += (long) get(c, Status.NANS);
    }
    int first = earliest(Status.FIRST_NAN_STEP);
    if (counts.firstNan.length == 0 && first >= 0) {
      counts.firstNan = context.space().pointOf(fault(first));
    }
    counts.calls += allCalls - calls;
    counts.nans += allNans - nans;
    calls = allCalls;
    nans = allNans;
  }

  /** Returns the chain that first met something, or −1. */
  private int earliest(Status step) {
    int first = -1;
    for (int c = 0; c < chains.size(); c++) {
      if (get(c, step) >= 0 && (first < 0 || get(c, step) < get(first, step))) {
        first = c;
      }
    }
    return first;
  }

  private double[] fault(int chain) {
    int d = faults.rows();
    return Arrays.copyOfRange(Matrices.values(device, faults), chain * d, (chain + 1) * d);
  }
}
