package org.vbam.adapt;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.vbam.calibration.Posterior;
import org.vbam.chain.Chain;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.device.ResidentBatch;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.space.Space;

/**
 * What a method is built from.
 *
 * @param resident the target on the device, if the chains are to live there too
 * @param chains this rank's
 * @param allChains the number of chains on all ranks
 * @param sigma0 the first covariance, which is positive definite, and its Cholesky factor
 */
@SuppressWarnings("ArrayRecordComponent")
public record Context(
    Settings settings,
    LinearAlgebraBackend backend,
    Team team,
    Workers workers,
    Space space,
    Optional<Posterior> posterior,
    @Nullable ResidentBatch resident,
    long seed,
    List<Chain> chains,
    int allChains,
    int block,
    double[][] sigma0,
    double[][] factor0,
    Consumer<String> warnings) {

  int dimension() {
    return sigma0.length;
  }

  double lambda0() {
    return settings.get(Options.LAMBDA0, 2.38 * 2.38 / dimension());
  }
}
