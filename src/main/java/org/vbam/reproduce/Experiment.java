package org.vbam.reproduce;

import java.util.List;
import org.vbam.report.Figure;

/** One of the paper's experiments. */
interface Experiment {
  /** What one seed showed about one claim. The claim's text is the same for every seed. */
  record Finding(String claim, String figures, boolean held) {}

  /** What one seed gave. */
  record Trial(List<Finding> findings, Figure figure) {}

  /** Returns a line on the target and the settings. */
  String describe(ExperimentSettings plan);

  /** Runs the experiment once. */
  Trial run(ExperimentSettings plan, long seed);
}
