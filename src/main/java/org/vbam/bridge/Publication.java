package org.vbam.bridge;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.draws.Findings;
import org.vbam.io.Json;
import org.vbam.report.CornerFile;
import org.vbam.report.PaperTable;
import org.vbam.tables.Tables;

/** Python's tasks that make a figure or a table from a run's folder. */
final class Publication {
  private Publication() {}

  static Map<String, ?> corner(Path folder, Map<String, Object> task) {
    List<String> notes = new ArrayList<>();
    new CornerFile(
            Json.texts(task.get("names")),
            byName(task.get("labels"), text -> text),
            byName(task.get("truths"), Tables::parseNumber),
            Optional.ofNullable(task.get("compare")).map(other -> Path.of(other.toString())))
        .write(folder, Path.of(String.valueOf(task.get("file"))), notes::add);
    return Map.of("notes", notes);
  }

  static Map<String, ?> table(Path folder, Map<String, Object> task) {
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      return Map.of(
          "table",
          PaperTable.of(
              String.valueOf(task.get("format")),
              Summary.of(draws, Runtime.getRuntime().availableProcessors()),
              Json.texts(task.get("names")),
              byName(task.get("labels"), text -> text),
              Findings.of(ChainFiles.readRecord(folder)).caveat()));
    }
  }

  private static <T> Map<String, T> byName(@Nullable Object given, Function<String, T> parser) {
    Map<String, T> values = new LinkedHashMap<>();
    if (given instanceof Map<?, ?> map) {
      map.forEach(
          (name, text) -> values.put(String.valueOf(name), parser.apply(String.valueOf(text))));
    }
    return values;
  }
}
