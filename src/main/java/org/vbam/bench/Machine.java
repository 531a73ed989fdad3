package org.vbam.bench;

import java.util.ArrayList;
import java.util.List;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;

/** Where a whole run is timed: on one core, on all cores, or on the GPU. */
record Machine(String name, String backend, int threadCount) {
  private static final String STAND_IN = "stand-in-for-gpu";

  /** Lists them, and notes under the table what the GPU is. */
  static List<Machine> listAvailable(Bench bench, ResultTable table) {
    int coreCount = Runtime.getRuntime().availableProcessors();
    List<Machine> machines = new ArrayList<>();
    machines.add(new Machine("one-core", bench.host, 1));
    machines.add(new Machine("all-cores", bench.host, coreCount));
    try (LinearAlgebraBackend gpu = Backends.open("cuda")) {
      boolean isReal = !gpu.description().contains("stand-in");
      machines.add(new Machine(isReal ? "gpu" : STAND_IN, "cuda", coreCount));
      table.conclude(
          isReal
              ? "gpu is " + gpu.description() + "."
              : STAND_IN
                  + " is CPU libraries in the place of NVIDIA's. Its figures say nothing of a GPU.");
    } catch (BackendUnavailableException e) {
      table.conclude("There is no gpu: " + e.getMessage());
    }
    return machines;
  }

  boolean isStandIn() {
    return name.equals(STAND_IN);
  }

  /** Begins a seeded default run with --chains auto. */
  Sampler.Builder createSampler(Target target) {
    return Sampler.builder(target)
        .seed(1)
        .set("chains", "auto")
        .backend(backend)
        .threads(threadCount);
  }
}
