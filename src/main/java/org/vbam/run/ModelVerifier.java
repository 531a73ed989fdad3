package org.vbam.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.calibration.Calibration;
import org.vbam.core.InvalidInputException;
import org.vbam.evaluation.Archive;
import org.vbam.evaluation.Evaluation;
import org.vbam.evaluation.Evaluator;
import org.vbam.evaluation.FailurePolicy;
import org.vbam.evaluation.TargetFailure;
import org.vbam.map.States;
import org.vbam.plan.Plan;

/**
 * Evaluates stored points again, and refuses a model whose log density or outputs differ by more
 * than rounding or its own random noise. The calls count as spare, so they change no draw.
 */
final class ModelVerifier {
  /** The calls at a point that may fail before that is the rule, and that measure its noise. */
  private static final int MAX_ATTEMPTS = 3;

  private static final int MAX_NOISE_CALLS = 8;
  static final int MAX_CALLS_PER_POINT = MAX_ATTEMPTS + MAX_NOISE_CALLS;

  /** The relative rounding that another backend, machine or batch size may cause. */
  private static final double DOUBLE_ROUNDING = 1e-9;

  private static final double FLOAT_ROUNDING = 4e-6;

  /** An error of this size in a log density changes no posterior, whatever its precision. */
  private static final double NEGLIGIBLE_DIFFERENCE = 1e-3;

  /** A difference may be so many times the largest one between repeated calls. */
  private static final double LOG_DENSITY_NOISE_FACTOR = 5;

  private static final double OUTPUT_NOISE_FACTOR = 20;

  /** So many archived evaluations are verified, out of about so many that are read of each file. */
  private static final int ARCHIVE_POINTS = 5;

  private static final int ARCHIVE_CANDIDATES = 64;

  /** A stored point, and its log density followed by its outputs if those are known. */
  @SuppressWarnings("ArrayRecordComponent")
  record Reference(double[] point, double[] results) {
    Reference(double[] point, double logDensity, double[] outputs) {
      this(point, States.join(new double[] {logDensity}, outputs));
    }
  }

  private final Session session;
  private final Plan plan;
  private final Evaluator evaluator;
  private final OutputComparison comparison;
  private final double maxLogDensity;

  /**
   * The largest relative difference between repeated calls, of predictions and of other outputs.
   */
  private final double[] outputNoise = new double[2];

  private ModelVerifier(Session session, Evaluator evaluator, List<Reference> references) {
    this.session = session;
    this.evaluator = evaluator;
    plan = session.plan;
    comparison = new OutputComparison(references.stream().map(Reference::results).toList());
    maxLogDensity = references.stream().mapToDouble(one -> one.results()[0]).max().orElse(0);
  }

  /** Verifies this rank's references in turn, while the budget lasts. Every rank must call this. */
  static void verify(Session session, Evaluator evaluator, List<Reference> references) {
    ModelVerifier verifier = new ModelVerifier(session, evaluator, references);
    long allowance = session.evaluationsLeft() / session.team.size();
    for (Reference reference : references) {
      if (allowance - evaluator.counts.calls >= MAX_CALLS_PER_POINT) {
        verifier.verifyPoint(reference);
      }
    }
    session.clock.recent.spare += evaluator.counts.calls;
    evaluator.counts.calls = 0;
    session.team.meet();
  }

  /** Returns archived evaluations, from the highest log density to the lowest. */
  static List<Reference> selectArchived(Path directory, Plan plan) {
    List<Evaluation> records = new ArrayList<>();
    for (int rank = 0; Files.exists(Archive.fileOf(directory, rank)); rank++) {
      Path file = Archive.fileOf(directory, rank);
      long stride =
          1 + Archive.rowsOf(file, plan.space.size(), plan.outputs()) / ARCHIVE_CANDIDATES;
      records.addAll(Archive.read(file, 0, stride, plan.space.size(), plan.outputs()));
    }
    records.removeIf(record -> !(record.logDensity() > Calibration.IMPOSSIBLE));
    records.sort(Comparator.comparingDouble(record -> -record.logDensity()));
    return IntStream.range(0, records.isEmpty() ? 0 : ARCHIVE_POINTS)
        .map(k -> k * (records.size() - 1) / (ARCHIVE_POINTS - 1))
        .distinct()
        .mapToObj(index -> new Reference(records.get(index).point, records.get(index).results))
        .toList();
  }

  /** Says whether the posterior has no mass near a point. Its bulk lies some d/2 below the top. */
  private boolean isNegligible(Reference reference) {
    return maxLogDensity - reference.results()[0] > 30 + 2.0 * plan.dimension;
  }

  private void verifyPoint(Reference reference) {
    Evaluation first = evaluator.evaluatePoint(reference.point());
    // A model that was mended after a failure may reject a region around that failure.
    if (!(first.logDensity() > Calibration.IMPOSSIBLE) && isNegligible(reference)) {
      return;
    }
    double[] current = retryUntilFinite(reference, first);
    double logDensityNoise = 0;
    String difference = describeDifference(reference, current, logDensityNoise);
    // A model with random noise differs from itself too, and by as much.
    for (int call = 0; call < MAX_NOISE_CALLS && !difference.isEmpty(); call++) {
      Evaluation again = evaluator.evaluatePoint(reference.point());
      if (Double.isFinite(again.logDensity())) {
        logDensityNoise = Math.max(logDensityNoise, Math.abs(again.logDensity() - current[0]));
        for (int index = 1; index < reference.results().length; index++) {
          outputNoise[getGroup(index)] =
              Math.max(
                  outputNoise[getGroup(index)],
                  comparison.computeDifference(current, again.results, index));
        }
        difference = describeDifference(reference, current, logDensityNoise);
      }
    }
    if (!difference.isEmpty()) {
      throw new InvalidInputException(
          "The target has changed since the run was saved: at "
              + plan.space.describe(reference.point())
              + ", "
              + difference
              + ". Restore the model and its data, or begin a new run with --start-from.");
    }
  }

  private double[] retryUntilFinite(Reference reference, Evaluation first) {
    String fault = "";
    Evaluation record = first;
    for (int attempt = 1; !Double.isFinite(record.logDensity()); attempt++) {
      if (record.failure != null
          && (attempt == MAX_ATTEMPTS || !FailurePolicy.isModels(record.failure))) {
        throw TargetFailure.of(record.failure, plan.target, plan.space, record.point);
      }
      fault =
          "The log density was " + record.logDensity() + " at " + plan.space.describe(record.point);
      if (attempt == MAX_ATTEMPTS) {
        throw new InvalidInputException(
            fault
                + " in each of "
                + MAX_ATTEMPTS
                + " calls, and was "
                + reference.results()[0]
                + " there when the run was saved. Mend what makes the model fail, and resume again.");
      }
      record = evaluator.evaluatePoint(reference.point());
    }
    if (!fault.isEmpty()) {
      session.resources.warn(fault + " and then had a value there, so the model fails at random.");
    }
    return record.results.clone();
  }

  private int getGroup(int resultIndex) {
    return resultIndex <= plan.predictions() ? 0 : 1;
  }

  /** Describes the first result that differs by more than its tolerance, or returns "". */
  private String describeDifference(Reference reference, double[] current, double logDensityNoise) {
    double[] stored = reference.results();
    double logDensity = current[0];
    if (plan.predictions() > 0
        && stored.length > 1
        && hasFloatPrecision(current, 1, 1 + plan.predictions())) {
      // The likelihood amplifies the rounding of such predictions, so it is verified without it.
      double[] results = stored.clone();
      results[0] = 0;
      logDensity = plan.calibration.orElseThrow().logPosterior(reference.point(), results);
    }
    double floatError = FLOAT_ROUNDING * (1 + Math.abs(stored[0]));
    boolean isFloat = hasFloatPrecision(stored, 0, 1) && hasFloatPrecision(current, 0, 1);
    double tolerance =
        DOUBLE_ROUNDING * (1 + Math.abs(stored[0]))
            + (isFloat ? floatError : Math.min(floatError, NEGLIGIBLE_DIFFERENCE))
            + FLOAT_ROUNDING * (maxLogDensity - stored[0])
            + LOG_DENSITY_NOISE_FACTOR * logDensityNoise;
    if (!(Math.abs(logDensity - stored[0]) <= tolerance)) {
      return "its log density was " + stored[0] + " and is " + current[0];
    }
    for (int index = 1; index < stored.length; index++) {
      if (comparison.computeDifference(stored, current, index)
          > FLOAT_ROUNDING + OUTPUT_NOISE_FACTOR * outputNoise[getGroup(index)]) {
        return describeOutput(index - 1) + " was " + stored[index] + " and is " + current[index];
      }
    }
    return "";
  }

  private static boolean hasFloatPrecision(double[] values, int from, int to) {
    return Arrays.stream(values, from, to).allMatch(x -> (float) x == x || Double.isNaN(x));
  }

  private String describeOutput(int index) {
    return index < plan.predictions()
        ? "its prediction for " + plan.calibration.orElseThrow().data.describe(index)
        : "its derived quantity " + plan.derived.get(index - plan.predictions());
  }
}
