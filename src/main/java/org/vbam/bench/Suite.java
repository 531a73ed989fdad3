package org.vbam.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.vbam.core.InvalidInputException;

/**
 * A group of benchmarks that {@code vbam bench} runs by name. docs/benchmarks.md has the methods.
 */
public enum Suite {
  SPEED(bench -> new SpeedSuite(bench).run()),
  BACKENDS(bench -> new BackendSuite(bench).run()),
  LARGE(bench -> new LargeSuite(bench).run()),
  ESS(bench -> new EssSuite(bench).run()),
  SCALING(bench -> new ScalingSuite(bench).run()),
  EFFICIENCY(bench -> new EfficiencySuite(bench).run()),
  SHAPES(bench -> new ShapeSuite(bench).run()),
  WORKERS(bench -> new WorkerSuite(bench).run());

  @SuppressWarnings("ImmutableEnumChecker") // The lambdas hold no state.
  private final Consumer<Bench> body;

  Suite(Consumer<Bench> body) {
    this.body = body;
  }

  /** Returns the suites that a name stands for: one, or every one for "all". */
  public static List<Suite> named(String name) {
    List<Suite> found =
        Arrays.stream(values()).filter(s -> name.equals("all") || name.equals(s.label())).toList();
    if (found.isEmpty()) {
      List<String> labels = Arrays.stream(values()).map(Suite::label).toList();
      throw new InvalidInputException(
          "There is no suite '"
              + name
              + "'. Choose from "
              + String.join(", ", labels)
              + " or all.");
    }
    return found;
  }

  /**
   * Runs suites in turn.
   *
   * @param results receives each table as soon as it is measured
   * @param notes is told of the machine, of what is under way and of what is left out
   * @throws InvalidInputException if a data file is unusable, or no case was chosen
   */
  public static void run(
      List<Suite> suites, Scope scope, Consumer<ResultTable> results, Consumer<String> notes) {
    try (Bench bench = new Bench(scope, results, notes)) {
      suites.forEach(suite -> suite.body.accept(bench));
      if (!bench.hasPublished()) {
        throw new InvalidInputException(
            "No case that can run here matches --only '"
                + scope.only()
                + "'. docs/benchmarks.md names the cases.");
      }
    }
  }

  private String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
