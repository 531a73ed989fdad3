package org.vbam.bench;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.diagnostics.Suboptimality;
import org.vbam.targets.Banana;
import org.vbam.targets.Gaussian;
import org.vbam.targets.Strip;
import org.vbam.targets.StudentT;

/** ESS per evaluation. Nothing is timed, so every core is used; the draws do not depend on it. */
final class EfficiencySuite {
  private static final String ESS = "ESS/million evaluations";
  private static final String ERROR = "standard error";

  /** The banana's correlation time is hundreds of steps, so this costs no ESS. */
  private static final int BANANA_THIN = 10;

  /** A mean over seeds, and its standard error. */
  record Estimate(double mean, double error) {
    static Estimate of(double[] values) {
      int n = values.length;
      double mean = Arrays.stream(values).sum() / n;
      double squares = Arrays.stream(values).map(x -> (x - mean) * (x - mean)).sum();
      return new Estimate(mean, Math.sqrt(squares / (n - 1) / n));
    }

    /** Divides by an independent estimate, with the error to first order. */
    Estimate over(Estimate other) {
      double ratio = mean / other.mean;
      return new Estimate(ratio, Math.hypot(error, ratio * other.error) / other.mean);
    }
  }

  private final Bench bench;
  private final long steps;

  EfficiencySuite(Bench bench) {
    this.bench = bench;
    steps = bench.scope.steps();
  }

  void run() {
    String length =
        Bench.CHAINS
            + " chains x 2 x "
            + steps / Bench.CHAINS / 2
            + " steps, the first half discarded";
    ResultTable perSeed =
        new ResultTable(
            "efficiency", "smallest bulk or tail ESS of auto, start-up included; " + length);
    for (int d : bench.scope.dimensionsOr(100)) {
      Gaussian gaussian = bench.gaussian(d);
      for (String name : List.of("gaussian", "rescaled", "student-t")) {
        if (bench.scope.includes(name)) {
          Target target =
              switch (name) {
                case "rescaled" -> rescaled(gaussian);
                case "student-t" -> StudentT.random(d, Bench.TARGET_SEED, 5);
                default -> gaussian;
              };
          eachSeed(perSeed, name, target);
        }
      }
    }
    bench.regressions.stream()
        .filter(each -> bench.scope.includes(each.name()))
        .forEach(each -> eachSeed(perSeed, each.name(), each.target()));
    bench.publish(perSeed);

    ResultTable shapes =
        new ResultTable("non-gaussian", "mean over seeds of the smallest ESS; " + length);
    againstVbam(shapes, "banana", new Banana(20), BANANA_THIN);
    againstVbam(shapes, "strip", new Strip(false), 1);
    againstVbam(shapes, "dense-strip", new Strip(true), 1);
    bench.publish(shapes);

    ResultTable learnt =
        new ResultTable(
            "suboptimality",
            "of the proposal on the Gaussian, after " + steps / 2 + " steps of one chain");
    for (int d : bench.scope.dimensionsOr(100)) {
      suboptimality(learnt, "vbam", bench.gaussian(d));
      suboptimality(learnt, "am", bench.gaussian(d));
    }
    bench.publish(learnt);
  }

  /** Scales the coordinates by factors from 1e-6 to 1e6, and moves the mean to 50 times those. */
  static Gaussian rescaled(Gaussian original) {
    int d = original.dimension();
    double[] factors =
        IntStream.range(0, d).mapToDouble(i -> Math.pow(10, 12.0 * i / (d - 1) - 6)).toArray();
    double[][] covariance = original.covariance();
    for (int i = 0; i < d; i++) {
      for (int j = 0; j < d; j++) {
        covariance[i][j] *= factors[i] * factors[j];
      }
    }
    return new Gaussian(Arrays.stream(factors).map(factor -> 50 * factor).toArray(), covariance);
  }

  private Sampler.Builder sampler(Target target, String method, int chains, long seed) {
    return bench
        .sampler(target, method, chains)
        .threads(Runtime.getRuntime().availableProcessors())
        .seed(seed);
  }

  private void eachSeed(ResultTable table, String name, Target target) {
    int d = target.dimension();
    int thin = RunEfficiency.leastThin(d, steps);
    for (int seed = 1; seed <= bench.scope.seedsOr(3); seed++) {
      bench.note("efficiency: %s, seed %d", name, seed);
      Sampler.Builder sampler = sampler(target, "auto", Bench.CHAINS, seed).initial(new double[d]);
      RunEfficiency run = RunEfficiency.of(sampler, Bench.CHAINS, steps, thin);
      ResultTable.Row row = table.row(name + "/seed-" + seed, d);
      row.put(ESS, run.essPerMillion()).put("R-hat", run.rhat());
      row.put("evaluations", run.evaluations()).put("thin", thin);
      row.note(run.converged() ? "" : "not converged: ESS is only an upper bound");
    }
  }

  private void againstVbam(ResultTable table, String name, Target target, int thin) {
    if (bench.scope.includes(name)) {
      bench.note("efficiency: %s", name);
      int d = target.dimension();
      int fitting = Math.max(thin, RunEfficiency.leastThin(d, steps));
      Estimate auto = overSeeds(table.row(name + "/auto", d), target, "auto", fitting);
      Estimate vbam = overSeeds(table.row(name + "/vbam", d), target, "vbam", fitting);
      Estimate ratio = auto.over(vbam);
      table.row(name + "/ratio", d).put("auto over vbam", ratio.mean).put(ERROR, ratio.error);
    }
  }

  private Estimate overSeeds(ResultTable.Row row, Target target, String method, int thin) {
    List<RunEfficiency> runs =
        IntStream.rangeClosed(1, bench.scope.seedsOr(20))
            .mapToObj(
                seed ->
                    RunEfficiency.of(
                        sampler(target, method, Bench.CHAINS, seed), Bench.CHAINS, steps, thin))
            .toList();
    Estimate ess = Estimate.of(runs.stream().mapToDouble(RunEfficiency::essPerMillion).toArray());
    row.put(ESS, ess.mean).put(ERROR, ess.error).put("seeds", runs.size());
    row.put("converged", (double) runs.stream().filter(RunEfficiency::converged).count())
        .put("thin", thin);
    return ess;
  }

  private void suboptimality(ResultTable table, String method, Gaussian target) {
    if (!bench.scope.includes("suboptimality/" + method)) {
      return;
    }
    bench.note("efficiency: suboptimality of %s", method);
    for (int seed = 1; seed <= bench.scope.seedsOr(3); seed++) {
      Sampler.Builder sampler = sampler(target, method, 1, seed).warmup(0).steps(steps / 2);
      try (Result result = sampler.thin((int) (steps / 2)).build().run()) {
        Suboptimality found = Suboptimality.of(target.covariance(), result.proposalCovariance());
        table
            .row(method + "/seed-" + seed, target.dimension())
            .put("suboptimality", found.factor())
            .put("eigenvalue ratio", found.eigenvalueRatio());
      }
    }
  }
}
