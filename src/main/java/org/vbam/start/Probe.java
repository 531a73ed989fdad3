package org.vbam.start;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.vbam.evaluation.Lookahead;
import org.vbam.evaluation.PairStencil;

/**
 * Evaluates the log density outside the chains. Points that are asked for together run in parallel.
 */
public interface Probe {
  /** Enough for many threads, and small in memory. */
  int STENCIL_REQUEST_SIZE = 256;

  /** The work has used its share of the budget. */
  final class Exhausted extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  /**
   * Returns each position's log density, or NaN where that is missing as the model gave none. Idle
   * workers may meanwhile take the positions that the lookahead gives.
   *
   * @throws Exhausted if there are more than {@link #remaining}
   */
  double[] evaluateOrMiss(double[][] positions, Lookahead lookahead);

  /** Returns how many more positions may be evaluated. */
  long remaining();

  /** As {@link #evaluateOrMiss}, for work that only keeps away from a missing point: it is −∞. */
  default double[] evaluate(double[][] positions, Lookahead lookahead) {
    return Arrays.stream(evaluateOrMiss(positions, lookahead))
        .map(f -> Double.isNaN(f) ? Double.NEGATIVE_INFINITY : f)
        .toArray();
  }

  default double[] evaluate(double[][] positions) {
    return evaluate(positions, Lookahead.NONE);
  }

  default double evaluate(double[] position) {
    return evaluate(new double[][] {position})[0];
  }

  /** As {@link #evaluate}, for points that are too many to hold at once. */
  default double[] evaluateStencil(PairStencil stencil) {
    double[] values = new double[stencil.size()];
    for (int first = 0; first < values.length; first += STENCIL_REQUEST_SIZE) {
      int count = Math.min(STENCIL_REQUEST_SIZE, values.length - first);
      double[][] positions =
          IntStream.range(first, first + count)
              .mapToObj(stencil::createPoint)
              .toArray(double[][]::new);
      System.arraycopy(evaluate(positions), 0, values, first, count);
    }
    return values;
  }

  /** Returns this probe with a change to each value. */
  default Probe mapValues(DoubleUnaryOperator mapping) {
    Probe mapped = through(x -> x, mapping);
    return new Probe() {
      @Override
      public double[] evaluateOrMiss(double[][] positions, Lookahead lookahead) {
        return mapped.evaluateOrMiss(positions, lookahead);
      }

      @Override
      public double[] evaluateStencil(PairStencil stencil) {
        return Arrays.stream(Probe.this.evaluateStencil(stencil)).map(mapping).toArray();
      }

      @Override
      public long remaining() {
        return mapped.remaining();
      }
    };
  }

  /** Returns this probe with a change to each position, and to each value. */
  default Probe through(UnaryOperator<double[]> place, DoubleUnaryOperator mend) {
    return new Probe() {
      @Override
      public double[] evaluateOrMiss(double[][] positions, Lookahead lookahead) {
        double[] values =
            Probe.this.evaluateOrMiss(
                Arrays.stream(positions).map(place).toArray(double[][]::new),
                known ->
                    lookahead
                        .predict(x -> mend.applyAsDouble(known.applyAsDouble(place.apply(x))))
                        .map(place));
        return Arrays.stream(values).map(mend).toArray();
      }

      @Override
      public long remaining() {
        return Probe.this.remaining();
      }
    };
  }
}
