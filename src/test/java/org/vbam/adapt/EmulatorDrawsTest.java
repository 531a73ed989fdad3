package org.vbam.adapt;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vbam.Fixtures;
import org.vbam.emulator.DensityEmulator;
import org.vbam.emulator.Emulator;
import org.vbam.emulator.Emulators;
import org.vbam.emulator.Emulators.Fault;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.run.Exact;

/** As {@link MoveInvarianceTest}, for proposals from emulators that are wrong. */
class EmulatorDrawsTest {
  private static final int CHAINS = 10_000;
  private static final int STEPS = 4;

  @ParameterizedTest
  @EnumSource(Fault.class)
  void leaveTheTargetInvariant(Fault fault) {
    assertThat(largestError(fault, 1)).isLessThan(4.5);
  }

  @ParameterizedTest
  @EnumSource(Fault.class)
  void failWithoutTheEmulatorsPartOfTheWeights(Fault fault) {
    assertThat(largestError(fault, 0)).isGreaterThan(10);
  }

  @Test
  void thoseOfShortAuxiliaryChainsAreExactToo(@TempDir Path folder) throws IOException {
    try (LinearAlgebraBackend host = Backends.openHost()) {
      Emulator wrong = Emulators.ofWrongOutputs(folder, host);
      assertThat(largestError(wrong, 1, host)).isLessThan(4.5);
      assertThat(largestError(wrong, 0, host)).isGreaterThan(10);
    }
  }

  private static double largestError(Fault fault, double shareOfHastings) {
    try (LinearAlgebraBackend host = Backends.openHost()) {
      return largestError(fault.emulator(2, host), shareOfHastings, host);
    }
  }

  /** Returns the largest standardised error of the first two moments of a standard normal. */
  private static double largestError(
      Emulator emulator, double shareOfHastings, LinearAlgebraBackend host) {
    Random exact = new Random(Exact.SEED);
    double[] sums = new double[4];
    int moved = 0;
    EmulatorDraws draws = new EmulatorDraws(emulator, host, Exact.SEED, 0);
    // Proposals that depend on the chain need a new batch for each.
    int stride = emulator instanceof DensityEmulator ? STEPS : 20;
    for (long chain = 0; chain < CHAINS; chain++) {
      double[] x = {exact.nextGaussian(), exact.nextGaussian()};
      draws.moved(false);
      if (stride > STEPS) {
        draws.displaced();
      }
      for (long step = chain * stride; step < chain * stride + STEPS; step++) {
        double[] y = new double[2];
        double hastings = shareOfHastings * draws.propose(step, x, y);
        if (Math.log(exact.nextDouble()) < Fixtures.normal(y) - Fixtures.normal(x) + hastings) {
          x = y;
          draws.moved(true);
          moved++;
        }
      }
      for (int i = 0; i < 2; i++) {
        sums[i] += x[i];
        sums[2 + i] += (x[i] * x[i] - 1) / Math.sqrt(2);
      }
    }
    assertThat(moved).isGreaterThan(CHAINS);
    return Arrays.stream(sums).map(Math::abs).max().orElseThrow() / Math.sqrt(CHAINS);
  }
}
