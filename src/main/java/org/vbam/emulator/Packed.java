package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Arrays in a checkpoint's table of numbers, each after its length. */
final class Packed {
  private Packed() {}

  static double[] of(double[]... parts) {
    return Arrays.stream(parts)
        .flatMapToDouble(
            part -> DoubleStream.concat(DoubleStream.of(part.length), Arrays.stream(part)))
        .toArray();
  }

  static double[] take(DoubleBuffer table) {
    double[] part = new double[(int) table.get()];
    table.get(part);
    return part;
  }
}
