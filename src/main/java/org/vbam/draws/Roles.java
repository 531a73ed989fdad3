package org.vbam.draws;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.vbam.diagnostics.Circle;
import org.vbam.io.Json;

/** The columns of a run that are not ordinary parameters, by name, as run.json has them. */
public record Roles(List<String> fixed, Map<String, Circle> periodic, List<String> derived) {
  public static final Roles NONE = new Roles(List.of(), Map.of(), List.of());

  /** Reads them from run.json. A run of format version 1 has none. */
  public static Roles of(Map<String, Object> run) {
    Map<String, Circle> periodic = new LinkedHashMap<>();
    if (run.get("periodic") instanceof Map<?, ?> ranges) {
      ranges.forEach(
          (name, range) -> {
            if (range instanceof List<?> ends
                && ends.size() == 2
                && ends.get(0) instanceof Number lower
                && ends.get(1) instanceof Number upper) {
              periodic.put(name.toString(), new Circle(lower.doubleValue(), upper.doubleValue()));
            }
          });
    }
    return new Roles(Json.texts(run.get("fixed")), periodic, Json.texts(run.get("derived")));
  }

  public void addTo(Map<String, Object> run) {
    Map<String, Object> ranges = new LinkedHashMap<>();
    periodic.forEach((name, circle) -> ranges.put(name, List.of(circle.lower(), circle.upper())));
    run.put("fixed", fixed);
    run.put("periodic", ranges);
    run.put("derived", derived);
  }
}
