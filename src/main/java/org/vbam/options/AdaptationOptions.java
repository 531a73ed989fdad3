package org.vbam.options;

import static org.vbam.options.OptionTable.option;
import static org.vbam.options.OptionTable.toggle;
import static org.vbam.options.Parsers.FRACTION;
import static org.vbam.options.Parsers.NOT_NEGATIVE;
import static org.vbam.options.Parsers.POSITIVE;
import static org.vbam.options.Parsers.number;

/** The adaptation of the proposal's scale, and the constants of am, haario and ram. */
interface AdaptationOptions {
  OptionTable TABLE = new OptionTable();

  Option<Double> LAMBDA0 =
      TABLE.add(
          option(
              "lambda0",
              "X",
              "The first factor on the proposal covariance. Default: 2.38^2 / d.",
              POSITIVE));
  Option<Boolean> ADAPT_SCALE =
      TABLE.add(
          toggle(
                  "adapt-scale",
                  "Adapt the size of the steps to the acceptance rate. Default: on for auto and vbam.")
              .only("auto", "vbam", "am", "haario"));
  Option<Double> TARGET_ACCEPTANCE =
      TABLE.add(
          option(
              "target-acceptance",
              "X",
              "The acceptance rate to adapt to. Default: 0.234; for auto, 0.234 + 0.2 / d.",
              FRACTION));
  Option<Double> K0 =
      TABLE.add(
          option("k0", "X", "The gain of step k is k0 / max(k0, k^tau). Default: 1000.", POSITIVE)
              .only("vbam", "am", "haario"));
  Option<Double> TAU =
      TABLE.add(
          option(
                  "tau",
                  "X",
                  "The gain's exponent. Default: 0.99; 2/3 for ram, whose gain is min(1, d k^-tau).",
                  NOT_NEGATIVE)
              .only("vbam", "am", "haario", "ram"));
  Option<Double> DELTA =
      TABLE.add(
          option(
                  "delta",
                  "X",
                  "The factor stays between delta and 1 / delta. Default: 1e-50.",
                  number("a number from 0 to 1", x -> x >= 0 && x <= 1))
              .only("vbam", "am", "haario"));
  Option<Double> BETA =
      TABLE.add(
          option(
                  "beta",
                  "X",
                  "The share of steps from the small fixed proposal. Default: 0.05.",
                  FRACTION)
              .only("am"));
  Option<Double> EPSILON =
      TABLE.add(
          option(
                  "epsilon",
                  "X",
                  "The multiple of --sigma0 that is added to the covariance. Default: 1e-4.",
                  POSITIVE)
              .only("haario"));
}
