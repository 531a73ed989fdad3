package org.vbam.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.vbam.calibration.Calibration;
import org.vbam.core.InvalidInputException;
import org.vbam.map.States;
import org.vbam.options.Option;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.output.InputHashes;
import org.vbam.plan.Plan;
import org.vbam.state.Snapshot;

/**
 * Refuses to resume a run whose tables or declared bounds were edited, as it would go on with the
 * stored ones. A table that no longer exists is not needed.
 */
final class InputVerifier {
  private static final List<Option<String>> TABLES =
      List.of(Options.PRIORS, Options.OBSERVATIONS, Options.BOUNDS);

  private static final String DOMAIN = "declared-domain";

  private final Plan plan;

  /** The absolute path and the SHA-256 of each table, by its option's name. */
  private final Map<String, String> paths = new TreeMap<>();

  private final Map<String, String> hashes = new TreeMap<>();
  private double[] domain;

  /** Records the tables that these settings name, which a resumed run's never do. */
  InputVerifier(Plan plan, Settings requested) {
    this.plan = plan;
    domain = getDeclaredDomain();
    recordPaths(requested);
    recordHashes();
  }

  private void recordPaths(Settings settings) {
    for (Option<String> option : TABLES) {
      settings
          .find(option)
          .ifPresent(path -> paths.put(option.name(), Path.of(path).toAbsolutePath().toString()));
    }
  }

  /** A pipe cannot be read a second time, so only regular files count. */
  private Optional<Path> findFile(String option) {
    return Optional.ofNullable(paths.get(option)).map(Path::of).filter(Files::isRegularFile);
  }

  private void recordHashes() {
    for (String option : paths.keySet()) {
      findFile(option).ifPresent(file -> hashes.put(option, InputHashes.computeHash(file)));
    }
    paths.keySet().retainAll(hashes.keySet());
  }

  /** Returns the lower bounds, the upper bounds and 1 for each periodic parameter. */
  private double[] getDeclaredDomain() {
    return States.join(
        plan.described.lowerBounds(),
        plan.described.upperBounds(),
        IntStream.range(0, plan.space.size())
            .mapToDouble(i -> plan.described.isPeriodic(i) ? 1 : 0)
            .toArray());
  }

  void save(Snapshot snapshot) {
    snapshot.keep("paths", paths);
    snapshot.keep("hashes", hashes);
    snapshot.keep(DOMAIN, domain);
  }

  /** Compares the inputs with those of the checkpoint of the run in a directory. */
  void verify(Snapshot snapshot, Path directory) {
    verifyDomain(snapshot.keepIfAny(DOMAIN, domain));
    paths.putAll(snapshot.keep("paths", Map.of()));
    hashes.putAll(snapshot.keep("hashes", Map.of()));
    if (!snapshot.has(DOMAIN)) {
      recordUnhashedTables(directory);
    }
    for (String option : paths.keySet()) {
      Optional<Path> edited =
          findFile(option)
              .filter(file -> !InputHashes.computeHash(file).equals(hashes.get(option)));
      if (edited.isPresent() && (option.equals(Options.BOUNDS.name()) || !hasSameContent())) {
        throw new InvalidInputException(
            edited.get()
                + " has changed since the run began, and a resumed run keeps its --"
                + option
                + ". Restore the file, or begin a new run in another --out with --reuse "
                + directory
                + ", which keeps the evaluations.");
      }
    }
    recordHashes();
  }

  /** Python and C declare no bounds on resuming, as their options stored them. */
  private void verifyDomain(double[] stored) {
    int size = plan.space.size();
    boolean declaresBounds = Arrays.stream(domain, 0, 2 * size).anyMatch(Double::isFinite);
    int index = Arrays.mismatch(stored, domain);
    if (declaresBounds && index >= 0) {
      throw new InvalidInputException(
          "The target has changed since the run was saved: the "
              + List.of("lower bound", "upper bound", "periodicity").get(index / size)
              + " of "
              + plan.space.names().get(index % size)
              + " differs. Restore it, or begin a new run with --reuse.");
    }
    domain = stored;
  }

  /**
   * A checkpoint without hashes has only the paths as they were typed. They are valid if its --out
   * still names the directory. A table that is older than the stored copy is unchanged.
   */
  private void recordUnhashedTables(Path directory) {
    Path out = Path.of(plan.settings.find(Options.OUT).orElse("")).toAbsolutePath().normalize();
    if (out.equals(directory.toAbsolutePath().normalize())) {
      recordPaths(plan.settings);
      recordHashes();
      long storedTime = directory.resolve(Calibration.FILE).toFile().lastModified();
      hashes
          .keySet()
          .removeIf(option -> findFile(option).orElseThrow().toFile().lastModified() > storedTime);
    }
  }

  /** Says whether the tables give the stored calibration, as they do after being saved again. */
  private boolean hasSameContent() {
    try {
      return findFile(Options.PRIORS.name())
          .map(
              priors ->
                  Calibration.read(
                      priors,
                      findFile(Options.OBSERVATIONS.name()),
                      plan.settings.find(Options.NOISE).orElse("normal"),
                      plan.extras.likelihood().filter(unused -> plan.predictions() > 0),
                      note -> {}))
          .filter(text -> Calibration.areEquivalent(text, plan.calibrationText))
          .isPresent();
    } catch (InvalidInputException unreadable) {
      return false;
    }
  }
}
