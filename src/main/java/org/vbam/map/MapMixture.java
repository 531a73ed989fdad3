package org.vbam.map;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.linalg.HostMath;

/**
 * A map for each component, and their shares. A chain has a label k and mapped coordinates y.
 *
 * <p>With qₖ the standard normal seen through map k, label k has the part sₖqₖ / Σ sⱼqⱼ of the
 * target. The parts add up to it whatever the maps and shares are, so poor ones cost only time.
 *
 * @param modes each component's mode, in order. A mode has one component unless no map fits it.
 */
@SuppressWarnings("ArrayRecordComponent")
public record MapMixture(List<TransportMap> maps, double[] shares, int[] modes) {
  public static final MapMixture IDENTITY = of(TransportMap.IDENTITY);

  /** Makes one with a mode for each component. */
  public MapMixture(List<TransportMap> maps, double[] shares) {
    this(maps, shares, IntStream.range(0, shares.length).toArray());
  }

  public int modeCount() {
    return modes[modes.length - 1] + 1;
  }

  /** Returns the labels of a mode's components. */
  public int[] labelsOf(int mode) {
    return IntStream.range(0, size()).filter(k -> modes[k] == mode).toArray();
  }

  /**
   * Says whether the components may lie along a bend: a mode is split, or a map has conditionals.
   */
  public boolean isCurved() {
    return isSplit()
        || maps.stream()
            .flatMap(map -> map.layers().stream())
            .anyMatch(Conditionals.class::isInstance);
  }

  /** Says whether some mode has several components. */
  public boolean isSplit() {
    return modeCount() < size();
  }

  /** Returns the label with the largest share of a mode. */
  public int largestOf(int mode) {
    return Arrays.stream(labelsOf(mode))
        .boxed()
        .max(Comparator.comparingDouble(k -> shares[k]))
        .orElseThrow();
  }

  static MapMixture of(TransportMap map) {
    return new MapMixture(List.of(map), new double[] {1});
  }

  public int size() {
    return maps.size();
  }

  public boolean isIdentity() {
    return size() == 1 && maps.get(0).layers().isEmpty();
  }

  /** Picks a label by a uniform number. */
  public int pick(double uniform) {
    int label = 0;
    for (double passed = shares[0]; uniform >= passed && label < size() - 1; ) {
      passed += shares[++label];
    }
    return label;
  }

  /**
   * Writes the position of a label and y, and returns their level: what must be added to the log
   * density there, for moves that act on y and draw labels by their shares.
   */
  public double locate(int label, double[] y, double[] position) {
    System.arraycopy(y, 0, position, 0, y.length);
    double logSlope = maps.get(label).inverse(position);
    if (size() == 1) {
      return -logSlope;
    }
    double normal = -HostMath.squaredNorm(y) / 2;
    double all = Math.log(shares[label]) + normal + logSlope;
    for (int k = 0; k < size(); k++) {
      all = k == label ? all : logSum(all, part(k, position));
    }
    return normal - all;
  }

  /** Returns log sₖqₖ, up to a constant. */
  private double part(int label, double[] position) {
    double[] y = position.clone();
    double part =
        Math.log(shares[label]) + maps.get(label).forward(y) - HostMath.squaredNorm(y) / 2;
    return Double.isFinite(part) ? part : Double.NEGATIVE_INFINITY;
  }

  /** Returns the label with the largest part of a position. */
  public int labelOf(double[] position) {
    int best = 0;
    double most = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < size() && size() > 1; k++) {
      double part = part(k, position);
      best = part > most ? k : best;
      most = Math.max(most, part);
    }
    return best;
  }

  /** Draws a position's label by its part of the target, given a uniform number. */
  public int drawLabel(double[] position, double uniform) {
    double[] parts = IntStream.range(0, size()).mapToDouble(k -> part(k, position)).toArray();
    double all = Arrays.stream(parts).reduce(Double.NEGATIVE_INFINITY, MapMixture::logSum);
    return new MapMixture(maps, Arrays.stream(parts).map(part -> Math.exp(part - all)).toArray())
        .pick(uniform);
  }

  /** Returns log(exp a + exp b). */
  public static double logSum(double a, double b) {
    double low = Math.min(a, b);
    double high = Math.max(a, b);
    return low == Double.NEGATIVE_INFINITY ? high : high + Math.log(1 + Math.exp(low - high));
  }

  /**
   * The number of maps, the offset of each, their modes if any is split, and for each its share and
   * its table.
   */
  public double[] table() {
    return TransportMap.indexed(
        IntStream.range(0, size())
            .mapToObj(k -> States.join(new double[] {shares[k]}, maps.get(k).table()))
            .toList(),
        Arrays.stream(modes).filter(mode -> isSplit()).asDoubleStream().toArray());
  }

  public static MapMixture read(DoubleBuffer table, int dimension) {
    double[] shares = TransportMap.take(table, (int) table.get());
    double[] modes = TransportMap.take(table, (int) shares[0] - 1 - shares.length);
    List<TransportMap> maps = new ArrayList<>();
    for (int k = 0; k < shares.length; k++) {
      shares[k] = table.get();
      maps.add(TransportMap.read(table, dimension));
    }
    return modes.length == 0
        ? new MapMixture(maps, shares)
        : new MapMixture(maps, shares, Arrays.stream(modes).mapToInt(mode -> (int) mode).toArray());
  }

  /** Returns the label with the largest share. */
  public int largest() {
    return IntStream.range(0, size())
        .boxed()
        .max(Comparator.comparingDouble(k -> shares[k]))
        .orElseThrow();
  }

  /** Returns the states' log densities behind the map, where the moves see them. */
  public double[] levelled(States states) {
    double[] values = states.logDensity().clone();
    for (int n = 0; n < values.length && !isIdentity(); n++) {
      double[] y = states.position(n);
      int label = labelOf(y);
      maps.get(label).forward(y);
      values[n] += locate(label, y, new double[y.length]);
    }
    return values;
  }
}
