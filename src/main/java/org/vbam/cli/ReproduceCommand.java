package org.vbam.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.vbam.reproduce.ExperimentSettings;
import org.vbam.reproduce.Reproduction;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vbam reproduce}. */
@Command(
    name = "reproduce",
    description = "Rerun the paper's experiments, draw their figures and check its claims.")
final class ReproduceCommand implements Callable<Integer> {
  @Spec CommandSpec spec = CommandSpec.create();

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "strip, gaussian, banana, himmelblau or monod. Default: all.")
  @Nullable String name;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder for NAME.png and NAME.txt.")
  Path out = Path.of("");

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "Run seeds 1 to N; the figures show seed 1. Default: 3.")
  int seeds = 3;

  @Option(
      names = "--block",
      paramLabel = "N",
      description = "VBAM's block size. Default: 1, the paper's, but 1000 for gaussian.")
  @Nullable Integer block;

  @Option(
      names = "--shorten",
      paramLabel = "K",
      description = "Make K times fewer steps, to try the command out.")
  int shorten = 1;

  @Option(names = "--overwrite", description = "Replace earlier figures and findings.")
  boolean overwrite;

  @Override
  public Integer call() {
    CommandLine line = spec.commandLine();
    ExperimentSettings plan =
        new ExperimentSettings(
            seeds, shorten, block == null ? OptionalInt.empty() : OptionalInt.of(block));
    new Reproduction(plan, out, line.getErr()::println)
        .run(name == null ? Reproduction.NAMES : List.of(name), overwrite, line.getOut()::println);
    return 0;
  }
}
