package org.vbam.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.vbam.Target;
import org.vbam.linalg.BackendProvider;
import org.vbam.linalg.BackendProvider.Device;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;

/** Every backend that opens, over a range of dimensions, and where one overtakes another. */
final class BackendSuite {
  /** A backend that is behind is dropped once one block would take this many timed runs. */
  private static final double PATIENCE = 10;

  private static final String BLOCK_1 = "block-1";
  private static final String MANY_CHAINS = SpeedSuite.MANY_CHAINS + "-chains";

  private final Bench bench;
  private final double seconds;
  private final ResultTable table =
      new ResultTable(
          "backends", "steps of --method vbam over all chains, on the Gaussian and one thread");

  BackendSuite(Bench bench) {
    this.bench = bench;
    seconds = bench.scope.secondsOr(0.2);
  }

  void run() {
    new WholeRuns(bench).run();
    List<String> backends = available();
    for (String mode : List.of(BLOCK_1, "blocks", MANY_CHAINS)) {
      List<String> chosen =
          backends.stream().filter(b -> bench.scope.includes(b + "/" + mode)).toList();
      if (!chosen.isEmpty()) {
        bench.note("backends: %s", mode);
        compare(mode, chosen);
      }
    }
    bench.publish(table);
  }

  private List<String> available() {
    List<String> names = new ArrayList<>();
    for (BackendProvider provider : Backends.providers()) {
      try (LinearAlgebraBackend backend = provider.open(Device.FIRST)) {
        if (backend.description().contains("stand-in")) {
          table.conclude(
              provider.name() + " is not timed: its libraries are CPU stand-ins, not a GPU.");
        } else {
          names.add(provider.name());
          table.conclude(provider.name() + " is " + backend.description() + ".");
        }
      } catch (BackendUnavailableException e) {
        table.conclude(provider.name() + " is unavailable: " + e.getMessage());
      }
    }
    return names;
  }

  private void compare(String mode, List<String> backends) {
    SortedMap<Integer, String> fastest = new TreeMap<>();
    // The time of each backend's block over d³, when it was last measured.
    Map<String, Double> cost = new HashMap<>();
    for (int d : bench.scope.dimensionsOr(50, 100, 200, 500, 1000)) {
      double cube = Math.pow(d, 3);
      Map<String, TimedWork> trials = new LinkedHashMap<>();
      for (String backend : backends) {
        if (cost.getOrDefault(backend, 0.0) * cube <= PATIENCE * seconds
            || backend.equals(fastest.get(fastest.lastKey()))) {
          trials.put(backend, trial(mode, backend, bench.gaussian(d)));
        }
      }
      Map<String, double[]> rates = Rounds.rates(trials, seconds, bench.scope.repeatsOr(3));
      Map.Entry<String, double[]> best =
          Collections.max(
              rates.entrySet(), Comparator.comparing(e -> Spread.of(e.getValue()).median()));
      fastest.put(d, best.getKey());
      for (String backend : backends) {
        ResultTable.Row row = table.row(backend + "/" + mode, d);
        TimedWork trial = trials.get(backend);
        double[] rate = rates.get(backend);
        if (trial == null || rate == null) {
          row.note("not timed: behind, and slow at this size; --dim " + d + " alone times it");
          continue;
        }
        row.put("steps/s", Spread.of(rate))
            .put("over fastest", Spread.ratio(rate, best.getValue(), 1));
        cost.put(backend, trial.work() / Spread.of(rate).median() / cube);
      }
    }
    if (backends.size() > 1) {
      table.conclude(mode + ": " + crossover(fastest));
    }
  }

  private TimedWork trial(String mode, String backend, Target target) {
    return mode.equals(BLOCK_1)
        ? bench.singleSteps(target, backend)
        : bench.blocks(target, backend, mode.equals(MANY_CHAINS) ? SpeedSuite.MANY_CHAINS : 1);
  }

  /** Puts in words which backend is the fastest at each dimension. */
  static String crossover(SortedMap<Integer, String> fastest) {
    List<String> changes = new ArrayList<>();
    Map.Entry<Integer, String> before = null;
    for (Map.Entry<Integer, String> now : fastest.entrySet()) {
      if (before != null && !before.getValue().equals(now.getValue())) {
        changes.add(
            now.getValue()
                + " overtakes "
                + before.getValue()
                + " between d = "
                + before.getKey()
                + " and "
                + now.getKey());
      }
      before = now;
    }
    if (!changes.isEmpty()) {
      return "crossover: " + String.join("; ", changes) + ".";
    }
    String upTo = fastest.size() > 1 ? " to " + fastest.lastKey() : "";
    return "no crossover: "
        + fastest.get(fastest.firstKey())
        + " is the fastest at d = "
        + fastest.firstKey()
        + upTo
        + ".";
  }
}
