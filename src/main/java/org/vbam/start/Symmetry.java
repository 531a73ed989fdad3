package org.vbam.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.space.Space;

/**
 * A way in which models repeat a mode: parameters change signs or places.
 *
 * @param swaps pairs of coordinates that change places
 * @param flips coordinates that change sign
 */
@SuppressWarnings("ArrayRecordComponent")
record Symmetry(int[] swaps, int[] flips) {
  /** Mixtures of up to this many components are tried with each kind of parameter in a row. */
  private static final int MOST_COMPONENTS = 5;

  double[] apply(double[] x) {
    double[] image = x.clone();
    for (int k = 0; k < swaps.length; k += 2) {
      image[swaps[k]] = x[swaps[k + 1]];
      image[swaps[k + 1]] = x[swaps[k]];
    }
    Arrays.stream(flips).forEach(i -> image[i] = -image[i]);
    return image;
  }

  /** Says whether it only changes signs, of which one is that of a parameter bounded by 0. */
  boolean negatesPositiveParameter(Space space) {
    return swaps.length == 0
        && Arrays.stream(flips).anyMatch(j -> space.bound(space.parameterOf(j), false) >= 0);
  }

  WhiteningBasis apply(WhiteningBasis basis) {
    return new WhiteningBasis(
        Arrays.stream(basis.directions()).map(this::apply).toArray(double[][]::new),
        basis.logVolume());
  }

  /** Returns a position's image, and then that of its point, which differs under unlike bounds. */
  List<double[]> listImages(Space space, double[] position) {
    double[] point = space.pointOf(position);
    Optional<double[]> ofPoint =
        point.length == position.length && !Arrays.equals(point, position)
            ? Region.positionOf(space, apply(point))
            : Optional.empty();
    return Stream.concat(Stream.of(apply(position)), ofPoint.stream()).toList();
  }

  /**
   * Returns the usual ones among the first {@code d} coordinates, up to {@code most} of each kind.
   */
  static List<Symmetry> usual(Space space, int d, int most) {
    int[] none = new int[0];
    Stream<int[]> negations =
        Stream.concat(
            Stream.of(IntStream.range(0, d).toArray()),
            IntStream.range(0, d).mapToObj(i -> new int[] {i}));
    List<Symmetry> all = new ArrayList<>();
    Stream.concat(negations, pairs(d).limit(most))
        .forEach(flips -> all.add(new Symmetry(none, flips)));
    // When two components change places, the weight w of the first becomes 1 − w.
    int[] weights =
        IntStream.range(0, d)
            .filter(
                k ->
                    space.bound(space.parameterOf(k), false) == 0
                        && space.bound(space.parameterOf(k), true) == 1)
            .limit(2)
            .toArray();
    for (Stream<int[]> kind : List.of(pairs(d), blocks(d), rows(d))) {
      kind.limit(most)
          .forEach(
              swaps -> {
                all.add(new Symmetry(swaps, none));
                Arrays.stream(weights).forEach(w -> all.add(new Symmetry(swaps, new int[] {w})));
              });
    }
    return all;
  }

  /** Neighbours come first. */
  private static Stream<int[]> pairs(int d) {
    return IntStream.range(1, d)
        .boxed()
        .flatMap(gap -> IntStream.range(0, d - gap).mapToObj(i -> new int[] {i, i + gap}));
  }

  /** Each component's parameters stand together, as in (μ₁, σ₁, μ₂, σ₂). */
  private static Stream<int[]> blocks(int d) {
    return IntStream.rangeClosed(2, d / 2)
        .boxed()
        .flatMap(
            length ->
                IntStream.rangeClosed(0, d - 2 * length)
                    .mapToObj(
                        first ->
                            IntStream.range(first, first + length)
                                .flatMap(i -> IntStream.of(i, i + length))
                                .toArray()));
  }

  /** Each kind of parameter stands together, as in (μ₁, μ₂, σ₁, σ₂). */
  private static Stream<int[]> rows(int d) {
    return IntStream.rangeClosed(2, Math.min(d / 2, 6))
        .boxed()
        .flatMap(
            kinds ->
                IntStream.rangeClosed(2, MOST_COMPONENTS)
                    .boxed()
                    .flatMap(
                        components ->
                            // The two that change places may be any neighbours in the row.
                            IntStream.rangeClosed(0, d - (kinds - 1) * components - 2)
                                .mapToObj(
                                    first ->
                                        IntStream.range(0, kinds)
                                            .flatMap(
                                                kind ->
                                                    IntStream.of(
                                                        first + kind * components,
                                                        first + kind * components + 1))
                                            .toArray())));
  }
}
