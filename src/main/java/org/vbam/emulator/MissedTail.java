package org.vbam.emulator;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.States;
import org.vbam.space.Space;

/**
 * Finds a tail that earlier evaluations have seen and an emulator's draws lack, such as a low shelf
 * that runs far out. A test batch seldom goes there, as it comes from the emulator's approximation.
 *
 * <p>If a marginal has the share h of its greatest height at z sds, and is no lower on the way
 * there, that tail holds about h z³ / (3 √2π) of the variance.
 */
public final class MissedTail {
  /** Within so many sds, the test batch is the better judge. */
  private static final double NEAR = 3;

  private static final double NEGLIGIBLE = 0.01;

  private MissedTail() {}

  /** Returns the most by which such a tail would raise an sd, as a share of that sd. */
  public static double error(
      WeightedDraws sample, States evaluations, Space space, LinearAlgebraBackend backend) {
    double[] values = evaluations.logDensity();
    double[][] positions = evaluations.positions();
    double[] variances = variances(sample, evaluations, space);
    int best =
        IntStream.range(0, values.length)
            .boxed()
            .max(Comparator.comparingDouble(n -> values[n]))
            .orElse(-1);
    int[] far = IntStream.range(0, values.length).filter(n -> variances[n] > NEGLIGIBLE).toArray();
    double worst = 0;
    for (int n : far) {
      double[][] pair = {positions[n], positions[best]};
      double[] emulated = sample.emulator().withoutFloor().logDensities(pair, backend);
      double covered = Math.exp(emulated[0] - emulated[1] - (values[n] - values[best]));
      worst = Math.max(worst, variances[n] * (covered > 0 ? 1 - covered : 1));
    }
    return Math.sqrt(1 + worst) - 1;
  }

  /** Returns the share of a variance that each evaluation implies, in the user's coordinates. */
  private static double[] variances(WeightedDraws sample, States evaluations, Space space) {
    double[][] points = new double[evaluations.count()][space.size()];
    double[] heights = evaluations.logDensity().clone();
    Arrays.setAll(heights, n -> heights[n] - space.toPoint(evaluations.position(n), points[n]));
    double top = Arrays.stream(heights).filter(Double::isFinite).max().orElse(0);
    // With no weight, the evaluations get the draws' mean and sd.
    double[][] all =
        Stream.concat(Arrays.stream(sample.positions()).map(space::pointOf), Arrays.stream(points))
            .toArray(double[][]::new);
    double[][] scores = Validation.scores(all, Arrays.copyOf(sample.weights(), all.length), space);
    double[] variances = new double[points.length];
    for (int n = 0; n < points.length; n++) {
      int at = sample.positions().length + n;
      double z = Arrays.stream(scores).mapToDouble(own -> Math.abs(own[at])).max().orElseThrow();
      double moment = (Math.pow(z, 3) - Math.pow(NEAR, 3)) / (3 * Math.sqrt(2 * Math.PI));
      variances[n] = Math.exp(heights[n] - top) * moment;
    }
    return variances;
  }
}
