package org.vbam.bench;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.vbam.Sampler;
import org.vbam.Target;

/** How time and memory grow with threads, dimension and steps, and what a whole run costs. */
final class ScalingSuite {
  private static final String PEAK = "peak MB";
  private static final double CHECKPOINT_INTERVAL = 30;

  private static final int DRAWS_OF_SHORT_CHAIN = 2500;

  private final Bench bench;
  private final Scope scope;
  private final SampleProcess process;

  ScalingSuite(Bench bench) {
    this.bench = bench;
    scope = bench.scope;
    process = new SampleProcess(bench.scratch);
  }

  void run() {
    ResultTable threads =
        new ResultTable("threads", "steps of auto with 4 chains, start-up included");
    bench.regressions.stream()
        .filter(each -> scope.includes("threads/" + each.name()))
        .forEach(each -> threads(threads, each.name(), each.target()));
    bench.publish(threads);
    part("two-threads", "steps of --method vbam with 32 chains on the Gaussian", this::twoThreads);
    if (bench.regressions.isEmpty() && scope.includes("threads")) {
      bench.note("Leaving out threads: it needs --data.");
    }
    List<Integer> range = scope.dimensionsOr(100, 200, 500, 1000);
    int usual = scope.dimensionsOr(100).get(0);
    part(
        "step-time",
        "of --method vbam, one chain on the Gaussian",
        table -> stepTime(table, range));
    part("memory", "of a sample process that makes two blocks", table -> memory(table, range));
    part(
        "long-run",
        "memory of a sample process under a small fixed heap",
        table -> longRun(table, usual));
    part(
        "checkpoint",
        "of auto with 4 chains",
        table -> checkpoint(table, scope.dimensionsOr(100, 1000)));
    part(
        "process",
        "wall time of vbam sample with its defaults",
        table -> wholeProcess(table, usual));
  }

  private void part(String name, String title, Consumer<ResultTable> fill) {
    if (scope.includes(name)) {
      bench.note("scaling: %s", name);
      ResultTable table = new ResultTable(name, title);
      fill.accept(table);
      bench.publish(table);
    }
  }

  private void twoThreads(ResultTable table) {
    int chains = SpeedSuite.MANY_CHAINS;
    for (int d : scope.dimensionsOr(100, 500)) {
      Map<Integer, TimedWork> runs = new LinkedHashMap<>();
      for (int threads = 1; threads <= 2; threads++) {
        Target target = bench.gaussian(d);
        Sampler.Builder sampler = bench.sampler(target, "vbam", chains).threads(threads);
        runs.put(threads, TimedWork.adapting(sampler, chains, bench.defaultBlock(target, chains)));
      }
      List<double[]> rates =
          List.copyOf(Rounds.rates(runs, scope.secondsOr(1), scope.repeatsOr(5)).values());
      table
          .row("two-threads", d)
          .put("steps/s", Spread.of(rates.get(1)))
          .put("over one", Spread.ratio(rates.get(1), rates.get(0), 1));
    }
  }

  private void threads(ResultTable table, String name, Target target) {
    bench.note("scaling: threads on %s", name);
    long half =
        Math.round(bench.stepsIn(scope.secondsOr(1.5), target, "auto", Bench.CHAINS))
            / Bench.CHAINS
            / 2;
    Map<Integer, DoubleSupplier> cases = new LinkedHashMap<>();
    for (int threads = 1; threads <= 2; threads++) {
      Sampler.Builder sampler = bench.sampler(target, "auto", Bench.CHAINS).threads(threads);
      TimedWork trial = TimedWork.halves(sampler, Bench.CHAINS, 1);
      trial.rate(1); // The start-up's code is warmed up too.
      cases.put(threads, () -> trial.rate(half));
    }
    Map<Integer, double[]> rates = Rounds.interleave(cases, scope.repeatsOr(3));
    double[] one = Objects.requireNonNull(rates.get(1));
    double[] two = Objects.requireNonNull(rates.get(2));
    table
        .row(name, target.dimension())
        .put("steps/s, 1 thread", Spread.of(one))
        .put("steps/s, 2 threads", Spread.of(two))
        .put("2 over 1", Spread.ratio(two, one, 1))
        .note(Runtime.getRuntime().availableProcessors() < 2 ? "this machine has one core" : "");
  }

  private void stepTime(ResultTable table, List<Integer> dimensions) {
    Map<Integer, TimedWork> trials = new LinkedHashMap<>();
    dimensions.forEach(d -> trials.put(d, bench.blocks(bench.gaussian(d), bench.host, 1)));
    int rounds = scope.repeatsOr(3);
    Map<Integer, double[]> rates = Rounds.rates(trials, scope.secondsOr(0.5), rounds);
    rates.forEach((d, rate) -> table.row("vbam", d).put("us/step", Spread.of(rate, r -> 1e6 / r)));
    if (dimensions.size() > 1) {
      double[] exponents = new double[rounds];
      Arrays.setAll(
          exponents,
          round ->
              exponent(
                  dimensions,
                  rates.values().stream().mapToDouble(rate -> 1 / rate[round]).toArray()));
      table.row("fit").put("exponent of d", Spread.of(exponents));
    }
  }

  private void memory(ResultTable table, List<Integer> dimensions) {
    double[] peaks = new double[dimensions.size()];
    for (int i = 0; i < peaks.length; i++) {
      int d = dimensions.get(i);
      int steps = 2 * bench.defaultBlock(bench.gaussian(d), Bench.CHAINS);
      peaks[i] = peakMegabytes(List.of(), d, steps, Math.max(1, steps / 100));
      table.row("vbam", d).put(PEAK, peaks[i]).note(process.caveat());
    }
    if (peaks.length > 1) {
      table
          .row("fit")
          .put("exponent of d", exponent(dimensions, peaks))
          .note("the JVM's own memory included");
    }
    if (peaks.length > 2) {
      // The JVM's fixed share hides the growth. Slopes against d² are free of it, and level if
      // memory grows as d².
      for (int i = 1; i < peaks.length; i++) {
        double entries = Math.pow(dimensions.get(i), 2) - Math.pow(dimensions.get(i - 1), 2);
        table
            .row("growth from " + dimensions.get(i - 1), dimensions.get(i))
            .put("bytes per d^2", 1e6 * (peaks[i] - peaks[i - 1]) / entries);
      }
    }
  }

  private void longRun(ResultTable table, int d) {
    long steps = scope.steps() / 5 / Bench.CHAINS;
    long thin = Math.max(1, steps / DRAWS_OF_SHORT_CHAIN);
    // This is 32 MB at d = 100, where by default the longer run's draws alone are 81 MB.
    long megabytes = 24 + Math.round(8e-4 * d * d);
    List<String> heap = List.of("-Xmx" + megabytes + "m");
    double shorter = peakMegabytes(heap, d, steps, thin);
    double longer = peakMegabytes(heap, d, 10 * steps, thin);
    double all = (double) steps * Bench.CHAINS;
    table.conclude("Both ran with " + heap.get(0) + " and --thin " + thin + ".");
    table.row("short", d).put("steps", all).put(PEAK, shorter).note(process.caveat());
    table
        .row("long", d)
        .put("steps", 10 * all)
        .put(PEAK, longer)
        .put("over short", longer / shorter);
  }

  private double peakMegabytes(List<String> javaOptions, int d, long steps, long thin) {
    Child child =
        process.run(
            javaOptions,
            d,
            "--method=vbam",
            "--backend=" + bench.host,
            "--seed=1",
            "--threads=1",
            "--chains=" + Bench.CHAINS,
            "--warmup=0",
            "--steps=" + steps,
            "--thin=" + thin);
    return child.peakBytes() / 1e6;
  }

  private void checkpoint(ResultTable table, List<Integer> dimensions) {
    for (int d : dimensions) {
      double[] seconds = CheckpointTimer.measure(bench, bench.gaussian(d), scope.repeatsOr(5));
      table
          .row("auto", d)
          .put("ms", Spread.of(seconds, s -> 1e3 * s))
          .put("% of 30 s", Spread.of(seconds, s -> 100 * s / CHECKPOINT_INTERVAL));
    }
  }

  private void wholeProcess(ResultTable table, int d) {
    Map<String, DoubleSupplier> cases = new LinkedHashMap<>();
    cases.put("sample", () -> process.run(List.of(), d).seconds());
    bench.ramC().ifPresent(ram -> cases.put(RamC.NAME, () -> ram.run(d, scope.steps()).seconds()));
    Map<String, double[]> seconds = Rounds.interleave(cases, scope.repeatsOr(3));
    double[] ours = Objects.requireNonNull(seconds.get("sample"));
    ResultTable.Row row = table.row("sample", d).put("seconds", Spread.of(ours));
    row.note(process.caveat());
    double[] theirs = seconds.get(RamC.NAME);
    if (theirs != null) {
      row.put("over " + RamC.NAME, Spread.ratio(ours, theirs, 1));
      table
          .row(RamC.NAME, d)
          .put("seconds", Spread.of(theirs))
          .put("steps", (double) scope.steps());
    }
  }

  /** Returns the least-squares slope of log(value) against log(d). */
  static double exponent(List<Integer> dimensions, double[] values) {
    double[] x = dimensions.stream().mapToDouble(Math::log).toArray();
    double mean = Arrays.stream(x).average().orElseThrow();
    return IntStream.range(0, x.length).mapToDouble(i -> (x[i] - mean) * Math.log(values[i])).sum()
        / Arrays.stream(x).map(each -> (each - mean) * (each - mean)).sum();
  }
}
