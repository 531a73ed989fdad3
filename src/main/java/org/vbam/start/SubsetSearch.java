package org.vbam.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.vbam.calibration.Posterior;
import org.vbam.emulator.OperationCounts;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.States;
import org.vbam.random.RandomStream;
import org.vbam.start.KalmanClimbs.Climber;

/**
 * Finds local maxima that fit a subset of the observations and explain the others as noise: those
 * of a robust likelihood with outliers, or of series that contradict each other or the priors. It
 * works on the model's linearisation at a known maximum, and so costs no evaluation.
 *
 * <p>The starts are least-squares fits to all rows, to none, to single series, and to random
 * subsets that are improved as in FAST-LTS (Rousseeuw and Van Driessen 2006). Each is then
 * optimised under the actual likelihood, from random noise parameters.
 */
final class SubsetSearch {
  /** The operation budget sets the number of starts, within the two limits. */
  private static final double MAX_OPERATIONS = 3e8;

  private static final int MIN_STARTS = 6;
  private static final int MAX_STARTS = 40;

  /**
   * Typical counts: passes for each start, and log densities for each noise parameter in a pass.
   */
  private static final double PASSES_PER_START = 4;

  private static final double CALLS_PER_NOISE_PARAMETER = 250;

  /** Each random start is the best of this many, by the trimmed sum of squares. */
  private static final int SUBSETS_PER_START = 4;

  private static final int CONCENTRATION_STEPS = 3;

  /** The range of the fraction of rows that a trimmed fit keeps. */
  private static final double MIN_COVERAGE = 0.3;

  private static final double MAX_COVERAGE = 0.85;

  /** The ridge penalty in prior widths. It is small, since a subset's noise may be far smaller. */
  private static final double RIDGE_PENALTY = 0.01;

  private final Posterior posterior;
  private final Linearisation linearisation;
  private final RandomStream random;
  private final double[] widths;
  private final int[] fittedRows;

  /** Each row's derivatives in prior widths and its residual, both divided by the row's sd. */
  private final double[][] design;

  private final double[] residuals;

  SubsetSearch(Posterior posterior, Linearisation linearisation, RandomStream random) {
    this.posterior = posterior;
    this.linearisation = linearisation;
    this.random = random;
    widths = posterior.widths();
    double[] sds = posterior.sds(linearisation.position, linearisation.linked);
    double[] observed = posterior.linked(posterior.calibration.data.values(), 0);
    fittedRows = IntStream.range(0, sds.length).filter(i -> Double.isFinite(sds[i])).toArray();
    design = new double[sds.length][posterior.inputs];
    residuals = new double[sds.length];
    for (int row : fittedRows) {
      Arrays.setAll(design[row], j -> linearisation.jacobian[j][row] * widths[j] / sds[row]);
      residuals[row] = (observed[row] - linearisation.linked[row]) / sds[row];
    }
  }

  /** Returns the other local maxima of the linearised posterior, in order of descending density. */
  List<Climber> findLocalMaxima(LinearAlgebraBackend backend) {
    KalmanClimbs optimiser =
        new KalmanClimbs(new LinearisedModel(posterior, linearisation), posterior, backend);
    optimiser.at(new double[][] {linearisation.position}).forEach(optimiser::add);
    optimiser.runToConvergence();
    for (double[] start : chooseStarts()) {
      optimiser
          .at(new double[][] {start})
          .forEach(one -> optimiser.add(optimiser.randomiseNoise(one, random)));
      optimiser.runToConvergence();
    }
    return optimiser.all.stream()
        .skip(1)
        .filter(maximum -> !maximum.dropped)
        .sorted(Comparator.comparingDouble(maximum -> -maximum.value))
        .toList();
  }

  private int countAffordableStarts() {
    double k = posterior.inputs;
    double callCount =
        CALLS_PER_NOISE_PARAMETER * (widths.length - k)
            + (posterior.calibration.hasOwnLikelihood ? k * k : 2 * k);
    double fitOperations = k * k * (k + fittedRows.length);
    double startOperations =
        PASSES_PER_START * (callCount * OperationCounts.countLogDensity(posterior) + fitOperations)
            + SUBSETS_PER_START * CONCENTRATION_STEPS * fitOperations;
    return (int) Math.max(MIN_STARTS, Math.min(MAX_OPERATIONS / startOperations, MAX_STARTS));
  }

  private List<double[]> chooseStarts() {
    int startCount = countAffordableStarts();
    List<double[]> starts =
        new ArrayList<>(List.of(linearisation.position, posterior.atQuantiles(coordinate -> 0.5)));
    posterior.calibration.data.bySeries().values().stream()
        .filter(rows -> rows.length < design.length)
        .limit(startCount / 2)
        .forEach(rows -> starts.add(toPosition(fitRows(rows))));
    while (starts.size() < startCount && fittedRows.length > posterior.inputs) {
      int keptCount = (int) (random.nextDouble(MIN_COVERAGE, MAX_COVERAGE) * fittedRows.length);
      starts.add(toPosition(fitTrimmed(Math.max(keptCount, posterior.inputs + 1))));
    }
    return starts;
  }

  private double[] toPosition(double[] step) {
    double[] position = linearisation.position.clone();
    IntStream.range(0, step.length).forEach(j -> position[j] += step[j] * widths[j]);
    return position;
  }

  /** Returns a step that locally minimises the sum of the {@code keptCount} smallest squares. */
  private double[] fitTrimmed(int keptCount) {
    double[] bestStep = new double[posterior.inputs];
    double bestSum = Double.POSITIVE_INFINITY;
    for (int subset = 0; subset < SUBSETS_PER_START; subset++) {
      int[] rows =
          IntStream.generate(() -> fittedRows[(int) (random.nextDouble() * fittedRows.length)])
              .distinct()
              .limit(posterior.inputs)
              .toArray();
      for (int iteration = 0; iteration < CONCENTRATION_STEPS; iteration++) {
        double[] step = fitRows(rows);
        double[] squares = new double[design.length];
        Arrays.setAll(squares, i -> Math.pow(residuals[i] - States.dot(design[i], step), 2));
        rows =
            Arrays.stream(fittedRows)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> squares[row]))
                .limit(keptCount)
                .mapToInt(row -> row)
                .toArray();
        double sum = Arrays.stream(rows).mapToDouble(row -> squares[row]).sum();
        bestStep = sum < bestSum ? step : bestStep;
        bestSum = Math.min(bestSum, sum);
      }
    }
    return bestStep;
  }

  /** Returns the least-squares step for some rows, in prior widths; zero if it is singular. */
  private double[] fitRows(int[] rows) {
    DMatrixRMaj matrix =
        new DMatrixRMaj(Arrays.stream(rows).mapToObj(row -> design[row]).toArray(double[][]::new));
    DMatrixRMaj response =
        new DMatrixRMaj(Arrays.stream(rows).mapToDouble(row -> residuals[row]).toArray());
    DMatrixRMaj normal = CommonOps_DDRM.multTransA(matrix, matrix, null);
    IntStream.range(0, posterior.inputs).forEach(j -> normal.add(j, j, RIDGE_PENALTY));
    DMatrixRMaj step = new DMatrixRMaj(posterior.inputs, 1);
    return CommonOps_DDRM.solveSPD(normal, CommonOps_DDRM.multTransA(matrix, response, null), step)
        ? step.data
        : new double[posterior.inputs];
  }
}
