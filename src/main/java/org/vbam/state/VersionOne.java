package org.vbam.state;

import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Rewrites the entries of a checkpoint of format version 1 as version 2 has them. */
final class VersionOne {
  private VersionOne() {}

  static void migrate(Map<String, Object> entries) {
    // Every chain had a start of its own, so the run goes on being judged by split R-hat.
    entries.put("superchains", new long[] {0});
    entries.put("method/whiten-due", new long[] {1});
    // There was no map. A run that has draws keeps them, so it never goes back to warm-up.
    entries.put("method/map", new double[] {1, 2, 1, 0});
    entries.put("method/spoilt", new long[] {0});
    entries.putIfAbsent("start/log", new double[0]);
    entries.put("start/calls-before", new long[] {-1});
    entries.put("inherited", new double[0]);
    entries.put("derived", "");
    entries.put("counts/spare", new long[] {0});
    entries.put("counts/failures", new long[] {0});
    entries.put("counts/failed-points", new double[0]);
    entries.put("start/search/searched", "");
    entries.put("start/search/doubt", "");
    entries.put("start/search/log-masses", new double[0]);
    entries.put("start/search/noise", new double[] {0});
    entries.put("learning/late-searches", new long[] {0});
    entries.put("learning/fits", new long[] {0});
    entries.put("learning/good-enough", new double[] {0});

    entries.put("learning/misfit", new double[] {Double.POSITIVE_INFINITY});
    entries.put("learning/least-misfit", new double[] {Double.POSITIVE_INFINITY});
    entries.put("learning/extra-windows", new long[] {0});
    List.of("states", "followed", "outposts")
        .forEach(name -> entries.put("learning/" + name, new double[0]));
    entries.put("learning/returns-left", new long[] {-1});
    entries.replaceAll(VersionOne::addMoves);
    if ("WARMUP".equals(entries.get("phase"))) {
      thinWindow(entries);
    }
  }

  /** A window kept at least 100 states of each chain, and now 2,400 of at most 128 chains. */
  private static void thinWindow(Map<String, Object> entries) {
    int chains = Integer.parseInt(String.valueOf(entries.get("settings/chains")));
    int width = (int) number(entries, "dimension") + 1;
    int room = 2400 / Math.min(chains, 128);
    int factor = (Math.max(100, 2400 / chains) + room - 1) / room;
    entries.put("warmup/stride", new long[] {number(entries, "warmup/stride") * factor});
    for (int c = 0; c < chains; c++) {
      if (entries.get("chain/" + c + "/window") instanceof double[] rows) {
        double[] kept = new double[(rows.length / width + factor - 1) / factor * width];
        for (int at = 0; at < kept.length; at += width) {
          System.arraycopy(rows, at * factor, kept, at, width);
        }
        entries.put("chain/" + c + "/window", kept);
      }
    }
  }

  private static long number(Map<String, Object> entries, String name) {
    return new Snapshot(entries, "", true).keep(name, 0L);
  }

  /** The two independent moves came later. They have no share until a window gives them one. */
  private static Object addMoves(String name, Object value) {
    if (!(value instanceof double[] values) || !name.startsWith("chain/")) {
      return value;
    }
    if (name.endsWith("/sizes") && values.length == 3) {
      return new double[] {values[0], values[1], values[2], 1, 1};
    }
    boolean ofThree =
        name.endsWith("/window-sums")
            ? values.length == 12
            : name.matches(".*/(log-sizes|shares)") && values.length == 3;
    return ofThree ? Arrays.copyOf(values, values.length / 3 * 5) : value;
  }
}
