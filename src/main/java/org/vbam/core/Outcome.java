package org.vbam.core;

/** How a run ended. A run that fails throws instead. */
public enum Outcome {
  /** Every parameter reached the R-hat and ESS that were asked for. */
  CONVERGED,
  /** The fixed number of steps was made. The summary says whether they were enough. */
  COMPLETED,
  /** A budget of evaluations or time ran out first. */
  NOT_CONVERGED,
  /** The run was asked to stop. */
  INTERRUPTED,
  /** The draws are an emulator's, as the option approximate allows, and within its tolerance. */
  APPROXIMATE
}
