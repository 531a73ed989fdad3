package org.vbam.check;

import java.util.List;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.parallel.Loops;
import org.vbam.space.Space;

/** Asks that the longest tail of any mode be followed beyond where the chains have been. */
public final class TailCheck implements Check {
  /** A parameter is skewed if its mean is this many sds from its median. */
  static final double SKEWED = 0.1;

  /**
   * A tail counts as long from this kurtosis on, and a skewed parameter's from the lower one: what
   * the chains have not seen of a tail is missing from its kurtosis too.
   */
  static final double LONG = 6;

  private static final double LONG_IF_SKEWED = 4.2;

  /**
   * The moments of one of the user's parameters. The skew is the mean's distance from the median.
   */
  public record Marginal(double mean, double sd, double skew, double kurtosis) {
    /** Returns one for each coordinate. */
    public static List<Marginal> of(States states, Space space) {
      double operations = 10.0 * states.count() * space.dimension();
      List<double[]> points =
          Loops.map(states.count(), operations, n -> space.pointOf(states.position(n)));
      return Loops.map(
          space.dimension(),
          operations,
          k -> {
            int i = space.parameterOf(k);
            return of(points.stream().mapToDouble(point -> space.unwrap(i, point[i])).toArray());
          });
    }

    private static Marginal of(double[] x) {
      double[] z = States.standardised(x);
      double[] squares = States.product(z, z);
      return new Marginal(
          States.mean(x),
          Math.sqrt(States.variance(x)),
          -States.median(z),
          States.dot(squares, squares) / z.length);
    }
  }

  @Override
  public Finding examine(Sample sample) {
    Finding finding = Finding.PASS;
    double longest = 0;
    int d = sample.space.dimension();
    for (int label = 0; label < sample.mixture().size() && sample.isNearlyMixed(); label++) {
      States own = sample.states.inComponent(sample.mixture(), label);
      if (own.count() <= Refit.WELL_VISITED * sample.states.count()) {
        continue;
      }
      List<Marginal> marginals = Marginal.of(own, sample.space);
      // The moves have a Student-t, which explains a symmetric tail without any map.
      int mode = label;
      boolean student =
          sample.misfit < 2 * Refit.WELL
              && sample
                  .approximation
                  .filter(q -> q.component(mode).mixture().isIdentity())
                  .isPresent();
      for (int k = 0; k < d; k++) {
        boolean skewed = Math.abs(marginals.get(k).skew()) > SKEWED;
        double kurtosis = marginals.get(k).kurtosis();
        if (kurtosis > Math.max(longest, skewed ? LONG_IF_SKEWED : LONG)) {
          longest = kurtosis;
          finding =
              student && !skewed
                  ? Finding.PASS
                  : Finding.PASS.asking(Finding.Remedy.FOLLOW_TAIL, label * d + k);
        }
      }
    }
    return finding;
  }
}
