package org.vbam.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Extension;
import org.vbam.map.ScaleMap;
import org.vbam.map.States;
import org.vbam.random.RandomStream;

/**
 * Follows the posterior outwards in one coordinate, by fixing that at sections ever further out and
 * making a Laplace approximation in the others at each. It goes where no chain has: down a thin,
 * curved valley, into a neck or on to a plateau, for as long as there is mass that bears on the sd.
 */
public final class Profile {
  private static final int MOST_SECTIONS = 14;
  private static final int POINTS_OF_A_STRETCH = 20;

  /** The first stretch in sds, and the factor from each to the next. */
  private static final double FIRST_STRETCH = 0.7;

  private static final double GROWTH = 1.25;

  /** Stretches cease to grow where the other coordinates widen or narrow by this along one. */
  private static final double MOST_WIDENING = 1.7;

  private static final int NEWTON_STEPS = 4;

  /** It ends after two stretches in a row with less than this share of the variance. */
  private static final double NEGLIGIBLE = 1e-3;

  /** A stretch keeps to a ridge if its middle is no further than this below its ends. */
  private static final double MOST_SAG = 1;

  private final Probe probe;
  private final LinearAlgebraBackend host;
  private final int index;
  private final RandomStream random;
  private final List<Stretch> stretches = new ArrayList<>();
  private int drawn;

  /** Whether stretches must be so short that they keep to a bent ridge. */
  private boolean straight;

  /** The other coordinates' approximation, where the one is at a value. */
  private record Section(double at, EvaluatedPoint top, WhiteningBasis basis) {
    double logMass() {
      return top.f() + basis.logVolume();
    }
  }

  private record Stretch(Section from, Section to) {
    /** Returns the factor by which the other coordinates widen along it, on average. */
    double widening() {
      return Math.exp((to.basis().logVolume() - from.basis().logVolume()) / from.top().x().length);
    }

    /**
     * Returns them a part of the way along, given standard normals. Widths change geometrically.
     */
    double[] others(double part, double[] z) {
      double[] near = from.basis().combine(z);
      double[] far = to.basis().combine(z);
      double factor = Math.pow(widening(), part) / (1 - part + part * widening());
      Arrays.setAll(
          near,
          i ->
              (1 - part) * (from.top().x()[i] + factor * near[i])
                  + part * (to.top().x()[i] + factor * far[i]));
      return near;
    }
  }

  public Profile(Probe probe, LinearAlgebraBackend host, int index, RandomStream random) {
    this.probe = probe;
    this.host = host;
    this.index = index;
    this.random = random;
  }

  /**
   * Returns a Gaussian for each stretch of one tail, with points that are spread as the posterior
   * is there.
   *
   * @param sd the coordinate's, with the sign of the way to go
   * @param slope how the others move with it at first
   * @param others their spread, given it
   * @param score gives the distance from the mean, in sds of the user's parameter, of a value
   */
  public List<Extension> follow(
      double[] middle,
      double sd,
      double[] slope,
      WhiteningBasis others,
      DoubleUnaryOperator score) {
    try {
      walk(section(middle[index], without(middle), others), sd, without(slope), score);
      List<Extension> parts = new ArrayList<>();
      for (Stretch own : stretches) {
        States states = EvaluatedPoint.states(scatter(own).toList(), middle.length);
        gaussian(own)
            .filter(q -> states.count() > 0)
            .ifPresent(q -> parts.add(new Extension(q, states)));
      }
      return parts;
    } catch (Probe.Exhausted e) {
      return List.of();
    }
  }

  /** As {@link #follow}, along a bent ridge. A stretch counts if most of its points were kept. */
  public List<Extension> extend(
      double[] middle,
      double sd,
      double[] slope,
      WhiteningBasis others,
      DoubleUnaryOperator score) {
    straight = true;
    return follow(middle, sd, slope, others, score).stream()
        .filter(part -> 2 * part.states().count() > POINTS_OF_A_STRETCH)
        .toList();
  }

  /** Its ends lie 1.5 sds from its middle, so that it overlaps its neighbours. */
  private Optional<Approximation> gaussian(Stretch own) {
    double[] from = with(own.from().at(), own.from().top().x());
    double[] to = with(own.to().at(), own.to().top().x());
    double[][] near = own.from().basis().covariance(host);
    double[][] far = own.to().basis().covariance(host);
    double[] mean = new double[from.length];
    double[][] covariance = new double[from.length][from.length];
    for (int i = 0; i < from.length; i++) {
      mean[i] = (from[i] + to[i]) / 2;
      for (int j = 0; j < from.length; j++) {
        int a = i > index ? i - 1 : i;
        int b = j > index ? j - 1 : j;
        covariance[i][j] =
            (to[i] - from[i]) * (to[j] - from[j]) / 9
                + (i == index || j == index ? 0 : (near[a][b] + far[a][b]) / 2);
      }
    }
    return Approximation.gaussian(mean, covariance, host);
  }

  /** As {@link #follow}, both ways. Returns the sections in order. */
  public List<ScaleMap.Section> cross(
      double[] middle,
      double sd,
      double[] slope,
      WhiteningBasis others,
      DoubleUnaryOperator score) {
    try {
      Section first = section(middle[index], without(middle), others);
      walk(first, sd, without(slope), score);
      walk(first, -sd, without(slope), score);
      return Stream.concat(Stream.of(first), stretches.stream().map(Stretch::to))
          .sorted(Comparator.comparingDouble(Section::at))
          .map(
              own ->
                  new ScaleMap.Section(
                      own.at(), own.top().x(), own.basis().covariance(host), own.logMass()))
          .toList();
    } catch (Probe.Exhausted e) {
      return List.of();
    }
  }

  private void walk(Section first, double sd, double[] direction, DoubleUnaryOperator score) {
    Section last = first;
    double top = last.logMass();
    double stretch = FIRST_STRETCH * sd;
    int d = direction.length;
    int mostSections = (straight ? 3 : 1) * MOST_SECTIONS;
    for (int k = 0, slight = 0;
        k < mostSections
            && slight < 2
            && Double.isFinite(top)
            && probe.remaining()
                > NEWTON_STEPS * (d + 20L) * d + POINTS_OF_A_STRETCH * (long) mostSections;
        k++) {
      Section next =
          section(last.at() + stretch, last.top().shifted(stretch, direction), last.basis());
      if (!Double.isFinite(next.logMass())) {
        stretch /= 3;
        continue;
      }
      if (straight && sags(new Stretch(last, next))) {
        stretch /= 2;
        continue;
      }
      top = Math.max(top, next.logMass());
      double share =
          Math.exp(next.logMass() - top)
              * Math.abs(stretch / sd)
              * (1 + Math.pow(score.applyAsDouble(next.at()), 2))
              / Math.sqrt(2 * Math.PI);
      slight = share < NEGLIGIBLE ? slight + 1 : 0;
      for (int i = 0; i < d; i++) {
        direction[i] = (next.top().x()[i] - last.top().x()[i]) / stretch;
      }
      Stretch passed = new Stretch(last, next);
      if (slight < 2) {
        stretches.add(passed);
      }
      last = next;
      stretch *= Math.abs(Math.log(passed.widening())) < Math.log(MOST_WIDENING) ? GROWTH : 1;
    }
  }

  private boolean sags(Stretch own) {
    double[] middle = own.others(0.5, new double[own.from().top().x().length]);
    return !(probe.evaluate(with((own.from().at() + own.to().at()) / 2, middle))
        > (own.from().top().f() + own.to().top().f()) / 2 - MOST_SAG);
  }

  private Section section(double at, double[] guess, WhiteningBasis basis) {
    Probe slice = probe.through(others -> with(at, others), f -> f);
    Section section = new Section(at, new EvaluatedPoint(guess, slice.evaluate(guess)), basis);
    for (int round = 0; round < NEWTON_STEPS && Double.isFinite(section.top().f()); round++) {
      EvaluatedPoint before = section.top();
      WhiteningBasis whitened = new Hessian(slice, before, section.basis(), 0.3).whitened(host);
      section = new Section(at, LineSearch.newton(slice, before, whitened, 0), whitened);
      if (section.top().f() < before.f() + 1 || isSettled(slice, section)) {
        break;
      }
    }
    return section;
  }

  /**
   * Says whether it falls as its Gaussian does along every direction, so that no Hessian is needed.
   */
  private static boolean isSettled(Probe slice, Section section) {
    double[][] directions = section.basis().directions();
    return Arrays.stream(
            section
                .top()
                .bothSides(
                    slice,
                    directions,
                    DoubleStream.generate(() -> 1).limit(directions.length).toArray()))
        .allMatch(f -> Math.abs(section.top().f() - f - 0.5) < 0.15);
  }

  private Stream<EvaluatedPoint> scatter(Stretch own) {
    double[][] points = new double[POINTS_OF_A_STRETCH][];
    double[] z = new double[own.from().top().x().length];
    for (int k = 0; k < points.length; k++) {
      double part = (k + 0.5) / points.length;
      random.normals(drawn++, z, 0, z.length);
      points[k] =
          with(own.from().at() + part * (own.to().at() - own.from().at()), own.others(part, z));
    }
    double[] values = probe.evaluate(points);
    // A point far below its sections has missed the valley's floor.
    double lowest = Math.min(own.from().top().f(), own.to().top().f()) - z.length - 4;
    return IntStream.range(0, points.length)
        .filter(k -> values[k] > lowest)
        .mapToObj(k -> new EvaluatedPoint(points[k], values[k]));
  }

  private double[] without(double[] x) {
    return IntStream.range(0, x.length).filter(i -> i != index).mapToDouble(i -> x[i]).toArray();
  }

  private double[] with(double at, double[] others) {
    return IntStream.rangeClosed(0, others.length)
        .mapToDouble(i -> i == index ? at : others[i < index ? i : i - 1])
        .toArray();
  }
}
