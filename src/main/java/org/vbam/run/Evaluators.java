package org.vbam.run;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vbam.core.LogDensity;
import org.vbam.evaluation.DeviceStencil;
import org.vbam.evaluation.Dispatcher;
import org.vbam.evaluation.Evaluator;
import org.vbam.evaluation.Evaluator.Prepared;
import org.vbam.evaluation.Model;
import org.vbam.evaluation.PairStencil;
import org.vbam.evaluation.Remote;
import org.vbam.evaluation.Undeclared;
import org.vbam.evaluation.WorkerPool;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.ResidentBatch;
import org.vbam.options.Options;
import org.vbam.plan.Concurrency;
import org.vbam.plan.Frontend;
import org.vbam.plan.Plan;
import org.vbam.space.Space;

/**
 * Decides where a run's target is evaluated, and makes the evaluators for its start and its chains.
 */
final class Evaluators {
  /**
   * A dense target's batches in the start have this size on any number of threads, to round alike.
   */
  static final int START_BATCH = 32;

  /** With fewer chains, a batch that must come down at every step is not worth the wait. */
  private static final int CHAINS_FOR_DEVICE = 16;

  /** The most points of a batch on the device. */
  final int deviceCapacity;

  final Optional<Dispatcher> dispatcher;

  final Model model;
  private final Plan plan;
  final LinearAlgebraBackend host;

  /** The one batch on the device, which all evaluators share. So only one thread may evaluate. */
  private final @Nullable Prepared onDevice;

  /**
   * The host is the backend itself, unless that is a device. {@code ranks} holds the other ranks,
   * if they only evaluate.
   */
  Evaluators(
      Plan plan,
      int chains,
      LinearAlgebraBackend backend,
      LinearAlgebraBackend host,
      @Nullable RankPool ranks) {
    model =
        modelOf(
            plan.target,
            plan.frontend,
            plan.space.names(),
            plan.inputs(),
            plan.outputs(),
            Concurrency.rejects(plan.settings));
    model.calibration = plan.calibration;
    if (plan.target instanceof Undeclared) {
      model.watchdog.took(plan.firstCallSeconds, 1);
    }
    WorkerPool given =
        ranks != null
            ? ranks.poolFor(model, plan)
            : plan.target instanceof WorkerPool own ? own : null;
    boolean always = plan.target instanceof Remote || plan.settings.has(Options.WORKERS);
    // A dense target's rounding depends on its batches, which must therefore stay as they are.
    dispatcher =
        plan.target instanceof BackendTarget
            ? Optional.empty()
            : Optional.of(
                new Dispatcher(
                    model,
                    ranks != null ? ranks.size() : plan.concurrency.slots(),
                    plan.concurrency.threaded(),
                    given,
                    always));
    this.plan = plan;
    this.host = host;
    deviceCapacity = Math.max(chains, START_BATCH);
    Prepared prepared = backend.isDevice() ? prepare(backend, deviceCapacity) : null;
    onDevice =
        prepared != null && (chains >= CHAINS_FOR_DEVICE || isResident(prepared)) ? prepared : null;
  }

  static Model modelOf(
      LogDensity target,
      Frontend frontend,
      List<String> names,
      int inputs,
      int derived,
      boolean rejects) {
    String text =
        "The model has not answered at %s for %s, far longer than elsewhere. To cut such calls off, run it in other processes with --eval-timeout.";
    return new Model(
        target,
        frontend.watcher(),
        inputs,
        derived,
        rejects,
        (point, time) -> frontend.waiting(text.formatted(Space.describe(names, point), time)));
  }

  private @Nullable Prepared prepare(LinearAlgebraBackend backend, int capacity) {
    return plan.target instanceof BackendTarget dense
        ? new Prepared(backend, dense.prepare(backend, capacity))
        : null;
  }

  private static boolean isResident(Prepared prepared) {
    return prepared.batch() instanceof ResidentBatch && prepared.backend() instanceof DeviceBackend;
  }

  boolean isOnDevice() {
    return onDevice != null;
  }

  /** Returns the target, if it leaves its values on the device. */
  @Nullable ResidentBatch resident() {
    return onDevice != null && isResident(onDevice) ? (ResidentBatch) onDevice.batch() : null;
  }

  /** Returns null unless the target leaves its values on the device. */
  @Nullable DeviceStencil moveToDevice(PairStencil stencil) {
    return onDevice != null
            && onDevice.backend() instanceof DeviceBackend device
            && onDevice.batch() instanceof ResidentBatch target
        ? new DeviceStencil(device, target, deviceCapacity, plan.space, stencil)
        : null;
  }

  Evaluator forBatches(int capacity) {
    return make(capacity, onDevice != null ? onDevice : prepare(host, capacity));
  }

  /** A resident target may have no form for the host. */
  Evaluator forOnePoint() {
    return make(1, resident() != null ? onDevice : null);
  }

  private Evaluator make(int capacity, @Nullable Prepared prepared) {
    return new Evaluator(model, plan.space, capacity, prepared, dispatcher.orElse(null));
  }
}
