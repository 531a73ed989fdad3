package org.vbam.emulator;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.calibration.Posterior;
import org.vbam.evaluation.Key;
import org.vbam.linalg.HostMath;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.map.States;
import org.vbam.space.Space;

/**
 * Predicts a simulator's outputs around each mode. The priors and the likelihood are exact on top
 * of them, so the noise's parameters need no training.
 *
 * @param power of the likelihood
 */
public record OutputRegression(Posterior posterior, List<Local> modes, double power) {
  /** A fit has at most so many points for each input, within these limits. */
  private static final int POINTS_PER_INPUT = 30;

  private static final int LEAST_LIMIT = 400;
  private static final int MOST_POINTS = 2000;

  /**
   * Depths below the top are in units of d + 4. Mass ends near 1, and a fit ignores the deepest.
   */
  private static final double DEEPEST = 8;

  /** An output that is not fitted counts as if its sd were this many times its spread. */
  private static final double UNFITTED = 3;

  /**
   * Errors below this many sds of the noise are a tie, which a scale without a bend at the bounds
   * wins.
   */
  private static final double NEGLIGIBLE_ERROR = 0.03;

  /** A position, its log density, and its predictions in the link's coordinates. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Run(double[] position, double value, double[] linked) {}

  /** A mode's Gaussian approximation of the model's inputs, on some scale. */
  record Inputs(Space space, InputScale scale, Approximation gaussian) {
    private double[] convert(double[] position) {
      return scale.convert(space, position, gaussian.mean().length);
    }

    double[] centre(double[] position) {
      double[] centred = convert(position);
      States.addMultiple(-1, gaussian.mean(), centred);
      return centred;
    }

    double[] whiten(double[] position) {
      return gaussian.whiten(convert(position));
    }

    double[][] whiten(Stream<double[]> positions) {
      return positions.map(this::whiten).toArray(double[][]::new);
    }

    /** Returns {@code position} with its inputs at whitened coordinates, if those are in bounds. */
    Optional<double[]> unwhiten(double[] whitened, double[] position) {
      return scale.invert(space, gaussian.position(0, whitened), position);
    }

    /** Returns {@code position} with its inputs at two sds along each whitened axis, both ways. */
    Stream<double[]> listAxisEnds(double[] position) {
      return DoubleStream.of(-2, 2)
          .boxed()
          .flatMap(distance -> Arrays.stream(Matrices.identity(gaussian.mean().length, distance)))
          .flatMap(whitened -> unwhiten(whitened, position).stream());
    }

    double logJacobian(double[] position) {
      return Arrays.stream(scale.differentiate(space, position, gaussian.mean().length))
          .map(slope -> Math.log(Math.abs(slope)))
          .sum();
    }

    boolean isNear(double[] position) {
      return HostMath.squaredNorm(whiten(position)) < 25 * gaussian.mean().length + 100;
    }

    /** Says whether two scales differ, at any position, by an sd in the average coordinate. */
    boolean differsFrom(Inputs other, List<double[]> positions) {
      return positions.stream()
          .anyMatch(
              position -> {
                double[] difference = whiten(position);
                States.addMultiple(-1, other.whiten(position), difference);
                return HostMath.squaredNorm(difference) > gaussian.mean().length;
              });
    }
  }

  /**
   * One mode's regression.
   *
   * @param terms they add up: the coarse model's outputs, if there is one, and what those leave
   * @param ceiling no log density is higher
   */
  record Local(Inputs inputs, List<VectorRidge> terms, Support support, double ceiling) {
    double sumSquaredErrors() {
      return terms.stream().mapToDouble(term -> term.error() * term.error()).sum();
    }
  }

  /**
   * What a coarse model gives.
   *
   * @param linked its predictions at any position; NaN where it has none
   * @param positions where it is to be learned, beside those of the runs
   */
  public record Coarse(UnaryOperator<double[][]> linked, List<double[]> positions) {
    /** Returns one that runs the model once at each position. */
    private Coarse withCache() {
      Map<Key, double[]> cache = new HashMap<>();
      return new Coarse(
          requested -> {
            double[][] missing =
                Arrays.stream(requested)
                    .filter(x -> !cache.containsKey(new Key(x)))
                    .toArray(double[][]::new);
            double[][] results = linked.apply(missing);
            IntStream.range(0, missing.length)
                .forEach(n -> cache.put(new Key(missing[n]), results[n]));
            return Arrays.stream(requested)
                .map(x -> cache.get(new Key(x)))
                .toArray(double[][]::new);
          },
          positions);
    }
  }

  public static int mostPoints(int inputs) {
    return Math.max(LEAST_LIMIT, Math.min(POINTS_PER_INPUT * inputs, MOST_POINTS));
  }

  /** Returns the nominal operation count of one prediction and its log density. */
  public double countOperations() {
    return OperationCounts.countLogDensity(posterior)
        + modes.stream()
            .mapToDouble(
                mode -> mode.terms().stream().mapToDouble(VectorRidge::countOperations).sum())
            .max()
            .orElseThrow();
  }

  /** Fits the runs, of which the first count first. There is no fit if none lies near a mode. */
  public static Optional<OutputRegression> fit(
      Posterior posterior,
      Approximation approximation,
      List<Run> runs,
      Optional<Coarse> coarse,
      LinearAlgebraBackend backend,
      LinearAlgebraBackend host) {
    int k = posterior.inputs;
    int count = approximation.mixture().size();
    List<Local> modes = new ArrayList<>();
    for (int label = 0; label < count; label++) {
      int own = label;
      double[][] spread = approximation.spread(label, host);
      double[] centre = approximation.position(label, new double[spread.length]);
      List<Inputs> scales =
          Arrays.stream(InputScale.values())
              .flatMap(
                  scale ->
                      scale
                          .convertGaussian(posterior.space, centre, spread, k, host)
                          .map(gaussian -> new Inputs(posterior.space, scale, gaussian))
                          .stream())
              .toList();
      List<Run> near =
          runs.stream()
              .filter(run -> count == 1 || approximation.whitened(run.position()).label() == own)
              .filter(run -> scales.stream().anyMatch(inputs -> inputs.isNear(run.position())))
              .toList();
      fitOnBestScale(posterior, scales, near, coarse, backend).ifPresent(modes::add);
    }
    return Optional.of(new OutputRegression(posterior, modes, 1)).filter(fit -> !modes.isEmpty());
  }

  /**
   * Returns it with a likelihood that is wider by its own error. As a proposal, it then leaves
   * fewer places in the tails where a chain sticks.
   */
  public OutputRegression widened() {
    double error = modes.stream().mapToDouble(Local::sumSquaredErrors).max().orElseThrow();
    // Each direction that the data inform pays for the widening.
    double most = 0.5 / Math.sqrt(Math.min(posterior.inputs, posterior.outputs()));
    return new OutputRegression(posterior, modes, 1 / (1 + Math.min(error / 2, most)));
  }

  /** Fits the runs on each scale that differs from those before it, and keeps the most accurate. */
  private static Optional<Local> fitOnBestScale(
      Posterior posterior,
      List<Inputs> scales,
      List<Run> near,
      Optional<Coarse> coarse,
      LinearAlgebraBackend backend) {
    Run top = near.stream().max(Comparator.comparingDouble(Run::value)).orElse(null);
    if (top == null || !Double.isFinite(top.value())) {
      return Optional.empty();
    }
    List<Run> runs =
        near.stream()
            .filter(run -> top.value() - run.value() < DEEPEST * (posterior.space.dimension() + 4))
            .limit(mostPoints(posterior.inputs))
            .toList();
    List<Run> failed =
        near.stream().filter(run -> !Double.isFinite(run.value())).limit(LEAST_LIMIT).toList();
    Optional<Coarse> cached = coarse.map(Coarse::withCache);
    List<double[]> spanning =
        Stream.concat(runs.stream().map(Run::position), scales.get(0).listAxisEnds(top.position()))
            .toList();
    List<Local> fits = new ArrayList<>();
    for (Inputs inputs : scales) {
      if (fits.stream().allMatch(fit -> inputs.differsFrom(fit.inputs(), spanning))) {
        fits.add(fitLocal(posterior, inputs, top, runs, failed, cached, backend));
      }
    }
    return fits.stream()
        .min(
            Comparator.comparingDouble(
                fit ->
                    fit.sumSquaredErrors()
                        + (fit.inputs().scale() == InputScale.POSITION
                            ? NEGLIGIBLE_ERROR * NEGLIGIBLE_ERROR
                            : 0)));
  }

  private static Local fitLocal(
      Posterior posterior,
      Inputs inputs,
      Run top,
      List<Run> runs,
      List<Run> failed,
      Optional<Coarse> coarse,
      LinearAlgebraBackend backend) {
    int k = posterior.inputs;
    int d = posterior.space.dimension();
    double[] weights =
        runs.stream()
            .mapToDouble(
                run -> Math.pow(1 + Math.pow((top.value() - run.value()) / (d + 4), 2), -2))
            .toArray();
    double[] sds = posterior.sds(top.position(), top.linked());
    for (int i = 0; i < sds.length; i++) {
      int row = i;
      double spread =
          Math.sqrt(States.variance(runs.stream().mapToDouble(run -> run.linked()[row]).toArray()));
      sds[i] = Double.isFinite(sds[i]) ? sds[i] : Math.max(UNFITTED * spread, Double.MIN_NORMAL);
    }
    double[][] whitening = inverse(inputs.gaussian().factor());
    double[][] points = inputs.whiten(runs.stream().map(Run::position));
    double[][] outputs = runs.stream().map(Run::linked).toArray(double[][]::new);
    List<VectorRidge> terms = new ArrayList<>();
    if (coarse.isPresent()) {
      double[][] positions =
          Stream.concat(
                  runs.stream().map(Run::position),
                  coarse.get().positions().stream().filter(inputs::isNear))
              .limit(mostPoints(k))
              .toArray(double[][]::new);
      double[][] rough = coarse.get().linked().apply(positions);
      // A coarse model that fails where the fine one does not is no trend.
      if (Arrays.stream(rough).allMatch(row -> Double.isFinite(HostMath.squaredNorm(row)))) {
        double[] every = Arrays.copyOf(weights, positions.length);
        Arrays.fill(every, weights.length, every.length, 0.5);
        terms.add(
            VectorRidge.fit(
                inputs.whiten(Arrays.stream(positions)), whitening, rough, sds, every, backend));
        for (int n = 0; n < outputs.length; n++) {
          outputs[n] = outputs[n].clone();
          States.addMultiple(-1, rough[n], outputs[n]);
        }
      }
    }
    terms.add(VectorRidge.fit(points, whitening, outputs, sds, weights, backend));
    Support support =
        Support.fit(
            inputs.whiten(failed.stream().map(Run::position)),
            Arrays.copyOf(points, Math.min(points.length, LEAST_LIMIT)),
            backend);
    return new Local(
        inputs, terms, new Support(support.outside().after(whitening)), top.value() + 2 + d / 2.0);
  }

  private static double[][] inverse(double[][] lower) {
    Approximation centred = new Approximation(MapMixture.IDENTITY, new double[lower.length], lower);
    double[][] columns =
        Arrays.stream(Matrices.identity(lower.length, 1))
            .map(centred::whiten)
            .toArray(double[][]::new);
    return Matrices.rows(States.join(columns), lower.length);
  }

  /** Returns the index of the mode whose regression serves a position. */
  int findNearestMode(double[] position) {
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int label = 0; label < modes.size() && modes.size() > 1; label++) {
      double radius2 = HostMath.squaredNorm(modes.get(label).inputs().whiten(position));
      best = radius2 < least ? label : best;
      least = Math.min(least, radius2);
    }
    return best;
  }

  /** Keeps it on a backend, for one thread. On a device, threads must take turns. */
  final class Resident implements AutoCloseable {
    private final LinearAlgebraBackend backend;
    private final List<List<VectorRidge.Resident>> terms;

    Resident(LinearAlgebraBackend backend, int capacity) {
      this.backend = backend;
      terms =
          modes.stream()
              .map(
                  mode ->
                      mode.terms().stream()
                          .map(term -> term.new Resident(backend, capacity))
                          .toList())
              .toList();
    }

    /** Returns what the nearest mode's regression takes the run at each position to be. */
    Run[] predict(double[][] positions) {
      Run[] runs = new Run[positions.length];
      int[] labels =
          Arrays.stream(positions).mapToInt(OutputRegression.this::findNearestMode).toArray();
      for (int label = 0; label < modes.size(); label++) {
        int present = label;
        Local mode = modes.get(label);
        int[] own = IntStream.range(0, labels.length).filter(n -> labels[n] == present).toArray();
        double[][] points =
            Arrays.stream(own)
                .mapToObj(n -> mode.inputs().centre(positions[n]))
                .toArray(double[][]::new);
        double[][] linked = new double[own.length][posterior.outputs()];
        terms.get(label).stream()
            .filter(term -> own.length > 0)
            .forEach(term -> term.add(points, linked));
        double[] logFactors = mode.support().logFactors(points, backend);
        for (int j = 0; j < own.length; j++) {
          double value = posterior.logDensity(positions[own[j]], linked[j], power, mode.ceiling());
          runs[own[j]] = new Run(positions[own[j]], value + logFactors[j], linked[j]);
        }
      }
      return runs;
    }

    @Override
    public void close() {
      terms.forEach(own -> own.forEach(VectorRidge.Resident::close));
    }
  }

  /** The mode count is negated, to tell this layout from the earlier one without input scales. */
  @SuppressWarnings("EnumOrdinal")
  double[] table() {
    List<double[]> parts = new ArrayList<>(List.of(new double[] {-modes.size()}));
    for (Local mode : modes) {
      parts.add(new double[] {mode.inputs().scale().ordinal()});
      parts.add(Packed.of(mode.inputs().gaussian().table()));
      parts.add(new double[] {mode.terms().size()});
      mode.terms().forEach(term -> parts.add(term.table()));
      parts.add(States.join(mode.support().outside().table(), new double[] {mode.ceiling()}));
    }
    parts.add(new double[] {power});
    return States.join(parts.toArray(double[][]::new));
  }

  @SuppressWarnings("EnumOrdinal")
  static OutputRegression read(DoubleBuffer table, Posterior posterior) {
    int signedCount = (int) table.get();
    Supplier<Local> next =
        () ->
            new Local(
                new Inputs(
                    posterior.space,
                    signedCount < 0 ? InputScale.values()[(int) table.get()] : InputScale.POSITION,
                    Approximation.read(Packed.take(table), posterior.inputs)),
                Stream.generate(() -> VectorRidge.read(table)).limit((long) table.get()).toList(),
                new Support(KernelRidge.read(table)),
                table.get());
    return new OutputRegression(
        posterior, Stream.generate(next).limit(Math.abs(signedCount)).toList(), table.get());
  }
}
