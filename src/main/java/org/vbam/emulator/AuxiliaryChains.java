package org.vbam.emulator;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Approximation.Whitened;
import org.vbam.map.MapMixture;
import org.vbam.random.RandomStream;

/**
 * Metropolis–Hastings chains on an emulator of the outputs, which cost no evaluation. They step
 * together, so that a step of all is a few matrix products. A step is a Student-t Crank–Nicolson
 * move in the approximation's whitened coordinates, of a size drawn at random, and is reversible.
 * Where the regression has another {@link InputScale}, half of the steps are on that scale.
 */
final class AuxiliaryChains implements AutoCloseable {
  /** A step takes one of these multiples of the usual size, and at most a fresh draw. */
  private static final double[] SIZES = {0.4, 1, 1, 1, 2, Double.POSITIVE_INFINITY};

  /** The step sizes of a move on the regression's input scale, which is not tuned. */
  private static final double[] INPUT_SIZES = {0.1, 0.4, 1, 1};

  /** A chain's state, and the power of the emulator that it samples. */
  @SuppressWarnings("ArrayRecordComponent")
  record State(double[] position, Whitened whitened, double value, double power) {}

  /** A proposal, which is accepted if the tempered log density rises by more than the threshold. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Candidate(
      double[] position, Whitened whitened, double threshold, boolean hasUsualSize) {}

  final Approximation approximation;
  double size;
  private final OutputRegression fit;
  private final boolean hasRescaledInputs;

  private final OutputRegression.Resident regression;
  private final RandomStream random;
  private final double dof;
  private long used;

  /** The stream's numbers from {@code first} on serve up to so many chains. */
  AuxiliaryChains(
      OutputRegression regression,
      Approximation approximation,
      double size,
      RandomStream random,
      long first,
      int capacity,
      LinearAlgebraBackend backend) {
    this.regression = regression.new Resident(backend, capacity);
    fit = regression;
    hasRescaledInputs =
        regression.modes().stream().anyMatch(mode -> mode.inputs().scale() != InputScale.POSITION);
    this.approximation = approximation;
    this.size = size;
    this.random = random;
    used = first;
    dof = 8 + 2.0 * approximation.mean().length;
  }

  State[] at(double[][] positions, IntToDoubleFunction powers) {
    OutputRegression.Run[] runs = regression.predict(positions);
    State[] states = new State[positions.length];
    Arrays.setAll(
        states,
        c ->
            new State(
                positions[c],
                approximation.whitened(positions[c]),
                runs[c].value(),
                powers.applyAsDouble(c)));
    return states;
  }

  /** Moves the chains in place, and returns the share of steps of the usual size that moved. */
  double advance(State[] states, int steps) {
    int tried = 0;
    int moved = 0;
    Candidate[] candidates = new Candidate[states.length];
    for (int step = 0; step < steps; step++) {
      for (int c = 0; c < states.length; c++, used++) {
        random.seekOthers(used);
        candidates[c] =
            hasRescaledInputs && random.nextDouble() < 0.5
                ? proposeInputs(states[c])
                : proposeBehindMap(states[c]);
      }
      OutputRegression.Run[] runs =
          regression.predict(
              Arrays.stream(candidates).map(Candidate::position).toArray(double[][]::new));
      for (int c = 0; c < states.length; c++) {
        Candidate candidate = candidates[c];
        double power = states[c].power();
        boolean accepted = power * (runs[c].value() - states[c].value()) > candidate.threshold();
        states[c] =
            accepted
                ? new State(candidate.position(), candidate.whitened(), runs[c].value(), power)
                : states[c];
        tried += candidate.hasUsualSize() ? 1 : 0;
        moved += candidate.hasUsualSize() && accepted ? 1 : 0;
      }
    }
    return (double) moved / Math.max(1, tried);
  }

  private Candidate proposeBehindMap(State state) {
    MapMixture mixture = approximation.mixture();
    Whitened from = state.whitened();
    double multiple = SIZES[(int) (random.nextDouble() * SIZES.length)];
    int label = multiple * size >= 1 ? mixture.pick(random.nextDouble()) : from.label();
    double[] w = move(from.w(), Math.min(1, multiple * size));
    double[] position = approximation.position(label, w);
    Whitened to =
        mixture.isIdentity()
            ? new Whitened(0, w, from.logSlope(), 0)
            : approximation.whitened(position);
    // Each position belongs to its likeliest mode alone.
    double threshold =
        to.label() != label || !Double.isFinite(to.logDensity())
            ? Double.POSITIVE_INFINITY
            : Math.log(random.acceptanceUniform(used)) + logReference(to) - logReference(from);
    return new Candidate(position, to, threshold, multiple == 1);
  }

  /**
   * Moves the inputs on their regression's scale, on which a ridge is straight up to the bounds.
   */
  private Candidate proposeInputs(State state) {
    int mode = fit.findNearestMode(state.position());
    OutputRegression.Inputs inputs = fit.modes().get(mode).inputs();
    double[] from = inputs.whiten(state.position());
    double[] to = move(from, INPUT_SIZES[(int) (random.nextDouble() * INPUT_SIZES.length)]);
    double[] position =
        inputs
            .unwhiten(to, state.position())
            .filter(x -> fit.findNearestMode(x) == mode)
            .orElse(null);
    Whitened whitened = position == null ? null : approximation.whitened(position);
    if (position == null || whitened == null || !Double.isFinite(whitened.logDensity())) {
      return new Candidate(state.position(), state.whitened(), Double.POSITIVE_INFINITY, false);
    }
    double logRatio =
        logRadial(to)
            + inputs.logJacobian(position)
            - logRadial(from)
            - inputs.logJacobian(state.position());
    return new Candidate(
        position, whitened, Math.log(random.acceptanceUniform(used)) + logRatio, false);
  }

  private double logRadial(double[] w) {
    return Approximation.radial(HostMath.squaredNorm(w), dof, w.length);
  }

  private double[] move(double[] from, double step) {
    int d = from.length;
    double[] w = new double[d];
    random.normals(used, w, 0, d);
    double width =
        step * Math.sqrt((dof + HostMath.squaredNorm(from)) / random.nextChiSquared(dof + d));
    double kept = Math.sqrt(1 - step * step);
    for (int i = 0; i < d; i++) {
      w[i] = kept * from[i] + width * w[i];
    }
    return w;
  }

  /** Returns the log density, over positions, for which the moves are reversible. */
  private double logReference(Whitened at) {
    return Math.log(approximation.mixture().shares()[at.label()])
        + at.logSlope()
        + logRadial(at.w());
  }

  @Override
  public void close() {
    regression.close();
  }
}
