package org.vbam.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.core.Outcome;

/** Default runs on targets that one Gaussian does not describe, against their exact answers. */
final class ShapeSuite {
  private record Trial(
      double evaluations, boolean converged, double error, double miss, double stated) {}

  private final Bench bench;

  ShapeSuite(Bench bench) {
    this.bench = bench;
  }

  void run() {
    ResultTable table = new ResultTable("shapes", "default runs against exact answers");
    for (Shape shape : Shapes.all()) {
      if (bench.scope.includes(shape.name())) {
        bench.note("shapes: %s", shape.name());
        double[][] quantiles = shape.quantiles();
        List<Trial> trials =
            IntStream.rangeClosed(1, bench.scope.seedsOr(20))
                .parallel()
                .mapToObj(seed -> trial(shape, quantiles, seed))
                .toList();
        table
            .row(shape.name(), shape.dimension())
            .put(
                "evaluations", Spread.of(trials.stream().mapToDouble(Trial::evaluations).toArray()))
            .put("right", count(trials, trial -> trial.converged() && trial.error() < Shape.RIGHT))
            .put("refused", count(trials, trial -> !trial.converged()))
            .put(
                "wrong",
                count(trials, trial -> trial.converged() && !(trial.error() < Shape.RIGHT)))
            .put("worst quantile", Spread.of(trials.stream().mapToDouble(Trial::error).toArray()))
            .put("log Z error", Spread.of(trials.stream().mapToDouble(Trial::miss).toArray()))
            .put("within 3 errors", count(trials, trial -> trial.miss() < 3 * trial.stated()));
      }
    }
    table.conclude(
        "A quantile's error is in standard errors of 1,000 independent draws. Below 4.5 is right.");
    bench.publish(table);
  }

  private static double count(List<Trial> trials, Predicate<Trial> kind) {
    return (double) trials.stream().filter(kind).count();
  }

  /** The evidence is added afterwards, so that the evaluations are those of a default run. */
  private Trial trial(Shape shape, double[][] quantiles, int seed) {
    Path folder = bench.scratch.fresh("shape-" + seed);
    try (Result result =
            bench.sampler(shape, "auto", Bench.CHAINS).seed(seed).out(folder).build().run();
        Result weighed = Sampler.resume(shape, folder).set("evidence", true).build().run()) {
      return new Trial(
          (double) result.evaluations(),
          result.outcome() == Outcome.CONVERGED,
          Shape.error(result.draws(), quantiles),
          Math.abs(weighed.logEvidence() - shape.logEvidence()),
          weighed.logEvidenceError());
    }
  }
}
