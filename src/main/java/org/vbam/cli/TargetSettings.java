package org.vbam.cli;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.plan.Request;

/**
 * What a run stores of its target's options, so that a resumed run or a worker can restore them.
 */
final class TargetSettings {
  private static final String MEAN_ORDER = "mean-order";

  private TargetSettings() {}

  /** Returns the options that were given, without their dashes and with absolute paths. */
  static Map<String, String> given(TargetOptions options) {
    Map<String, String> settings = new LinkedHashMap<>();
    if (options.command != null) {
      put(settings, "command", options.command);
    } else {
      put(settings, "target", options.kind().isFile() ? Path.of(options.name()) : options.name());
    }
    put(settings, "dim", options.dim);
    put(settings, "names", options.names);
    put(settings, "derived", options.derived);
    put(settings, "target-seed", options.seed);
    put(settings, "covariance", options.covariance);
    put(settings, "mean", options.mean);
    put(settings, "dof", options.dof);
    put(settings, "data", options.data);
    put(settings, "response", options.response);
    put(settings, "prior-sd", options.priorSd);
    put(settings, "dense-strip", options.denseStrip ? "true" : null);
    if (options.classpath != null) {
      Stream<String> entries = options.classpathEntries().stream().map(Path::toString);
      put(settings, "classpath", entries.collect(Collectors.joining(File.pathSeparator)));
    }
    put(settings, "target-arg", options.argument);
    return settings;
  }

  /** Returns what a run stores of the target that was opened: its {@link #given} and more. */
  static Map<String, String> description(TargetOptions options) {
    Map<String, String> description = given(options);
    put(description, "coarse", options.coarse);
    put(
        description,
        "command-folder",
        options.command == null && options.coarse == null ? null : options.home);
    put(description, MEAN_ORDER, options.mean == null ? null : "by name");
    put(
        description,
        Request.ALIASES,
        options.aliases.isEmpty() ? null : String.join("\n", options.aliases));
    return description;
  }

  /** Returns the {@link #description} for a worker, with the source file where it is now. */
  static Map<String, String> forWorkers(TargetOptions options) {
    Map<String, String> description = description(options);
    put(description, "source", options.savedSource);
    return description;
  }

  private static void put(Map<String, String> settings, String key, @Nullable Object value) {
    if (value != null) {
      settings.put(
          key, (value instanceof Path path ? TargetOptions.absolute(path) : value).toString());
    }
  }

  /**
   * Returns the files that a run may keep copies of: tables and a model's source. Libraries and
   * class paths are not among them, because they find what they depend on by where they are.
   */
  static List<Path> inputFiles(TargetOptions options) {
    List<@Nullable Path> files =
        new ArrayList<>(Arrays.asList(options.covariance, options.mean, options.data));
    if (options.kind().isSource()) {
      files.add(options.source());
    }
    return files.stream()
        .filter(Objects::nonNull)
        .filter(Files::isRegularFile)
        .map(TargetOptions::absolute)
        .distinct()
        .toList();
  }

  /**
   * Reverses {@link #description} and {@link #forWorkers}.
   *
   * @param locate says where one of the {@link #inputFiles} is to be read now
   */
  static TargetOptions restore(Map<?, ?> stored, UnaryOperator<Path> locate) {
    Map<String, String> settings = new HashMap<>();
    stored.forEach((key, value) -> settings.put(String.valueOf(key), String.valueOf(value)));
    Function<String, Path> file = text -> locate.apply(Path.of(text));
    TargetOptions options = new TargetOptions();
    options.target = settings.get("target");
    options.command = settings.get("command");
    options.home = Path.of(settings.getOrDefault("command-folder", ""));
    options.derived = settings.get("derived");
    options.coarse = settings.get("coarse");
    // The checkpoint says whether the run had priors.
    options.hasPriors = true;
    if (options.target == null && options.command == null) {
      throw new InvalidInputException(
          "This run's target was not given on the command line. Resume it from the program that"
              + " started it.");
    }
    if (options.kind().isSource()) {
      options.savedSource = file.apply(settings.getOrDefault("source", options.name()));
    }
    options.dim = get(settings, "dim", Integer::valueOf);
    options.names = settings.get("names");
    options.seed = get(settings, "target-seed", Long::valueOf);
    options.covariance = get(settings, "covariance", file);
    options.mean = get(settings, "mean", file);
    options.meanByPosition = !settings.containsKey(MEAN_ORDER);
    options.dof = get(settings, "dof", Double::valueOf);
    options.data = get(settings, "data", file);
    options.response = settings.get("response");
    options.priorSd = get(settings, "prior-sd", Double::valueOf);
    options.denseStrip = Boolean.parseBoolean(settings.get("dense-strip"));
    options.classpath = settings.get("classpath");
    options.argument = settings.get("target-arg");
    return options;
  }

  private static <T> @Nullable T get(
      Map<String, String> settings, String key, Function<String, T> parser) {
    String text = settings.get(key);
    try {
      return text == null ? null : parser.apply(text);
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "The stored setting " + key + " is '" + text + "', which is not a number.", e);
    }
  }
}
