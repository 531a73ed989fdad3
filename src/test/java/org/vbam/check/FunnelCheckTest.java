package org.vbam.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.vbam.Fixtures;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.space.Space;

/** The funnel check on exact, independent draws. Each row is a log density and then a point. */
class FunnelCheckTest {
  private static final int D = 50;

  private final Random random = new Random(1);

  private static Optional<String> doubt(double lower, boolean transform, Supplier<double[]> rows) {
    List<String> names = IntStream.range(0, D).mapToObj(i -> "x" + i).toList();
    Space space =
        new Space(
            names,
            filled(lower),
            filled(Double.POSITIVE_INFINITY),
            new BitSet(),
            filled(1),
            transform);
    List<String> columns = new ArrayList<>(names);
    columns.add(0, "lp__");
    try (DrawStore draws = DrawStore.inMemory(columns, 2);
        LinearAlgebraBackend host = Backends.openHost()) {
      for (int k = 0; k < 4000; k++) {
        draws.append(k % 2, rows.get(), 0);
      }
      Sample sample = new Sample(space, draws, Summary.of(draws, 1), 1000, host);
      assertThat(sample.summary.meets(1000)).isTrue();
      return Optional.of(new FunnelCheck().examine(sample))
          .filter(Finding::refuses)
          .map(Finding::reason);
    }
  }

  private static double[] filled(double value) {
    double[] values = new double[D];
    Arrays.fill(values, value);
    return values;
  }

  /** Returns the row of a point whose last D − 1 coordinates are normal with this sd. */
  private double[] hierarchy(double first, double logPrior, double sd) {
    double[] z = IntStream.range(1, D).mapToDouble(i -> random.nextGaussian()).toArray();
    double[] row = new double[D + 1];
    row[0] = logPrior + Fixtures.normal(z) - z.length * Math.log(sd);
    row[1] = first;
    for (int i = 0; i < z.length; i++) {
      row[i + 2] = sd * z[i];
    }
    return row;
  }

  private Optional<String> doubtOfScale(double power) {
    return doubt(
        Double.NEGATIVE_INFINITY,
        true,
        () -> {
          double u = Math.log(random.nextExponential());
          return hierarchy(u, u - Math.exp(u), Math.exp(power * u));
        });
  }

  @Test
  void aScaleThatCanComeNearZeroIsAFunnel() {
    assertThat(doubtOfScale(0.5)).get().asString().contains("funnel", "non-centred");
  }

  @Test
  void aWellKnownScaleIsNot() {
    assertThat(doubtOfScale(0.05)).isEmpty();
  }

  @Test
  void heavyTailsAreNot() {
    assertThat(doubtOfScale(-0.5)).isEmpty();
  }

  /** With x = e⁵ for an exponential e, the density is unbounded at zero, but tame in log x. */
  @Test
  void aSpikeAtABoundIsOnlyOneWithoutTheTransform() {
    Supplier<double[]> rows =
        () -> {
          double[] row = new double[D + 1];
          for (int i = 1; i <= D; i++) {
            double e = random.nextExponential();
            row[i] = Math.pow(e, 5);
            row[0] -= e + 4 * Math.log(e);
          }
          return row;
        };
    assertThat(doubt(0, true, rows)).isEmpty();
    assertThat(doubt(0, false, rows)).isPresent();
  }
}
