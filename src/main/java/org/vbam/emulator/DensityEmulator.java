package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/**
 * An emulator of the log density itself: a {@link Regression}, held between two multiples of the
 * approximation's heavy-tailed density q.
 *
 * <p>The upper one lets rejection sampling give exact, independent draws. So a chain that accepts
 * one with probability min(1, w(y) / w(x)), where w = π/π̃, has exactly the target as its law, and
 * nothing remembers its past. The lower one keeps w bounded where the regression is blind.
 *
 * @param logMass of π̃, as estimated
 * @param logBound the largest log π̃/q
 * @param floor the least π̃/q, as a share of the mass
 */
public record DensityEmulator(Regression regression, double logMass, double logBound, double floor)
    implements Emulator {
  /** This floor wastes a few evaluations in a hundred, and frees a chain within some tens. */
  static final double FLOOR = 0.1;

  @Override
  public Approximation approximation() {
    return regression.approximation;
  }

  @Override
  public DensityEmulator withoutFloor() {
    return new DensityEmulator(regression, logMass, logBound, 0);
  }

  /** Returns log π̃/q, given the regression's. */
  double clamp(double logRatio) {
    return Math.min(Math.max(logRatio, logMass + Math.log(floor)), logBound);
  }

  @Override
  public double[] logDensities(double[][] positions, LinearAlgebraBackend backend) {
    Regression.Predictions predicted = regression.predict(positions, backend);
    double[] values = new double[positions.length];
    Arrays.setAll(values, n -> predicted.logEnvelope()[n] + clamp(predicted.logRatio()[n]));
    return values;
  }

  @Override
  public List<Draw> draws(
      RandomStream random, long batch, int count, LinearAlgebraBackend backend) {
    int tries = (int) Math.ceil(count * Math.exp(logBound - logMass) / 4) + count / 2 + 1;
    List<Draw> draws = new ArrayList<>();
    for (long first = batch << 24; draws.size() < count; first += tries) {
      // Taking the two kinds in turn would make the first draw that is kept more likely of one.
      double[][] positions =
          LongStream.range(first, first + tries)
              .mapToObj(
                  n -> approximation().draw(random, n, random.acceptanceUniform(-1 - n) < 0.5))
              .toArray(double[][]::new);
      Regression.Predictions predicted = regression.predict(positions, backend);
      for (int n = 0; n < positions.length && draws.size() < count; n++) {
        double logRatio = clamp(predicted.logRatio()[n]);
        double logDensity = predicted.logEnvelope()[n] + logRatio;
        if (random.acceptanceUniform(first + n) < Math.exp(logRatio - logBound)
            && Double.isFinite(logDensity)) {
          draws.add(new Draw(positions[n], logDensity));
        }
      }
    }
    return draws;
  }

  @Override
  public States manyStates(RandomStream random, int count, LinearAlgebraBackend backend) {
    return new ImportanceSample(regression, random, 0, count / 2, backend).states(count);
  }

  @Override
  public double[] table() {
    return States.join(new double[] {logMass, logBound, floor}, regression.table());
  }

  static DensityEmulator read(double[] table, int dimension) {
    return new DensityEmulator(
        Regression.read(DoubleBuffer.wrap(table).position(3), dimension),
        table[0],
        table[1],
        table[2]);
  }
}
