package org.vbam.tables;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What the streaming reader gave. */
final class CollectedRows implements RowSink {
  List<String> names;
  private final List<double[]> rows = new ArrayList<>();

  static CollectedRows of(Path file, boolean ignoreUnterminatedLine) {
    CollectedRows sink = new CollectedRows();
    Tables.stream(file, ignoreUnterminatedLine, note -> {}, sink);
    return sink;
  }

  @Override
  public void header(List<String> header) {
    names = header;
  }

  @Override
  public void row(double[] values) {
    rows.add(values.clone());
  }

  double[][] rows() {
    return rows.toArray(double[][]::new);
  }
}
