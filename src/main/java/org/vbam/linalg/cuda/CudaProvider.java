package org.vbam.linalg.cuda;

import java.util.Locale;
import java.util.Optional;
import org.vbam.core.SamplingException;
import org.vbam.linalg.BackendProvider;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Parity;

/** Provides the GPU backend. Without a driver it refuses before it touches JCuda. */
public final class CudaProvider implements BackendProvider {
  static final String NAME = "cuda";

  /**
   * Below this many multiplications in a block, a CPU has finished before a GPU has been sent its
   * few dozen launches. A deliberately low bar: above it, a trial decides.
   */
  private static final double LEAST_WORK = 1e6;

  /** Just over a warp, so that the comparison is quick but not trivial. */
  private static final int PARITY_SIZE = 33;

  /** Says whether this machine shows signs of NVIDIA's driver. It loads nothing. */
  public static boolean hasDriver() {
    return Installation.obstacle().isEmpty();
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public int priority() {
    return 20;
  }

  @Override
  public boolean isDevice() {
    return true;
  }

  @Override
  public LinearAlgebraBackend open(Device device) {
    Optional<String> obstacle = Installation.obstacle();
    if (obstacle.isPresent()) {
      throw new BackendUnavailableException(obstacle.get(), null);
    }
    return CudaBackend.open(device);
  }

  @Override
  public Optional<String> objection(Workload workload) {
    double d = workload.dimension();
    double work = d * d * (d + (double) workload.chains() * workload.block());
    if (work >= LEAST_WORK) {
      return Optional.empty();
    }
    String tooSmall = "The problem is too small to gain from a GPU.";
    return Optional.of(Installation.obstacle().orElse(tooSmall));
  }

  @Override
  public Optional<String> objection(LinearAlgebraBackend backend, Workload workload) {
    if (backend.description().contains("stand-in")) {
      return Optional.of("The CUDA libraries are CPU stand-ins, not a GPU.");
    }
    try (LinearAlgebraBackend host = Backends.openHost()) {
      return Parity.compare(backend, host, PARITY_SIZE).stream()
          .filter(difference -> !difference.isRounding())
          .findFirst()
          .map(
              difference ->
                  String.format(
                      Locale.ROOT,
                      "Its %s differs from the CPU's by %.1e. See 'vbam backends --check cuda'.",
                      difference.operation(),
                      difference.relative()));
    } catch (SamplingException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }
}
