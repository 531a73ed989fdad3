package org.vbam.diagnostics;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;
import org.vbam.diagnostics.ParameterSummary.Flag;

/** The estimates and convergence diagnostics of every parameter. It is immutable. */
public final class Summary {
  /** R-hat must be below this, as Vehtari et al. (2021) advise. */
  public static final double RHAT_LIMIT = 1.01;

  /** A thread holds at most about eight arrays as long as all chains together. */
  private static final long BYTES_PER_DRAW = 64;

  private final List<ParameterSummary> parameters;

  /** Those that are neither fixed nor derived, which alone are judged. */
  private final List<ParameterSummary> sampled;

  private Summary(List<ParameterSummary> parameters, List<ParameterSummary> sampled) {
    this.parameters = parameters;
    this.sampled = sampled;
  }

  List<ParameterSummary> sampled() {
    return sampled;
  }

  /**
   * Summarises the {@linkplain Draws#isParameter parameters}, one at a time on each thread. The
   * result does not depend on the number of threads, and fewer are used if memory is short.
   */
  public static Summary of(Draws draws, int threads) {
    int[] quantities = Moments.parameters(draws);
    List<String> names = draws.names();
    Draws unwrapped = draws.unwrapped();
    ParameterSummary[] rows = new ParameterSummary[quantities.length];
    AtomicInteger next = new AtomicInteger();
    Runnable work =
        () -> {
          try {
            for (int i = next.getAndIncrement(); i < rows.length; i = next.getAndIncrement()) {
              rows[i] =
                  read(unwrapped, quantities[i])
                      .summarise(names.get(quantities[i]), draws.superchains());
            }
          } finally {
            next.set(rows.length); // After a failure the other threads need not go on.
          }
        };
    long bytesPerThread = BYTES_PER_DRAW * draws.chains() * draws.length() + 1;
    long fitting = Runtime.getRuntime().maxMemory() / 2 / bytesPerThread;
    runOnThreads(work, (int) Math.min(fitting, Math.min(threads, rows.length)));
    return new Summary(
        List.of(rows),
        IntStream.range(0, rows.length)
            .filter(i -> draws.isSampled(quantities[i]))
            .mapToObj(i -> rows[i])
            .toList());
  }

  private static Quantity read(Draws draws, int quantity) {
    double[][] chains = new double[draws.chains()][];
    for (int c = 0; c < chains.length; c++) {
      chains[c] = draws.read(c, quantity, 1);
    }
    return new Quantity(chains);
  }

  private static void runOnThreads(Runnable work, int threads) {
    List<CompletableFuture<?>> others = new ArrayList<>();
    for (int t = 1; t < threads; t++) {
      others.add(
          CompletableFuture.runAsync(work, task -> new Thread(task, "vbam-summary").start()));
    }
    others.add(CompletableFuture.runAsync(work, Runnable::run));
    try {
      CompletableFuture.allOf(others.toArray(CompletableFuture<?>[]::new)).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Returns the parameters in their own order. */
  public List<ParameterSummary> parameters() {
    return parameters;
  }

  /**
   * Returns the first parameter of this name.
   *
   * @throws InvalidInputException if there is none
   */
  public ParameterSummary parameter(String name) {
    for (ParameterSummary parameter : parameters) {
      if (parameter.name().equals(name)) {
        return parameter;
      }
    }
    List<String> first = parameters.stream().limit(5).map(ParameterSummary::name).toList();
    throw new InvalidInputException(
        "There is no parameter '" + name + "'. The names begin with " + first + ".");
  }

  /** Returns the smallest bulk or tail ESS, or 0 if one is undefined. */
  public double minEss() {
    return sampled.stream().mapToDouble(ParameterSummary::minEss).min().orElse(0);
  }

  /** Returns the largest R-hat, or infinity if one is undefined. */
  public double maxRhat() {
    return sampled.stream().mapToDouble(Summary::rhat).max().orElse(Double.POSITIVE_INFINITY);
  }

  private static double rhat(ParameterSummary parameter) {
    return Double.isNaN(parameter.rhat()) ? Double.POSITIVE_INFINITY : parameter.rhat();
  }

  /** Says whether there are parameters and each {@linkplain ParameterSummary#meets meets} it. */
  public boolean meets(double targetEss) {
    return !sampled.isEmpty() && sampled.stream().allMatch(p -> p.meets(targetEss));
  }

  /**
   * Returns up to {@code count} parameters, the worst first: those with a flag, then those whose
   * R-hat is too large by falling R-hat, then the rest by rising ESS, and last those that are fixed
   * or derived.
   */
  public List<ParameterSummary> worst(int count) {
    Comparator<ParameterSummary> order =
        Comparator.comparing((ParameterSummary p) -> p.flag() == Flag.NONE)
            .thenComparingDouble(p -> rhat(p) < RHAT_LIMIT ? 0 : -rhat(p))
            .thenComparingDouble(ParameterSummary::minEss);
    Set<ParameterSummary> judged = new HashSet<>(sampled);
    return Stream.concat(
            sampled.stream().sorted(order), parameters.stream().filter(p -> !judged.contains(p)))
        .limit(count)
        .toList();
  }

  /** Says in plain words whether the draws meet the target, and if not which parameters fail. */
  public String verdict(double targetEss) {
    return Verdict.of(this, targetEss);
  }

  /** Returns the text of {@code summary.csv}, with every digit. */
  public String toCsv() {
    return SummaryText.csv(parameters);
  }

  /** Returns the table, cut down to the worst parameters if there are more than {@code rows}. */
  public String toString(int rows) {
    if (parameters.size() <= rows) {
      return toString();
    }
    String heading = "The " + rows + " least converged of " + parameters.size() + " parameters:\n";
    return heading + SummaryText.table(worst(rows));
  }

  /** Returns a table of all parameters, rounded for reading, without a final line break. */
  @Override
  public String toString() {
    return SummaryText.table(parameters);
  }
}
