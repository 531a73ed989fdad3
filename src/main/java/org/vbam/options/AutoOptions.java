package org.vbam.options;

import static org.vbam.options.OptionTable.toggle;

/** The switches for what the method auto adds to the filter. */
interface AutoOptions {
  OptionTable TABLE = new OptionTable();

  Option<Boolean> CURVATURE =
      TABLE.add(toggle("curvature", "Begin with the curvature start. Default: on.").only("auto"));
  Option<Boolean> FORGETTING =
      TABLE.add(
          toggle("forgetting", "Let the warm-up forget its early steps. Default: on.")
              .only("auto"));
  Option<Boolean> CENTERED_MOVES =
      TABLE.add(
          toggle("centered-moves", "Mix in the moves about the filter's mean. Default: on.")
              .only("auto"));
  Option<Boolean> MAP =
      TABLE.add(
          toggle(
                  "map",
                  "Learn a map that straightens a curved, skewed or hierarchical posterior. Default: on.")
              .only("auto"));
  Option<Boolean> EMULATOR =
      TABLE.add(
          toggle(
                  "emulator",
                  "Propose from an emulator that is learned from the evaluations; the draws stay exact. Default: on, but off with --steps, and for a built-in or CUDA target with many chains.")
              .only("auto"));
  Option<Boolean> APPROXIMATE =
      TABLE.add(
          toggle(
                  "approximate",
                  "Return the emulator's own draws, once they are accurate enough. It needs --max-evaluations. Default: off.")
              .only("auto")
              .alsoOnResume());
  Option<Boolean> TRANSFORM =
      TABLE.add(
          toggle(
              "transform",
              "Map bounded parameters to the whole line; off, bounds only reject. Default: on for auto."));
}
