package org.vbam.fit;

import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.vbam.emulator.Emulator;
import org.vbam.emulator.ImportanceSample;
import org.vbam.emulator.MissedTail;
import org.vbam.emulator.Regression;
import org.vbam.emulator.TrainingSet;
import org.vbam.emulator.Validation;
import org.vbam.emulator.WeightedDraws;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.map.Approximation;
import org.vbam.map.Effort;
import org.vbam.map.MapMixture;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;
import org.vbam.start.Probe;

/**
 * One round of learning: fits an emulator to the evaluations, fits the approximation to the
 * emulator's draws and the emulator behind that, and tests the result on a fresh batch.
 *
 * @param outputs for a run with observations, the fit of an emulator of its predictions
 * @param maps whether the approximation may get a map
 */
public record EmulatorFit(
    Space space,
    Team team,
    LinearAlgebraBackend backend,
    LinearAlgebraBackend host,
    long seed,
    boolean maps,
    Optional<OutputFit> outputs) {
  private static final int STREAM = -50;

  /** The approximation is fitted to so many of the emulator's draws. */
  private static final int STATES = 1200;

  /** The emulator corrects the approximation, which therefore need not fit better than this. */
  static final double GOOD_ENOUGH = 2 * Refit.WELL;

  /** The size of the importance sample from which those states and the batch are taken. */
  private static final int DRAWS = 6000;

  /**
   * An emulator, and what a batch that it had not seen says of it.
   *
   * @param operationCount the nominal cost of the auxiliary chains that its fit ran
   */
  public record Tested(Emulator emulator, Validation.Score score, double operationCount) {}

  /**
   * Makes a round with at most so many evaluations. Every rank must call it; rank 0 fits, so that
   * no rank's rounding can give it another emulator. There is none if it cannot be drawn from.
   *
   * @param round the run's count of them, which numbers the random draws
   * @param first whether it is the first of an attempt
   */
  public Optional<Tested> round(
      Approximation from,
      TrainingSet evaluations,
      long round,
      boolean first,
      int batch,
      Probe probe) {
    Optional<OutputFit.Result> outputFit =
        outputs
            .filter(unused -> team.rank() == 0)
            .flatMap(own -> own.fit(from, evaluations, round, batch));
    Optional<WeightedDraws> sample =
        team.rank() != 0 || outputs.isPresent()
            ? outputFit.map(OutputFit.Result::draws)
            : Optional.of(fit(from, evaluations.states(), round, first).weighted());
    if (!team.agree(sample.isPresent())) {
      return Optional.empty();
    }
    Optional<Validation> validation = sample.map(own -> new Validation(own, space, batch));
    int d = space.dimension();
    double[] positions = shared(validation.map(own -> States.join(own.positions())));
    double[] values =
        probe.evaluate(
            new States(Matrices.rows(positions, d), new double[positions.length / d]).positions());
    double missed =
        sample
            .filter(unused -> outputs.isEmpty())
            .map(own -> MissedTail.error(own, evaluations.states(), space, backend))
            .orElse(0.0);
    return Optional.of(
        new Tested(
            Emulator.read(
                shared(sample.map(own -> own.emulator().table())),
                d,
                outputs.map(OutputFit::posterior)),
            Validation.Score.read(
                shared(validation.map(own -> own.score(values).withErrorAtLeast(missed).table()))),
            team.agree(outputFit.map(OutputFit.Result::operationCount).orElse(0.0))));
  }

  /**
   * Says whether a Gaussian fits some mode badly. Its tails may then run along a thin ridge that no
   * batch hits, so that an emulator which ends too soon passes every test. Following the ridges by
   * {@link org.vbam.start.Profile} finds most such tails, but not all. An emulator of outputs
   * follows such ridges by itself.
   */
  public boolean isCurved(Emulator emulator) {
    if (outputs.isPresent()) {
      return false;
    }
    MapMixture mixture = emulator.approximation().mixture();
    States draws = draws(emulator);
    return team.agree(
        IntStream.range(0, mixture.size())
            .mapToObj(label -> draws.inComponent(mixture, label))
            .filter(mode -> mode.count() > draws.count() / 10)
            .anyMatch(mode -> !(gaussianMisfit(mode) < Refit.BADLY)));
  }

  /** Returns some thousands of its own draws. */
  public States draws(Emulator emulator) {
    RandomStream random = new RandomStream(seed, STREAM - 2);
    return outputs.isPresent()
        ? emulator.manyStates(random, 2 * STATES, host)
        : emulator.withoutFloor().states(random, 2 * STATES, host);
  }

  private double gaussianMisfit(States states) {
    return Approximation.gaussian(states.means(), states.covariance(host), host)
        .map(q -> Refit.misfit(q, states, host))
        .orElse(Double.POSITIVE_INFINITY);
  }

  private double[] shared(Optional<double[]> ofFirstRank) {
    return team.concatenate(ofFirstRank.orElse(new double[0]));
  }

  private ImportanceSample fit(Approximation from, States evaluations, long round, boolean first) {
    RandomStream random = new RandomStream(seed, STREAM);
    BiFunction<Approximation, Long, ImportanceSample> behind =
        (q, part) ->
            new ImportanceSample(
                Regression.fit(q, evaluations, backend), random, part << 16, DRAWS, backend);
    ImportanceSample sample = behind.apply(from, 2 * round);
    States states = sample.states(STATES);
    // Fitting a map takes seconds, which an emulator that may be hopeless has yet to earn.
    boolean high = space.dimension() > Refit.HIGH_DIMENSION;
    if (states.count() == 0 || ((first || high) && sample.isCapped())) {
      return sample;
    }
    Refit refit = Refit.of(from, states, new Effort(GOOD_ENOUGH, !high), host);
    Approximation better = refit.approximation();
    return refit.differs() && maps ? behind.apply(better, 2 * round + 1) : sample;
  }
}
