package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Approximation.Whitened;
import org.vbam.map.States;
import org.vbam.parallel.Loops;

/** Predicts the log density at any position, by a regression behind each mode's map. */
public final class Regression {
  /** The most points in a fit, over all modes. Its time grows as their cube. */
  static final int MOST_POINTS = 800;

  private static final int LEAST_FOR_A_MODE = 100;

  /** A thread predicts so many positions at a time. */
  private static final int STRETCH = 1024;

  public final Approximation approximation;
  private final List<ModeRegression> modes;

  /**
   * The predictions at some positions.
   *
   * @param logEnvelope the log density of the approximation's mixed draws
   * @param logRatio the predicted log density less that
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Predictions(double[] logEnvelope, double[] logRatio) {}

  private Regression(Approximation approximation, List<ModeRegression> modes) {
    this.approximation = approximation;
    this.modes = modes;
  }

  /** Fits evaluations, of which the last count first. Their log densities may be −∞. */
  public static Regression fit(
      Approximation approximation, States evaluations, LinearAlgebraBackend backend) {
    int count = approximation.mixture().size();
    List<List<ModeRegression.Point>> points =
        Stream.<List<ModeRegression.Point>>generate(ArrayList::new).limit(count).toList();
    double highest = -Double.MAX_VALUE;
    for (int n = evaluations.count() - 1; n >= 0; n--) {
      double[] position = evaluations.position(n);
      Whitened at = approximation.whitened(position);
      double value = evaluations.logDensity()[n] - at.logSlope();
      if (Double.isFinite(at.logDensity())) {
        points.get(at.label()).add(new ModeRegression.Point(position, at.w(), value));
        highest = Math.max(highest, value);
      }
    }
    List<ModeRegression> modes = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      double share = approximation.mixture().shares()[k];
      modes.add(
          ModeRegression.fit(
              points.get(k),
              Math.max(LEAST_FOR_A_MODE, MOST_POINTS / count),
              approximation.mean().length,
              highest + Math.log(share),
              backend));
    }
    return new Regression(approximation, modes);
  }

  /** Any thread may ask: on a device they take turns, and it gets all positions at once. */
  Predictions predict(double[][] positions, LinearAlgebraBackend backend) {
    int each = backend.isDevice() ? Math.max(1, positions.length) : STRETCH;
    List<Predictions> parts =
        Loops.map(
            (positions.length + each - 1) / each,
            (double) MOST_POINTS * positions.length,
            k ->
                predictStretch(
                    Arrays.copyOfRange(
                        positions, k * each, Math.min((k + 1) * each, positions.length)),
                    backend));
    return new Predictions(
        States.join(parts.stream().map(Predictions::logEnvelope).toArray(double[][]::new)),
        States.join(parts.stream().map(Predictions::logRatio).toArray(double[][]::new)));
  }

  private Predictions predictStretch(double[][] positions, LinearAlgebraBackend backend) {
    Whitened[] all = Arrays.stream(positions).map(approximation::whitened).toArray(Whitened[]::new);
    double[] logRatio = new double[all.length];
    Arrays.fill(logRatio, Double.NEGATIVE_INFINITY);
    for (int k = 0; k < modes.size(); k++) {
      int label = k;
      int[] own =
          IntStream.range(0, all.length)
              .filter(n -> all[n].label() == label && Double.isFinite(all[n].logDensity()))
              .toArray();
      List<ModeRegression.Point> points =
          Arrays.stream(own)
              .mapToObj(n -> new ModeRegression.Point(positions[n], all[n].w(), Double.NaN))
              .toList();
      double[] values =
          OutputEmulator.inTurn(backend, () -> modes.get(label).predict(points, backend));
      for (int j = 0; j < own.length; j++) {
        double ratio = values[j] + all[own[j]].logSlope() - all[own[j]].logDensity();
        logRatio[own[j]] = Double.isNaN(ratio) ? Double.NEGATIVE_INFINITY : ratio;
      }
    }
    return new Predictions(
        Arrays.stream(all).mapToDouble(Whitened::logDensity).toArray(), logRatio);
  }

  /** Says whether a coordinate lies beyond the evaluations of every mode. */
  boolean isBeyond(double[] position, int i) {
    return modes.stream().allMatch(mode -> mode.box().isBeyond(position, i));
  }

  double[] table() {
    return States.join(
        Packed.of(approximation.table()),
        States.join(modes.stream().map(ModeRegression::table).toArray(double[][]::new)));
  }

  static Regression read(DoubleBuffer table, int dimension) {
    Approximation approximation = Approximation.read(Packed.take(table), dimension);
    return new Regression(
        approximation,
        Stream.generate(() -> ModeRegression.read(table, dimension))
            .limit(approximation.mixture().size())
            .toList());
  }
}
