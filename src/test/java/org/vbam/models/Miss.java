package org.vbam.models;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.Result;
import org.vbam.diagnostics.Convergence;
import org.vbam.diagnostics.Draws;

/**
 * How far a run's estimates of one parameter lie from the answer.
 *
 * @param mean the error of the mean, in true standard deviations
 * @param meanMcse its Monte Carlo standard error, in the same unit
 * @param sdRatio the standard deviation over the true one
 * @param sdMcse that ratio's Monte Carlo standard error
 */
public record Miss(String parameter, double mean, double meanMcse, double sdRatio, double sdMcse) {
  /** Returns a miss for each parameter that has an answer. */
  public static List<Miss> of(Result result, Answer answer) {
    return IntStream.range(0, answer.means.length)
        .filter(i -> !Double.isNaN(answer.means[i]) && answer.sds[i] != 0)
        .mapToObj(i -> of(result, i, answer.means[i], answer.sds[i]))
        .toList();
  }

  /** It reads the draws, since the summary of an angle is circular and the answer's is not. */
  private static Miss of(Result result, int index, double mean, double sd) {
    Draws draws = result.draws();
    double[][] scores = new double[draws.chains()][];
    for (int c = 0; c < scores.length; c++) {
      double[] chain = draws.read(c, index + 1, 1);
      scores[c] = Terms.fill(chain.length, k -> (chain[k] - mean) / sd);
    }
    double found = average(scores);
    double[][] squares =
        Arrays.stream(scores)
            .map(chain -> Terms.fill(chain.length, k -> Terms.square(chain[k] - found)))
            .toArray(double[][]::new);
    double ratio = Math.sqrt(average(squares));
    return new Miss(
        draws.names().get(index + 1),
        found,
        Convergence.mcseMean(scores),
        ratio,
        Convergence.mcseMean(squares) / (2 * ratio));
  }

  private static double average(double[][] chains) {
    return Arrays.stream(chains).flatMapToDouble(Arrays::stream).average().orElseThrow();
  }

  public static Miss worst(List<Miss> misses, ToDoubleFunction<Miss> size) {
    return misses.stream().max(Comparator.comparingDouble(size)).orElseThrow();
  }

  /** Returns the error of the mean in standard errors, the answer's own included. */
  public double meanScore() {
    return Math.abs(mean) / Math.hypot(meanMcse, Quadrature.ACCURACY);
  }

  /** Returns the error of the standard deviation in standard errors, likewise. */
  public double sdScore() {
    return Math.abs(sdRatio - 1) / Math.hypot(sdMcse, Quadrature.ACCURACY);
  }
}
