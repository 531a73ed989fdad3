package org.vbam.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;
import org.vbam.bench.ResultTable;
import org.vbam.bench.Scope;
import org.vbam.bench.Suite;
import org.vbam.core.InvalidInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs benchmark suites, and prints each table as soon as it is measured. */
@Command(
    name = "bench",
    description = "Measure the methods and backends against baselines, on this machine.",
    footer = "docs/benchmarks.md has each suite's cases, defaults and method.",
    sortOptions = false)
final class BenchCommand implements Callable<Integer> {
  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Parameters(
      paramLabel = "SUITE",
      description =
          "speed, backends, large, ess, scaling, efficiency, shapes, workers or all"
              + " (default: speed backends).")
  private List<String> suites = new ArrayList<>();

  @Option(
      names = "--only",
      paramLabel = "REGEX",
      description = "Run only the cases in whose names this is found.")
  private String only = "";

  @Option(
      names = "--dim",
      paramLabel = "D",
      split = ",",
      description = "The Gaussian's dimensions.")
  private List<Integer> dimensions = new ArrayList<>();

  @Option(
      names = "--data",
      paramLabel = "FILE",
      description = "ess, scaling, efficiency: data for logistic regression; may be repeated.")
  private List<Path> data = new ArrayList<>();

  @Option(
      names = "--data-directory",
      paramLabel = "DIR",
      description = "large: the data and the reference moments.")
  private @Nullable Path dataDirectory;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "The length of one timed run; in large, its timeout.")
  private @Nullable Double seconds;

  @Option(names = "--repeats", paramLabel = "N", description = "The timed runs of each case.")
  private @Nullable Integer repeats;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "efficiency, large: the runs of each case.")
  private @Nullable Integer seeds;

  @Option(
      names = "--steps",
      paramLabel = "N",
      description = "scaling, efficiency: a fixed run's steps over all chains (default: 1000000).")
  private long steps = 1_000_000;

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      description = "backends: the plot of whole runs (default: vbam-backends.png).")
  private Path plot = Path.of("vbam-backends.png");

  @Option(names = "--csv", description = "Print one CSV table, with a line for each figure.")
  private boolean csv;

  @Option(
      names = "--record",
      paramLabel = "FILE",
      description =
          "Also check the backends, and write the versions, checks and tables to one file.")
  private @Nullable Path recordFile;

  private boolean begun;

  @Override
  public Integer call() {
    List<Suite> chosen =
        suites.isEmpty()
            ? List.of(Suite.SPEED, Suite.BACKENDS)
            : suites.stream().flatMap(name -> Suite.named(name).stream()).distinct().toList();
    Scope scope =
        new Scope(dimensions, seconds, repeats, seeds, steps, data, dataDirectory, filter(), plot);
    PrintWriter err = spec.commandLine().getErr();
    if (recordFile == null) {
      Suite.run(chosen, scope, this::print, err::println);
      return 0;
    }
    BenchRecord record = new BenchRecord(recordFile, String.join(" ", spec.version()));
    int status = record.checkBackends();
    Suite.run(
        chosen,
        scope,
        table -> {
          print(table);
          record.add(table.toString());
        },
        note -> {
          err.println(note);
          record.add(note);
        });
    if (status != 0) {
      err.println("A backend fails its check, as " + recordFile + " shows.");
    }
    return status;
  }

  private Pattern filter() {
    try {
      return Pattern.compile(only);
    } catch (PatternSyntaxException e) {
      throw new InvalidInputException(
          "--only '" + only + "' is not a regular expression: " + e.getDescription() + ".", e);
    }
  }

  private void print(ResultTable sheet) {
    PrintWriter out = spec.commandLine().getOut();
    if (!begun) {
      out.print(
          csv ? ResultTable.CSV_HEADER : "Figures of several runs are: median (lowest-highest).");
      out.print('\n');
      begun = true;
    }
    out.print(csv ? sheet.toCsv() : "\n" + sheet);
    out.flush();
  }
}
