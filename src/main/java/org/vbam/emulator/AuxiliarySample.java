package org.vbam.emulator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.emulator.AuxiliaryChains.State;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/**
 * Runs {@link AuxiliaryChains} until they have mixed, and so tunes them. A third of them sample a
 * power of the emulator below 1, which reaches further into its tails.
 */
public final class AuxiliarySample {
  public static final int CHAINS = 96;
  private static final int PLAIN = 64;

  /** Chains have mixed when no coordinate keeps this correlation from one state to the next. */
  private static final double MOST_CORRELATION = 0.45;

  /** Draws are this many times as far apart. What a batch of proposals has in common adds up. */
  private static final int THINNING = 4;

  private static final int LEAST_STATES = 6;
  private static final double ACCEPTANCE = 0.3;

  public final OutputEmulator emulator;

  /** If they have not, neither their states nor the emulator's draws can be trusted. */
  public final boolean hasMixed;

  /** The nominal cost of its steps. */
  public final double operationCount;

  private final List<State[]> kept = new ArrayList<>();
  private final double tempering;

  /**
   * The limits of a sample, and where it begins.
   *
   * @param starts one for each chain, with a finite density
   * @param stateCount the least number of states that each chain keeps
   * @param maxSpacing the most steps between those states
   * @param maxWalkLength the most steps between the draws of the resulting emulator
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Settings(double[][] starts, int stateCount, int maxSpacing, int maxWalkLength) {}

  public AuxiliarySample(
      OutputRegression regression,
      Approximation approximation,
      Settings settings,
      RandomStream random,
      long first,
      LinearAlgebraBackend backend) {
    double[][] starts = settings.starts();
    // That lowers the mean log density by about two of its sds.
    tempering = Math.max(0.5, 1 / (1 + 3 / Math.sqrt(starts[0].length)));
    try (AuxiliaryChains chains =
        new AuxiliaryChains(regression, approximation, 0.5, random, first, CHAINS, backend)) {
      State[] states = chains.at(starts, c -> c < PLAIN ? 1 : tempering);
      int steps = 1;
      long stepCount = 0;
      double correlation = 1;
      while (correlation > MOST_CORRELATION && steps < settings.maxSpacing()) {
        // The correlation falls about exponentially with the steps.
        double factor = Math.log(MOST_CORRELATION - 0.1) / Math.log(Math.min(correlation, 0.99));
        steps = Math.min((int) Math.ceil(steps * Math.min(factor, 4)), settings.maxSpacing());
        stepCount += (long) LEAST_STATES * steps;
        kept.clear();
        while (kept.size() < LEAST_STATES) {
          double moved = chains.advance(states, steps);
          chains.size = Math.min(1, chains.size * Math.exp(2 * (moved - ACCEPTANCE)));
          kept.add(states.clone());
        }
        correlation = correlation();
      }
      while (kept.size() < settings.stateCount()) {
        stepCount += steps;
        chains.advance(states, steps);
        kept.add(states.clone());
      }
      hasMixed = correlation <= MOST_CORRELATION;
      operationCount = (double) (CHAINS * stepCount) * regression.countOperations();
      emulator =
          new OutputEmulator(
              regression,
              approximation,
              chains.size,
              Math.min(THINNING * steps, settings.maxWalkLength()),
              Arrays.stream(states).limit(PLAIN).map(State::position).toArray(double[][]::new));
    }
  }

  /** Returns the largest, over the coordinates, the whitened ones and the log density. */
  private double correlation() {
    int d = kept.get(0)[0].position().length;
    double largest = correlation(State::value);
    for (int j = 0; j < d; j++) {
      int i = j;
      largest = Math.max(largest, correlation(state -> state.position()[i]));
      largest = Math.max(largest, correlation(state -> state.whitened().w()[i]));
    }
    return largest;
  }

  private double correlation(ToDoubleFunction<State> figure) {
    double[] all =
        kept.stream()
            .flatMap(states -> Arrays.stream(states).limit(PLAIN))
            .mapToDouble(figure)
            .toArray();
    double squares = 0;
    for (int n = PLAIN; n < all.length; n++) {
      squares += (all[n] - all[n - PLAIN]) * (all[n] - all[n - PLAIN]);
    }
    double correlation = 1 - squares / (all.length - PLAIN) / States.variance(all) / 2;
    return Double.isNaN(correlation) ? 1 : correlation;
  }

  /** Returns the last position of each chain. */
  public double[][] ends() {
    return Arrays.stream(kept.get(kept.size() - 1)).map(State::position).toArray(double[][]::new);
  }

  private List<State> of(int firstChain, int endChain) {
    return IntStream.range(firstChain, endChain)
        .boxed()
        .flatMap(c -> kept.stream().map(states -> states[c]))
        .toList();
  }

  /** Returns the states of the chains that sample the emulator itself. */
  public States states() {
    List<State> plain = of(0, PLAIN);
    return States.of(
        plain.stream().map(State::position).toArray(double[][]::new),
        plain.stream().mapToDouble(State::value).toArray(),
        plain.get(0).position().length);
  }

  /** Returns all states, as draws from the mixture of the two densities. */
  public WeightedDraws weighted() {
    List<State> all = of(0, CHAINS);
    double top = all.stream().mapToDouble(State::value).max().orElseThrow();
    // The emulator's mass over that of its power.
    double ratio =
        of(PLAIN, CHAINS).stream()
            .mapToDouble(state -> Math.exp((1 - tempering) * (state.value() - top)))
            .average()
            .orElseThrow();
    double[] values = all.stream().mapToDouble(state -> state.value() - top).toArray();
    double[] envelope =
        Arrays.stream(values)
            .map(
                f ->
                    MapMixture.logSum(
                        Math.log(PLAIN) + f, Math.log((CHAINS - PLAIN) * ratio) + tempering * f))
            .toArray();
    States.addMultiple(-1, envelope, values);
    return new WeightedDraws(
        emulator,
        all.stream().map(State::position).toArray(double[][]::new),
        envelope,
        values,
        values,
        tempering,
        hasMixed,
        (position, i) -> false);
  }
}
