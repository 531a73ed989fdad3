package org.vbam.output;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.vbam.linalg.Matrices;
import org.vbam.space.Space;
import org.vbam.start.EvaluatedPoint;
import org.vbam.state.Snapshot;

/**
 * The best point that the start found, and the covariance that the curvature there implies, in the
 * user's coordinates. It is all that a very small budget buys.
 *
 * @param covariance column by column; empty beyond {@link #LARGEST} parameters
 */
@SuppressWarnings("ArrayRecordComponent")
public record BestPoint(double[] point, double logDensity, double[] sds, double[] covariance) {
  public static final BestPoint NONE =
      new BestPoint(new double[0], Double.NaN, new double[0], new double[0]);

  private static final int LARGEST = 100;

  /** Takes them in the chains' coordinates. */
  public static BestPoint of(EvaluatedPoint top, double[][] covariance, Space space) {
    double[] point = new double[space.size()];
    double logJacobian = space.toPoint(top.x(), point);
    double[][] own = space.toPoints(covariance, top.x());
    double[] sds = new double[point.length];
    Arrays.setAll(sds, i -> Math.sqrt(own[i][i]));
    return new BestPoint(
        point,
        top.f() - logJacobian,
        sds,
        own.length > LARGEST ? new double[0] : Matrices.flatten(own));
  }

  public void addTo(Map<String, Object> record) {
    if (point.length > 0) {
      record.put("best_point", boxed(point));
      record.put("best_log_density", logDensity);
      record.put("best_sd", boxed(sds));
    }
    if (covariance.length > 0) {
      record.put("best_covariance", List.of(Matrices.rows(covariance, point.length)));
    }
  }

  private static List<Double> boxed(double[] values) {
    return Arrays.stream(values).boxed().toList();
  }

  /** Returns the stored one when restoring. */
  public BestPoint keep(Snapshot snapshot) {
    return new BestPoint(
        snapshot.keepIfAny("best/point", point),
        snapshot.keepIfAny("best/log-density", new double[] {logDensity})[0],
        snapshot.keepIfAny("best/sds", sds),
        snapshot.keepIfAny("best/covariance", covariance));
  }
}
