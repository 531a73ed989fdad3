package org.vbam.options;

import static org.vbam.options.OptionTable.option;
import static org.vbam.options.OptionTable.toggle;
import static org.vbam.options.Parsers.choice;

import java.util.List;

/** The run folder and what is written to it. */
interface OutputOptions {
  OptionTable TABLE = new OptionTable();

  Option<String> OUT =
      TABLE.add(
          option(
              "out",
              "DIR",
              "The run folder. Default on the command line: a new vbam-run, vbam-run-2 and so on.",
              Parsers::toPath));
  Option<String> FORMAT =
      TABLE.add(
          option(
              "format",
              "NAME",
              "csv or npy: a file for each chain. auto (default): csv up to 64 chains, and above that one draws.npy.",
              choice(List.of("auto", "csv", "npy"))));
  Option<Boolean> OVERWRITE = TABLE.add(toggle("overwrite", "Replace the run in the run folder."));
  Option<Double> CHECKPOINT_EVERY =
      TABLE.add(
          option(
                  "checkpoint-every",
                  "TIME",
                  "Time between checkpoints. Default: 30s, or a tenth of --max-time if that is less.",
                  Parsers::toSeconds)
              .alsoOnResume());
}
