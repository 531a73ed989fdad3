package org.vbam.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Default runs on the {@link LargeTarget}s, on the GPU and on all cores. */
final class LargeSuite {
  private static final double DEFAULT_TIMEOUT_SECONDS = 120;

  private final Bench bench;
  private final ResultTable table =
      new ResultTable("large", "default runs with --chains auto, against reference moments");
  private final ResultTable phases = new ResultTable("large-phases", "their seconds by phase");

  LargeSuite(Bench bench) {
    this.bench = bench;
  }

  void run() {
    Path directory = bench.scope.dataDirectory();
    if (directory == null) {
      bench.note("large is left out: it needs --data-directory.");
      return;
    }
    List<Machine> machines = Machine.listAvailable(bench, table);
    for (String name : LargeTarget.NAMES) {
      for (Machine machine : machines) {
        String caseName = name + "/" + machine.name();
        if (!machine.isStandIn()
            && !machine.name().equals("one-core")
            && bench.scope.includes(caseName)) {
          bench.note("large: %s", caseName);
          measure(caseName, LargeTarget.read(name, directory), machine);
        }
      }
    }
    bench.publish(table);
    bench.publish(phases);
  }

  private void measure(String caseName, LargeTarget model, Machine machine) {
    String timeout = bench.scope.secondsOr(DEFAULT_TIMEOUT_SECONDS) + "s";
    List<TimedRun> runs =
        IntStream.rangeClosed(1, bench.scope.seedsOr(1))
            .mapToObj(seed -> machine.createSampler(model.target()).seed(seed))
            .map(sampler -> TimedRun.measure(sampler.set("max-time", timeout), bench.scratch))
            .toList();
    int dimension = model.target().dimension();
    ResultTable.Row row =
        table
            .row(caseName, dimension)
            .put("chains", runs.get(0).chainCount())
            .put("seconds", computeSpread(runs, TimedRun::seconds))
            .put("evaluations", computeSpread(runs, TimedRun::evaluationCount));
    List<TimedRun> converged = runs.stream().filter(TimedRun::converged).toList();
    if (!converged.isEmpty()) {
      row.put("ESS", computeSpread(converged, run -> run.summary().minEss()))
          .put(
              "worst mean, se",
              computeSpread(converged, run -> model.computeMeanError(run.summary())))
          .put(
              "worst sd, %",
              computeSpread(converged, run -> 100 * model.computeSdError(run.summary())));
    }
    if (converged.size() < runs.size()) {
      row.note(converged.size() + " of " + runs.size() + " converged within " + timeout);
    }
    TimedRun.putPhases(runs, phases.row(caseName, dimension));
  }

  private static Spread computeSpread(List<TimedRun> runs, ToDoubleFunction<TimedRun> figure) {
    return Spread.of(runs.stream().mapToDouble(figure).toArray());
  }
}
