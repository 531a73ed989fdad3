package org.vbam.bench;

import static org.vbam.linalg.LinearAlgebraBackend.Op.PLAIN;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;
import org.vbam.targets.Gaussian;

/** Steps a second on the Gaussian, beside ram.c, the literal transcription and the gemm rate. */
final class SpeedSuite {
  static final int MANY_CHAINS = 32;

  private static final String LITERAL = "literal";
  private static final String GEMM = "gemm";
  private static final List<String> EVERY_CASE =
      List.of(
          "vbam",
          "vbam-32-chains",
          "vbam-block-1",
          "vbam-ejml",
          "auto",
          "am",
          "ram",
          RamC.NAME,
          LITERAL,
          GEMM);
  private static final Map<Integer, List<String>> USUAL_CASES =
      Map.of(
          300, List.of("vbam-block-1", RamC.NAME, LITERAL, GEMM),
          500, List.of("vbam", "vbam-32-chains", RamC.NAME, GEMM));

  /** Large enough for the peak rate, whatever the dimension that is compared with it. */
  private static final int GEMM_SIZE = 500;

  private final Bench bench;
  private final ResultTable table =
      new ResultTable("speed", "steps over all chains, on the Gaussian and one thread");

  SpeedSuite(Bench bench) {
    this.bench = bench;
  }

  void run() {
    for (int d : bench.scope.dimensionsOr(100, 300, 500)) {
      boolean usual = bench.scope.dimensions().isEmpty();
      Map<String, TimedWork> trials = new LinkedHashMap<>();
      for (String name : usual ? USUAL_CASES.getOrDefault(d, EVERY_CASE) : EVERY_CASE) {
        if (bench.scope.includes(name)) {
          trial(name, bench.gaussian(d)).ifPresent(trial -> trials.put(name, trial));
        }
      }
      if (!trials.isEmpty()) {
        bench.note("speed: d = %d", d);
        tabulate(
            d, trials, Rounds.rates(trials, bench.scope.secondsOr(0.5), bench.scope.repeatsOr(5)));
      }
    }
    table.conclude(
        "% of gemm counts 2.234 d^2 + 5 d^3 / C operations a step, for C states in a block.");
    bench.publish(table);
  }

  private Optional<TimedWork> trial(String name, Gaussian target) {
    if (name.equals(RamC.NAME)) {
      return bench.ramC().map(program -> program.trial(target.dimension()));
    }
    return Optional.of(
        switch (name) {
          case "vbam" -> bench.blocks(target, bench.host, 1);
          case "vbam-32-chains" -> bench.blocks(target, bench.host, MANY_CHAINS);
          case "vbam-block-1" -> bench.singleSteps(target, bench.host);
          case "vbam-ejml" -> bench.blocks(target, "ejml", 1);
          case "auto" ->
              TimedWork.halves(
                  bench.sampler(target, name, Bench.CHAINS).set("sigma0", target.covariance()),
                  Bench.CHAINS,
                  bench.defaultBlock(target, Bench.CHAINS));
          case LITERAL -> LiteralVbam.trial(target);
          case GEMM -> new TimedWork(2 * Math.pow(GEMM_SIZE, 3), this::multiply);
          default ->
              TimedWork.adapting(bench.sampler(target, name, 1), 1, bench.defaultBlock(target, 1));
        });
  }

  private double multiply(long times) {
    try (LinearAlgebraBackend backend = Backends.open(bench.host)) {
      Matrix a = backend.allocate(GEMM_SIZE, GEMM_SIZE);
      Matrix product = backend.allocate(GEMM_SIZE, GEMM_SIZE);
      backend.upload(new SplittableRandom(1).doubles(a.size()).toArray(), 0, a);
      long began = System.nanoTime();
      for (long i = 0; i < times; i++) {
        backend.gemm(1, a, PLAIN, a, PLAIN, 0, product);
      }
      return Rounds.secondsSince(began);
    }
  }

  private void tabulate(int d, Map<String, TimedWork> trials, Map<String, double[]> rates) {
    double[] gemm = rates.get(GEMM);
    trials.forEach(
        (name, trial) -> {
          double[] rate = Objects.requireNonNull(rates.get(name));
          ResultTable.Row row = table.row(name, d);
          if (name.equals(GEMM)) {
            row.put("GFLOP/s", Spread.of(rate, operations -> operations / 1e9));
            return;
          }
          row.put("steps/s", Spread.of(rate)).put("us/step", 1e6 / Spread.of(rate).median());
          for (String baseline : List.of(RamC.NAME, LITERAL)) {
            double[] other = rates.get(baseline);
            if (other != null && !name.equals(RamC.NAME) && !name.equals(LITERAL)) {
              row.put("over " + baseline, Spread.ratio(rate, other, 1));
            }
          }
          if (gemm != null && name.startsWith("vbam")) {
            row.put("% of gemm", Spread.ratio(rate, gemm, 100 * operations(d, trial.work())));
          }
        });
  }

  /**
   * Counts the least arithmetic of a step: d² each for the proposal and the target, d² for the
   * scatter of the 23.4% of states that are new, and a block's update of two passes at 7/3 d³ and a
   * Cholesky factor at 1/3 d³. Further passes are not counted, so the share errs on the low side.
   */
  static double operations(double d, double statesInBlock) {
    return 2.234 * d * d + 5 * d * d * d / statesInBlock;
  }
}
