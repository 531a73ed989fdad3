package org.vbam.bench;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;

/** Runs cases in turn, round after round, so that a drift in the machine's speed meets them all. */
final class Rounds {
  /** A single unit that takes this long has warmed itself up. */
  private static final double LONG_UNIT_SECONDS = 1;

  private Rounds() {}

  /** Warms up every trial, and then returns each one's work a second in each round. */
  static <K> Map<K, double[]> rates(Map<K, TimedWork> trials, double seconds, int rounds) {
    Map<K, LongSupplier> sizes = new LinkedHashMap<>();
    trials.forEach(
        (key, trial) -> {
          long began = System.nanoTime();
          long cold = trial.unitsFor(seconds, 1);
          boolean slow = cold == 1 && secondsSince(began) > LONG_UNIT_SECONDS;
          sizes.put(key, () -> slow ? cold : trial.unitsFor(seconds, cold));
        });
    // Each case is sized again once all have run, since one case makes the JIT recompile another.
    Map<K, DoubleSupplier> cases = new LinkedHashMap<>();
    trials.forEach(
        (key, trial) -> {
          long units = Objects.requireNonNull(sizes.get(key)).getAsLong();
          cases.put(key, () -> trial.rate(units));
        });
    return interleave(cases, rounds);
  }

  static <K> Map<K, double[]> interleave(Map<K, DoubleSupplier> cases, int rounds) {
    Map<K, double[]> values = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      for (Map.Entry<K, DoubleSupplier> each : cases.entrySet()) {
        // No case pays for the garbage of the one before.
        System.gc();
        values.computeIfAbsent(each.getKey(), key -> new double[rounds])[round] =
            each.getValue().getAsDouble();
      }
    }
    return values;
  }

  /** Returns the seconds since a reading of {@link System#nanoTime}. */
  static double secondsSince(long began) {
    return (double) (System.nanoTime() - began) / 1e9;
  }
}
