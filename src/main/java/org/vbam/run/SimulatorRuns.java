package org.vbam.run;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.vbam.calibration.Posterior;
import org.vbam.evaluation.Lookahead;
import org.vbam.linalg.HostMath;
import org.vbam.map.States;
import org.vbam.start.SimulatorProbe;

/** Gives the start of a run with observations its simulator, its Jacobian and its coarse model. */
record SimulatorRuns(
    LoggedProbe probe, Posterior posterior, Derivatives derivatives, CoarseModel rough)
    implements SimulatorProbe {
  SimulatorRuns(Session session, Posterior posterior) {
    this(session.probe, posterior, new Derivatives(session), session.coarse);
  }

  @Override
  public double[] evaluateOrMiss(double[][] positions, Lookahead lookahead) {
    return probe.evaluateOrMiss(positions, lookahead);
  }

  @Override
  public long remaining() {
    return probe.remaining();
  }

  @Override
  public double[][] runs(double[][] positions) {
    double[][] rows = positions.length == 0 ? positions : probe.rows(positions, Lookahead.NONE);
    // A failed call leaves whatever it had written.
    Arrays.stream(rows)
        .filter(row -> !Double.isFinite(row[0]))
        .forEach(row -> Arrays.fill(row, 1, row.length, Double.NaN));
    return rows;
  }

  @Override
  public Optional<double[][][]> jacobians(double[][] positions, double[][] linked) {
    Optional<double[][][]> all = derivatives.at(positions);
    for (int n = 0; n < positions.length && all.isPresent(); n++) {
      double[] slopes = posterior.linkSlopes(linked[n]);
      double[][] own = all.get()[n];
      Arrays.setAll(own, j -> States.product(own[j], slopes));
    }
    return all.filter(
        own ->
            Arrays.stream(own)
                .flatMap(Arrays::stream)
                .allMatch(row -> Double.isFinite(HostMath.squaredNorm(row))));
  }

  @Override
  public Optional<UnaryOperator<double[][]>> coarse() {
    return rough.onAllRanks();
  }

  @Override
  public void imply(double[] position, double[] linked) {
    probe.imply(position, posterior.logDensity(position, linked), posterior.predictions(linked));
  }
}
