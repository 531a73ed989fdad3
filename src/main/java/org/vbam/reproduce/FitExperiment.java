package org.vbam.reproduce;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import org.vbam.Target;
import org.vbam.check.Finding;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.report.Axis;
import org.vbam.report.Correlations;
import org.vbam.report.Digits;
import org.vbam.report.Figure;
import org.vbam.report.Histogram;
import org.vbam.report.Palette;
import org.vbam.report.Plot;
import org.vbam.targets.Himmelblau;
import org.vbam.targets.Monod;

/** Sections 5.4 and 5.5: VBAM fits a curve to real data, and is compared with the book's values. */
abstract class FitExperiment implements Experiment {
  private static final int STEPS = 100_000;
  private static final int CURVE_POINTS = 200;

  /** The paper says "strong" of a correlation without a figure. This is our reading. */
  private static final double STRONG = 0.8;

  private final Target target;
  private final double[] reported;

  private FitExperiment(Target target, double... reported) {
    this.target = target;
    this.reported = reported;
  }

  /** Adds the data, with the curves of the MAP and the reported parameters. */
  abstract void drawFit(Figure figure, double[] map, double[] book);

  /** Returns the findings on the parameters' correlations. */
  abstract List<Finding> judge(double[][] r);

  @Override
  public String describe(ExperimentSettings plan) {
    return "VBAM (block "
        + plan.block().orElse(1)
        + ", Q = 1e-9 I), "
        + Digits.count(plan.steps(STEPS))
        + " steps.";
  }

  @Override
  public Trial run(ExperimentSettings plan, long seed) {
    int d = target.dimension();
    Trace chain = new Trace(plan.vbam(target, "1e-9", STEPS, seed), d, 1);
    // The prior is flat, so the draw of highest density estimates the MAP.
    double[] density = chain.logDensity();
    int best =
        IntStream.range(0, density.length)
            .boxed()
            .max(Comparator.comparingDouble(k -> density[k]))
            .orElseThrow();
    double[] map = IntStream.range(0, d).mapToDouble(i -> chain.coordinate(i)[best]).toArray();

    List<Finding> findings = new ArrayList<>();
    for (int i = 0; i < d; i++) {
      ParameterSummary p = chain.summary(i);
      findings.add(
          new Finding(
              "The reported "
                  + p.name()
                  + " = "
                  + reported[i]
                  + " is consistent with the posterior (inside its central 90%).",
              Digits.significant(p.q5(), 4)
                  + " to "
                  + Digits.significant(p.q95(), 4)
                  + "; mean "
                  + Digits.significant(p.mean(), 4)
                  + ", MAP "
                  + Digits.significant(map[i], 4)
                  + ", ESS "
                  + Digits.count(p.essBulk()),
              p.q5() <= reported[i] && reported[i] <= p.q95()));
    }
    findings.addAll(
        judge(
            Correlations.among(
                IntStream.range(0, d)
                    .mapToObj(i -> chain.coordinate(i).clone())
                    .toArray(double[][]::new))));
    return new Trial(findings, draw(chain, map));
  }

  private Figure draw(Trace chain, double[] map) {
    List<String> names = target.names();
    Figure figure = new Figure(names.size(), 170);
    figure.key("mean", Palette.GREEN).key("MAP", Palette.INK).key("reported", Palette.RED);
    List<Axis> axes =
        IntStream.range(0, names.size()).mapToObj(i -> Axis.around(chain.coordinate(i))).toList();
    for (int i = 0; i < names.size(); i++) {
      Plot marginal = Plot.of(new Histogram(axes.get(i), 60, chain.coordinate(i)), Palette.BLUE);
      marginal
          .vertical(chain.summary(i).mean(), Palette.GREEN, 1.5)
          .vertical(map[i], Palette.INK, 1.5);
      figure.add(
          "Density of " + names.get(i),
          names.get(i),
          marginal.vertical(reported[i], Palette.RED, 1.5));
    }
    for (int i = 0; i < names.size(); i++) {
      for (int j = i + 1; j < names.size(); j++) {
        Plot plot = chain.scatter(i, axes.get(i), j, axes.get(j), Palette.tint(Palette.BLUE, 0.55));
        plot.discs(
            new double[] {chain.summary(i).mean()},
            new double[] {chain.summary(j).mean()},
            Palette.GREEN);
        plot.discs(new double[] {map[i]}, new double[] {map[j]}, Palette.INK);
        plot.discs(new double[] {reported[i]}, new double[] {reported[j]}, Palette.RED);
        figure.add(names.get(j) + " against " + names.get(i), names.get(i), plot);
      }
    }
    drawFit(figure, map, reported);
    return figure;
  }

  private static Plot fit(
      double[] inputs,
      double[] observations,
      BinaryOperator<double[]> curve,
      double[] map,
      double[] book) {
    double end = 1.04 * inputs[inputs.length - 1];
    double[] grid =
        IntStream.rangeClosed(0, CURVE_POINTS).mapToDouble(i -> end * i / CURVE_POINTS).toArray();
    double[] fitted = curve.apply(map, grid);
    double[] theirs = curve.apply(book, grid);
    return new Plot(Axis.around(grid), Axis.around(observations, fitted, theirs))
        .discs(inputs, observations, Palette.BLUE)
        .line(grid, fitted, Palette.INK, 1.5)
        .line(grid, theirs, Palette.RED, 1.5);
  }

  static Experiment himmelblau() {
    Himmelblau model = new Himmelblau();
    return new FitExperiment(model, 14.7, 1.53, 0.294) {
      @Override
      void drawFit(Figure figure, double[] map, double[] book) {
        Plot plot = fit(model.inputs(), model.observations(), model::curve, map, book);
        figure.add("Data and fit: A (mol/L)", "time (min)", plot);
      }

      @Override
      List<Finding> judge(double[][] r) {
        double largest =
            Math.max(Math.abs(r[0][1]), Math.max(Math.abs(r[0][2]), Math.abs(r[1][2])));
        return List.of(
            new Finding(
                "k2 and k3 are negatively correlated.", Digits.fixed(r[1][2], 2), r[1][2] < 0),
            new Finding(
                "No correlation is particularly strong (all are below 0.8 in size).",
                "k1 k2 "
                    + Digits.fixed(r[0][1], 2)
                    + ", k1 k3 "
                    + Digits.fixed(r[0][2], 2)
                    + ", k2 k3 "
                    + Digits.fixed(r[1][2], 2),
                largest < STRONG));
      }
    };
  }

  static Experiment monod() {
    Monod model = new Monod();
    return new FitExperiment(model, 0.153, 55.4) {
      @Override
      void drawFit(Figure figure, double[] map, double[] book) {
        Plot plot = fit(model.inputs(), model.observations(), model::curve, map, book);
        figure.add("Data and fit: growth rate (1/h)", "substrate (mg/L)", plot);
      }

      @Override
      List<Finding> judge(double[][] r) {
        return List.of(
            new Finding(
                "The parameters have a strong positive correlation (at least 0.8).",
                Digits.fixed(r[0][1], 2),
                r[0][1] >= STRONG));
      }
    };
  }
}
