package org.vbam.options;

import static org.vbam.options.OptionTable.option;
import static org.vbam.options.Parsers.choice;
import static org.vbam.options.Parsers.count;
import static org.vbam.options.Parsers.number;
import static org.vbam.options.Parsers.whole;

import java.util.List;

/** The method, the chains, and how long they run. */
interface SamplingOptions {
  OptionTable TABLE = new OptionTable();

  /** The value of --chains auto, until a run has chosen the number. */
  int AUTO_CHAINS = 0;

  long MOST_STEPS = 1_000_000_000_000L;

  Option<String> METHOD =
      TABLE.add(
          option(
              "method",
              "NAME",
              "auto (default), vbam, am, haario or ram.",
              choice(List.of("auto", "vbam", "am", "haario", "ram"))));
  Option<Integer> CHAINS =
      TABLE.add(
          option(
              "chains",
              "C",
              "Chains, or auto for as many as keep the GPU or the cores busy. Default: 4, rounded up to a multiple of the MPI ranks.",
              text -> text.strip().equals("auto") ? AUTO_CHAINS : count(1, 100_000).apply(text)));
  Option<Long> SEED =
      TABLE.add(
          option(
              "seed",
              "N",
              "Fixes the draws. Default: a random one, printed and stored.",
              whole(Long.MIN_VALUE, Long.MAX_VALUE)));
  Option<Long> WARMUP =
      TABLE.add(
          option(
              "warmup",
              "W",
              "Steps of each chain that are not kept. Default: until adaptation has settled.",
              whole(0, MOST_STEPS)));
  Option<Long> STEPS =
      TABLE.add(
          option(
                  "steps",
                  "S",
                  "Steps of each chain after warm-up. Default: until converged.",
                  whole(1, MOST_STEPS))
              .alsoOnResume());
  Option<Integer> THIN =
      TABLE.add(
          option(
              "thin",
              "K",
              "Keep every Kth step. Default with --steps: at most 10,000 draws a chain and 40,000 in all (100 a chain if that is more); without: about 2.5 for each effective draw.",
              count(1, Integer.MAX_VALUE)));
  Option<Double> TARGET_ESS =
      TABLE.add(
          option(
                  "target-ess",
                  "N",
                  "Without --steps, go on until every R-hat is below 1.01 and every bulk and tail ESS is N. Default: 1000.",
                  number("a number above 0, at most 1e9", x -> x > 0 && x <= 1e9))
              .alsoOnResume());
  Option<Long> MAX_EVALUATIONS =
      TABLE.add(
          option(
                  "max-evaluations",
                  "N",
                  "The budget of calls of the target. Default: 10,000,000 + 300 d^2, at least 10,000 a chain, and none for steps that were asked for.",
                  whole(1, Long.MAX_VALUE))
              .alsoOnResume());
  Option<Double> MAX_TIME =
      TABLE.add(
          option(
                  "max-time",
                  "TIME",
                  "Save and end after this long, as in 90s, 10m, 2h or 1:30:00.",
                  Parsers::toSeconds)
              .alsoOnResume());
}
