package org.vbam.map;

import java.nio.DoubleBuffer;
import org.vbam.core.InvalidInputException;

/** An invertible step from x to y. kernels/map.cuh is the twin of each kind. */
public interface Layer {
  /** Replaces x by y, and returns log |dy/dx|. */
  double forward(double[] x);

  /** Replaces y by x, and returns log |dy/dx|. */
  double inverse(double[] y);

  /** Returns its kind's number and then its constants. */
  double[] table();

  static Layer read(DoubleBuffer table, int dimension) {
    int kind = (int) table.get();
    return switch (kind) {
      case Marginals.KIND -> Marginals.read(table, dimension);
      case Linear.KIND -> Linear.read(table, dimension);
      case Splines.KIND -> Splines.read(table);
      case Conditionals.KIND -> Conditionals.read(table);
      default ->
          throw new InvalidInputException("The stored map has a layer of kind " + kind + ".");
    };
  }
}
