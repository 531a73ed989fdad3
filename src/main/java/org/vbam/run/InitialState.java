package org.vbam.run;

import java.util.List;
import java.util.Optional;
import org.vbam.map.Approximation;
import org.vbam.start.EvaluatedPoint;

/**
 * What the start hands to the warm-up.
 *
 * @param mean and covariance: a first Gaussian approximation, in the chains' coordinates
 * @param approximation a better one than that Gaussian, if there is any
 * @param starts and derived: the chains of all ranks take them in turn
 */
@SuppressWarnings("ArrayRecordComponent")
record InitialState(
    double[] mean,
    double[][] covariance,
    List<EvaluatedPoint> starts,
    List<double[]> derived,
    Optional<Approximation> approximation) {}
