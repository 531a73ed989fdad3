package org.vbam.check;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vbam.calibration.Calibration;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.Summary;
import org.vbam.emulator.Emulator;
import org.vbam.evaluation.Counts;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.map.States;
import org.vbam.parallel.Loops;
import org.vbam.plan.Schedule;
import org.vbam.space.Space;

/**
 * The kept draws, and what else a check may know. The defaults are a run's that learned nothing.
 */
public final class Sample {
  /** Chains have nearly mixed once R-hat and ESS ask for less than this many times the draws. */
  static final double NEARLY_MIXED = 2;

  private static final int MOST_STATES = 2 * Schedule.WINDOW_STATES;
  private static final int MOST_CHAINS = 256;
  private static final double OPERATIONS_PER_VALUE = 10;

  public final Space space;
  public final Draws draws;
  public final Summary summary;
  public final double targetEss;

  /** Some thousands of the draws, evenly spread, as the states that they were. */
  public final States states;

  public final LinearAlgebraBackend host;
  public Optional<Approximation> approximation = Optional.empty();

  /** What took the place of the approximation as the proposal, if anything did. */
  public Optional<Emulator> emulator = Optional.empty();

  /** How far off the draws may be, in sds, if they are an emulator's own. */
  public double emulatorError;

  /** Whether that emulator is so far from Gaussian that it may have missed a tail unnoticed. */
  public boolean emulatorIsCurved;

  /** The variance of log π/q at the last fit. */
  public double misfit = Double.POSITIVE_INFINITY;

  /** A low estimate of each mode's log mass, and why the search may have left modes out. */
  public double[] logMasses = new double[0];

  public String searchDoubt = "";

  /** Whether a higher hill may have been missed, on a rugged surface. */
  public boolean searchIsUnsettled;

  /**
   * Each coordinate's largest kurtosis in states from before the draws; empty if there are none.
   */
  public double[] pilotKurtosis = new double[0];

  public Counts counts = new Counts();

  /** The priors that the run adds to the model's value, if any. */
  public Optional<Calibration> calibration = Optional.empty();

  /** Whether the user has asked for failures to be rejected. */
  public boolean rejectsFailures;

  private double @Nullable [] logWeights;

  public Sample(
      Space space, Draws draws, Summary summary, double targetEss, LinearAlgebraBackend host) {
    this.space = space;
    this.draws = draws;
    this.summary = summary;
    this.targetEss = targetEss;
    this.host = host;
    int chains = Math.min(draws.chains(), MOST_CHAINS);
    int stride =
        (int) Math.max(1, ((long) chains * draws.length() + MOST_STATES - 1) / MOST_STATES);
    states = States.ofRows(States.join(rows(chains, stride)), space.dimension());
  }

  /**
   * Returns the log density and the position of every so many draws of each of the first chains.
   */
  double[][] rows(int chains, int stride) {
    // Stored draws are quick to read a quantity at a time, and very slow a chain at a time.
    double[][][] columns = new double[chains][space.size() + 1][];
    double operations = OPERATIONS_PER_VALUE * chains * space.size() * draws.length() / stride;
    Loops.each(
        space.size() + 1,
        operations,
        quantity -> {
          for (int c = 0; c < chains; c++) {
            columns[c][quantity] = draws.read(c, quantity, stride);
          }
        });
    return Loops.map(chains, operations, c -> rows(columns[c])).toArray(double[][]::new);
  }

  private double[] rows(double[][] columns) {
    DoubleBuffer rows = DoubleBuffer.allocate(columns[0].length * (space.dimension() + 1));
    double[] point = new double[space.size()];

    for (int k = 0; k < columns[0].length; k++) {
      for (int i = 0; i < point.length; i++) {
        point[i] = columns[i + 1][k];
      }
      double[] position = space.toPosition(point);
      double logJacobian = space.toPoint(position, point);
      if (Double.isFinite(logJacobian)) {
        rows.put(columns[0][k] + logJacobian).put(position);
      }
    }
    return Arrays.copyOf(rows.array(), rows.position());
  }

  /**
   * Returns log π/q at the states, for the emulator or the approximation q; nothing without one.
   */
  double[] logWeights() {
    if (logWeights == null) {
      logWeights =
          emulator
              .map(proposal -> proposal.logWeights(states, host))
              .or(
                  () ->
                      approximation
                          .filter(q -> states.count() > 0)
                          .map(q -> q.logWeights(states, host)))
              .orElse(new double[0]);
    }
    return logWeights;
  }

  MapMixture mixture() {
    return approximation.map(Approximation::mixture).orElse(MapMixture.IDENTITY);
  }

  /** Says whether the chains have mixed so far that their moments and tails mean something. */
  boolean isNearlyMixed() {
    return ConvergenceCheck.shortfall(summary, targetEss) < NEARLY_MIXED;
  }
}
