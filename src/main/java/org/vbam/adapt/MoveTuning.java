package org.vbam.adapt;

import java.util.Arrays;
import java.util.List;
import org.vbam.parallel.Team;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/**
 * One chain's sizes and shares of the moves. Within a window each size follows the chain's own
 * acceptance, so a stuck chain frees itself. Between windows all chains agree on the sizes, and on
 * shares that favour the moves that jump furthest.
 */
final class MoveTuning {
  /** Independent draws can be evaluated far ahead, so they win a close contest. */
  private static final double INDEPENDENT_BONUS = 1.6;

  /**
   * Unless this share of them is accepted, they lose one: they then stick where the approximation
   * is too thin.
   */
  private static final double OFTEN = 0.5;

  private static final double INDEPENDENT_HANDICAP = 0.6;

  private static final double LOG_SMALLEST_SIZE = Math.log(1e-25);

  /** The steps that take an odd size, and the range of the factor on theirs. */
  private static final double ODD_SHARE = 0.3;

  private static final double LOG_TINY = Math.log(0.01);
  private static final double LOG_SMALL = Math.log(0.4);
  private static final double LARGE = 4;

  private static final int TUNINGS = 0;
  private static final int LOG_SIZES = 1;
  private static final int TRIES = 2;
  private static final int JUMPS = 3;
  private static final int SUMS = 4;

  /**
   * The moves' sizes, their logarithms, the moves' shares, and then for each move the four sums
   * above over the present window. kernels/moves.cuh has the same layout.
   */
  final double[] values;

  private final List<Move> moves;
  private final int logSizes;
  private final int shares;
  private final int sums;
  private final double targetAcceptance;
  private final boolean adaptSizes;

  /** Whether the last step's outcome should tune its move's size. */
  boolean typical;

  MoveTuning(List<Move> moves, double walk, double targetAcceptance, boolean adaptSizes) {
    this.moves = moves;
    this.targetAcceptance = targetAcceptance;
    this.adaptSizes = adaptSizes;
    logSizes = moves.size();
    shares = 2 * moves.size();
    sums = 3 * moves.size();
    values = new double[sums + SUMS * moves.size()];
    for (int m = 0; m < moves.size(); m++) {
      setSize(m, m == 0 ? Math.log(walk) : 0);
    }
    shareEvenly();
  }

  MoveTuning copy() {
    MoveTuning copy = new MoveTuning(moves, 1, targetAcceptance, adaptSizes);
    System.arraycopy(values, 0, copy.values, 0, values.length);
    return copy;
  }

  void shareEvenly() {
    Arrays.fill(values, shares, sums, 1.0 / moves.size());
  }

  /** Picks a move by a uniform number. */
  int pick(double uniform) {
    int move = 0;
    double passed = values[shares];
    while (uniform >= passed && move < moves.size() - 1) {
      passed += values[shares + ++move];
    }
    return move;
  }

  /**
   * Returns a move's size for one step. Some steps are smaller or larger, so that a chain can enter
   * and leave places where the target is narrower or wider than on average, or where the Gaussian
   * approximation has too little mass. A move near its largest size shows that none is very narrow.
   */
  double drawSize(int move, RandomStream random) {
    boolean fixed = moves.get(move).isIndependent();
    typical = random.nextDouble() >= ODD_SHARE && !fixed;
    if (typical || fixed) {
      return values[move];
    }
    double room = moves.get(move).largestSize() / values[move];
    double slack = 1 - 1 / room;
    double lowest = LOG_SMALL + slack * slack * (LOG_TINY - LOG_SMALL);
    return Math.min(
        moves.get(move).largestSize(),
        values[move] * Math.exp(random.nextDouble(lowest, Math.log(Math.min(room, LARGE)))));
  }

  /**
   * Learns from a step, and its squared jump in whitened coordinates. Sizes follow the decision and
   * not its probability, so that the next candidate can be predicted for either decision.
   */
  void observe(int move, double alpha, boolean accepted, double jump) {
    int at = sums + SUMS * move;
    values[at + TRIES]++;
    values[at + JUMPS] += alpha > 0 ? alpha * jump : 0;
    if (adaptSizes && typical) {
      double gain = 1 / Math.sqrt(++values[at + TUNINGS] + 1);
      setSize(move, values[logSizes + move] + gain * ((accepted ? 1 : 0) - targetAcceptance));
      // Later sizes count for more: the first may be far off.
      values[at + LOG_SIZES] += values[at + TUNINGS] * values[logSizes + move];
    }
  }

  private void setSize(int move, double logSize) {
    double largest = Math.log(moves.get(move).largestSize());
    values[logSizes + move] = Math.min(Math.max(logSize, LOG_SMALLEST_SIZE), largest);
    values[move] = Math.exp(values[logSizes + move]);
  }

  /** Ends a window for the chains of all ranks. */
  static void pool(List<MoveTuning> chains, int dimension, Team team) {
    List<Move> kinds = chains.get(0).moves;
    int moves = kinds.size();
    double[] all = new double[SUMS * moves];
    for (MoveTuning chain : chains) {
      for (int i = 0; i < all.length; i++) {
        double sum = chain.values[chain.sums + i];
        all[i] += i % SUMS == TUNINGS ? sum * (sum + 1) / 2 : sum;
      }
      Arrays.fill(chain.values, chain.sums, chain.values.length, 0);
    }
    team.sum(all);
    double[] merits = new double[moves];
    for (int m = 0; m < moves; m++) {
      double jump = all[SUMS * m + JUMPS] / Math.max(1, all[SUMS * m + TRIES]);
      // An accepted independent draw has a squared jump of about 2 d.
      double favour = jump > OFTEN * 2 * dimension ? INDEPENDENT_BONUS : INDEPENDENT_HANDICAP;
      merits[m] = Math.pow((kinds.get(m).isIndependent() ? favour : 1) * jump, 4);
    }
    double free = 1 - kinds.stream().mapToDouble(kind -> kind.leastShare).sum();
    double total = Arrays.stream(merits).sum();
    for (MoveTuning chain : chains) {
      for (int m = 0; m < moves; m++) {
        if (all[SUMS * m + TUNINGS] > 0) {
          chain.setSize(m, all[SUMS * m + LOG_SIZES] / all[SUMS * m + TUNINGS]);
        }
        if (total > 0 && Double.isFinite(total)) {
          chain.values[chain.shares + m] = kinds.get(m).leastShare + free * merits[m] / total;
        }
      }
    }
  }

  void keep(Snapshot snapshot) {
    snapshot.keepStretch("sizes", values, 0, moves.size());
    snapshot.keepStretch("log-sizes", values, logSizes, moves.size());
    snapshot.keepStretch("shares", values, shares, moves.size());
    snapshot.keepStretch("window-sums", values, sums, SUMS * moves.size());
  }
}
