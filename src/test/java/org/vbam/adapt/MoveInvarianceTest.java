package org.vbam.adapt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.random.RandomStream;

/**
 * Starts many chains at exact draws of a skewed target, makes a few steps of one move, and checks
 * that they are still draws of it. The chains are independent, so each statistic is standard
 * normal, and the limit of 4.5 raises a false alarm once in 25,000 cases.
 */
class MoveInvarianceTest {
  private static final int CHAINS = 40_000;
  private static final int STEPS = 8;

  /** Deliberately not the target's mean and factor. */
  private static final double[] MEAN = {0.6, 1.3, 0.9};

  private static final double[][] FACTOR = {{1.2, 0, 0}, {0.4, 0.8, 0}, {-0.3, 0.2, 1}};

  @ParameterizedTest
  @CsvSource({
    "walk,0.7",
    "gaussian,0.5",
    "gaussian_draw,1",
    "student,0.5",
    "student,1",
    "student_draw,1"
  })
  void leavesTheTargetInvariant(String name, double size) {
    assertThat(largestError(name, size, Fault.NONE)).isLessThan(4.5);
  }

  @ParameterizedTest
  @CsvSource({"gaussian,0.5", "gaussian_draw,1", "student,0.5", "student,1", "student_draw,1"})
  void failsWithoutTheHastingsTerm(String name, double size) {
    assertThat(largestError(name, size, Fault.NO_HASTINGS)).isGreaterThan(10);
  }

  /** The walk's Hastings term is zero, so its test is shown to bite by a wrong one. */
  @ParameterizedTest
  @CsvSource({"walk,0.7"})
  void failsWithAWrongHastingsTerm(String name, double size) {
    assertThat(largestError(name, size, Fault.WRONG_HASTINGS)).isGreaterThan(10);
  }

  private enum Fault {
    NONE,
    NO_HASTINGS,
    WRONG_HASTINGS
  }

  /** The target is three independent standard exponentials. */
  private static double largestError(String name, double size, Fault fault) {
    Random exact = new Random(11);
    RandomStream random = new RandomStream(11, 0);
    Move move = Move.valueOf(name.toUpperCase(Locale.ROOT));
    WhitenedState state = new WhitenedState(3);
    double[] sums = new double[6];
    double[] z = new double[3];
    double[] lz = new double[3];
    double[] w = new double[3];
    long step = 0;
    int moved = 0;
    for (int chain = 0; chain < CHAINS; chain++) {
      double[] x = exact.doubles(3).map(u -> -Math.log1p(-u)).toArray();
      for (int i = 0; i < 3; i++) {
        w[i] = (x[i] - MEAN[i] - dot(FACTOR[i], w, i)) / FACTOR[i][i];
      }
      state.set(w, 0);
      for (int k = 0; k < STEPS; k++, step++) {
        random.normals(step, z, 0, 3);
        Arrays.setAll(lz, i -> dot(FACTOR[i], z, 3));
        random.seekOthers(step);
        double[] y = new double[3];
        double hastings = state.propose(move, size, random, z, lz, 0, MEAN, x, y);
        hastings =
            fault == Fault.NONE ? hastings : fault == Fault.NO_HASTINGS ? 0 : (x[0] - y[0]) / 2;
        double logRatio = Arrays.stream(x).sum() - Arrays.stream(y).sum() + hastings;
        if (Arrays.stream(y).allMatch(v -> v > 0)
            && Math.log(random.acceptanceUniform(step)) < logRatio) {
          x = y;
          state.accept();
          moved++;
        }
      }
      for (int i = 0; i < 3; i++) {
        sums[i] += x[i] - 1;
        sums[3 + i] += (x[i] * x[i] - 2) / Math.sqrt(20);
      }
    }
    assertThat(moved).isGreaterThan(CHAINS);
    return Arrays.stream(sums).map(Math::abs).max().orElseThrow() / Math.sqrt(CHAINS);
  }

  private static double dot(double[] a, double[] b, int length) {
    double sum = 0;
    for (int j = 0; j < length; j++) {
      sum += a[j] * b[j];
    }
    return sum;
  }
}
