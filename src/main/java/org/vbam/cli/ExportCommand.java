package org.vbam.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.chainfiles.CsvExport;
import org.vbam.chainfiles.GetDistExport;
import org.vbam.core.InvalidInputException;
import org.vbam.draws.Findings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vbam export}. */
@Command(name = "export", description = "Write a run's draws as GetDist's files or as Stan CSV.")
final class ExportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(paramLabel = "DIR", description = "The run's folder.")
  private Path folder = Path.of("");

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "getdist (default), or csv: DIR/chain-1.csv and so on, from NumPy's format.")
  private String format = "getdist";

  @Option(
      names = "--getdist",
      paramLabel = "ROOT",
      description = "What the files' names begin with (default: DIR/getdist).")
  private @Nullable Path root;

  @Option(names = "--overwrite", description = "Replace the files of an earlier export.")
  private boolean overwrite;

  @Override
  public Integer call() {
    export().forEach(spec.commandLine().getOut()::println);
    Findings.of(ChainFiles.readRecord(folder))
        .caveat()
        .ifPresent(spec.commandLine().getErr()::println);
    return 0;
  }

  private List<Path> export() {
    if (format.equals("getdist")) {
      return GetDistExport.write(
          folder, root == null ? folder.resolve("getdist") : root, overwrite);
    }
    if (!format.equals("csv")) {
      throw new InvalidInputException("--format must be getdist or csv, not '" + format + "'.");
    }
    if (root != null) {
      throw new InvalidInputException("--getdist cannot go with --format csv.");
    }
    return CsvExport.write(folder, overwrite);
  }
}
