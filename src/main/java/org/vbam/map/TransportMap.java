package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Layers in turn, from a chain's position to coordinates in which one mode is nearly Gaussian. */
public record TransportMap(List<Layer> layers) {
  public static final TransportMap IDENTITY = new TransportMap(List.of());

  TransportMap then(List<? extends Layer> more) {
    return new TransportMap(Stream.<Layer>concat(layers.stream(), more.stream()).toList());
  }

  /** As {@link Layer#forward}. */
  public double forward(double[] x) {
    double logSlope = 0;
    for (Layer layer : layers) {
      logSlope += layer.forward(x);
    }
    return logSlope;
  }

  /** As {@link Layer#inverse}. */
  public double inverse(double[] y) {
    double logSlope = 0;
    for (int k = layers.size() - 1; k >= 0; k--) {
      logSlope += layers.get(k).inverse(y);
    }
    return logSlope;
  }

  /** Returns the rows of a layer's matrix, or of its inverse, if the layer is linear. */
  public Optional<double[][]> matrix(int layer, boolean forward) {
    return layers.get(layer) instanceof Linear linear
        ? Optional.of(forward ? linear.rows() : linear.inverseRows())
        : Optional.empty();
  }

  /** The number of layers, the offset of each, and their tables. */
  double[] table() {
    return indexed(layers.stream().map(Layer::table).toList());
  }

  static TransportMap read(DoubleBuffer table, int dimension) {
    int count = take(table, (int) table.get()).length;
    return new TransportMap(
        Stream.generate(() -> Layer.read(table, dimension)).limit(count).toList());
  }

  /** Returns the number of parts, their offsets, any further numbers, and the parts. */
  static double[] indexed(List<double[]> parts, double... further) {
    int offset = 1 + parts.size() + further.length;
    DoubleBuffer table =
        DoubleBuffer.allocate(offset + parts.stream().mapToInt(p -> p.length).sum());
    table.put(parts.size());
    for (double[] part : parts) {
      table.put(offset);
      offset += part.length;
    }
    table.put(further);
    parts.forEach(table::put);
    return table.array();
  }

  static double[] take(DoubleBuffer table, int count) {
    double[] values = new double[count];
    table.get(values);
    return values;
  }
}
