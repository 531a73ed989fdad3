package org.vbam.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.random.RandomStream;
import org.vbam.space.Space;

/**
 * Tries points away from the known modes, and returns those from which a climb may find another.
 */
final class TrialPoints {
  /** Without a range, an axis is tried at so many distances between these numbers of sds. */
  private static final int OUTWARD = 10;

  private static final double NEAREST = 3;
  private static final double FURTHEST = 64;

  /** On the logarithmic scale of a bounded parameter, no point lies further out than this. */
  private static final double FURTHEST_LOG = 10;

  /** Without a range, points are scattered this many times wider than the main mode. */
  private static final double WIDER = 6;

  /** Of the points that lie on no line, so many of the best are worth a second look. */
  private static final int BEST = 8;

  /**
   * Of those that differ from a mode in a few coordinates, one is climbed from for so many that
   * have a range.
   */
  private static final int FOR_AN_ODD_ONE = 4;

  /** The cells of a line's first scan. */
  private static final int COARSE = 20;

  /** The points for a pair or triple of coordinates, for each that has a range: rivals grow too. */
  private static final double FOR_A_SET = 2.2;

  /**
   * What a line showed.
   *
   * @param falls whether the density falls at every step away from the mode. Ripples, or a level
   *     stretch, may hide a narrow hill.
   */
  private record Scan(List<Trial> hills, boolean falls) {}

  private final Probe probe;
  private final Space space;
  private final Region region;
  private final RandomStream random;
  private final double effort;
  private final double dip;
  private final int d;

  /** Along a line, a fall of more than {@code dip} parts two hills. */
  TrialPoints(
      Probe probe, Space space, Region region, RandomStream random, double effort, double dip) {
    this.probe = probe;
    this.space = space;
    this.region = region;
    this.random = random;
    this.effort = effort;
    this.dip = dip;
    d = space.dimension();
  }

  /**
   * Scans each axis through a mode, and the line to the region's middle. A line is scanned again
   * more finely unless the density falls all the way along it. Later modes get fewer points.
   */
  List<Trial> alongLines(Mode mode, boolean first) {
    double[] x = mode.center().x();
    double[] point = space.pointOf(x);
    int span = region.span();
    int fine =
        (int)
            (effort
                * Math.max(
                    COARSE, Math.min((first ? 1500 + 25 * d : 500) / Math.max(1, span), 256)));
    random.seekOthers(Double.doubleToLongBits(mode.center().f()));
    List<IntFunction<List<double[]>>> lines = new ArrayList<>();
    IntStream.range(0, d).forEach(k -> lines.add(cells -> axis(mode, k, cells)));
    double reach =
        IntStream.range(0, d)
            .filter(region::spans)
            .mapToDouble(k -> Math.abs(region.share(k, point) - 0.5))
            .max()
            .orElse(0);
    if (span > 1 && reach > 0) {
      lines.add(
          cells ->
              grid(cells)
                  .mapToObj(
                      share ->
                          region.moved(
                              x, k -> 0.5 + (share - 0.5) * (region.share(k, point) - 0.5) / reach))
                  .toList());
    }
    int coarse = (int) (effort * COARSE);
    List<Scan> scans = scan(lines, coarse, mode);
    int[] again =
        IntStream.range(0, lines.size())
            .filter(k -> fine > 2 * coarse && (k == d || region.spans(k)) && !scans.get(k).falls())
            .toArray();
    List<Scan> finer = scan(Arrays.stream(again).mapToObj(lines::get).toList(), fine, mode);
    IntStream.range(0, again.length).forEach(k -> scans.set(again[k], finer.get(k)));
    return scans.stream().flatMap(scan -> scan.hills().stream()).toList();
  }

  private List<double[]> axis(Mode mode, int axis, int cells) {
    double[] x = mode.center().x();
    List<double[]> line =
        outwards(x, axis, mode.sds()[axis], region.spans(axis) ? OUTWARD / 2 : OUTWARD);
    if (region.spans(axis)) {
      grid(cells).forEach(share -> line.add(region.moved(x, j -> j == axis ? share : Double.NaN)));
    }
    line.sort(Comparator.comparingDouble(position -> position[axis]));
    return line;
  }

  /** Evaluates lines, in batches of bounded size. */
  private List<Scan> scan(List<IntFunction<List<double[]>>> lines, int cells, Mode mode) {
    List<Scan> scans = new ArrayList<>();
    int each = Math.max(1, 1000 / (cells + 2 * OUTWARD));
    for (int from = 0; from < lines.size(); from += each) {
      scans.addAll(
          hills(
              lines.stream().skip(from).limit(each).map(line -> line.apply(cells)).toList(), mode));
    }
    return scans;
  }

  private DoubleStream grid(int cells) {
    double shift = random.nextDouble();
    return DoubleStream.concat(
        DoubleStream.concat(
            DoubleStream.of(0), IntStream.range(0, cells).mapToDouble(k -> (k + shift) / cells)),
        DoubleStream.of(1));
  }

  private List<double[]> outwards(double[] x, int axis, double sd, int count) {
    List<double[]> line = new ArrayList<>(List.<double[]>of(x));
    int points = (int) Math.ceil(count * Math.sqrt(effort));
    for (int k = 0; k < points; k++) {
      double distance = sd * NEAREST * Math.pow(FURTHEST / NEAREST, k / (points - 1.0));
      for (int sign = -1; sign <= 1 && isInReach(axis, distance); sign += 2) {
        double[] position = x.clone();
        position[axis] += sign * distance;
        line.add(position);
      }
    }
    return line;
  }

  /**
   * Returns the top of each hill on the lines but the mode's own. An end that the density rises to
   * is one.
   */
  private List<Scan> hills(List<List<double[]>> lines, Mode mode) {
    double[] all = probe.evaluate(lines.stream().flatMap(List::stream).toArray(double[][]::new));
    List<Scan> scans = new ArrayList<>();
    int at = 0;
    for (List<double[]> line : lines) {
      int offset = at;
      at += line.size();
      // The Jacobian would hide a hill at a bound.
      double[] own =
          IntStream.range(0, line.size())
              .mapToDouble(
                  k -> all[offset + k] - space.toPoint(line.get(k), new double[space.size()]))
              .map(f -> Double.isNaN(f) ? Double.NEGATIVE_INFINITY : f)
              .toArray();
      int home =
          IntStream.range(0, own.length)
              .boxed()
              .min(Comparator.comparingDouble(k -> mode.offset(line.get(k))))
              .orElseThrow();
      List<Trial> trials = new ArrayList<>();
      boolean falls = true;
      for (int sign = -1; sign <= 1; sign += 2) {
        double floor = own[home];
        for (int k = home + sign; k >= 0 && k < own.length; k += sign) {
          boolean top = k + sign < 0 || k + sign == own.length || own[k] >= own[k + sign];
          // Near the top, the mode's centre need not be the highest.
          falls &=
              own[k] < own[k - sign]
                  || own[k] > own[home] - dip
                  || own[k] == Double.NEGATIVE_INFINITY;
          floor = Math.min(floor, own[k]);
          if (top && own[k] > floor + dip) {
            trials.add(new Trial(new EvaluatedPoint(line.get(k), all[offset + k]), mode::basis));
            floor = own[k];
          }
        }
      }
      scans.add(new Scan(trials, falls));
    }
    return scans;
  }

  /**
   * Tries a mode's images, and points that take one coordinate or all but one from another mode.
   */
  List<Trial> images(Mode mode, List<Mode> known) {
    List<double[]> points = new ArrayList<>();
    List<Supplier<WhiteningBasis>> shapes = new ArrayList<>();
    double[] x = mode.center().x();
    for (Symmetry symmetry :
        Symmetry.usual(space, d, (int) (effort * (region.span() > 0 ? 60 + 3 * d : 20 + d)))) {
      List<double[]> images = symmetry.listImages(space, x);
      points.add(images.get(0));
      shapes.add(() -> symmetry.apply(mode.basis()));
      if (images.size() > 1 && mode.between(images.get(1), images.get(0)) > NEAREST) {
        points.add(images.get(1));
        shapes.add(mode::basis);
      }
    }
    for (Mode other : known.subList(0, Math.min(known.size(), 3))) {
      for (int k = 0; k < d; k++) {
        double[] crossed = x.clone();
        crossed[k] = other.center().x()[k];
        points.add(crossed);
        shapes.add(mode::basis);
      }
    }
    int[] fresh =
        IntStream.range(0, points.size())
            .filter(
                k ->
                    known.stream()
                        .allMatch(
                            old ->
                                old.offset(points.get(k)) > NEAREST * NEAREST * d
                                    || old.distance(points.get(k)) > NEAREST))
            .toArray();
    double[] values =
        probe.evaluate(Arrays.stream(fresh).mapToObj(points::get).toArray(double[][]::new));
    return highest(
            IntStream.range(0, fresh.length)
                .mapToObj(
                    k ->
                        new Trial(
                            new EvaluatedPoint(points.get(fresh[k]), values[k]),
                            shapes.get(fresh[k])))
                .toList(),
            trial -> trial.point().f())
        .toList();
  }

  private Stream<Trial> highest(List<Trial> trials, ToDoubleFunction<Trial> merit) {
    record Ranked(Trial trial, double merit) {}
    return trials.stream()
        .filter(trial -> Double.isFinite(trial.point().f()))
        .map(trial -> new Ranked(trial, merit.applyAsDouble(trial)))
        .sorted(Comparator.comparingDouble(ranked -> -ranked.merit()))
        .limit((long) (effort * BEST) + 1)
        .map(Ranked::trial);
  }

  /**
   * Scatters points over the region: first a few, with others that differ from the main mode in
   * only a few coordinates, and then the rest. Returns the highest, and those highest for their
   * distance from any mode.
   */
  List<Trial> scattered(List<Mode> known, boolean first) {
    Mode main = known.get(0);
    int span = region.span();
    int most = 1200 + 10 * d;
    int few = (int) (effort * Math.min(Math.max(40, 1.2 * span * span) * span, most));
    int end = first ? few : (int) (effort * Math.min(400 * span, most));
    random.seekOthers(first ? 0 : 1);
    List<Trial> all =
        trials(
            IntStream.range(first ? 0 : few, end)
                .mapToObj(n -> region.scatter(n, main.center().x(), random))
                .toArray(double[][]::new),
            main);
    List<Mode> rivals = List.copyOf(known);
    ToDoubleFunction<EvaluatedPoint> surpriseAt =
        at -> rivals.stream().mapToDouble(mode -> surprise(mode, at)).min().orElseThrow();
    ToDoubleFunction<Trial> surprise = trial -> surpriseAt.applyAsDouble(trial.point());
    List<Trial> best =
        new ArrayList<>(
            Stream.concat(highest(all, surprise), highest(all, trial -> trial.point().f()))
                .distinct()
                .toList());
    for (int size = 2; size <= 3 && first; size++) {
      // Where there are too many sets to cover, the points do more for the pairs, which are fewer.
      double total = (size == 2 ? 4 : 2) * effort * most;
      double[][] points =
          region.inSets(main.center().x(), size, effort * FOR_A_SET * span, total, random);
      highest(trials(points, main), surprise)
          .limit(1 + span / FOR_AN_ODD_ONE)
          .forEach(
              trial -> best.add(new Trial(trial.point(), trial.shape(), Optional.of(surpriseAt))));
    }
    return best;
  }

  /**
   * Scatters points around the main mode, unless the region gives every coordinate a range. A hill
   * on which the model explains little is wide, so a far better one often lies a few of its sds
   * off. Each {@code round} has other points.
   */
  List<Trial> around(Mode main, int round) {
    double[] z = new double[d];
    List<double[]> points = new ArrayList<>();
    for (int n = 0; region.span() < d && n < effort * Math.min(40 * d, 400); n++) {
      random.normals(((long) round << 32) + n, z, 0, d);
      double[] step = main.basis().combine(z);
      if (IntStream.range(0, d).allMatch(k -> isInReach(k, WIDER * Math.abs(step[k])))) {
        points.add(main.center().shifted(WIDER, step));
      }
    }
    return highest(
            trials(points.toArray(double[][]::new), main),
            trial ->
                surprise(main.distance(trial.point().x()), main.center().f() - trial.point().f()))
        .toList();
  }

  private boolean isInReach(int axis, double distance) {
    return distance < FURTHEST_LOG || !space.isTransformed(space.parameterOf(axis));
  }

  private List<Trial> trials(double[][] points, Mode like) {
    double[] values = probe.evaluate(points);
    return IntStream.range(0, points.length)
        .mapToObj(n -> new Trial(new EvaluatedPoint(points[n], values[n]), like::basis))
        .toList();
  }

  /**
   * Compares the fall from a mode with its Gaussian's, in the user's coordinates, where tails are
   * simplest.
   */
  private double surprise(Mode mode, EvaluatedPoint at) {
    double[] home = new double[space.size()];
    double[] point = new double[space.size()];
    double fall =
        mode.center().f()
            - space.toPoint(mode.center().x(), home)
            - at.f()
            + space.toPoint(at.x(), point);
    double[] slopes = space.slopes(mode.center().x());
    double[] straight = mode.center().x().clone();
    for (int k = 0; k < d; k++) {
      int i = space.parameterOf(k);
      straight[k] += (space.unwrap(i, point[i]) - space.unwrap(i, home[i])) / slopes[k];
    }
    return surprise(mode.distance(straight), fall);
  }

  private double surprise(double sds, double fall) {
    return (sds * sds / 2 + d) / (Math.max(fall, 0) + d + 10);
  }
}
