package org.vbam.plan;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.adapt.Method;
import org.vbam.calibration.Calibration;
import org.vbam.calibration.Posterior;
import org.vbam.core.InvalidInputException;
import org.vbam.core.LogDensity;
import org.vbam.diagnostics.Circle;
import org.vbam.draws.Roles;
import org.vbam.evaluation.Extras;
import org.vbam.evaluation.Predictor;
import org.vbam.linalg.BackendTarget;
import org.vbam.map.Approximation;
import org.vbam.map.Refit;
import org.vbam.options.Option;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.parallel.Team;
import org.vbam.space.Space;
import org.vbam.state.Snapshot;

/**
 * The settings of a run, checked against its target and completed with their defaults. Whatever a
 * file or the target supplied is copied into them, so that they alone describe the run.
 */
public final class Plan {
  /** From this many chains on, auto treats them as many short ones. */
  private static final int MANY_CHAINS = 32;

  /** What is evaluated, and what describes the parameters. Priors make the two differ. */
  public final LogDensity target;

  public final LogDensity described;
  public final Extras extras;
  public final Optional<LogDensity> coarse;

  /** The priors and the observations, if there are any, and their text for the run's files. */
  public final Optional<Calibration> calibration;

  public final String calibrationText;

  /** It is present if there are observations, which the model then predicts. */
  public final Optional<Posterior> posterior;

  public final Settings settings;
  public final Map<String, String> description;
  public final Method method;

  /** Whether the run fits maps, and searches for modes. */
  public final boolean maps;

  public final boolean searches;

  /** Whether it tries to learn an emulator, and whether that one's draws will do. */
  public final boolean emulates;

  public final boolean approximate;
  public final Schedule schedule;

  /** Whether it is resumed with a larger budget than it had. */
  public final boolean budgetGrew;

  /** Whether it is resumed for approximate draws after exact ones, or the other way round. */
  public final boolean changedMode;

  /** The time of the call that showed the derived quantities, if there was one. */
  public final double firstCallSeconds;

  /** The parameters that are not fixed. */
  public final int dimension;

  public final int chains;

  /** The groups of chains that share a start, or 0 if each chain has its own. */
  public final int superchains;

  public final int block;
  public final int threads;
  public final Concurrency concurrency;

  /** The names of the derived quantities. */
  public final List<String> derived;

  public final long seed;
  public final Space space;
  public final Frontend frontend;

  /**
   * The approximation of the run that --start-from named, if that had a map in the same
   * coordinates.
   */
  public final Optional<Approximation> inherited;

  /** What --reuse gives a new run: each row a log density and then its point. */
  public final List<double[]> reused;

  /** Whether the number of chains was left to be chosen for the backend. */
  public final boolean choosesChains;

  /** The checkpoint is that of the run to go on with, if there is one. */
  public Plan(Request request, @Nullable Snapshot checkpoint, Team team, Consumer<String> notes) {
    frontend = Frontend.of(request.listener());
    settings = checkpoint == null ? new Settings() : stored(checkpoint, request.settings());
    Optional<Long> budgetBefore = settings.find(Options.MAX_EVALUATIONS);
    boolean wasApproximate = settings.find(Options.APPROXIMATE).orElse(false);
    settings.setAll(request.settings());
    target = Concurrency.targetOf(request, settings);
    extras = Extras.of(request.target());
    coarse = Optional.ofNullable(request.coarse());
    calibrationText =
        checkpoint == null
            ? CalibratedTarget.read(settings, extras, notes)
            : checkpoint.has("calibration") ? checkpoint.keep("calibration", "") : "";
    calibration =
        Optional.of(calibrationText)
            .filter(text -> !text.isEmpty())
            .map(text -> Calibration.of(text, extras.likelihood()));
    described = Parameters.describe(request.target(), calibration, coarse, extras, checkpoint);
    if (target instanceof Predictor copies) {
      copies.expectPredictions(calibration.map(own -> own.data.count()).orElse(0));
    }
    description = checkpoint == null ? request.description() : checkpoint.keep("target", Map.of());
    method = Method.valueOf(settings.get(Options.METHOD, "auto").toUpperCase(Locale.ROOT));
    refuseOtherMethodsOptions();

    int ranks = team.size();
    int cores = ranks > 1 ? 1 : Runtime.getRuntime().availableProcessors();
    threads = settings.find(Options.THREADS).orElse(cores);
    concurrency = Concurrency.of(target, settings, cores);
    int usual = (3 + ranks) / ranks * ranks;
    choosesChains = settings.get(Options.CHAINS, usual) == Options.AUTO_CHAINS;
    if (choosesChains) {
      int busy = (int) team.agree(concurrency.slots());
      settings.parse(Options.CHAINS, Integer.toString(Math.max(usual, busy * ranks)));
    }
    chains = settings.get(Options.CHAINS, usual);
    boolean many = method.approximates() && chains >= MANY_CHAINS;
    int groups = many ? Math.max(8, Math.min(32, chains / 16)) : 0;
    superchains = checkpoint == null ? groups : checkpoint.keep("superchains", 0);
    boolean transform = settings.get(Options.TRANSFORM, method.approximates());
    Optional<Path> earlier =
        settings
            .find(Options.START_FROM)
            .map(Path::of)
            .filter(folder -> !settings.has(Options.SIGMA0));
    Parameters parameters =
        new Parameters(target, described, settings, checkpoint, description, notes);
    space = parameters.space(transform);
    dimension = space.dimension();
    posterior =
        calibration.filter(own -> own.data.count() > 0).map(own -> new Posterior(own, space));
    long began = System.nanoTime();
    derived = parameters.derived(space, inputs(), checkpoint);
    firstCallSeconds = 1e-9 * (double) (System.nanoTime() - began);
    // An update costs 5 to 12 d³, so 16 d states to a block make it cheaper than their proposals.
    long states = Math.max(200, 16L * dimension);
    // Its launches and its wait need a few steps to be spread over, as far as memory allows.
    long least = Math.max(2, Math.min(8, (1L << 21) / dimension / chains));
    block = settings.get(Options.BLOCK, (int) Math.max(least, (states + chains - 1) / chains));
    schedule = Schedule.of(method, dimension, chains, block, superchains > 0);
    budgetGrew = checkpoint != null && budget() > budgetBefore.orElse(defaultBudget());
    if (isOpen()) {
      settings.get(Options.TARGET_ESS, 1000.0);
    }
    Memory.require(this, ranks, request.resumeFrom() != null || settings.has(Options.OUT));
    seed =
        settings.get(Options.SEED, (long) team.agree(ThreadLocalRandom.current().nextInt(1 << 30)));

    maps = method.approximates() && settings.get(Options.MAP, true);
    searches = method.approximates() && settings.get(Options.SEARCH, true);
    approximate = settings.find(Options.APPROXIMATE).orElse(false);
    changedMode = checkpoint != null && approximate != wasApproximate;
    if (approximate) {
      refuseWhatNeedsExactDraws(request.settings());
    }
    // A fixed number of steps leaves no evaluations to save, and many chains belong on a device.
    boolean pays = isOpen() && !(target instanceof BackendTarget && (many || choosesChains));
    emulates =
        method.approximates()
            && (settings.get(Options.EMULATOR, approximate || (pays && checkpoint == null))
                || approximate)
            && (approximate || posterior.isPresent() || dimension <= Refit.HIGH_DIMENSION);
    reused =
        checkpoint == null
            ? settings
                .find(Options.REUSE)
                .map(path -> parameters.reused(Path.of(path), calibration))
                .orElse(List.of())
            : List.of();
    double[] table =
        checkpoint != null
            ? checkpoint.keep("inherited", new double[0])
            : earlier
                .filter(folder -> maps)
                .map(folder -> EarlierMap.read(folder, space))
                .orElse(new double[0]);
    inherited =
        table.length == 0 ? Optional.empty() : Optional.of(Approximation.read(table, dimension));
  }

  /** Returns the plan of a new run that differs in its chains, and so in its default block. */
  public Plan withChains(int count, Request request, Team team) {
    Settings changed = new Settings();
    changed.setAll(settings);
    changed.parse(Options.CHAINS, Integer.toString(count));
    if (inherited.isPresent()) {
      changed.remove(Options.SIGMA0);
      changed.parse(Options.START_FROM, request.settings().get(Options.START_FROM, ""));
    }
    if (!request.settings().has(Options.BLOCK)) {
      changed.remove(Options.BLOCK);
    }
    return new Plan(request.with(request.target(), changed), null, team, note -> {});
  }

  /** Returns how many of the chains a rank has. */
  public int chainsOn(Team team) {
    return team.shareStart(team.rank() + 1, chains) - team.shareStart(team.rank(), chains);
  }

  /** Returns how many of a point's values the model is given. */
  public int inputs() {
    return calibration.map(own -> own.inputs).orElse(space.size());
  }

  public int predictions() {
    return posterior.map(Posterior::outputs).orElse(0);
  }

  /** Returns how many numbers come with a log density: predictions, and then derived quantities. */
  public int outputs() {
    return predictions() + derived.size();
  }

  private static Settings stored(Snapshot checkpoint, Settings changes) {
    Settings stored = Settings.of(checkpoint.keep("settings", Map.of()));
    // A new way of ending replaces the old one, but more steps keep a demand that went with steps.
    if (changes.has(Options.STEPS) && !stored.has(Options.STEPS)) {
      stored.remove(Options.TARGET_ESS);
    } else if (changes.has(Options.TARGET_ESS)) {
      stored.remove(Options.STEPS);
    }
    return stored;
  }

  private void refuseOtherMethodsOptions() {
    for (Option<?> option : Options.all()) {
      if (settings.has(option)
          && !option.methods().isEmpty()
          && !option.methods().contains(method.toString())) {
        throw new InvalidInputException(
            option.flag()
                + " belongs to --method "
                + String.join(" or ", option.methods())
                + ", not to "
                + method
                + ".");
      }
    }
  }

  private void refuseWhatNeedsExactDraws(Settings given) {
    String conflict =
        !settings.has(Options.MAX_EVALUATIONS)
            ? "needs --max-evaluations, the budget to plan for."
            : !given.find(Options.EMULATOR).orElse(true)
                ? "returns the emulator's draws, so it cannot go with --no-emulator."
                : !isOpen()
                    ? "makes no steps, so it cannot go with --steps. --target-ess sets the number of draws."
                    : settings.find(Options.EVIDENCE).orElse(false)
                        ? "cannot go with --evidence, which needs exact draws."
                        : "";
    if (!conflict.isEmpty()) {
      throw new InvalidInputException("--approximate " + conflict);
    }
  }

  /** Returns the columns of a draw. */
  public List<String> columns() {
    List<String> columns = new ArrayList<>(space.names());
    columns.add(0, "lp__");
    columns.addAll(derived);
    return columns;
  }

  /** Returns what run.json says of the columns, by which they are summarised. */
  public Roles roles() {
    List<String> names = space.names();
    Map<String, Circle> circles = new LinkedHashMap<>();
    IntStream.range(0, space.size())
        .filter(space::isPeriodic)
        .forEach(
            i ->
                circles.put(names.get(i), new Circle(space.bound(i, false), space.bound(i, true))));
    return new Roles(
        IntStream.range(0, space.size()).filter(space::isFixed).mapToObj(names::get).toList(),
        circles,
        derived);
  }

  /** Returns what the run's files call the target. */
  public String modelName() {
    String name =
        description.getOrDefault(
            "target", description.getOrDefault("function", target.getClass().getSimpleName()));
    return name.isEmpty() ? "model" : name.substring(name.lastIndexOf('/') + 1);
  }

  /** Returns the most calls of the target. */
  public long budget() {
    return settings.find(Options.MAX_EVALUATIONS).orElse(defaultBudget());
  }

  /** Learning Σ without a good start takes some 30 d². */
  private long defaultBudget() {
    return Math.max(10_000_000 + 300L * dimension * dimension, 10_000L * chains);
  }

  /** Returns how hard to search for modes. Approximate draws get what their budget affords. */
  public double searchEffort() {
    return settings
        .find(Options.SEARCH_EFFORT)
        .orElse(
            approximate ? Math.max(0.05, Math.min(1, budget() / Schedule.FULL_SEARCH_BUDGET)) : 1);
  }

  /** Says whether the start and the search are less thorough than exact draws require. */
  public boolean isHurried() {
    return approximate && budget() < Schedule.FULL_SEARCH_BUDGET;
  }

  /** Says whether the run goes on until it has converged, and not for a fixed number of steps. */
  public boolean isOpen() {
    return !settings.has(Options.STEPS);
  }

  /** Returns the bulk and tail ESS that every parameter is to have. */
  public double targetEss() {
    return settings.find(Options.TARGET_ESS).orElse(Schedule.LEAST_USEFUL_ESS);
  }

  /** Returns the step at which the run ends, or NaN unless both its phases have fixed lengths. */
  public double fixedEnd() {
    return settings.find(Options.WARMUP).map(Long::doubleValue).orElse(Double.NaN)
        + settings.find(Options.STEPS).map(Long::doubleValue).orElse(Double.NaN);
  }

  public void save(Snapshot snapshot) {
    snapshot.keep("dimension", space.size());
    calibration.ifPresent(unused -> snapshot.keep("calibration", calibrationText));
    snapshot.keep("superchains", superchains);
    snapshot.keep("derived", String.join("\0", derived));
    snapshot.keep("inherited", inherited.map(Approximation::table).orElse(new double[0]));
    snapshot.keep("coordinates", EarlierMap.coordinates(space));
    snapshot.keep("settings", settings.texts());
    snapshot.keep("target", description);
    for (int i = 0; i < space.size(); i++) {
      snapshot.keep("names/" + i, space.names().get(i));
    }
  }
}
