package org.vbam.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.vbam.Sampler;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "sample",
    description = "Sample a target until its chains have converged.",
    customSynopsis = "vbam sample --target T [OPTIONS]",
    sortOptions = false,
    modelTransformer = RunOptions.AddAll.class)
final class SampleCommand implements Callable<Integer> {
  @Parameters(arity = "0..1", hidden = true)
  private @Nullable String bareTarget;

  @Mixin private final TargetOptions target = new TargetOptions();
  @Mixin private final RunOptions options = new RunOptions();

  @Override
  public Integer call() {
    if (bareTarget != null) {
      target.nameTarget(bareTarget);
    }
    try (DefaultFolder folder = new DefaultFolder(Path.of(""))) {
      return options.run(
          console -> {
            target.hasPriors = options.has("--priors") || options.has("--observations");
            Sampler.Builder builder = Sampler.builder(console.open(target));
            console.openCoarse(target).ifPresent(builder::coarse);
            builder.describeTarget(TargetSettings.description(target));
            console.onFolderCreated(
                created -> InputCopies.store(TargetSettings.inputFiles(target), created));
            return builder.out(options.writesDefaultFolder() ? folder.claim() : folder.first());
          });
    }
  }
}
