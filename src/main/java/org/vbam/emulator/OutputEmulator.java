package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vbam.calibration.Posterior;
import org.vbam.emulator.AuxiliaryChains.State;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/**
 * The posterior that an emulator of a simulator's outputs implies. It is drawn from by {@link
 * AuxiliaryChains}, as it may be too far from the approximation for rejection sampling.
 *
 * @param size of their steps
 * @param steps after so many, a chain has nearly forgotten its state
 * @param starts some draws, at which chains can begin
 */
@SuppressWarnings("ArrayRecordComponent")
public record OutputEmulator(
    OutputRegression regression,
    Approximation approximation,
    double size,
    int steps,
    double[][] starts)
    implements Emulator {
  private static final int BATCH = 128;

  private AuxiliaryChains chains(
      RandomStream random, long batch, int count, LinearAlgebraBackend backend) {
    return new AuxiliaryChains(
        regression, approximation, size, random, batch << 28, count, backend);
  }

  /** Any thread may ask: on a device they take turns. */
  static <T> T inTurn(LinearAlgebraBackend backend, Supplier<T> work) {
    synchronized (backend.isDevice() ? backend : work) {
      return work.get();
    }
  }

  private Stream<OutputRegression.Run> runs(double[][] positions, LinearAlgebraBackend backend) {
    return inTurn(
        backend,
        () -> {
          Stream.Builder<OutputRegression.Run> runs = Stream.builder();
          try (OutputRegression.Resident resident =
              regression.new Resident(backend, Math.max(1, Math.min(BATCH, positions.length)))) {
            for (int first = 0; first < positions.length; first += BATCH) {
              int end = Math.min(first + BATCH, positions.length);
              Arrays.stream(resident.predict(Arrays.copyOfRange(positions, first, end)))
                  .forEach(runs);
            }
          }
          return runs.build();
        });
  }

  @Override
  public double[] logDensities(double[][] positions, LinearAlgebraBackend backend) {
    return runs(positions, backend).mapToDouble(OutputRegression.Run::value).toArray();
  }

  public List<double[]> predictions(double[][] positions, LinearAlgebraBackend backend) {
    return runs(positions, backend)
        .map(run -> regression.posterior().predictions(run.linked()))
        .toList();
  }

  /**
   * One chain walks away from the position, and the others set out from where it ends. As its steps
   * are reversible, the position is just one more of their ends (Besag and Clifford 1989). That
   * holds however short the walks are, and nothing else remembers the past.
   */
  @Override
  public List<Draw> proposals(
      double[] position, RandomStream random, long batch, int count, LinearAlgebraBackend backend) {
    return inTurn(
        backend,
        () -> {
          try (AuxiliaryChains chains = chains(random, batch, count, backend)) {
            State[] first = chains.at(new double[][] {position}, c -> 1);
            chains.advance(first, steps);
            State[] ends = new State[count];
            Arrays.fill(ends, first[0]);
            chains.advance(ends, steps);
            return Arrays.stream(ends).map(end -> new Draw(end.position(), end.value())).toList();
          }
        });
  }

  @Override
  public List<Draw> draws(
      RandomStream random, long batch, int count, LinearAlgebraBackend backend) {
    return inTurn(
        backend,
        () -> {
          List<Draw> draws = new ArrayList<>();
          try (AuxiliaryChains chains = chains(random, batch, starts.length, backend)) {
            State[] states = chains.at(starts, c -> 1);
            chains.advance(states, steps);
            while (draws.size() < count) {
              chains.advance(states, steps);
              Arrays.stream(states)
                  .forEach(own -> draws.add(new Draw(own.position(), own.value())));
            }
          }
          return draws.subList(0, count);
        });
  }

  @Override
  public States manyStates(RandomStream random, int count, LinearAlgebraBackend backend) {
    return new OutputEmulator(regression, approximation, size, (steps + 7) / 8, starts)
        .states(random, count, backend);
  }

  @Override
  public double[] table() {
    return States.join(
        regression.table(),
        Packed.of(approximation.table()),
        new double[] {size, steps, starts.length},
        Packed.of(starts));
  }

  static OutputEmulator read(DoubleBuffer table, Posterior posterior) {
    return new OutputEmulator(
        OutputRegression.read(table, posterior),
        Approximation.read(Packed.take(table), posterior.space.dimension()),
        table.get(),
        (int) table.get(),
        Stream.generate(() -> Packed.take(table))
            .limit((long) table.get())
            .toArray(double[][]::new));
  }
}
