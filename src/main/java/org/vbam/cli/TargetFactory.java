package org.vbam.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.vbam.Target;
import org.vbam.capi.CudaModel;
import org.vbam.core.InvalidInputException;
import org.vbam.evaluation.Remote;
import org.vbam.external.Copies;
import org.vbam.external.Program;
import org.vbam.external.PythonFile;
import org.vbam.external.UmBridge;
import org.vbam.io.Json;
import org.vbam.linalg.BackendTarget;
import org.vbam.tables.ParameterNames;
import org.vbam.tables.Tables;
import org.vbam.targets.Banana;
import org.vbam.targets.Himmelblau;
import org.vbam.targets.Logistic;
import org.vbam.targets.Monod;
import org.vbam.targets.Strip;

/** Builds the target that the options name, in this process or in workers. */
final class TargetFactory {
  private static final double DEFAULT_PRIOR_SD = 1;
  private static final int DEFAULT_BANANA_DIMENSION = 20;

  private TargetFactory() {}

  /** Builds the target. What the user should know about its input goes to {@code notes}. */
  static Target open(TargetOptions options, Consumer<String> notes) {
    TargetKind kind = options.kind();
    // A misspelt name is taken for a class, and is the fault to report before any option.
    Class<?> named =
        kind == TargetKind.CLASS
            ? ModelLoader.named(options.name(), options.classpathEntries())
            : null;
    TargetSettings.given(options).keySet().stream().skip(1).forEach(kind::requireOption);
    return switch (kind) {
      case GAUSSIAN, STUDENT_T -> EllipticalTargets.open(options, notes);
      case LOGISTIC -> logistic(options, notes);
      case BANANA -> new Banana(Objects.requireNonNullElse(options.dim, DEFAULT_BANANA_DIMENSION));
      case STRIP -> new Strip(options.denseStrip);
      case MONOD -> new Monod();
      case HIMMELBLAU -> new Himmelblau();
      case SOURCE ->
          ModelLoader.instantiate(
              ModelLoader.compiled(
                  options.source(), Path.of(options.name()), options.classpathEntries()),
              options.argument);
      case CLASS -> ModelLoader.instantiate(Objects.requireNonNull(named), options.argument);
      case CUDA ->
          new CudaModel(
              options.source(),
              options.parameterNames(),
              options.data == null ? new double[0][] : Tables.readData(options.data, notes));
      case PYTHON ->
          PythonFile.open(
              Path.of(options.name()),
              Objects.requireNonNullElse(options.argument, ""),
              options.hasPriors);
      case COMMAND ->
          new Program(
              Objects.requireNonNull(options.command),
              options.home,
              options.parameterNames(),
              listed(options.derived));
      case SERVER ->
          new UmBridge(
              options.name(),
              Objects.requireNonNullElse(options.argument, ""),
              listed(options.names),
              listed(options.derived),
              notes);
      case LIBRARY -> NativeTarget.open(Path.of(options.name()), options.argument);
    };
  }

  private static List<String> listed(@Nullable String list) {
    return list == null ? List.of() : ParameterNames.split(list);
  }

  private static Target logistic(TargetOptions options, Consumer<String> notes) {
    if (options.data == null) {
      throw new InvalidInputException("--target logistic needs --data FILE.");
    }
    double priorSd = TargetOptions.positive("--prior-sd", options.priorSd, DEFAULT_PRIOR_SD);
    return Logistic.read(options.data, options.response, priorSd, notes);
  }

  /** Returns copies of the opened target in other JVMs, unless it cannot have any. */
  static Optional<Remote> inProcesses(TargetOptions options, Target opened) {
    Map<String, String> all = TargetSettings.forWorkers(options);
    List<String> given = opened.names();
    // The sampler refuses names that do not fit.
    boolean possible =
        given != null
            && given.size() == opened.dimension()
            && given.stream().allMatch(Objects::nonNull)
            && !(opened instanceof Remote)
            && options.kind() != TargetKind.CUDA
            && (options.kind().isUsersOwn() || !(opened instanceof BackendTarget));
    return possible
        ? Optional.of(new Copies(opened, WorkerMain.class, List.of(Json.write(all))))
        : Optional.empty();
  }
}
