package org.vbam.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.tables.RegressionData;
import org.vbam.targets.Gaussian;
import org.vbam.targets.Logistic;

/** What the suites of one command share: targets, baselines, a scratch folder and the output. */
final class Bench implements AutoCloseable {
  /** The seed of the random matrices, as in {@code vbam sample}. */
  static final long TARGET_SEED = 1;

  /** The chains of a run with the defaults. */
  static final int CHAINS = 4;

  private static final int PILOT_STEPS = 100;

  /** A logistic regression with standard normal priors, named after its file. */
  record Regression(String name, RegressionData data, Logistic target) {}

  final Scope scope;
  final List<Regression> regressions = new ArrayList<>();
  final Scratch scratch;

  /** The fastest backend on the CPU, so that a GPU never enters a comparison with CPU baselines. */
  final String host;

  private final Consumer<ResultTable> results;
  private final Consumer<String> notes;
  private final Map<Integer, Gaussian> gaussians = new HashMap<>();
  private final Map<List<Integer>, Integer> blocks = new HashMap<>();
  private Optional<RamC> ramC = Optional.empty();
  private boolean compilerTried;
  private boolean published;

  /** Reads the data first, so that a bad file costs no waiting. */
  Bench(Scope scope, Consumer<ResultTable> results, Consumer<String> notes) {
    this.scope = scope;
    this.results = results;
    this.notes = notes;
    for (Path file : scope.data()) {
      RegressionData data = RegressionData.read(file, null, notes);
      String name = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
      Logistic target = new Logistic(data.features(), data.response(), data.names(), 1);
      regressions.add(new Regression(name, data, target));
    }
    try (LinearAlgebraBackend backend = Backends.openHost()) {
      host = backend.name();
      note(
          "Java %s on %s %s, %d cores; %s.",
          Runtime.version(),
          System.getProperty("os.name"),
          System.getProperty("os.arch"),
          Runtime.getRuntime().availableProcessors(),
          backend.description());
    }
    scratch = new Scratch();
  }

  Gaussian gaussian(int dimension) {
    return gaussians.computeIfAbsent(dimension, d -> Gaussian.random(d, TARGET_SEED));
  }

  /** Begins a seeded sampler on one thread of the CPU. */
  Sampler.Builder sampler(Target target, String method, int chains) {
    return Sampler.builder(target).method(method).chains(chains).backend(host).threads(1).seed(1);
  }

  /** Returns the sampler's own choice of block, which it tells in a run's folder. */
  int defaultBlock(Target target, int chains) {
    return blocks.computeIfAbsent(
        List.of(target.dimension(), chains),
        key -> {
          Path folder = scratch.fresh("block");
          sampler(target, "vbam", chains).warmup(0).steps(1).out(folder).build().run().close();
          return Integer.valueOf(String.valueOf(ChainFiles.readRecord(folder).get("block")));
        });
  }

  /** Times {@code --method vbam} in whole blocks of the default size. */
  TimedWork blocks(Target target, String backend, int chains) {
    Sampler.Builder sampler = sampler(target, "vbam", chains).backend(backend);
    return TimedWork.adapting(sampler, chains, defaultBlock(target, chains));
  }

  /** Times the paper's own algorithm: one chain, and an update at every step. */
  TimedWork singleSteps(Target target, String backend) {
    return TimedWork.adapting(sampler(target, "vbam", 1).backend(backend).block(1), 1, 1);
  }

  /** Finds by pilot runs how many steps, over all chains and without start or fits, fill a time. */
  double stepsIn(double seconds, Target target, String method, int chains) {
    Sampler.Builder sampler = sampler(target, method, chains);
    if (method.equals("auto")) {
      sampler.set("curvature", false).set("map", false);
    }
    TimedWork pilot = TimedWork.halves(sampler, chains, PILOT_STEPS);
    return pilot.work() * (double) pilot.unitsFor(seconds, pilot.unitsFor(seconds / 2, 1));
  }

  /** Compiles ram.c once, or says once why it cannot. */
  Optional<RamC> ramC() {
    if (!compilerTried) {
      compilerTried = true;
      ramC = RamC.compile(scratch, notes);
    }
    return ramC;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation's library is not a dependency.
  void note(String format, Object... values) {
    notes.accept(String.format(Locale.ROOT, format, values));
  }

  /** Passes on a table, unless every case of it was left out. */
  void publish(ResultTable table) {
    if (!table.isEmpty()) {
      published = true;
      results.accept(table);
    }
  }

  boolean hasPublished() {
    return published;
  }

  @Override
  public void close() {
    scratch.close();
  }
}
