package org.vbam.run;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.calibration.Observations;
import org.vbam.calibration.Posterior;
import org.vbam.emulator.TrainingSet;
import org.vbam.evaluation.Lookahead;
import org.vbam.map.States;
import org.vbam.space.Space;
import org.vbam.start.EvaluatedPoint;
import org.vbam.state.Snapshot;

/**
 * Evaluations from elsewhere. They are compared with the model, and then only give the start a
 * point and train the emulator. None ever stands in for a chain's own value.
 */
final class Reuse {
  /** So many rows are evaluated again. */
  private static final int COMPARED = 6;

  /** They may differ by this, beyond a constant. */
  private static final double TOLERANCE = 0.5;

  /** A prediction may differ by this share of itself, or of the sd of its observation. */
  private static final double PREDICTION_TOLERANCE = 1e-3;

  private static final double SD_TOLERANCE = 0.1;

  /** Optimisers log the negative log density or χ² as often as the log density. */
  private static final double[] FACTORS = {1, -1, -0.5};

  private static final List<String> MEANINGS =
      List.of("", " as negative log densities", " as chi-squares");

  /** The rows that agreed with the model. */
  long count;

  private final Session session;
  private final Space space;
  private final TrainingSet given;
  final TrainingSet accepted;
  private boolean compared;

  Reuse(Session session) {
    this.session = session;
    space = session.plan.space;
    given = new TrainingSet(space, session.plan.predictions());
    accepted = new TrainingSet(space, session.plan.predictions());
    session.plan.reused.stream().filter(this::isInside).forEach(given::add);
    if (given.rows().isEmpty() && !session.plan.reused.isEmpty()) {
      session.resources.warn("--reuse: every point lies outside the bounds, so none is used.");
    }
  }

  private double[] position(double[] row) {
    return given.positionOf(row);
  }

  private double logJacobian(double[] position) {
    return space.toPoint(position, new double[space.size()]);
  }

  /** Returns what the run adds to a row's value, which under priors alone is a log likelihood. */
  private double logPrior(double[] row) {
    return session
        .plan
        .calibration
        .filter(unused -> session.plan.posterior.isEmpty())
        .map(own -> own.logPrior(Arrays.copyOfRange(row, 1, row.length)))
        .orElse(0.0);
  }

  private boolean isInside(double[] row) {
    return Double.isFinite(logJacobian(position(row)));
  }

  /** Returns the best point, freshly evaluated, if the rows agree with the model. */
  Optional<EvaluatedPoint> verify(LoggedProbe probe) {
    List<double[]> sorted =
        given.rows().stream()
            .filter(row -> Double.isFinite(row[0]))
            .sorted(Comparator.comparingDouble(row -> -row[0]))
            .toList();
    int few = Math.min(COMPARED, sorted.size());
    if (few == 0 || probe.remaining() < 2L * few) {
      return Optional.empty();
    }
    compared = true;
    // Both ends are among them, as either may be the best.
    List<double[]> rows =
        IntStream.range(0, few)
            .mapToObj(k -> sorted.get(k * (sorted.size() - 1) / Math.max(1, few - 1)))
            .toList();
    double[][] positions = rows.stream().map(this::position).toArray(double[][]::new);
    double[][] results = probe.rows(positions, Lookahead.NONE);
    Optional<String> changed =
        session.plan.posterior.flatMap(
            posterior -> findChangedPrediction(posterior, rows, results));
    if (changed.isPresent()) {
      session.resources.warn(
          "--reuse: the predictions disagree with the model, so they are not used. "
              + changed.get());
      return Optional.empty();
    }
    double[] values =
        Arrays.stream(results)
            .mapToDouble(row -> Double.isNaN(row[0]) ? Double.NEGATIVE_INFINITY : row[0])
            .toArray();
    double[] own = new double[few];
    Arrays.setAll(own, k -> values[k] - logJacobian(positions[k]) - logPrior(rows.get(k)));
    int best =
        IntStream.range(0, few).boxed().max(Comparator.comparingDouble(k -> own[k])).orElseThrow();
    // Predictions have one meaning, and no constant.
    boolean predicts = session.plan.posterior.isPresent();
    for (int f = 0; f < (predicts ? 1 : FACTORS.length); f++) {
      double factor = FACTORS[f];
      double offset = predicts ? 0 : own[best] - factor * rows.get(best)[0];
      if (IntStream.range(0, few)
          .allMatch(k -> agrees(own[k], factor * rows.get(k)[0] + offset, own[best]))) {
        given.rows().stream()
            .map(
                row ->
                    States.join(
                        new double[] {factor * row[0] + offset + logPrior(row)},
                        Arrays.copyOfRange(row, 1, row.length)))
            .filter(row -> row[0] < Double.POSITIVE_INFINITY)
            .forEach(accepted::add);
        count = accepted.rows().size();
        session.resources.listener.note(
            String.format(Locale.ROOT, "Reusing %,d evaluations%s.", count, MEANINGS.get(f)));
        return Optional.of(new EvaluatedPoint(positions[best], values[best]));
      }
    }
    session.resources.warn(
        "--reuse: the values disagree with the model by more than a constant, so they are not used. They have "
            + Arrays.toString(rows.stream().mapToDouble(row -> row[0]).toArray())
            + " where it gives "
            + Arrays.toString(own)
            + ".");
    return Optional.empty();
  }

  /** Compares every prediction, as a forecast has no part in the log density. */
  private Optional<String> findChangedPrediction(
      Posterior posterior, List<double[]> rows, double[][] results) {
    OutputComparison comparison = new OutputComparison(Arrays.asList(results));
    Observations data = posterior.calibration.data;
    for (int k = 0; k < results.length; k++) {
      // As in results, the predictions start at index 1.
      double[] stored = Arrays.copyOfRange(rows.get(k), space.size(), rows.get(k).length);
      double[] storedLinked = posterior.linked(stored, 1);
      double[] linked = posterior.linked(results[k], 1);
      double[] sds = posterior.sds(position(rows.get(k)), linked);
      for (int i = 0; i < data.count(); i++) {
        boolean isWithinNoise =
            data.isFitted(i) && Math.abs(linked[i] - storedLinked[i]) <= SD_TOLERANCE * sds[i];
        if (!isWithinNoise
            && comparison.computeDifference(stored, results[k], i + 1) > PREDICTION_TOLERANCE) {
          return Optional.of(
              "For "
                  + data.describe(i)
                  + " they have "
                  + stored[i + 1]
                  + " where it gives "
                  + results[k][i + 1]
                  + ".");
        }
      }
    }
    return Optional.empty();
  }

  /** Far below the top only the order of magnitude matters, and a solver's errors are large. */
  private static boolean agrees(double own, double reused, double top) {
    return Math.abs(own - reused) < TOLERANCE + (top - reused) / 20;
  }

  /**
   * Hands the rows over at the end of the start. Those that no budget has compared wait for one.
   */
  void moveTo(TrainingSet training) {
    training.take(accepted);
    if (compared) {
      given.clear();
    }
  }

  void keep(Snapshot snapshot) {
    given.keep(snapshot, "reused");
    count = (long) snapshot.keepIfAny("reused-count", new double[] {(double) count})[0];
  }
}
