package org.vbam.plan;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.calibration.Calibration;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.core.LogDensity;
import org.vbam.core.SamplingException;
import org.vbam.draws.DrawStore;
import org.vbam.draws.StanNames;
import org.vbam.evaluation.Extras;
import org.vbam.evaluation.ModelFailure;
import org.vbam.evaluation.Undeclared;
import org.vbam.linalg.BackendTarget;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.space.Space;
import org.vbam.state.Snapshot;
import org.vbam.tables.Labelled;
import org.vbam.tables.ParameterNames;
import org.vbam.tables.Tables;

/**
 * Settles the parameters' names, bounds and initial point from the target, the options, their files
 * and an earlier run, and copies the outcome into the settings.
 */
final class Parameters {
  private final LogDensity model;
  private final LogDensity target;
  private final Settings settings;
  private final Consumer<String> notes;
  private final int dimension;
  private final List<String> names;
  private final ParameterNames matcher;

  /** Returns what describes the parameters, after checking the model against the run. */
  static LogDensity describe(
      LogDensity model,
      Optional<Calibration> calibration,
      Optional<LogDensity> coarse,
      Extras extras,
      @Nullable Snapshot checkpoint) {
    int predictions = calibration.map(own -> own.data.count()).orElse(0);
    CalibratedTarget.expect(model, predictions);
    if (coarse.isPresent() && predictions == 0) {
      throw new InvalidInputException("--coarse needs --observations.");
    }
    coarse.ifPresent(
        other ->
            CalibratedTarget.expect(
                new CalibratedTarget(other, calibration.orElseThrow()).model(), predictions));
    if (calibration
        .filter(own -> own.hasOwnLikelihood != (predictions > 0 && extras.likelihood().isPresent()))
        .isPresent()) {
      throw new InvalidInputException("A resumed run needs the likelihood that it began with.");
    }
    LogDensity described =
        calibration.<LogDensity>map(own -> new CalibratedTarget(model, own)).orElse(model);
    int size = described.dimension();
    if (size < 1) {
      throw new InvalidInputException(
          "The target's dimension is " + size + "; it must be at least 1.");
    }
    int before = checkpoint == null ? size : checkpoint.keep("dimension", 0);
    if (before != size) {
      throw new InvalidInputException(
          "The run had " + before + " parameters, but the target has " + size + ".");
    }
    return described;
  }

  /** A resumed run keeps the names in its checkpoint. */
  Parameters(
      LogDensity model,
      LogDensity target,
      Settings settings,
      @Nullable Snapshot checkpoint,
      Map<String, String> description,
      Consumer<String> notes) {
    this.model = model;
    this.target = target;
    this.settings = settings;
    this.notes = notes;
    dimension = target.dimension();
    names =
        checkpoint == null
            ? targetNames()
            : IntStream.range(0, dimension)
                .mapToObj(i -> checkpoint.keep("names/" + i, ""))
                .toList();
    List<String> aliases = description.getOrDefault(Request.ALIASES, "").lines().toList();
    matcher = new ParameterNames(names, List.of(aliases, StanNames.of(names)));
  }

  private List<String> targetNames() {
    List<String> given = target.names();
    if (given == null || given.size() != dimension) {
      throw wrongSize("names", given == null ? 0 : given.size());
    }
    Set<String> seen = new HashSet<>();
    for (String name : given) {
      if (name == null || name.isBlank() || !seen.add(name)) {
        throw new InvalidInputException(
            "The target's name '" + name + "' is blank or given twice.");
      }
    }
    return List.copyOf(given);
  }

  Space space(boolean transform) {
    settings.arrange(matcher, notes);
    double[] ownLower = sized("lower bounds", target.lowerBounds());
    double[] ownUpper = sized("upper bounds", target.upperBounds());
    double[] lower = ownLower.clone();
    double[] upper = ownUpper.clone();
    narrowByOptions(lower, upper);
    BitSet periodic = periodic();
    double[] earlier = readEarlierRun();
    double[] initial;
    if (settings.has(Options.INITIAL)) {
      initial = settings.grid(Options.INITIAL, 0).vector(dimension);
    } else {
      initial = earlier.length > 0 ? earlier : target.initialPoint();
      initial = initial.length == 0 ? initial : sized("initial point", initial);
      for (int i = 0; i < initial.length; i++) {
        // A target whose start breaks its own bounds has a fault, which Space reports.
        if (earlier.length > 0 || (ownLower[i] < initial[i] && initial[i] < ownUpper[i])) {
          initial[i] =
              periodic.get(i) ? initial[i] : Space.moveInside(initial[i], lower[i], upper[i]);
        }
      }
    }
    Space space = new Space(names, lower, upper, periodic, initial, transform);
    settings.parse(Options.INITIAL, new double[][] {space.initialPoint()});
    if (Arrays.stream(lower).anyMatch(Double::isFinite)) {
      settings.parse(Options.LOWER, new double[][] {lower});
    }
    if (Arrays.stream(upper).anyMatch(Double::isFinite)) {
      settings.parse(Options.UPPER, new double[][] {upper});
    }
    settings.find(Options.PRIOR_DRAWS).ifPresent(grid -> grid.rowsOf(dimension));
    return space;
  }

  /** Returns the names of the derived quantities. A resumed run keeps those that it began with. */
  List<String> derived(Space space, int inputs, @Nullable Snapshot checkpoint) {
    List<String> declared = List.copyOf(model.derivedNames());
    if (checkpoint != null) {
      List<String> stored =
          Arrays.stream(checkpoint.keep("derived", "").split("\0"))
              .filter(name -> !name.isEmpty())
              .toList();
      if (stored.size() != declared.size()
          && !stored.isEmpty()
          && !(declared.isEmpty() && model instanceof Undeclared)) {
        throw new InvalidInputException(
            "The run had "
                + stored.size()
                + " derived quantities, but the target has "
                + declared.size()
                + ".");
      }
      return stored;
    }
    List<String> derived = declared;
    if (declared.isEmpty() && model instanceof Undeclared undeclared) {
      double[] point = space.pointOf(space.toPosition(space.initialPoint()));
      try {
        derived = undeclared.discoverDerived(Arrays.copyOf(point, inputs));
      } catch (ModelFailure e) {
        throw new SamplingException(
            "The target failed at the initial point "
                + space.describe(point)
                + ": "
                + e.getMessage(),
            e);
      }
    }
    checkUnnamedOutputs(derived);
    if (!derived.isEmpty() && model instanceof BackendTarget) {
      throw new InvalidInputException(
          "A target that is evaluated on a backend cannot have derived quantities.");
    }
    Set<String> seen = new HashSet<>(names);
    for (String name : derived) {
      if (name.isBlank() || name.indexOf(0) >= 0 || !seen.add(name)) {
        throw new InvalidInputException(
            "The derived quantity's name '" + name + "' is blank or given twice.");
      }
    }
    return derived;
  }

  /** Outputs beyond the observations' rows may be predictions for a line that was not read. */
  private void checkUnnamedOutputs(List<String> derived) {
    if (!(target instanceof CalibratedTarget calibrated
        && model instanceof Undeclared
        && calibrated.calibration().data.count() > 0
        && !derived.isEmpty()
        && derived.get(0).startsWith("derived."))) {
      return;
    }
    String surplus =
        "The model gives " + derived.size() + " more numbers than the observations have rows";
    long line = calibrated.calibration().firstSkippedLine;
    if (line > 0) {
      throw new InvalidInputException(
          surplus
              + ", and line "
              + line
              + " of "
              + settings.get(Options.OBSERVATIONS, "")
              + " is not read as a row. If the model predicts it, write NA as its value. If the"
              + " numbers are derived quantities, name them with --derived.");
    }
    notes.accept(
        Tables.WARNING
            + surplus
            + ". They are kept as derived quantities; if they are predictions, a row is missing.");
  }

  List<double[]> reused(Path path, Optional<Calibration> calibration) {
    return EarlierEvaluations.read(path, names, matcher, calibration, notes);
  }

  private BitSet periodic() {
    BitSet periodic = new BitSet();
    IntStream.range(0, dimension).filter(target::isPeriodic).forEach(periodic::set);
    settings
        .find(Options.PERIODIC)
        .ifPresent(list -> periodic.or(matcher.find("--periodic", list)));
    return periodic;
  }

  private void narrowByOptions(double[] lower, double[] upper) {
    if (settings.has(Options.BOUNDS)) {
      String file = settings.get(Options.BOUNDS, "");
      double[][] bounds = Tables.readBounds(Path.of(file), matcher, notes);
      if (bounds[0].length != dimension) {
        throw new InvalidInputException(
            file
                + " bounds "
                + bounds[0].length
                + " parameters, but there are "
                + dimension
                + ". To bound only some, start each row with the parameter's name.");
      }
      narrow(lower, upper, bounds[0], bounds[1]);
      settings.remove(Options.BOUNDS);
    }
    narrow(
        lower,
        upper,
        settings.grid(Options.LOWER, Double.NEGATIVE_INFINITY).vector(dimension),
        settings.grid(Options.UPPER, Double.POSITIVE_INFINITY).vector(dimension));
  }

  private static void narrow(double[] lower, double[] upper, double[] above, double[] below) {
    Arrays.setAll(lower, i -> Math.max(lower[i], above[i]));
    Arrays.setAll(upper, i -> Math.min(upper[i], below[i]));
  }

  /** Takes the covariance of the run that --start-from names, and returns its last draw if any. */
  private double[] readEarlierRun() {
    if (!settings.has(Options.START_FROM)) {
      return new double[0];
    }
    Path folder = Path.of(settings.get(Options.START_FROM, ""));
    settings.remove(Options.START_FROM);
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      List<String> before =
          draws.names().subList(1, draws.names().size() - draws.roles().derived().size());
      if (draws.length() == 0
          || (before.size() != dimension && Collections.disjoint(before, names))) {
        throw new InvalidInputException(
            "--start-from needs a run with draws of "
                + dimension
                + " parameters, or of some with the same names; "
                + folder
                + " is not one.");
      }
      // A draw is inside the support, which a mean or a median need not be.
      double[] last = new double[before.size()];
      for (int i = 0; i < last.length; i++) {
        draws.copy(0, i + 1, draws.length() - 1, 1, last, i);
      }
      if (before.size() != dimension) {
        return byName(folder, before, last);
      }
      if (!settings.has(Options.SIGMA0)) {
        Labelled sigma = Tables.readCovariance(folder.resolve(ChainFiles.COVARIANCE), notes);
        settings.parse(Options.SIGMA0, reorder(folder, before, sigma.values()));
      }
      return reorder(folder, before, new double[][] {last})[0];
    }
  }

  /** Another number of parameters changes the covariance too, so only the point is taken. */
  private double[] byName(Path folder, List<String> before, double[] last) {
    double[] own = target.initialPoint();
    double[] point = own.length == 0 ? new double[dimension] : sized("initial point", own);
    int[] places = names.stream().mapToInt(before::indexOf).toArray();
    Arrays.setAll(point, i -> places[i] < 0 ? point[i] : last[places[i]]);
    notes.accept(
        folder
            + " has other parameters, so only the start of the "
            + Arrays.stream(places).filter(place -> place >= 0).count()
            + " with the same names is taken from it.");
    return point;
  }

  /** A model may have renamed parameters since an earlier run. If it moved any, names decide. */
  private double[][] reorder(Path folder, List<String> before, double[][] values) {
    boolean moved =
        IntStream.range(0, dimension)
            .anyMatch(i -> !before.get(i).equals(names.get(i)) && names.contains(before.get(i)));
    Labelled table = new Labelled(folder.toString(), values, List.of(), before, false);
    return moved ? matcher.arrange(table, OptionalDouble.empty()) : values;
  }

  private double[] sized(String what, double @Nullable [] values) {
    if (values == null || values.length != dimension) {
      throw wrongSize(what, values == null ? 0 : values.length);
    }
    return values.clone();
  }

  private InvalidInputException wrongSize(String what, int size) {
    return new InvalidInputException(
        "The target has dimension "
            + dimension
            + ", but "
            + size
            + " values for its "
            + what
            + ".");
  }
}
