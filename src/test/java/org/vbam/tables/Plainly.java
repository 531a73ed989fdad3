package org.vbam.tables;

import java.nio.file.Path;
import java.util.List;
import org.vbam.linalg.Matrices;

/** Reads the numbers of a file, without its names and notes. */
public final class Plainly {
  private Plainly() {}

  static double[][] readMatrix(Path file) {
    return Tables.readMatrix(file, note -> {}).values();
  }

  public static double[][] readCovariance(Path file) {
    return Tables.readCovariance(file, note -> {}).values();
  }

  static double[] readVector(Path file) {
    return Matrices.flatten(Tables.readVector(file, note -> {}).values());
  }

  static double[][] readBounds(Path file) {
    return Tables.readBounds(file, new ParameterNames(List.of(), List.of()), note -> {});
  }
}
