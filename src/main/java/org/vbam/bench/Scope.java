package org.vbam.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;

/**
 * What to measure, and for how long. Null or empty leaves the choice to each suite.
 *
 * @param dimensions the sizes of the Gaussian and the Student-t
 * @param seconds the length of one timed run
 * @param repeats the timed runs of each case
 * @param seeds the runs of each case that is not timed
 * @param steps the length, over all chains, of the runs that are not set by time
 * @param data tables for logistic regression
 * @param dataDirectory the data and reference moments of the large targets
 * @param only a case runs if this is found in its name
 * @param plot where the plot of whole runs goes
 */
public record Scope(
    List<Integer> dimensions,
    @Nullable Double seconds,
    @Nullable Integer repeats,
    @Nullable Integer seeds,
    long steps,
    List<Path> data,
    @Nullable Path dataDirectory,
    Pattern only,
    Path plot) {
  private static final long FEWEST_STEPS = 1000;
  private static final long MOST_STEPS = 1_000_000_000;
  private static final double MOST_SECONDS = 3600;
  private static final int MOST_RUNS = 10_000;

  /** Checks the values, and puts the dimensions in order. */
  public Scope {
    dimensions = dimensions.stream().sorted().distinct().toList();
    data = List.copyOf(data);
    require(dimensions.stream().allMatch(d -> d >= 2), "--dim must be at least 2");
    require(
        seconds == null || (seconds > 0 && seconds <= MOST_SECONDS),
        "--seconds must be above 0 and at most 3600");
    require(isRuns(repeats), "--repeats must be from 1 to " + MOST_RUNS);
    require(isRuns(seeds), "--seeds must be from 1 to " + MOST_RUNS);
    require(
        steps >= FEWEST_STEPS && steps <= MOST_STEPS,
        "--steps must be from " + FEWEST_STEPS + " to " + MOST_STEPS);
  }

  private static boolean isRuns(@Nullable Integer count) {
    return count == null || (count >= 1 && count <= MOST_RUNS);
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new InvalidInputException(rule + ".");
    }
  }

  List<Integer> dimensionsOr(Integer... usual) {
    return dimensions.isEmpty() ? List.of(usual) : dimensions;
  }

  double secondsOr(double usual) {
    return Objects.requireNonNullElse(seconds, usual);
  }

  int repeatsOr(int usual) {
    return Objects.requireNonNullElse(repeats, usual);
  }

  int seedsOr(int usual) {
    return Objects.requireNonNullElse(seeds, usual);
  }

  boolean includes(String name) {
    return only.matcher(name).find();
  }
}
