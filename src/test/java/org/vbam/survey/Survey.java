package org.vbam.survey;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command behind scripts/survey, which builds the checkouts and gives their class paths. */
@Command(
    name = "scripts/survey [--against REVISION|FOLDER]",
    mixinStandardHelpOptions = true,
    description = "Runs the default sampler on targets with known answers.")
public final class Survey implements Callable<Integer> {
  @Option(names = "--targets", description = "A regular expression to find in their names.")
  private Pattern filter = Pattern.compile("");

  @Option(names = "--seeds", description = "The runs of each target (default: ${DEFAULT-VALUE}).")
  private int seeds = 12;

  @Option(names = "--first-seed")
  private long firstSeed = 1;

  @Option(names = "--jobs", description = "The runs at once (default: one for each core).")
  private int jobs = Runtime.getRuntime().availableProcessors();

  @Option(names = "--limit", description = "The seconds after which a run counts as refused.")
  private long limit = 900;

  @Option(names = "--trials", description = "A file of this checkout's runs, to go on with.")
  private Path trials = Path.of(System.getProperty("survey.trials", "trials.tsv"));

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "An option for this checkout's runs.")
  private List<String> options = new ArrayList<>();

  private record Task(String target, long seed) {
    static Task of(Trial trial) {
      return new Task(trial.target(), trial.seed());
    }
  }

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Survey()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    List<String> names =
        Problem.all().stream().map(Problem::name).filter(filter.asPredicate()).toList();
    if (names.isEmpty()) {
      System.err.println("No target matches " + filter + ".");
      return 2;
    }
    List<Task> tasks =
        LongStream.range(firstSeed, firstSeed + seeds)
            .boxed()
            .flatMap(seed -> names.stream().map(name -> new Task(name, seed)))
            .toList();
    String other = System.getProperty("survey.before.classpath");
    Comparison comparison =
        new Comparison(
            run(tasks, System.getProperty("java.class.path"), options, trials),
            other == null
                ? List.of()
                : run(
                    tasks, other, List.of(), Path.of(System.getProperty("survey.before.trials"))));
    System.out.print(comparison.table());
    System.out.println("Each run is a line of " + trials + ".");
    List<String> regressions = other == null ? List.of() : comparison.regressions();
    regressions.forEach(System.out::println);
    return regressions.isEmpty() ? 0 : 1;
  }

  /** Makes the runs that the file lacks, and returns all that were asked for. */
  private List<Trial> run(List<Task> tasks, String classPath, List<String> given, Path file)
      throws IOException {
    Queue<Task> open = new ConcurrentLinkedQueue<>(tasks);
    open.removeAll(read(file).map(Task::of).toList());
    List<CompletableFuture<Void>> workers = new ArrayList<>();
    for (int job = 0; job < jobs; job++) {
      workers.add(
          CompletableFuture.runAsync(
              () -> work(open, new TrialProcess(classPath, given), file),
              work -> new Thread(work).start()));
    }
    workers.forEach(CompletableFuture::join);
    return read(file).filter(trial -> tasks.contains(Task.of(trial))).toList();
  }

  private void work(Queue<Task> open, TrialProcess process, Path file) {
    try (process) {
      for (Task task = open.poll(); task != null; task = open.poll()) {
        Trial trial = process.run(task.target(), task.seed(), limit);
        Files.writeString(file, trial + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Stream<Trial> read(Path file) throws IOException {
    return Files.exists(file) ? Files.readAllLines(file).stream().map(Trial::parse) : Stream.of();
  }
}
