package org.vbam.run;

import java.util.function.Consumer;
import org.vbam.linalg.BackendProvider.Device;
import org.vbam.linalg.BackendProvider.Workload;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.cuda.CudaProvider;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.options.Options;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.plan.Plan;
import org.vbam.plan.Request;

/**
 * A run's backend, and its plan once {@code --chains auto} has been fitted to that.
 *
 * @param trialCalls the calls of the target that the choice took
 */
record BackendChoice(Plan plan, LinearAlgebraBackend backend, long trialCalls) {
  /** With this many chains, a dense target may gain from a device however few its parameters. */
  private static final int PROMISING_CHAINS = 16;

  private static final int MOST_CHOSEN_CHAINS = 4096;

  /** A resumed run that leaves the choice open takes the backend that it had, if it can. */
  static BackendChoice make(
      Plan plan, Request request, Resources resources, Workers workers, String before) {
    Team team = resources.team;
    Consumer<String> notes = resources.listener::note;
    Device device =
        plan.settings
            .find(Options.DEVICE)
            .map(n -> new Device(n, false))
            .orElse(new Device(team.rankOnNode(), true));
    String name = plan.settings.get(Options.BACKEND, "auto");
    LinearAlgebraBackend backend = name.equals("auto") ? null : Backends.open(name, device);
    if (backend == null && !before.isEmpty()) {
      try {
        backend = Backends.open(before, device);
      } catch (BackendUnavailableException e) {
        notes.accept("Not using " + before + ": " + e.getMessage());
      }
    }
    boolean open = backend == null;
    backend = resources.hold(backend != null ? backend : openBest(plan, team, device, notes));
    long calls = 0;
    if (open && backend.isDevice()) {
      int chains = Math.max(plan.chainsOn(team), chainsToFill(plan, backend));
      DeviceTrial trial =
          new DeviceTrial(plan.withChains(chains, request, new Team(null)), request, workers);
      LinearAlgebraBackend tried = backend;
      String objection = trial.objection(() -> Backends.open(tried.name(), device));
      calls = trial.calls();
      if (!objection.isEmpty()) {
        notes.accept("Not using " + backend.name() + ": " + objection);
        backend.close();
        backend = resources.hold(Backends.openHost());
      }
    }
    int filling = team.size() * (int) team.agree(chainsToFill(plan, backend));
    boolean more = filling > plan.chains;
    return new BackendChoice(more ? plan.withChains(filling, request, team) : plan, backend, calls);
  }

  /** Returns the chains of one rank that {@code --chains auto} asks of a device, or 0. */
  private static int chainsToFill(Plan plan, LinearAlgebraBackend backend) {
    return plan.choosesChains && plan.target instanceof BackendTarget
        ? chainsThatFill(backend, plan.dimension)
        : 0;
  }

  static int chainsThatFill(LinearAlgebraBackend backend, int dimension) {
    return backend instanceof DeviceBackend device
        ? Math.min(MOST_CHOSEN_CHAINS, device.chainsThatFill(dimension))
        : 0;
  }

  private static LinearAlgebraBackend openBest(
      Plan plan, Team team, Device device, Consumer<String> notes) {
    int chains = plan.chainsOn(team);
    // A provider judges by the algebra alone. The target's own work is left to the trial.
    boolean promising =
        plan.target instanceof BackendTarget && (plan.choosesChains || chains >= PROMISING_CHAINS);
    Workload workload =
        new Workload(plan.dimension, chains, promising ? Integer.MAX_VALUE : plan.block);
    return Backends.openBest(
        workload,
        device,
        line -> {
          // Where there is no driver, no one wonders why the GPU is not used.
          if (!line.startsWith("Not using cuda") || CudaProvider.hasDriver()) {
            notes.accept(line);
          }
        });
  }
}
