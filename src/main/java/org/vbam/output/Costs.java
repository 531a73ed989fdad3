package org.vbam.output;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.vbam.state.Snapshot;

/** The evaluations and the seconds of each phase of a run. */
@SuppressWarnings("EnumOrdinal")
public final class Costs {
  /** The order is the checkpoint's, so a new item goes last. */
  public enum Item {
    /** What a release that kept no such account had spent. */
    UNRECORDED,
    START,
    SEARCH,
    WARMUP,
    FITS,
    SAMPLING,
    EVIDENCE,
    EMULATOR
  }

  public Item current = Item.START;
  private double[] evaluations = new double[Item.values().length];
  private double[] seconds = new double[evaluations.length];

  /** Charges the present phase with all that the run's totals have gained. */
  public void update(long allEvaluations, double allSeconds) {
    evaluations[current.ordinal()] += (double) allEvaluations - Arrays.stream(evaluations).sum();
    seconds[current.ordinal()] += allSeconds - Arrays.stream(seconds).sum();
  }

  public double seconds(Item item) {
    return seconds[item.ordinal()];
  }

  public void countDrawsAsWarmup() {
    for (double[] costs : List.of(evaluations, seconds)) {
      costs[Item.WARMUP.ordinal()] += costs[Item.SAMPLING.ordinal()];
      costs[Item.SAMPLING.ordinal()] = 0;
    }
  }

  void addTo(Map<String, Object> record) {
    Map<String, Long> counts = new LinkedHashMap<>();
    Map<String, Double> times = new LinkedHashMap<>();
    for (Item item : Item.values()) {
      if (item != Item.UNRECORDED || evaluations[0] > 0) {
        counts.put(item.name().toLowerCase(Locale.ROOT), (long) evaluations[item.ordinal()]);
        times.put(item.name().toLowerCase(Locale.ROOT), seconds[item.ordinal()]);
      }
    }
    record.put("evaluations", (long) Arrays.stream(evaluations).sum());
    record.put("evaluations_by_phase", counts);
    record.put("sampling_seconds", Arrays.stream(seconds).sum());
    record.put("seconds_by_phase", times);
  }

  public void keep(Snapshot snapshot) {
    current = Item.valueOf(snapshot.keep("charged", current.name()));
    evaluations =
        Arrays.copyOf(snapshot.keep("evaluations-by-phase", evaluations), evaluations.length);
    seconds = Arrays.copyOf(snapshot.keep("seconds-by-phase", seconds), seconds.length);
  }
}
