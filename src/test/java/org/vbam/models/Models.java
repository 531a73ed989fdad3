package org.vbam.models;

import java.util.List;
import java.util.stream.Stream;

/** Models as applied statisticians write them, on simulated data, with known answers. */
public final class Models {
  private Models() {}

  public static List<Model> all() {
    return Stream.of(
            Regressions.all(),
            Hierarchies.all(),
            Dynamics.all(),
            Shapes.all(),
            Traps.all(),
            Rugged.all(),
            Thin.all())
        .flatMap(List::stream)
        .toList();
  }
}
