package org.vbam.plan;

import java.util.Optional;
import org.vbam.core.InvalidInputException;
import org.vbam.core.LogDensity;
import org.vbam.evaluation.Model;
import org.vbam.evaluation.Remote;
import org.vbam.evaluation.WorkerPool;
import org.vbam.options.Options;
import org.vbam.options.Settings;

/**
 * Who evaluates a slow target.
 *
 * @param slots how many points are evaluated at once
 * @param threaded whether each has a thread of its own, and not a place in a batch
 */
public record Concurrency(int slots, boolean threaded) {
  /** Returns the user's target, or its copies in processes if the settings call for those. */
  static LogDensity targetOf(Request request, Settings settings) {
    LogDensity target = request.target();
    boolean guarded = settings.has(Options.EVAL_TIMEOUT) || rejects(settings);
    if (!(target instanceof Remote) && (guarded || settings.has(Options.WORKERS))) {
      target =
          Frontend.of(request.listener()).inProcesses().map(LogDensity.class::cast).orElse(target);
    }
    if (target instanceof Remote remote) {
      remote.limitTime(settings.find(Options.EVAL_TIMEOUT).orElse(Double.POSITIVE_INFINITY));
    } else if (request.settings().has(Options.EVAL_TIMEOUT)) {
      throw new InvalidInputException(
          "--eval-timeout needs a model in other processes, as this one's calls cannot be cut off. See docs/simulators.md.");
    } else if (request.settings().has(Options.WORKERS)
        && !Model.hasBatchForm(target)
        && !(target instanceof WorkerPool)) {
      throw new InvalidInputException(
          "--workers needs a model in other processes, or one that takes many points at once. See docs/simulators.md.");
    }
    return target;
  }

  public static boolean rejects(Settings settings) {
    return settings.find(Options.ON_FAILURE).orElse("").equals("reject");
  }

  static Concurrency of(LogDensity target, Settings settings, int cores) {
    Optional<Integer> threads = settings.find(Options.THREADS);
    Optional<Integer> workers = settings.find(Options.WORKERS);
    if (target instanceof Remote remote) {
      return new Concurrency(workers.or(() -> threads).orElse(remote.usualWorkers(cores)), true);
    }
    if (workers.isPresent() && (Model.hasBatchForm(target) || target instanceof WorkerPool)) {
      return new Concurrency(workers.get(), false);
    }
    int slots = target.isThreadSafe() ? threads.orElse(cores) : 1;
    // A batch form is taken to be worth more than fewer threads than there are chains.
    return new Concurrency(
        slots, !Model.hasBatchForm(target) || slots >= settings.find(Options.CHAINS).orElse(4));
  }
}
