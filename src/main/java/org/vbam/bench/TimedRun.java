package org.vbam.bench;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.Outcome;
import org.vbam.diagnostics.Summary;

/**
 * One whole run that writes an output directory.
 *
 * @param seconds from opening the backend to the last summary
 */
record TimedRun(
    double seconds,
    boolean converged,
    int chainCount,
    long evaluationCount,
    Summary summary,
    Map<String, Double> secondsByPhase) {
  static TimedRun measure(Sampler.Builder sampler, Scratch scratch) {
    Path directory = scratch.fresh("run");
    long start = System.nanoTime();
    try (Result result = sampler.out(directory).build().run()) {
      double seconds = Rounds.secondsSince(start);
      Map<String, Double> phases = new LinkedHashMap<>();
      if (ChainFiles.readRecord(directory).get("seconds_by_phase") instanceof Map<?, ?> stored) {
        stored.forEach(
            (phase, time) -> phases.put(phase.toString(), ((Number) time).doubleValue()));
      }
      return new TimedRun(
          seconds,
          result.outcome() == Outcome.CONVERGED,
          result.draws().chains(),
          result.evaluations(),
          result.summary(),
          phases);
    }
  }

  /** Adds a column for each phase. */
  static void putPhases(List<TimedRun> runs, ResultTable.Row row) {
    for (String phase : runs.get(0).secondsByPhase.keySet()) {
      double[] seconds =
          runs.stream().mapToDouble(run -> run.secondsByPhase.getOrDefault(phase, 0.0)).toArray();
      row.put(phase, Spread.of(seconds));
    }
  }
}
