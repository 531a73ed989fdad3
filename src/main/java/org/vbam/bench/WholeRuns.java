package org.vbam.bench;

import java.awt.Color;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.io.AtomicFiles;
import org.vbam.report.Axis;
import org.vbam.report.Figure;
import org.vbam.report.Palette;
import org.vbam.report.Plot;
import org.vbam.targets.Gaussian;

/** The default method on the Gaussian, from its start to convergence: GPU, all cores and one. */
final class WholeRuns {
  /** The stand-ins only show that the suite works, and are far too slow for more. */
  private static final int LARGEST_FOR_STAND_INS = 50;

  private static final int STEPS = 64;
  private static final List<Color> COLORS = List.of(Palette.BLUE, Palette.ORANGE, Palette.GREEN);

  private record Point(int dimension, double seconds, double rate) {}

  private final Bench bench;
  private final Map<Machine, List<Point>> points = new LinkedHashMap<>();
  private final ResultTable table =
      new ResultTable("runs", "auto on the Gaussian with --chains auto, until it has converged");
  private final ResultTable phases = new ResultTable("phases", "their seconds by phase");

  WholeRuns(Bench bench) {
    this.bench = bench;
  }

  void run() {
    Machine.listAvailable(bench, table).stream()
        .filter(machine -> bench.scope.includes("run/" + machine.name()))
        .forEach(machine -> points.put(machine, new ArrayList<>()));
    if (points.isEmpty()) {
      return;
    }
    for (int d : bench.scope.dimensionsOr(50, 100, 200, 500)) {
      bench.note("backends: whole runs at d = %d", d);
      measure(bench.gaussian(d));
    }
    Path plot = bench.scope.plot();
    if (Figure.canLabel()) {
      AtomicFiles.write(plot, figure().png());
      table.conclude("The plot is " + plot + ".");
    } else {
      table.conclude("There is no plot, because Java finds no font.");
    }
    bench.publish(table);
    bench.publish(phases);
  }

  private void measure(Gaussian target) {
    int d = target.dimension();
    Map<Machine, DoubleSupplier> runs = new LinkedHashMap<>();
    Map<Machine, TimedWork> steps = new LinkedHashMap<>();
    Map<Machine, List<TimedRun>> results = new LinkedHashMap<>();
    for (Machine machine : points.keySet()) {
      if (!machine.isStandIn() || d <= LARGEST_FOR_STAND_INS) {
        Sampler.Builder sampler = machine.createSampler(target).set("sigma0", target.covariance());
        try (Result pilot = sampler.warmup(0).steps(1).build().run()) {
          steps.put(machine, TimedWork.halves(sampler, pilot.draws().chains(), STEPS));
        }
        runs.put(
            machine,
            () -> {
              TimedRun run = TimedRun.measure(machine.createSampler(target), bench.scratch);
              results.computeIfAbsent(machine, unused -> new ArrayList<>()).add(run);
              return run.converged() ? run.seconds() : Double.NaN;
            });
      }
    }
    int rounds = bench.scope.repeatsOr(3);
    Map<Machine, double[]> rates = Rounds.rates(steps, bench.scope.secondsOr(0.2), rounds);
    Map<Machine, double[]> seconds = Rounds.interleave(runs, rounds);
    seconds.forEach(
        (machine, own) -> {
          Spread rate = Spread.of(Objects.requireNonNull(rates.get(machine)));
          List<TimedRun> repeats = Objects.requireNonNull(results.get(machine));
          table
              .row("run/" + machine.name(), d)
              .put("chains", repeats.get(0).chainCount())
              .put("seconds", Spread.of(own))
              .put("speed over the first", Spread.ratio(seconds.values().iterator().next(), own, 1))
              .put("chain-steps/s", rate);
          Objects.requireNonNull(points.get(machine))
              .add(new Point(d, Spread.of(own).median(), rate.median()));
          TimedRun.putPhases(repeats, phases.row("run/" + machine.name(), d));
        });
  }

  private Figure figure() {
    Figure figure = new Figure(2, 260);
    figure.add("Seconds to convergence", "d", plot(Point::seconds));
    figure.add("Chain-steps a second", "d", plot(Point::rate));
    int k = 0;
    for (Machine machine : points.keySet()) {
      figure.key(machine.name(), COLORS.get(k++));
    }
    return figure;
  }

  private Plot plot(ToDoubleFunction<Point> figure) {
    double[][] xs = series(Point::dimension);
    double[][] ys = series(figure);
    Plot plot = new Plot(Axis.logarithmic(xs), Axis.logarithmic(ys));
    for (int k = 0; k < xs.length; k++) {
      if (xs[k].length > 0) {
        plot.line(xs[k], ys[k], COLORS.get(k), 2).discs(xs[k], ys[k], COLORS.get(k));
      }
    }
    return plot;
  }

  private double[][] series(ToDoubleFunction<Point> figure) {
    return points.values().stream()
        .map(own -> own.stream().mapToDouble(figure).toArray())
        .toArray(double[][]::new);
  }
}
