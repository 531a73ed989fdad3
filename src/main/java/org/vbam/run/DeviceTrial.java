package org.vbam.run;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vbam.chain.Observer;
import org.vbam.core.InvalidInputException;
import org.vbam.core.LogDensity;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.Counts;
import org.vbam.evaluation.Model;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.plan.Plan;
import org.vbam.plan.Request;
import org.vbam.random.RandomStream;
import org.vbam.start.EvaluatedPoint;

/** Times whole steps of a run on a device, against the same steps on all the run's threads. */
final class DeviceTrial {
  /** A backend is timed for this long, or for this many blocks if that is sooner. */
  private static final double SECONDS = 0.25;

  private static final int BLOCKS = 8;

  /** The chains stay this close to the initial point, where the target is known to work. */
  private static final double VARIANCE = 1e-20;

  private final Plan plan;
  private final Workers workers;
  private final boolean realTarget;
  private final Counts counts = new Counts();

  /** A target on the host costs the same with any backend, so one that costs nothing stands in. */
  private record Free(int dimension, boolean isThreadSafe) implements LogDensity {
    @Override
    public double logDensity(double[] x) {
      return 0;
    }
  }

  /** Takes the plan of one rank. */
  DeviceTrial(Plan run, Request request, Workers workers) {
    this.workers = workers;
    realTarget = run.target instanceof BackendTarget;
    LogDensity target =
        realTarget ? run.target : new Free(run.space.size(), run.target.isThreadSafe());
    Settings settings = new Settings();
    settings.setAll(run.settings);
    if (!realTarget) {
      // These speak of the real target.
      Stream.of(
              Options.PERIODIC,
              Options.WORKERS,
              Options.EVAL_TIMEOUT,
              Options.ON_FAILURE,
              Options.PRIORS,
              Options.OBSERVATIONS,
              Options.NOISE,
              Options.REUSE)
          .forEach(settings::remove);
    }
    plan = new Plan(request.with(target, settings), null, new Team(null), note -> {});
  }

  long calls() {
    return realTarget ? counts.calls : 0;
  }

  /** Returns the reason against the device, or an empty string. */
  String objection(Supplier<LinearAlgebraBackend> device) {
    try (LinearAlgebraBackend host = Backends.openHost()) {
      double onDevice;
      // A backend of its own, whose closing frees all that the trial took.
      try (LinearAlgebraBackend backend = device.get()) {
        onDevice = secondsPerStep(backend, host);
      } catch (SamplingException e) {
        return String.valueOf(e.getMessage());
      }
      try {
        return verdict(onDevice, secondsPerStep(host, host), host.name(), plan.threads);
      } catch (InvalidInputException | SamplingException failsOnTheHost) {
        return "";
      }
    }
  }

  static String verdict(double onDevice, double onHost, String host, int threads) {
    return onDevice < onHost
        ? ""
        : String.format(
            Locale.ROOT,
            "It is slower for this run (%.3g ms a step, against %.3g ms with %s and --threads %d).",
            1e3 * onDevice,
            1e3 * onHost,
            host,
            threads);
  }

  private double secondsPerStep(LinearAlgebraBackend backend, LinearAlgebraBackend host) {
    Evaluators evaluators = new Evaluators(plan, plan.chains, backend, host, null);
    Model model = evaluators.model;
    try (model) {
      return secondsPerStep(
          new Engine(
              plan,
              new Team(null),
              backend,
              evaluators,
              workers,
              List.of(),
              c -> new RandomStream(0, c),
              warning -> {}));
    }
  }

  private double secondsPerStep(Engine engine) {
    double[] start = plan.space.toPosition(plan.space.initialPoint());
    // Nothing is as high as this, so no chain moves.
    EvaluatedPoint highest = new EvaluatedPoint(start, Double.MAX_VALUE);
    engine.place(
        new InitialState(
            start,
            Matrices.identity(plan.dimension, VARIANCE),
            List.of(highest),
            List.of(new double[0]),
            Optional.empty()));
    double perStep = Double.POSITIVE_INFINITY;
    double spent = 0;
    // Slices double until they are whole blocks, so a slow target is not waited for long. The
    // longest pays least for loading and compiling code.
    long most = Math.min((long) BLOCKS * plan.block, plan.budget() / 40 / plan.chains);
    for (long steps = 1; spent < SECONDS && steps <= most; steps *= 2) {
      long began = System.nanoTime();
      engine.advance(engine.step + steps, perStep, Observer.NONE);
      double seconds = 1e-9 * (double) (System.nanoTime() - began);
      perStep = seconds / (double) steps;
      spent += steps == 1 ? 0 : seconds;
    }
    engine.moveCountsTo(counts);
    return perStep;
  }
}
