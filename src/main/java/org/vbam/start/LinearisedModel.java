package org.vbam.start;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.vbam.calibration.Posterior;
import org.vbam.evaluation.Lookahead;
import org.vbam.map.States;

/** A linearisation in place of the simulator, under the actual priors and likelihood. */
record LinearisedModel(Posterior posterior, Linearisation linearisation) implements SimulatorProbe {
  @Override
  public double[][] runs(double[][] positions) {
    return Arrays.stream(positions).map(this::predictRun).toArray(double[][]::new);
  }

  private double[] predictRun(double[] position) {
    double[] linked = linearisation.predict(position);
    return States.join(
        new double[] {posterior.logDensity(position, linked)}, posterior.predictions(linked));
  }

  @Override
  public double[] evaluateOrMiss(double[][] positions, Lookahead lookahead) {
    return Arrays.stream(positions).mapToDouble(position -> predictRun(position)[0]).toArray();
  }

  @Override
  public long remaining() {
    return Long.MAX_VALUE;
  }

  @Override
  public Optional<double[][][]> jacobians(double[][] positions, double[][] linked) {
    double[][][] jacobians = new double[positions.length][][];
    Arrays.fill(jacobians, linearisation.jacobian);
    return Optional.of(jacobians);
  }

  @Override
  public Optional<UnaryOperator<double[][]>> coarse() {
    return Optional.empty();
  }

  @Override
  public void imply(double[] position, double[] linked) {
    // No emulator is trained on a linearisation.
  }
}
