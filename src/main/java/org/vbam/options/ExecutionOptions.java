package org.vbam.options;

import static org.vbam.options.OptionTable.option;
import static org.vbam.options.Parsers.choice;
import static org.vbam.options.Parsers.count;

import java.util.List;

/** How the work is carried out: the backend, threads, worker processes and blocks of steps. */
interface ExecutionOptions {
  OptionTable TABLE = new OptionTable();

  Option<String> BACKEND =
      TABLE.add(
          option("backend", "NAME", "auto (default), cuda, openblas or ejml.", String::strip)
              .alsoOnResume());
  Option<Integer> DEVICE =
      TABLE.add(
          option(
                  "device",
                  "N",
                  "The GPU's number. Default: 0; MPI ranks on a node take them in turn.",
                  count(0, 1023))
              .alsoOnResume());
  Option<Integer> THREADS =
      TABLE.add(
          option(
                  "threads",
                  "T",
                  "Threads; the draws do not depend on them. Default: every core, or 1 under MPI.",
                  count(1, 4096))
              .alsoOnResume());
  Option<Integer> WORKERS =
      TABLE.add(
          option(
                  "workers",
                  "N",
                  "Processes that evaluate, or points that the calling program takes at once; the draws do not depend on them. Default: none; for --command, as --threads.",
                  count(1, 4096))
              .alsoOnResume());
  Option<Double> EVAL_TIMEOUT =
      TABLE.add(
          option(
                  "eval-timeout",
                  "TIME",
                  "An evaluation in another process fails after this long. Default: never.",
                  Parsers::toSeconds)
              .alsoOnResume());
  Option<String> ON_FAILURE =
      TABLE.add(
          option(
                  "on-failure",
                  "WHAT",
                  "stop (default) or reject: what a crash or a time-out of the model does.",
                  choice(List.of("stop", "reject")))
              .alsoOnResume());
  Option<Integer> BLOCK =
      TABLE.add(
          option(
              "block",
              "N",
              "Steps of each chain between filter updates; 1 is the paper's. Default: max(16 d, 200) / chains, and at least 2 to 8.",
              count(1, 100_000_000)));
}
