package org.vbam.chainfiles;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.vbam.draws.StanNames;

/**
 * What each column of a file of draws holds, by the conventions of the programs that write them.
 */
final class Columns {
  private static final Set<String> CHAIN_LABELS = Set.of(".chain", "chain__", "chain");
  private static final Set<String> ROW_LABELS = Set.of(".draw", ".iteration", "draw", "iteration");

  /** What cobaya, GetDist and CosmoMC call the column that follows the weight. */
  private static final Pattern MINUS_LOG_DENSITY =
      Pattern.compile("(minus|-)log(post|lik|\\().*|like");

  /** The terms of the log density that cobaya adds. */
  private static final Pattern TERM = Pattern.compile("(minuslogprior|chi2)(__.*)?");

  /** The column that numbers the chains, or −1. */
  final int chain;

  /** The column of weights, or −1. */
  final int weight;

  /** Whether the weights are logarithms, as in R's posterior. */
  final boolean logWeights;

  private final List<String> header;
  private final List<String> lower;
  private final int minusLogDensity;
  private final int[] kept;

  /** In a Stan file, 'chain', 'draw' and 'weight' can only be the names of parameters. */
  Columns(List<String> header, boolean stan) {
    this.header = header;
    lower = header.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
    chain =
        IntStream.range(0, header.size())
            .filter(j -> CHAIN_LABELS.contains(lower.get(j)))
            .filter(j -> !stan || !lower.get(j).equals("chain"))
            .findFirst()
            .orElse(-1);
    boolean getDist =
        !stan
            && header.size() > 1
            && lower.get(0).matches("weights?")
            && MINUS_LOG_DENSITY.matcher(lower.get(1)).matches();
    weight = getDist ? 0 : lower.indexOf(".log_weight");
    logWeights = !getDist;
    minusLogDensity = getDist ? 1 : -1;
    int logDensity = getDist ? 1 : header.indexOf(StanNames.LOG_DENSITY);
    kept =
        IntStream.concat(
                IntStream.of(logDensity).filter(j -> j >= 0),
                IntStream.range(0, header.size()).filter(this::isParameter))
            .toArray();
  }

  private boolean isParameter(int column) {
    String name = lower.get(column);
    boolean label = column == chain || (chain >= 0 && ROW_LABELS.contains(name));
    boolean term = minusLogDensity >= 0 && TERM.matcher(name).matches();
    return !(label || term || column == weight || column == minusLogDensity || name.endsWith("__"));
  }

  /** Returns {@code lp__}, if it is there, and the parameters. */
  List<String> names() {
    return IntStream.of(kept)
        .mapToObj(j -> j == minusLogDensity ? StanNames.LOG_DENSITY : header.get(j))
        .toList();
  }

  /** Copies the values that {@link #names} names out of a row. */
  void select(double[] row, double[] draw) {
    for (int k = 0; k < kept.length; k++) {
      draw[k] = kept[k] == minusLogDensity ? -row[kept[k]] : row[kept[k]];
    }
  }

  /** Returns the parameters whose names suggest weights. */
  List<String> possibleWeights() {
    return names().stream().filter(n -> n.matches("(?i)(log_?)?(weights?|wt)")).toList();
  }
}
