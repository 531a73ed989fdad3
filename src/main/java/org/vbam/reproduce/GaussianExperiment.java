package org.vbam.reproduce;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.vbam.Sampler;
import org.vbam.check.Finding;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Listener;
import org.vbam.diagnostics.Suboptimality;
import org.vbam.report.Axis;
import org.vbam.report.Digits;
import org.vbam.report.Figure;
import org.vbam.report.Palette;
import org.vbam.report.Plot;
import org.vbam.targets.Gaussian;

/** Section 5.2: how fast Roberts and Rosenthal's AM and VBAM learn a 100-D covariance MMᵀ. */
final class GaussianExperiment implements Experiment {
  private static final int DIMENSION = 100;
  private static final int STEPS = 1_000_000;
  private static final int DRAWS = 10_000;
  private static final int CURVE_POINTS = 100;

  /** The sampler's default at this size. Block 1 takes minutes. */
  private static final int BLOCK = 1000;

  private static final double ABOUT_ONE = 1.1;

  @Override
  public String describe(ExperimentSettings plan) {
    return "Roberts and Rosenthal's AM and VBAM (block "
        + plan.block().orElse(BLOCK)
        + ", Q = 1e-9 I, scale adaptation) in 100 dimensions, "
        + Digits.count(plan.steps(STEPS))
        + " steps each. Each seed has its own M.";
  }

  @Override
  public Trial run(ExperimentSettings plan, long seed) {
    Gaussian target = Gaussian.random(DIMENSION, seed);
    int steps = plan.steps(STEPS);
    Learning am = new Learning(target, steps, plan.sampler(target, "am", STEPS, seed));
    Sampler.Builder sampler = plan.vbam(target, "1e-9", STEPS, seed);
    sampler.block(plan.block().orElse(BLOCK)).set("adapt-scale", "true");
    Learning vbam = new Learning(target, steps, sampler.set("k0", "1000").set("tau", "0.99"));

    Figure figure = new Figure(2, 170).key("AM", Palette.ORANGE).key("VBAM", Palette.BLUE);
    Axis x1 = Axis.around(am.chain.coordinate(0), vbam.chain.coordinate(0));
    figure.add("AM: x1", "step", am.chain.trace(0, x1, Palette.ORANGE));
    figure.add("VBAM: x1", "step", vbam.chain.trace(0, x1, Palette.BLUE));
    figure.add(
        "Suboptimality factor", "step", curves(steps, am.curve, vbam.curve, Suboptimality::factor));
    figure.add(
        "Eigenvalue ratio",
        "step",
        curves(steps, am.curve, vbam.curve, Suboptimality::eigenvalueRatio));
    return new Trial(
        List.of(
            sooner(
                "VBAM reaches the stationary distribution sooner (the first step as far from the"
                    + " mode as a typical draw).",
                vbam.arrival,
                am.arrival,
                ""),
            sooner(
                "VBAM's suboptimality factor reaches about one sooner (stays at most 1.1 from this step).",
                vbam.curve.settled(),
                am.curve.settled(),
                "; at the end VBAM " + vbam.curve + ", AM " + am.curve)),
        figure);
  }

  private static Finding sooner(String claim, double vbam, double am, String more) {
    return new Finding(claim, "VBAM " + step(vbam) + ", AM " + step(am) + more, vbam < am);
  }

  private static String step(double step) {
    return Double.isFinite(step) ? Digits.count(step) : "never";
  }

  private static Plot curves(
      int steps, Curve am, Curve vbam, ToDoubleFunction<Suboptimality> figure) {
    Axis y = Axis.logarithmic(am.values(figure), vbam.values(figure), new double[] {1});
    return new Plot(Axis.between(0, steps), y)
        .level(1)
        .line(am.steps(), am.values(figure), Palette.ORANGE, 2)
        .line(vbam.steps(), vbam.values(figure), Palette.BLUE, 2);
  }

  /** One sampler's run. */
  private static final class Learning {
    private final Curve curve;
    private final Trace chain;
    private final double arrival;

    Learning(Gaussian target, int steps, Sampler.Builder sampler) {
      int thin = Math.max(1, steps / DRAWS);
      curve = new Curve(target.covariance(), steps / CURVE_POINTS);
      chain = new Trace(sampler.listener(curve), 1, thin);
      // A draw's log density lies d/2 below the mode's on average.
      double typical = target.logDensity(target.mean()) - DIMENSION / 2.0;
      double[] density = chain.logDensity();
      arrival =
          IntStream.range(0, density.length)
              .filter(i -> density[i] <= typical)
              .mapToDouble(i -> (i + 1.0) * thin)
              .findFirst()
              .orElse(Double.POSITIVE_INFINITY);
    }
  }

  /** Records the suboptimality of the proposal as a run goes. */
  static final class Curve implements Listener {
    private final double[][] covariance;
    private final long every;
    private final NavigableMap<Long, Suboptimality> points = new TreeMap<>();

    Curve(double[][] covariance, long every) {
      this.covariance = covariance;
      this.every = every;
    }

    @Override
    public long proposalEvery() {
      return every;
    }

    @Override
    public void proposal(long step, double[][] sigma) {
      try {
        points.put(step, Suboptimality.of(covariance, sigma));
      } catch (InvalidInputException singular) {
        // AM's sample covariance is singular until it has accepted d moves.
        points.put(step, new Suboptimality(Double.NaN, Double.NaN));
      }
    }

    double[] steps() {
      return points.keySet().stream().mapToDouble(Long::doubleValue).toArray();
    }

    double[] values(ToDoubleFunction<Suboptimality> figure) {
      return points.values().stream().mapToDouble(figure).toArray();
    }

    /** Returns the step from which the factor stays about one, or infinity. */
    double settled() {
      double settled = Double.POSITIVE_INFINITY;
      for (Map.Entry<Long, Suboptimality> point : points.descendingMap().entrySet()) {
        if (!(point.getValue().factor() <= ABOUT_ONE)) {
          break;
        }
        settled = point.getKey().doubleValue();
      }
      return settled;
    }

    @Override
    public String toString() {
      Map.Entry<Long, Suboptimality> last = points.lastEntry();
      return last == null
          ? "unknown"
          : Digits.fixed(last.getValue().factor(), 3)
              + " (eigenvalue ratio "
              + Digits.significant(last.getValue().eigenvalueRatio(), 2)
              + ")";
    }
  }
}
