package org.vbam.cli;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.draws.Findings;
import org.vbam.plan.Schedule;
import org.vbam.report.PaperTable;
import org.vbam.tables.Tables;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vbam summary}: estimates and diagnostics for a run or for files of draws. */
@Command(
    name = "summary",
    description = "Prints estimates and convergence diagnostics for a run or for Stan CSV files.")
final class SummaryCommand implements Callable<Integer> {

  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(
      arity = "1..*",
      paramLabel = "DIR|FILE",
      description = "A run folder, finished or not, or files of draws with one chain in each.")
  private List<Path> paths = new ArrayList<>();

  @Option(names = "--csv", description = "Print summary.csv, with every digit and no verdict.")
  private boolean csv;

  @Option(
      names = "--table",
      paramLabel = "latex|markdown",
      description = "Print a table for a paper, rounded to its errors.")
  private @Nullable String table;

  @Option(
      names = "--label",
      paramLabel = "NAME=TEX",
      description = "A parameter's label in that table, such as k1='$k_1$ (1/s)'. May be repeated.")
  private Map<String, String> labels = new LinkedHashMap<>();

  @Option(
      names = "--parameter",
      paramLabel = "NAME",
      description = "A row of that table (default: all). May be repeated.")
  private List<String> parameters = new ArrayList<>();

  @Option(
      names = "--target-ess",
      paramLabel = "N",
      description = "The ESS that the verdict asks for (default: the run's own, or else 400).")
  private @Nullable Double targetEss;

  @Override
  public Integer call() {
    if (targetEss != null && !(targetEss > 0 && Double.isFinite(targetEss))) {
      throw new InvalidInputException("--target-ess must be a positive number.");
    }
    if (table == null ? !labels.isEmpty() || !parameters.isEmpty() : csv) {
      throw new InvalidInputException(
          "--label and --parameter need --table, which does not go with --csv.");
    }
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    Path first = paths.get(0);
    boolean isRun = paths.size() == 1 && Files.isDirectory(first);
    Map<String, Object> run = isRun ? ChainFiles.readRecord(first) : Map.of();
    try (DrawStore draws =
        isRun ? ChainFiles.readRun(first, err::println) : ChainFiles.read(paths, err::println)) {
      ChainFiles.requireDraws(first, draws);
      Summary summary = Summary.of(draws, Runtime.getRuntime().availableProcessors());
      if (table != null) {
        out.print(PaperTable.of(table, summary, parameters, labels, Findings.of(run).caveat()));
        if (run.containsKey("doubt") || !summary.meets(target(run))) {
          err.println(run.getOrDefault("doubt", summary.verdict(target(run))));
        }
        printRecord(run, err);
      } else if (csv) {
        out.print(summary.toCsv());
        Findings.of(run).caveat().ifPresent(err::println);
      } else {
        summary.toString().lines().forEach(out::println);
        out.println();
        out.println(count(draws.chains(), "chain") + " of " + count(draws.length(), "draw") + ".");
        // R-hat and ESS may pass draws in which the sampler found a pathology.
        Object verdict = run.getOrDefault("doubt", summary.verdict(target(run)));
        String.valueOf(verdict).lines().forEach(out::println);
        if (draws.chains() == 1) {
          out.println("With one chain, R-hat compares only its two halves. More chains tell more.");
        }
        Findings.lines(run, draws.names()).forEach(out::println);
        printRecord(run, out);
      }
    }
    return 0;
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  private double target(Map<String, Object> run) {
    if (targetEss != null) {
      return targetEss;
    }
    Object stored = run.get("settings") instanceof Map<?, ?> map ? map.get("target-ess") : null;
    return stored == null ? Schedule.LEAST_USEFUL_ESS : Tables.parseNumber(stored.toString());
  }

  /** The sampler knows of troubles that the draws do not show, so its word is passed on. */
  private static void printRecord(Map<String, Object> run, PrintWriter out) {
    String status = String.valueOf(run.getOrDefault("status", "completed"));
    if (status.equals("running")) {
      out.println("The run has not ended: it is still going, or it was killed and can be resumed.");
    } else if (!List.of("completed", "converged", "approximate").contains(status)) {
      String ending = "The run ended with the status '" + status + "'. ";
      String message = String.valueOf(run.getOrDefault("message", ""));
      out.println((ending + (message.equals(run.get("doubt")) ? "" : message)).strip());
    }
    if (run.get("warnings") instanceof List<?> warnings) {
      warnings.forEach(warning -> out.println("The run warned: " + warning));
    }
  }
}
