package org.vbam.external;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.vbam.Target;
import org.vbam.calibration.Calibration;
import org.vbam.core.InvalidInputException;
import org.vbam.evaluation.ModelFailure;
import org.vbam.evaluation.Predictor;
import org.vbam.evaluation.Remote;
import org.vbam.evaluation.TimeLimited;
import org.vbam.evaluation.Undeclared;

/**
 * A target outside this JVM, which answers a point with the log density and then any derived
 * quantities; or with predictions in place of the log density. Without names, it takes whatever
 * parameters the priors have.
 */
abstract class ExternalTarget implements Target, Remote, TimeLimited, Undeclared, Predictor {
  private final List<String> names;
  private final List<String> derivedNames;
  private final Map<DoubleBuffer, double[]> discovered = new ConcurrentHashMap<>();

  /** So many numbers of an answer are predictions. */
  volatile int predictions;

  /** Infinite if there is none. */
  volatile double timeLimit = Double.POSITIVE_INFINITY;

  /** The run's own limit, on exploratory calls. */
  volatile Limit exploratoryLimit = Limit.NONE;

  ExternalTarget(List<String> names, List<String> derivedNames) {
    this.names = List.copyOf(names);
    this.derivedNames = List.copyOf(derivedNames);
  }

  /**
   * Returns the model's numbers. It is to give so many derived quantities, or any number for −1.
   */
  abstract double[] evaluate(double[] point, int derived);

  /** Says whether an answer is only a log density that rejects the point. */
  static boolean isOutside(double[] numbers) {
    return numbers.length == 1 && !(numbers[0] > Calibration.IMPOSSIBLE);
  }

  /** Refuses a wrong count of numbers. A point outside the support needs only the first. */
  final double[] checked(double[] numbers, int further) {
    if (numbers.length > 0
        && (further < 0 || numbers.length == 1 + further || isOutside(numbers))) {
      return numbers;
    }
    throw new ModelFailure(
        predictions > 0 && answersPredictionsAlone()
            ? wrongCount(numbers.length, 1 + further)
            : "It gave "
                + numbers.length
                + " numbers, not the log density"
                + (further > 0
                    ? " and " + further + " derived quantities."
                    : further == 0 ? " alone." : "."));
  }

  private String wrongCount(int given, int expected) {
    return "It gave "
        + given
        + " numbers for the "
        + predictions
        + " rows of the observations"
        + (expected > predictions ? " and " + (expected - predictions) + " derived quantities" : "")
        + (given < predictions ? ", so row " + (given + 1) + " has no prediction." : ".");
  }

  /** Says whether an answer with predictions has no value before them. */
  boolean answersPredictionsAlone() {
    return true;
  }

  @Override
  public void expectPredictions(int count) {
    predictions = count;
  }

  @Override
  public int dimension() {
    return names.size();
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<String> derivedNames() {
    return derivedNames;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }

  @Override
  public void limitTime(double seconds) {
    timeLimit = seconds;
  }

  @Override
  public void limitCalls(Limit limit) {
    exploratoryLimit = limit;
  }

  @Override
  public List<String> discoverDerived(double[] point) {
    double[] numbers =
        discovered.computeIfAbsent(DoubleBuffer.wrap(point), key -> evaluate(point, -1));
    if (numbers.length < predictions && !isOutside(numbers)) {
      throw new InvalidInputException(
          "The model's answer does not suit --observations. "
              + wrongCount(numbers.length, predictions));
    }
    return IntStream.rangeClosed(1, numbers.length - Math.max(1, predictions))
        .mapToObj(k -> "derived." + k)
        .toList();
  }

  @Override
  public double logDensity(double[] x) {
    return logDensity(x, new double[0]);
  }

  @Override
  public double logDensity(double[] x, double[] derived) {
    double[] known = discovered.isEmpty() ? null : discovered.remove(DoubleBuffer.wrap(x));
    boolean alone = predictions > 0 && answersPredictionsAlone();
    double[] numbers = known != null ? known : evaluate(x, derived.length - (alone ? 1 : 0));
    if (alone && !isOutside(numbers)) {
      System.arraycopy(numbers, 0, derived, 0, derived.length);
      return 0;
    }
    System.arraycopy(numbers, 1, derived, 0, Math.min(derived.length, numbers.length - 1));
    return numbers[0];
  }
}
