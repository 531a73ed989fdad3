package org.vbam.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.vbam.filter.Measurements;
import org.vbam.parallel.Team;
import org.vbam.state.Snapshot;

/**
 * The distinct states of each chain in the present block, and how many steps each lasted. They are
 * summarised in parts, side by side. The parts do not depend on the threads.
 */
final class VisitedStates {
  /** Ints in two cache lines: each thread's counter gets its own. */
  private static final int PADDING = 32;

  private static final int CHAINS_OF_A_PART = 8;
  private static final int MOST_PARTS = 4;

  /** About the time to take in an element of the scatter, for each step. */
  private static final double SECONDS_PER_PRODUCT = 2e-11;

  private final Context context;
  private final int dimension;
  private final int block;
  private final int chains;
  private final int perPart;
  private final double[][] states;
  private final double[][] repeats;
  private final int[] counts;
  private final List<Measurements> summaries = new ArrayList<>();

  VisitedStates(Context context) {
    this.context = context;
    dimension = context.dimension();
    chains = context.chains().size();
    block = context.block();
    boolean whole = context.backend().isDevice() || context.team().size() > 1;
    int parts = whole ? 1 : Math.max(1, Math.min(MOST_PARTS, chains / CHAINS_OF_A_PART));
    perPart = (chains + parts - 1) / parts;
    states = new double[parts][dimension * perPart * block];
    repeats = new double[parts][perPart * block];
    counts = new int[chains * PADDING];
  }

  /** Returns where a chain's states begin in its part. */
  private int first(int chain) {
    return chain % perPart * block;
  }

  void add(int chain, boolean moved, double[] position) {
    int part = chain / perPart;
    int next = first(chain) + counts[chain * PADDING];
    if (moved || next == first(chain)) {
      System.arraycopy(position, 0, states[part], next * dimension, dimension);
      repeats[part][next] = 1;
      counts[chain * PADDING]++;
    } else {
      repeats[part][next - 1]++;
    }
  }

  /** Writes every state so far, step after step, and within a step chain after chain. */
  void expandInto(double[] all) {
    for (int c = 0; c < chains; c++) {
      int at = c * dimension;
      for (int k = first(c); k < first(c) + counts[c * PADDING]; k++) {
        for (int again = 0; again < repeats[c / perPart][k]; again++, at += chains * dimension) {
          System.arraycopy(states[c / perPart], k * dimension, all, at, dimension);
        }
      }
    }
  }

  /** Reverses {@link #expandInto}, for so many steps. */
  void setFrom(double[] all, int steps) {
    Arrays.fill(counts, 0);
    for (int k = 0; k < steps * chains; k++) {
      double[] position = Arrays.copyOfRange(all, k * dimension, (k + 1) * dimension);
      int before = (k - chains) * dimension;
      boolean stayed =
          before >= 0 && Arrays.equals(position, 0, dimension, all, before, before + dimension);
      add(k % chains, !stayed, position);
    }
  }

  /** Summarises the block over all ranks, and begins an empty one. */
  Measurements drain() {
    while (summaries.size() < states.length) {
      summaries.add(new Measurements(context.backend(), dimension, perPart * block));
    }
    double seconds = SECONDS_PER_PRODUCT * (dimension + 100) * dimension * chains * block;
    context.workers().run(states.length, seconds, (part, worker) -> drain(part));
    summaries.subList(1, states.length).forEach(summaries.get(0)::add);
    return summaries.get(0);
  }

  private void drain(int part) {
    double[] own = states[part];
    int distinct = 0;
    for (int c = part * perPart; c < Math.min(chains, (part + 1) * perPart); c++) {
      int count = counts[c * PADDING];
      if (first(c) > 0) {
        System.arraycopy(own, first(c) * dimension, own, distinct * dimension, count * dimension);
        System.arraycopy(repeats[part], first(c), repeats[part], distinct, count);
      }
      distinct += count;
      counts[c * PADDING] = 0;
    }
    Team team = context.team();
    if (team.size() == 1) {
      summaries.get(part).load(own, repeats[part], distinct);
    } else {
      summaries.get(part).loadPart(own, repeats[part], distinct, team::sum);
    }
  }

  void keep(int chain, Snapshot snapshot) {
    int count = snapshot.keep("visited", counts[chain * PADDING]);
    counts[chain * PADDING] = count;
    int part = chain / perPart;
    snapshot.keepStretch(
        "visited-states", states[part], first(chain) * dimension, count * dimension);
    snapshot.keepStretch("visited-repeats", repeats[part], first(chain), count);
  }

  void clear() {
    Arrays.fill(counts, 0);
  }
}
