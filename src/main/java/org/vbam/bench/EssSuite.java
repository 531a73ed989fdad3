package org.vbam.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.vbam.Sampler;
import org.vbam.Target;

/** The smallest ESS a second of auto, our RAM and emcee, when each is given the same time. */
final class EssSuite {
  /** Far below the baselines' correlation times, so it saves them time and costs them no ESS. */
  private static final int BASELINE_THIN = 10;

  /** The share of a run's time that is spent beforehand on finding how many steps fill it. */
  private static final double PILOT = 0.1;

  private final Bench bench;
  private final double seconds;
  private final Optional<Emcee> emcee;
  private final ResultTable table =
      new ResultTable(
          "ess", "smallest bulk or tail ESS, on one thread, start-up and warm-up included");

  EssSuite(Bench bench) {
    this.bench = bench;
    seconds = bench.scope.secondsOr(4);
    emcee = Emcee.find(bench.scratch);
  }

  void run() {
    if (emcee.isEmpty()) {
      bench.note("Leaving out emcee: no python3 that can import it was found.");
    }
    for (int d : bench.scope.dimensionsOr(100)) {
      compare("gaussian", Emcee.Model.of(bench.gaussian(d)));
    }
    bench.regressions.forEach(each -> compare(each.name(), Emcee.Model.of(each)));
    bench.publish(table);
  }

  private void compare(String name, Emcee.Model model) {
    Target target = model.target();
    Map<String, LongFunction<RunEfficiency>> runs = new LinkedHashMap<>();
    if (bench.scope.includes(name + "/auto")) {
      runs.put("auto", ours(target, "auto", Bench.CHAINS, 1, sampler -> sampler));
    }
    if (bench.scope.includes(name + "/no-map")) {
      runs.put(
          "no-map", ours(target, "auto", Bench.CHAINS, 1, sampler -> sampler.set("map", false)));
    }
    if (bench.scope.includes(name + "/ram")) {
      // RAM's chains do not pool what they learn, so one long chain serves it best.
      runs.put("ram", ours(target, "ram", 1, BASELINE_THIN, sampler -> sampler));
    }
    if (bench.scope.includes(name + "/emcee") && emcee.isPresent()) {
      runs.put("emcee", seed -> emcee.get().run(model, seconds, BASELINE_THIN, seed));
    }
    Map<String, List<RunEfficiency>> yields = new LinkedHashMap<>();
    for (long seed = 1; seed <= bench.scope.repeatsOr(3) && !runs.isEmpty(); seed++) {
      bench.note("ess: %s, d = %d, seed %d", name, target.dimension(), seed);
      for (Map.Entry<String, LongFunction<RunEfficiency>> run : runs.entrySet()) {
        System.gc();
        yields
            .computeIfAbsent(run.getKey(), key -> new ArrayList<>())
            .add(run.getValue().apply(seed));
      }
    }
    yields.forEach(
        (method, own) ->
            tabulate(
                table.row(name + "/" + method, target.dimension()),
                own,
                method.equals("auto") ? List.of() : yields.getOrDefault("auto", List.of())));
  }

  private LongFunction<RunEfficiency> ours(
      Target target, String method, int chains, int thin, UnaryOperator<Sampler.Builder> settings) {
    long steps = Math.round(bench.stepsIn(PILOT * seconds, target, method, chains) / PILOT);
    int fitting = Math.max(thin, RunEfficiency.leastThin(target.dimension(), steps));
    if (fitting > thin) {
      table.conclude(
          method
              + " keeps one step in "
              + fitting
              + " at d = "
              + target.dimension()
              + ", for want of memory.");
    }
    Sampler.Builder sampler = settings.apply(bench.sampler(target, method, chains));
    return seed -> RunEfficiency.of(sampler.seed(seed), chains, steps, fitting);
  }

  /** Fills a row, with the ratio to auto if there are runs of it. */
  static void tabulate(ResultTable.Row row, List<RunEfficiency> own, List<RunEfficiency> auto) {
    double[] rate = each(own, RunEfficiency::essPerSecond);
    row.put("ESS/s", Spread.of(rate))
        .put("ESS", Spread.of(each(own, RunEfficiency::ess)).median())
        .put("R-hat", Spread.of(each(own, RunEfficiency::rhat)).median())
        .put("evaluations", Spread.of(each(own, RunEfficiency::evaluations)).median())
        .put("seconds", Spread.of(each(own, RunEfficiency::seconds)).median());
    if (!auto.isEmpty()) {
      row.put("auto over this", Spread.ratio(each(auto, RunEfficiency::essPerSecond), rate, 1));
    }
    long failed = own.stream().filter(run -> !run.converged()).count();
    if (failed > 0) {
      row.note(failed + " of " + own.size() + " not converged: ESS is only an upper bound");
    }
  }

  private static double[] each(List<RunEfficiency> runs, ToDoubleFunction<RunEfficiency> figure) {
    return runs.stream().mapToDouble(figure).toArray();
  }
}
