package org.vbam.reproduce;

import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.vbam.check.Finding;
import org.vbam.diagnostics.Convergence;
import org.vbam.report.Axis;
import org.vbam.report.Digits;
import org.vbam.report.Figure;
import org.vbam.report.Histogram;
import org.vbam.report.Palette;
import org.vbam.report.Plot;
import org.vbam.targets.Strip;

/**
 * Section 5.1: the density of x₁ on a rectangle with a strip, from Haario's AM and from VBAM. The
 * paper prints a sparse strip; the dense one is run too.
 */
final class StripExperiment implements Experiment {
  private static final int STEPS = 1_000_000;
  private static final Axis X = Axis.between(-18, 18);

  /** Bins of width ½ have the strip's edges among theirs. */
  private static final int BINS = 72;

  private static final double BIN_WIDTH = 0.5;
  private static final double STANDARD_ERRORS = 3;

  @Override
  public String describe(ExperimentSettings plan) {
    return "Haario's AM and VBAM (block "
        + plan.block().orElse(1)
        + ", Q = 1e-6 I), "
        + Digits.count(plan.steps(STEPS))
        + " steps each.";
  }

  @Override
  public Trial run(ExperimentSettings plan, long seed) {
    List<Finding> findings = new ArrayList<>();
    Figure figure = new Figure(2, 110).key("true density", Palette.INK);
    for (boolean dense : new boolean[] {false, true}) {
      Strip target = new Strip(dense);
      Estimate am =
          new Estimate(
              dense,
              new Trace(plan.sampler(target, "haario", STEPS, seed).set("epsilon", "1e-4"), 1, 1));
      Estimate vbam = new Estimate(dense, new Trace(plan.vbam(target, "1e-6", STEPS, seed), 1, 1));
      String strip = dense ? "Dense strip" : "Sparse strip";
      Axis errors = Axis.around(am.errors, vbam.errors);
      am.draw(figure, strip + ", AM", errors, Palette.ORANGE);
      vbam.draw(figure, strip + ", VBAM", errors, Palette.BLUE);
      findings.add(
          new Finding(
              strip
                  + ": VBAM follows the true density (the strip's mass is within 3 standard errors).",
              vbam.toString(),
              Math.abs(vbam.z()) <= STANDARD_ERRORS));
      findings.add(
          new Finding(
              strip + ": AM's error does not fluctuate around zero (the mass is off by more).",
              am.toString(),
              Math.abs(am.z()) > STANDARD_ERRORS));
      findings.add(
          new Finding(
              strip + ": VBAM is closer to the true density than AM (in total variation).",
              "VBAM " + Digits.fixed(vbam.distance(), 4) + ", AM " + Digits.fixed(am.distance(), 4),
              vbam.distance() < am.distance()));
    }
    return new Trial(findings, figure);
  }

  /** One chain's histogram of x₁ beside the truth. */
  private static final class Estimate {
    private final Histogram histogram;
    private final double[] truth = new double[BINS];
    private final double[] errors = new double[BINS];
    private final double trueMass;
    private final double mass;
    private final double standardError;

    Estimate(boolean dense, Trace chain) {
      // The strip is 1 wide and the rest 35, and their densities are as 36 to 1 or 1 to 36.
      trueMass = dense ? 36.0 / (36 + 35) : 1.0 / (1 + 36 * 35);
      histogram = new Histogram(X, BINS, chain.coordinate(0));
      double[] centres = histogram.centres();
      double[] densities = histogram.densities();
      Arrays.setAll(truth, i -> onStrip(centres[i]) ? trueMass : (1 - trueMass) / 35);
      Arrays.setAll(errors, i -> truth[i] - densities[i]);
      double[] on = Arrays.stream(chain.coordinate(0)).map(x -> onStrip(x) ? 1 : 0).toArray();
      mass = Arrays.stream(on).sum() / on.length;
      standardError = Convergence.mcseMean(new double[][] {on});
    }

    private static boolean onStrip(double x) {
      return Math.abs(x) <= 0.5;
    }

    double z() {
      return (mass - trueMass) / standardError;
    }

    double distance() {
      return Arrays.stream(errors).map(Math::abs).sum() * BIN_WIDTH / 2;
    }

    void draw(Figure figure, String title, Axis errorAxis, Color color) {
      double[] centres = histogram.centres();
      double off = truth[0];
      Plot density =
          Plot.of(histogram, color)
              .dashes(
                  new double[] {-18, -0.5, -0.5, 0.5, 0.5, 18},
                  new double[] {off, off, trueMass, trueMass, off, off},
                  Palette.INK);
      figure.add(title + ": density", "x1", density);
      figure.add(
          "True minus sampled density",
          "x1",
          new Plot(X, errorAxis).level(0).line(centres, errors, color, 1.5));
    }

    @Override
    public String toString() {
      return "mass "
          + Digits.significant(mass, 4)
          + ", true "
          + Digits.significant(trueMass, 4)
          + ", off by "
          + Digits.fixed(z(), 1)
          + " standard errors";
    }
  }
}
