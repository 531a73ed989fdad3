package org.vbam.bridge;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.nio.DoubleBuffer;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.calibration.Calibration;
import org.vbam.calibration.Observations;
import org.vbam.calibration.PosteriorPredictive;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Progress;
import org.vbam.core.SamplingException;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.draws.Findings;
import org.vbam.evaluation.TargetFailure;
import org.vbam.io.Json;
import org.vbam.io.MemoryFailure;
import org.vbam.map.States;
import org.vbam.options.Option;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.output.Finished;
import org.vbam.output.Predictions;
import org.vbam.plan.Caller;
import org.vbam.plan.Frontend;
import org.vbam.plan.Request;
import org.vbam.plan.Schedule;
import org.vbam.report.Report;
import org.vbam.run.Run;

/** The process that the Python package starts. It does one task, and ends if its parent does. */
public final class Bridge implements Frontend {
  private static final long WATCH_NANOS = 100_000_000;

  private final Wire wire;
  private int workers;
  private double busy;

  /** The function and the other arguments that vbam.resume needs, as Python source. */
  private String resumeArguments = "";

  private Bridge(Wire wire) {
    this.wire = wire;
  }

  /** Takes the parent's process id. */
  public static void main(String[] arguments) {
    Thread watch = new Thread(() -> endWith(Long.parseLong(arguments[0])), "vbam-parent");
    watch.setDaemon(true);
    watch.start();
    Wire wire =
        new Wire(new FileInputStream(FileDescriptor.in), new FileOutputStream(FileDescriptor.out));
    System.setOut(System.err);
    try {
      wire.send(Wire.RESULT, new Bridge(wire).perform(wire.receiveObject()));
    } catch (OutOfMemoryError e) {
      wire.send(Wire.ERROR, Map.of("input", false, "message", MemoryFailure.message()));
    } catch (RuntimeException e) {
      boolean input = e instanceof InvalidInputException || e instanceof InvalidPathException;
      wire.send(
          Wire.ERROR,
          Map.of(
              "input",
              input,
              "point",
              e instanceof TargetFailure failure ? failure.point() : new double[0],
              "message",
              input || e instanceof SamplingException
                  ? String.valueOf(e.getMessage())
                  : e + " at " + Arrays.stream(e.getStackTrace()).limit(1).toList()));
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  /** The pipes may stay open after the parent's end, in processes that it forked. */
  private static void endWith(long parent) {
    Optional<ProcessHandle> handle = ProcessHandle.of(parent);
    Optional<Long> first = ProcessHandle.current().parent().map(ProcessHandle::pid);
    while (handle.filter(ProcessHandle::isAlive).isPresent()
        && ProcessHandle.current().parent().map(ProcessHandle::pid).equals(first)) {
      LockSupport.parkNanos(WATCH_NANOS);
    }
    Runtime.getRuntime().halt(1);
  }

  private Map<String, ?> perform(Map<String, Object> task) {
    Path folder = Path.of(String.valueOf(task.getOrDefault("folder", "")));
    return switch (String.valueOf(task.get("task"))) {
      case "options" ->
          Options.all().stream()
              .collect(
                  Collectors.toMap(
                      Option::name, Option::describe, (a, b) -> a, LinkedHashMap::new));

      case "corner" -> Publication.corner(folder, task);
      case "table" -> Publication.table(folder, task);
      case "load" -> {
        Map<String, Object> run = ChainFiles.readRecord(folder);
        try (DrawStore draws = ChainFiles.readRun(folder)) {
          Optional<Calibration> calibration = Calibration.ofRun(folder);
          yield deliver(
              run,
              draws,
              Summary.of(draws, Runtime.getRuntime().availableProcessors()),
              calibration,
              Predictions.read(folder, calibration.map(own -> own.data.count()).orElse(0)));
        }
      }
      default -> sample(task, task.containsKey("folder") ? folder : null);
    };
  }

  private Map<String, ?> sample(Map<String, Object> task, @Nullable Path resumed) {
    List<String> names =
        Json.texts(
            resumed == null ? task.get("names") : ChainFiles.readRecord(resumed).get("names"));
    names =
        names.subList(
            0,
            Optional.ofNullable(resumed)
                .flatMap(Calibration::ofRun)
                .map(own -> own.inputs)
                .orElse(names.size()));
    PythonTarget target =
        Boolean.TRUE.equals(task.get("pooled"))
            ? new PythonTarget.Pooled(wire, names)
            : new PythonTarget(wire, names, Boolean.TRUE.equals(task.get("vectorized")));
    target.further = new PythonExtras(wire, task);
    resumeArguments = String.valueOf(task.get("resume_arguments"));
    Settings settings = new Settings();
    ((Map<?, ?>) task.getOrDefault("options", Map.of()))
        .forEach(
            (name, text) ->
                settings.parse(
                    Options.settable(name.toString(), resumed != null), text.toString()));
    AtomicBoolean stop = new AtomicBoolean();
    wire.onStop = () -> stop.set(true);
    Finished run =
        Run.execute(
            new Request(
                target,
                settings,
                resumed,
                Map.of("function", String.valueOf(task.get("function"))),
                this,
                null,
                target.further.coarse()),
            stop::get);
    try (DrawStore draws = run.draws()) {
      Path folder =
          resumed != null ? resumed : settings.find(Options.OUT).map(Path::of).orElse(null);
      if (folder != null) {
        report(folder, run);
      }
      return deliver(run.record(), draws, run.summary(), run.calibration(), run.predictions());
    }
  }

  private void report(Path folder, Finished run) {
    try {
      Report.write(folder, run.draws(), run.summary());
    } catch (InvalidInputException | SamplingException | LinkageError e) {
      warning("report.html was not written: " + e.getMessage());
    }
  }

  /** Sends the draws a quantity at a time, and returns all else. */
  private Map<String, ?> deliver(
      Map<String, Object> run,
      DrawStore draws,
      Summary summary,
      Optional<Calibration> calibration,
      List<double[]> predictions) {
    for (int q = 0; q < draws.names().size(); q++) {
      DoubleBuffer frame = wire.begin(Wire.NUMBERS, draws.chains() * draws.length());
      for (int c = 0; c < draws.chains(); c++) {
        frame.put(draws.read(c, q, 1));
      }
      wire.send();
    }
    Map<String, Object> facts = new LinkedHashMap<>(run);
    calibration
        .filter(own -> own.data.count() > 0)
        .ifPresent(
            own -> facts.put("fit", deliver(PosteriorPredictive.of(own, draws, predictions))));
    facts.put("columns", draws.names());
    facts.put("chains", draws.chains());
    facts.put("meets", summary.meets(Schedule.LEAST_USEFUL_ESS));
    facts.put("table", summary.toString());
    facts.put("summary", summary.toCsv());
    facts.put("findings", Findings.lines(run, draws.names()));
    return facts;
  }

  /**
   * Sends each observation's predictions, replicates and log likelihoods, and returns the bands.
   */
  private Map<String, ?> deliver(PosteriorPredictive predictive) {
    Observations data = predictive.calibration().data;
    boolean own = predictive.calibration().hasOwnLikelihood;
    for (int i = 0; i < data.count(); i++) {
      double[] all =
          States.join(
              predictive.column(i),
              own
                  ? new double[0]
                  : States.join(predictive.replicates(i), predictive.logLikelihoods(i)));
      wire.begin(Wire.NUMBERS, all.length).put(all);
      wire.send();
    }
    double[][] bands = predictive.bands();
    Map<String, Object> table = new LinkedHashMap<>();
    table.put("series", data.series());
    table.put("x", data.x());
    table.put("value", data.values());
    for (String band : PosteriorPredictive.BANDS) {
      table.put(
          band,
          Arrays.stream(bands)
              .mapToDouble(row -> row[PosteriorPredictive.BANDS.indexOf(band)])
              .toArray());
    }
    double[] levels = IntStream.range(0, 200).mapToDouble(k -> (k + 0.5) / 200).toArray();
    return Map.of(
        "table",
        table,
        "x_name",
        data.xName(),
        "arrays",
        own ? 1 : 3,
        "priors",
        predictive.calibration().priors.stream()
            .map(prior -> Arrays.stream(levels).map(prior::quantile).toArray())
            .toList());
  }

  @Override
  public Caller caller() {
    return Caller.PYTHON;
  }

  @Override
  public String formatResume(Path directory, List<String> settings) {
    String call = Frontend.super.formatResume(directory, settings);
    int index = call.lastIndexOf(Caller.PYTHON_FUNCTION);
    return call.substring(0, index)
        + resumeArguments
        + call.substring(index + Caller.PYTHON_FUNCTION.length());
  }

  @Override
  public void note(String text) {
    wire.send(Wire.EVENT, Map.of("note", text));
  }

  @Override
  public void warning(String text) {
    wire.send(Wire.EVENT, Map.of("warning", text));
  }

  /** Python is in the call, so it cannot pass this on. */
  @Override
  public void waiting(String text) {
    System.err.println("vbam: " + text);
  }

  @Override
  public void busy(int count, double share) {
    workers = count;
    busy = share;
  }

  @Override
  public void progress(Progress progress) {
    wire.send(
        Wire.EVENT,
        Map.of(
            "phase",
            progress.phase(),
            "evaluations",
            progress.evaluations(),
            "fraction",
            progress.fraction(),
            "workers",
            workers,
            "busy",
            busy));
  }
}
