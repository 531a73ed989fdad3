package org.vbam.reproduce;

import java.awt.Color;
import java.util.List;
import org.vbam.check.Finding;
import org.vbam.report.Axis;
import org.vbam.report.Digits;
import org.vbam.report.Figure;
import org.vbam.report.Palette;
import org.vbam.targets.Banana;

/** Section 5.3: Roberts and Rosenthal's AM and VBAM on the 20-D banana. */
final class BananaExperiment implements Experiment {
  private static final int STEPS = 1_000_000;
  private static final int DRAWS = 20_000;

  /** The standard deviation of x₁, which is Gaussian. */
  private static final double TRUE_SD = 10;

  @Override
  public String describe(ExperimentSettings plan) {
    return "Roberts and Rosenthal's AM and VBAM (block "
        + plan.block().orElse(1)
        + ", Q = 1e-9 I) in 20 dimensions, "
        + Digits.count(plan.steps(STEPS))
        + " steps each.";
  }

  @Override
  public Trial run(ExperimentSettings plan, long seed) {
    Banana target = new Banana(20);
    int thin = Math.max(1, plan.steps(STEPS) / DRAWS);
    Trace am = new Trace(plan.sampler(target, "am", STEPS, seed), 2, thin);
    Trace vbam = new Trace(plan.vbam(target, "1e-9", STEPS, seed), 2, thin);

    Axis x1 = Axis.around(am.coordinate(0), vbam.coordinate(0));
    Axis x2 = Axis.around(am.coordinate(1), vbam.coordinate(1));
    Figure figure = new Figure(3, 170);
    for (Trace chain : List.of(am, vbam)) {
      boolean first = chain.equals(am);
      String name = first ? "AM" : "VBAM";
      Color color = first ? Palette.ORANGE : Palette.BLUE;
      figure.add(name + ": x1", "step", chain.trace(0, x1, color));
      figure.add(name + ": x2", "step", chain.trace(1, x2, color));
      figure.add(name + ": x2 against x1", "x1", chain.scatter(0, x1, 1, x2, color));
    }
    double amEss = am.summary(0).essBulk();
    double vbamEss = vbam.summary(0).essBulk();
    Finding alike =
        new Finding(
            "AM and VBAM mix at about the same speed (the bulk ESS of x1 is within a factor of 2).",
            "VBAM " + Digits.count(vbamEss) + ", AM " + Digits.count(amEss),
            Math.max(amEss, vbamEss) <= 2 * Math.min(amEss, vbamEss));
    return new Trial(List.of(alike, covers("VBAM", vbam), covers("AM", am)), figure);
  }

  private static Finding covers(String name, Trace chain) {
    double sd = chain.summary(0).sd();
    return new Finding(
        name + " covers the support well (the sd of x1 is within 10% of the true 10).",
        "sd of x1 "
            + Digits.fixed(sd, 2)
            + "; sd of x2 "
            + Digits.fixed(chain.summary(1).sd(), 2)
            + " (true 14.18)",
        Math.abs(sd / TRUE_SD - 1) <= 0.1);
  }
}
