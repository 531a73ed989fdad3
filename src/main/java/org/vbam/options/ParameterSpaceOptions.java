package org.vbam.options;

import static org.vbam.options.OptionTable.grid;
import static org.vbam.options.OptionTable.option;
import static org.vbam.options.OptionTable.toggle;
import static org.vbam.options.Parsers.number;

import org.vbam.options.Grid.Kind;

/** The parameter space: its bounds, the start in it, the search of it and the integral over it. */
interface ParameterSpaceOptions {
  OptionTable TABLE = new OptionTable();

  Option<Grid> INITIAL =
      TABLE.add(grid("initial", "The initial point. Default: the target's.", Kind.POINT));
  Option<Grid> LOWER =
      TABLE.add(
          grid(
              "lower", "Lower bounds, beside the target's own; -inf for none.", Kind.LOWER_BOUNDS));
  Option<Grid> UPPER =
      TABLE.add(
          grid("upper", "Upper bounds, beside the target's own; inf for none.", Kind.UPPER_BOUNDS));
  Option<String> BOUNDS =
      TABLE.add(
          option(
              "bounds",
              "FILE",
              "A table with the columns name, lower and upper. It may name only some parameters.",
              Parsers::toPath));
  Option<String> PERIODIC =
      TABLE.add(
          option(
              "periodic",
              "NAMES",
              "Parameters that wrap between their bounds, parted by commas.",
              String::strip));
  Option<Boolean> EVIDENCE =
      TABLE.add(
          toggle(
                  "evidence",
                  "Estimate log Z, the logarithm of the density's integral, after sampling.")
              .alsoOnResume());
  Option<Boolean> SEARCH =
      TABLE.add(toggle("search", "Search for other modes. Default: on.").only("auto"));
  Option<Double> SEARCH_EFFORT =
      TABLE.add(
          option(
                  "search-effort",
                  "X",
                  "Search this many times as hard. Default: 1.",
                  number("a number from 0.1 to 1000", x -> x >= 0.1 && x <= 1000))
              .only("auto"));
  Option<Grid> PRIOR_DRAWS =
      TABLE.add(
          grid(
                  "prior-draws",
                  "Draws from the prior, one in each row, among which to search for modes.",
                  Kind.POINTS)
              .only("auto"));
  Option<Grid> SIGMA0 =
      TABLE.add(
          grid(
              "sigma0",
              "The first proposal covariance. For auto it replaces the curvature start. Default: I.",
              Kind.COVARIANCE));
  Option<String> START_FROM =
      TABLE.add(
          option(
              "start-from",
              "DIR",
              "Take --initial and --sigma0 from an earlier run.",
              Parsers::toPath));
  Option<String> REUSE =
      TABLE.add(
          option(
                  "reuse",
                  "PATH",
                  "Learn from evaluations that are paid for: a run's folder, or a table of points and log densities.",
                  Parsers::toPath)
              .only("auto"));
}
