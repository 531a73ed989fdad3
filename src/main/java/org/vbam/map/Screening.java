package org.vbam.map;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.parallel.Loops;

/**
 * What one term might earn each child. Matrix products screen all pairs: each child as it is, and
 * less its best line.
 */
final class Screening {
  /** With this gain in mean log likelihood, one term alone about doubles the draws accepted. */
  private static final double STRONG = 0.25;

  /** Such a term shows in so many states. */
  private static final int FEW = 1000;

  /** For each child, the parents that go most with it. */
  final BitSet[] offered;

  private final int d;
  private final int mostOffered;
  private final double[] gains;

  /** The gains as multiples of their prices, or 0 if they are not promising. */
  private final double[] merits;

  /** Each product offers a child at most so many parents. */
  Screening(Features features, int mostOffered, Algebra algebra) {
    this(features, mostOffered, true, algebra);
  }

  /**
   * A child as it is, unlike its residual, goes in size with a parent that it is merely correlated
   * with.
   */
  private Screening(Features features, int mostOffered, boolean asItIs, Algebra algebra) {
    this.mostOffered = mostOffered;
    States states = features.states;
    d = states.dimension();
    offered = new BitSet[d];
    Arrays.setAll(offered, i -> new BitSet());
    gains = new double[d];
    double[][] lines = features.lines();
    double[][] correlations = algebra.moments(lines, lines);
    double[][] residuals = new double[d][];
    Loops.each(
        d,
        40.0 * d * states.count(),
        i -> {
          int j = offer(correlations[i], i);
          double[] rest = lines[i].clone();
          States.addMultiple(-correlations[i][j], lines[j], rest);
          residuals[i] = States.standardised(rest);
          gains[i] = ForwardStep.negentropy(residuals[i]) - ForwardStep.negentropy(lines[i]);
        });
    for (double[][] children :
        asItIs ? List.of(lines, residuals) : List.<double[][]>of(residuals)) {
      double[][] sizes = Loops.rows(children, 20, Features::logSize);
      raise(algebra.moments(children, features.bends()), 1);
      raise(algebra.moments(sizes, lines), 2);
      raise(algebra.moments(sizes, features.sizes()), 2);
    }
    double least = ForwardStep.PROMISING * ForwardStep.price(states.count(), d);
    merits = new double[d];
    Arrays.setAll(
        merits,
        i -> gains[i] > least ? gains[i] / ForwardStep.price(states.ess(residuals[i]), d) : 0);
  }

  /** Says whether some coordinate surely and strongly depends on another, as no Gaussian's does. */
  static boolean findsStrongTerm(States states, Algebra algebra) {
    States few = states.thinned(states.count() / FEW);
    States standardised =
        new States(Loops.rows(few.columns(), 4, States::standardised), few.logDensity());
    Screening all = new Screening(new Features(standardised), 0, false, algebra);
    return IntStream.range(0, all.d)
        .anyMatch(i -> all.gains[i] > STRONG && all.merits[i] > ForwardStep.SURE);
  }

  /** Returns the children that may pay, the likeliest first. */
  int[] promising() {
    return IntStream.range(0, d)
        .filter(i -> merits[i] > ForwardStep.PROMISING)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -merits[i]))
        .mapToInt(i -> i)
        .toArray();
  }

  private void raise(double[][] correlations, double worth) {
    Loops.each(
        d,
        20.0 * d * d,
        i -> {
          double strongest = correlations[i][offer(correlations[i], i)];
          gains[i] = Math.max(gains[i], worth * ForwardStep.gain(strongest));
        });
  }

  /** Offers a child the parents that go most with it, and returns the first of them. */
  private int offer(double[] correlations, int child) {
    BitSet left = new BitSet();
    left.set(0, d);
    left.clear(child);
    int first = strongest(correlations, left);
    if (mostOffered >= d) {
      offered[child].or(left);
      return first;
    }
    for (int k = 0; k < mostOffered; k++) {
      int next = strongest(correlations, left);
      offered[child].set(next);
      left.clear(next);
    }
    return first;
  }

  private static int strongest(double[] correlations, BitSet among) {
    int best = among.nextSetBit(0);
    for (int j = best; j >= 0; j = among.nextSetBit(j + 1)) {
      best = Math.abs(correlations[j]) > Math.abs(correlations[best]) ? j : best;
    }
    return best;
  }
}
