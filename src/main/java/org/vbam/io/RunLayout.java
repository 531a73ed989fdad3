package org.vbam.io;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;

/** The names of the files in a run's output directory. */
public final class RunLayout {
  public static final String RECORD = "run.json";
  public static final String REPORT = "report.html";
  public static final String DRAWS = "draws.npy";
  public static final String INPUTS = "inputs";
  public static final String FAILURES = "failures";
  public static final String CHECKPOINT = "checkpoint.bin";
  public static final String PREVIOUS_CHECKPOINT = "checkpoint-previous.bin";
  public static final String NEXT_CHECKPOINT = "checkpoint-next.bin";

  /** The files of a worker, which the directory of a failed evaluation holds too. */
  public static final String WORKER_INPUT = "vbam-in.txt";

  public static final String WORKER_ANSWER = "vbam-out.txt";
  public static final String WORKER_LOG = "vbam-output.txt";
  public static final String WORKER_CRASH_LOG = "crash.log";
  public static final String FAILED_POINT = "vbam-point.txt";

  /** The keys in a target's description whose files may have a copy in {@link #INPUTS}. */
  public static final List<String> INPUT_OPTIONS = List.of("target", "covariance", "mean", "data");

  private static final List<String> COMMON_NAMES =
      List.of(
          RECORD,
          CHECKPOINT,
          PREVIOUS_CHECKPOINT,
          NEXT_CHECKPOINT,
          "summary.csv",
          "adaptation.csv",
          "proposal-covariance.csv");

  private static final List<String> CALIBRATION_NAMES =
      List.of("calibration.json", "posterior-predictive.csv", "posterior-predictions.npy");

  private static final int MAX_CHAIN_FILES = 64;
  private static final int MAX_CHAINS = 1 << 20;

  private RunLayout() {}

  /** Says whether a run with these settings, by name, stores all chains in {@link #DRAWS}. */
  public static boolean usesDrawArray(Map<?, ?> settings, long chainCount) {
    return "auto".equals(settings.get("format")) && chainCount > MAX_CHAIN_FILES;
  }

  /**
   * Returns the files of a run, apart from its archives, inputs, failures and report.
   *
   * @param settings the run's options, by name
   */
  public static List<Path> listFiles(Path directory, Map<?, ?> settings, int chainCount) {
    String extension = "npy".equals(settings.get("format")) ? ".npy" : ".csv";
    int calibrationCount =
        settings.containsKey("observations") ? 3 : settings.containsKey("priors") ? 1 : 0;
    return Stream.of(
            COMMON_NAMES.stream(),
            CALIBRATION_NAMES.stream().limit(calibrationCount),
            usesDrawArray(settings, chainCount)
                ? Stream.of(DRAWS)
                : IntStream.rangeClosed(1, chainCount).mapToObj(id -> "chain-" + id + extension))
        .flatMap(names -> names.map(directory::resolve))
        .toList();
  }

  /** The copy keeps the name, which a Java class needs; the hash separates files of one name. */
  public static Path getInputCopy(Path directory, Path original) {
    String hash = String.format(Locale.ROOT, "%08x", original.toString().hashCode());
    return directory.resolve(INPUTS).resolve(hash).resolve(original.getFileName());
  }

  /** Returns the files that run.json implies, for a run that was stored without a manifest. */
  static List<Path> inferFiles(Path directory) {
    Map<String, Object> record;
    try {
      record = Json.read(directory.resolve(RECORD));
    } catch (InvalidInputException noRun) {
      return List.of();
    }
    if (!(record.containsKey("format_version")
        && record.get("settings") instanceof Map<?, ?> settings
        && record.get("chains") instanceof Long chains)) {
      return List.of();
    }
    List<Path> files =
        new ArrayList<>(listFiles(directory, settings, (int) Math.min(chains, MAX_CHAINS)));
    for (String extension : List.of(".npy", ".bin")) {
      Stream.iterate(0, rank -> rank + 1)
          .map(rank -> directory.resolve("evaluations-" + rank + extension))
          .takeWhile(Files::exists)
          .forEach(files::add);
    }
    if (isGeneratedReport(directory.resolve(REPORT))) {
      files.add(directory.resolve(REPORT));
    }
    if (record.get("target") instanceof Map<?, ?> target) {
      INPUT_OPTIONS.stream()
          .filter(target::containsKey)
          .map(key -> new File(String.valueOf(target.get(key))))
          .filter(File::isAbsolute)
          .forEach(original -> files.add(getInputCopy(directory, original.toPath())));
    }
    // The names of the model's own files in failures/N were not recorded, so those files stay.
    Stream.iterate(1, number -> number + 1)
        .map(number -> directory.resolve(FAILURES).resolve(number.toString()))
        .takeWhile(failure -> Files.exists(failure.resolve(FAILED_POINT)))
        .forEach(
            failure ->
                Stream.of(FAILED_POINT, WORKER_INPUT, WORKER_ANSWER, WORKER_LOG, WORKER_CRASH_LOG)
                    .forEach(name -> files.add(failure.resolve(name))));
    files.removeIf(file -> !Files.exists(file) && !file.endsWith(CHECKPOINT));
    return files;
  }

  private static boolean isGeneratedReport(Path file) {
    try {
      return new String(Files.readAllBytes(file), StandardCharsets.UTF_8)
          .contains("vbam report</title>");
    } catch (IOException absent) {
      return false;
    }
  }
}
