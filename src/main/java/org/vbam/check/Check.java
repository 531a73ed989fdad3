package org.vbam.check;

import java.util.List;

/** A pure function of the draws, the evaluations and the approximation. */
public interface Check {
  /** Every run makes all of these, whatever its method, phase, budget and number of modes. */
  List<Check> ALL =
      List.of(
          new ConvergenceCheck(),
          new MomentCheck(),
          new StickingCheck(),
          new ModeShareCheck(),
          new DistantModeCheck(),
          new ParetoCheck(),
          new TailCheck(),
          new OutlierCheck(),
          new ImproperCheck(),
          new RoundingCheck(),
          new FunnelCheck(),
          new SearchCheck(),
          new EmulatorCheck(),
          new FailureCheck());

  Finding examine(Sample sample);
}
