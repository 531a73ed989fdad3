package org.vbam.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.vbam.calibration.Posterior;
import org.vbam.emulator.AuxiliarySample;
import org.vbam.emulator.OutputRegression;
import org.vbam.emulator.TrainingSet;
import org.vbam.emulator.WeightedDraws;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Effort;
import org.vbam.map.Eigenpair;
import org.vbam.map.MapMixture;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/**
 * Fits an emulator of a simulator's predictions, samples it, and fits the approximation to that.
 *
 * @param proposes whether its draws are proposals for exact chains, and not the result
 * @param coarse a cheaper model's predictions at positions, in the link's coordinates
 */
public record OutputFit(
    Posterior posterior,
    Optional<UnaryOperator<double[][]>> coarse,
    LinearAlgebraBackend backend,
    LinearAlgebraBackend host,
    long seed,
    boolean maps,
    boolean proposes) {
  private static final int STREAM = -55;

  /** In few dimensions, each auxiliary chain gives so many states. */
  private static final int STATES = 24;

  /**
   * The most steps between their states in each pass. A better approximation is worth more than
   * steps.
   */
  private static final int[] STEPS = {32, 64, 256};

  /** The batch is chosen among at least this many times as many states. */
  private static final int CHOICE = 4;

  /**
   * A proposal's operation budget is this times d (d + 8), as the steps that it saves grow with d.
   */
  private static final double PROPOSAL_OPERATIONS = 12_500;

  /** Approximate draws say that evaluations are expensive, so they get this many times as much. */
  private static final double APPROXIMATE_FACTOR = 30;

  /** However expensive a step is, a walk may have this many. */
  private static final int MIN_WALK_LENGTH = 4;

  /** A sample of a fitted emulator, and the nominal operation count of making it. */
  record Result(WeightedDraws draws, double operationCount) {}

  /** Returns the most operations that the walk behind one exact proposal may take. */
  public static double getProposalBudget(int dimension) {
    return PROPOSAL_OPERATIONS * dimension * (dimension + 8);
  }

  Optional<Result> fit(Approximation from, TrainingSet evaluations, long round, int batch) {
    List<OutputRegression.Run> runs = evaluations.runs(posterior);
    RandomStream random = new RandomStream(seed, STREAM);
    boolean high = posterior.space.dimension() > Refit.HIGH_DIMENSION;
    int length = Math.max(high ? 0 : STATES, CHOICE * batch / AuxiliarySample.CHAINS);
    OutputRegression regression = regress(from, runs, List.of()).orElse(null);
    if (regression == null) {
      return Optional.empty();
    }
    Approximation q = from;
    double[][] starts = starts(from, runs);
    double operationCount = 0;
    double walkBudget =
        getProposalBudget(posterior.space.dimension()) * (proposes ? 1 : APPROXIMATE_FACTOR);
    for (int pass = 0; ; pass++) {
      int maxWalkLength =
          (int) Math.max(MIN_WALK_LENGTH, walkBudget / regression.countOperations());
      int maxSpacing = Math.min(STEPS[pass], Math.max(MIN_WALK_LENGTH, maxWalkLength / 2));
      long first = (round * STEPS.length + pass) << 32;
      AuxiliarySample sample =
          new AuxiliarySample(
              regression,
              q,
              new AuxiliarySample.Settings(starts, length, maxSpacing, maxWalkLength),
              random,
              first,
              backend);
      operationCount += sample.operationCount;
      if (pass == STEPS.length - 1 || (pass > 0 && sample.hasMixed)) {
        return Optional.of(new Result(sample.weighted(), operationCount));
      }
      q = high ? moved(q, sample.states()) : refitted(q, sample.states());
      starts = sample.ends();
      if (pass == 0 && coarse.isPresent()) {
        int most = OutputRegression.mostPoints(posterior.inputs);
        States states =
            sample.emulator.manyStates(new RandomStream(seed + round, STREAM - 1), most, backend);
        regression = regress(q, runs, List.of(states.positions())).orElse(regression);
      }
    }
  }

  private Optional<OutputRegression> regress(
      Approximation q, List<OutputRegression.Run> runs, List<double[]> further) {
    return OutputRegression.fit(
            posterior,
            q,
            runs,
            coarse.map(model -> new OutputRegression.Coarse(model, further)),
            backend,
            host)
        .map(fit -> proposes ? fit.widened() : fit);
  }

  /** Takes the latest runs near each mode's top, a mode at a time. */
  private static double[][] starts(Approximation q, List<OutputRegression.Run> runs) {
    int d = q.mean().length;
    List<List<double[]>> byMode = new ArrayList<>();
    runs.stream()
        .filter(run -> Double.isFinite(run.value()))
        .collect(
            Collectors.groupingBy(
                run -> q.whitened(run.position()).label(), TreeMap::new, Collectors.toList()))
        .values()
        .forEach(
            own -> {
              double top =
                  own.stream().mapToDouble(OutputRegression.Run::value).max().orElseThrow();
              byMode.add(
                  own.stream()
                      .filter(run -> run.value() > top - d - 4)
                      .map(OutputRegression.Run::position)
                      .toList());
            });
    return IntStream.range(0, AuxiliarySample.CHAINS)
        .mapToObj(
            c -> {
              List<double[]> own = byMode.get(c % byMode.size());
              return own.get(c / byMode.size() % own.size());
            })
        .toArray(double[][]::new);
  }

  private Approximation refitted(Approximation from, States states) {
    Refit refit = Refit.of(from, states, new Effort(EmulatorFit.GOOD_ENOUGH, true), host);
    return refit.differs() && maps ? refit.approximation() : from;
  }

  /**
   * In many dimensions the states are too few for a covariance. So a Gaussian follows them only in
   * the directions in which they differ from it by more than chance.
   */
  private Approximation moved(Approximation from, States states) {
    int d = from.mean().length;
    if (!from.mixture().isIdentity()) {
      return from;
    }
    States w =
        States.of(
            Arrays.stream(states.positions()).map(from::whiten).toArray(double[][]::new),
            states.logDensity(),
            d);
    double chance = 1.5 * d / states.count();
    double[] shift = w.means();
    double kept = Math.max(0, 1 - chance / HostMath.squaredNorm(shift));
    List<Eigenpair> pairs = Eigenpair.of(w.covariance(host));
    if (pairs.isEmpty()) {
      return from;
    }
    Approximation centred = new Approximation(MapMixture.IDENTITY, new double[d], from.factor());
    double[][] covariance = from.covariance(host);
    for (Eigenpair pair : pairs) {
      double seen = pair.value();
      // Chance spreads eigenvalues by the Marchenko–Pastur law, and pushes any other further out.
      if (chance < 1 && Math.abs(Math.sqrt(seen) - 1) > Math.sqrt(chance)) {
        double half = (seen + 1 - chance) / 2;
        double variance = half + Math.signum(seen - 1) * Math.sqrt(Math.max(0, half * half - seen));
        double[] direction = centred.position(0, pair.vector());
        IntStream.range(0, d)
            .forEach(
                i -> States.addMultiple((variance - 1) * direction[i], direction, covariance[i]));
      }
    }
    return Approximation.gaussian(
            from.position(0, States.shifted(shift, 0, 1 / kept)), covariance, host)
        .orElse(from);
  }
}
