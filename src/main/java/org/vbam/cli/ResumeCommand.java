package org.vbam.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.vbam.Sampler;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "resume",
    description = "Go on with a run, or extend a finished one.",
    sortOptions = false,
    abbreviateSynopsis = true,
    modelTransformer = RunOptions.AddResumable.class)
final class ResumeCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DIR", description = "The run folder.")
  private Path folder = Path.of("");

  @Mixin private final RunOptions options = new RunOptions();

  @Override
  public Integer call() {
    return options.run(
        console -> {
          if (!Files.exists(folder.resolve("run.json"))) {
            throw new InvalidInputException(
                folder
                    + " is not a run folder: it has no run.json. Name the --out of an earlier run.");
          }
          Map<?, ?> settings =
              ChainFiles.readRecord(folder).get("target") instanceof Map<?, ?> stored
                  ? stored
                  : Map.of();
          TargetOptions target =
              TargetSettings.restore(settings, file -> InputCopies.locate(file, folder));
          Sampler.Builder builder = Sampler.resume(console.open(target), folder);
          console.openCoarse(target).ifPresent(builder::coarse);
          console.useFolder(folder);
          return builder;
        });
  }
}
