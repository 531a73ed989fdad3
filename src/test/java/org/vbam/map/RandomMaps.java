package org.vbam.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;

/** Seeded maps with layers of every kind. */
public final class RandomMaps {
  private RandomMaps() {}

  static Layer marginals(int d, Random random) {
    return new Marginals(
        Stream.generate(
                () ->
                    new Marginals.Shape(
                        random.nextGaussian() / 4,
                        random.nextDouble(0.7, 1.5),
                        random.nextDouble(0.5, 1.5),
                        random.nextDouble(0.5, 1.5)))
            .limit(d)
            .toList());
  }

  static Layer linear(int d, Random random) {
    double[][] lower = new double[d][d];
    for (int i = 0; i < d; i++) {
      for (int j = 0; j <= i; j++) {
        lower[i][j] = i == j ? random.nextDouble(0.7, 2) : random.nextGaussian() / d;
      }
    }
    try (LinearAlgebraBackend host = Backends.openHost()) {
      return new Algebra(host).whitening(random.doubles(d, -0.5, 0.5).toArray(), lower);
    }
  }

  /** The later half of the coordinates depend on the first, with terms of every role and form. */
  static Layer conditionals(int d, Random random) {
    List<Conditionals.Child> children = new ArrayList<>();
    for (int i = d / 2; i < d; i++) {
      List<Term> terms =
          IntStream.range(0, 3 * Term.FORMS)
              .mapToObj(k -> new Term(k % 3, random.nextInt(d / 2), k / 3))
              .toList();
      children.add(
          new Conditionals.Child(
              i,
              terms,
              terms.stream()
                  .mapToDouble(
                      term -> random.nextGaussian() / (term.form() == Term.SQUARE ? 100 : 15))
                  .toArray()));
    }
    return new Conditionals(children);
  }

  /** Every third coordinate has no knots. */
  static Layer splines(int d, Random random) {
    UnaryOperator<double[]> rising =
        steps -> {
          Arrays.parallelPrefix(steps, Double::sum);
          return States.shifted(steps, States.mean(steps), 1);
        };
    return new Splines(
        IntStream.range(0, d)
            .mapToObj(
                i ->
                    i % 3 == 2
                        ? Splines.Knots.NONE
                        : new Splines.Knots(
                            rising.apply(random.doubles(3 + i % 4, 0.7, 1.3).toArray()),
                            rising.apply(random.doubles(3 + i % 4, 0.7, 1.3).toArray()),
                            random.doubles(3 + i % 4, 0.8, 1.25).toArray()))
            .toList());
  }

  static TransportMap map(int d, Random random) {
    return new TransportMap(
        List.of(
            marginals(d, random), conditionals(d, random), splines(d, random), linear(d, random)));
  }

  /** Returns a mixture whose maps overlap and differ in volume. All but the first share a mode. */
  public static MapMixture mixture(int d, int maps, long seed) {
    Random random = new Random(seed);
    return new MapMixture(
        Stream.generate(() -> map(d, random)).limit(maps).toList(),
        Refit.floored(random.doubles(maps).toArray()),
        IntStream.range(0, maps).map(k -> Math.min(k, 1)).toArray());
  }
}
