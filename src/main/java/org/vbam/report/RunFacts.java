package org.vbam.report;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.io.Json;
import org.vbam.plan.Schedule;

/** What run.json says. Any entry may be missing: a report is wanted most when a run went wrong. */
record RunFacts(Map<String, ?> entries) {

  static RunFacts read(Path folder) {
    return new RunFacts(ChainFiles.readRecord(folder));
  }

  /** Returns an entry as text, empty if it is missing. */
  String text(String key) {
    Object value = entries.get(key);
    return value == null ? "" : value.toString();
  }

  /** Returns an entry as a number, NaN if it is missing. */
  double number(String key) {
    return parse(entries.get(key));
  }

  private static double parse(@Nullable Object value) {
    try {
      return Double.parseDouble(String.valueOf(value));
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  List<String> warnings() {
    return Json.texts(entries.get("warnings"));
  }

  /** Returns an entry that is an object, empty if it is missing. */
  RunFacts part(String key) {
    Map<String, Object> part = new LinkedHashMap<>();
    if (entries.get(key) instanceof Map<?, ?> map) {
      map.forEach((name, value) -> part.put(String.valueOf(name), value));
    }
    return new RunFacts(part);
  }

  Map<String, String> settings() {
    Map<String, String> settings = new TreeMap<>();
    part("settings").entries.forEach((key, value) -> settings.put(key, String.valueOf(value)));
    return settings;
  }

  double targetEss() {
    double target = parse(settings().get("target-ess"));
    return target > 0 ? target : Schedule.LEAST_USEFUL_ESS;
  }
}
