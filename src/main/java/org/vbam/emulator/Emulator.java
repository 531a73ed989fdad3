package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.vbam.calibration.Posterior;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/** A density π̃ that is near the target's, and cheap to evaluate and to draw from. */
public sealed interface Emulator permits DensityEmulator, OutputEmulator {
  /** A draw, and log π̃ there. */
  @SuppressWarnings("ArrayRecordComponent")
  record Draw(double[] position, double logDensity) {}

  Approximation approximation();

  double[] logDensities(double[][] positions, LinearAlgebraBackend backend);

  /** Returns one of a stream's batches of draws. It depends on nothing but these arguments. */
  List<Draw> draws(RandomStream random, long batch, int count, LinearAlgebraBackend backend);

  /**
   * Returns a batch of proposals for a chain at a position. If that were a draw of π̃, all of them
   * would be exchangeable with it. So the chain may offer to swap with each in turn.
   */
  default List<Draw> proposals(
      double[] position, RandomStream random, long batch, int count, LinearAlgebraBackend backend) {
    return draws(random, batch, count, backend);
  }

  /** Returns some of its draws as states, with its own log densities. */
  default States states(RandomStream random, int count, LinearAlgebraBackend backend) {
    List<Draw> draws = draws(random, 0, count, backend);
    return States.of(
        draws.stream().map(Draw::position).toArray(double[][]::new),
        draws.stream().mapToDouble(Draw::logDensity).toArray(),
        approximation().mean().length);
  }

  /** As {@link #states}, more cheaply. They may repeat or resemble one another. */
  States manyStates(RandomStream random, int count, LinearAlgebraBackend backend);

  /** Returns the one whose own draws are nearest to the target's. */
  default Emulator withoutFloor() {
    return this;
  }

  /** Returns log π/π̃ at states, up to a constant. */
  default double[] logWeights(States states, LinearAlgebraBackend backend) {
    double[] values = logDensities(states.positions(), backend);
    Arrays.setAll(values, n -> states.logDensity()[n] - values[n]);
    return values;
  }

  double[] table();

  /** A run with observations has an emulator of its predictions. */
  static Emulator read(double[] table, int dimension, Optional<Posterior> posterior) {
    return posterior.isPresent()
        ? OutputEmulator.read(DoubleBuffer.wrap(table), posterior.get())
        : DensityEmulator.read(table, dimension);
  }
}
