package org.vbam.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.report.CornerFile;
import org.vbam.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vbam report}. */
@Command(name = "report", description = "Write report.html for a run, finished or not.")
final class ReportCommand implements Callable<Integer> {
  @Spec CommandSpec spec = CommandSpec.create();

  @Parameters(paramLabel = "DIR", description = "The run's folder.")
  Path folder = Path.of("");

  @Option(
      names = "--parameter",
      paramLabel = "NAME",
      description = "Draw this parameter instead of the worst ones. May be repeated.")
  List<String> parameters = new ArrayList<>();

  @Option(
      names = "--corner",
      paramLabel = "FILE",
      description = "Write only the corner plot, to a .svg or .pdf file.")
  @Nullable Path corner;

  @Option(
      names = "--label",
      paramLabel = "NAME=TEX",
      description =
          "A parameter's label in the corner plot, such as k1='$k_1$ (1/s)'. May be repeated.")
  Map<String, String> labels = new LinkedHashMap<>();

  @Option(
      names = "--truth",
      paramLabel = "NAME=VALUE",
      description = "Mark this value in the corner plot. May be repeated.")
  Map<String, Double> truths = new LinkedHashMap<>();

  @Option(
      names = "--compare",
      paramLabel = "DIR",
      description = "Lay another run over the corner plot.")
  @Nullable Path other;

  @Override
  public Integer call() {
    if (corner == null && (other != null || !labels.isEmpty() || !truths.isEmpty())) {
      throw new InvalidInputException("--label, --truth and --compare need --corner FILE.");
    }
    spec.commandLine()
        .getOut()
        .println(
            corner == null
                ? Report.write(folder, parameters)
                : new CornerFile(parameters, labels, truths, Optional.ofNullable(other))
                    .write(folder, corner, spec.commandLine().getErr()::println));
    return 0;
  }
}
