package org.vbam;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.vbam.core.Communicator;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Listener;
import org.vbam.core.SamplingException;
import org.vbam.options.Option;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.plan.Request;
import org.vbam.run.Run;
import org.vbam.run.ShutdownGuard;

/**
 * One run on a target.
 *
 * <pre>{@code
 * Result result = Sampler.builder(target).seed(1).build().run();
 * System.out.println(result.summary());
 * }</pre>
 */
public final class Sampler {
  private final Request request;
  private final AtomicBoolean used = new AtomicBoolean();
  private volatile boolean stopAsked;

  private Sampler(Request request) {
    this.request = request;
  }

  /** Begins the settings of a new run. */
  public static Builder builder(Target target) {
    return new Builder(target, null);
  }

  /**
   * Begins the settings for going on with the run in a folder. On the same backend it makes the
   * draws that an unbroken run would have. It keeps its settings, but for those that end it (such
   * as steps and target-ess) and those of the machine (such as backend and threads).
   */
  public static Builder resume(Target target, Path folder) {
    return new Builder(target, Objects.requireNonNull(folder, "folder"));
  }

  /**
   * Runs on this thread, once. A run with a folder saves itself if the JVM is told to shut down.
   * Interrupting the thread is not a way to end it: use {@link #stop}.
   *
   * @throws InvalidInputException before any file is changed, if the target or a setting is
   *     unusable
   * @throws SamplingException if the run fails under way; its folder keeps the draws so far
   */
  public Result run() {
    if (used.getAndSet(true)) {
      throw new IllegalStateException("A sampler runs once. Build another, or resume its folder.");
    }
    boolean saves = request.resumeFrom() != null || request.settings().has(Options.OUT);
    ShutdownGuard guard = saves ? new ShutdownGuard(this::stop) : null;
    try (guard) {
      return new Result(Run.execute(request, () -> stopAsked));
    }
  }

  /** Asks the run, from any thread, to save itself and return soon. */
  public void stop() {
    stopAsked = true;
  }

  /**
   * The settings of a run. Every option of the command line can be given to {@code set}; the most
   * common have methods of their own. A bad name or value throws {@link InvalidInputException}.
   */
  public static final class Builder {
    private final Target target;
    private final @Nullable Path resumeFrom;
    private final Settings settings = new Settings();
    private Map<String, String> description = Map.of();
    private Listener listener = new Listener() {};
    private @Nullable Communicator communicator;
    private @Nullable Target coarse;

    private Builder(Target target, @Nullable Path resumeFrom) {
      this.target = Objects.requireNonNull(target, "target");
      this.resumeFrom = resumeFrom;
    }

    /** Sets an option as the command line would, as in {@code set("max-time", "10m")}. */
    public Builder set(String option, String text) {
      settings.parse(find(option), text);
      return this;
    }

    /** Sets an option that is a number, or a vector or matrix that one number fills. */
    public Builder set(String option, double value) {
      return set(option, Double.toString(value));
    }

    /** Sets an option that is a whole number. */
    public Builder set(String option, long value) {
      return set(option, Long.toString(value));
    }

    /** Sets an option that is on or off. */
    public Builder set(String option, boolean on) {
      return set(option, Boolean.toString(on));
    }

    /** Sets an option that is a vector, or a diagonal matrix. */
    public Builder set(String option, double[] values) {
      return set(option, new double[][] {values});
    }

    /** Sets an option that is a matrix. */
    public Builder set(String option, double[][] rows) {
      settings.parse(find(option), rows);
      return this;
    }

    private Option<?> find(String name) {
      return Options.settable(name, resumeFrom != null);
    }

    /** Chooses auto, vbam, am, haario or ram. */
    public Builder method(String name) {
      return set("method", name);
    }

    /** Chooses auto, cuda, openblas or ejml. */
    public Builder backend(String name) {
      return set("backend", name);
    }

    /** Fixes the draws, whatever the number of threads. */
    public Builder seed(long seed) {
      return set("seed", seed);
    }

    /** Sets the number of chains, over all ranks. */
    public Builder chains(int chains) {
      return set("chains", chains);
    }

    /** Sets the most threads. Chains share them only if the target is thread-safe. */
    public Builder threads(int threads) {
      return set("threads", threads);
    }

    /** Fixes the steps of each chain that are not kept. */
    public Builder warmup(long steps) {
      return set("warmup", steps);
    }

    /** Fixes the steps of each chain after warm-up, instead of going on until converged. */
    public Builder steps(long steps) {
      return set("steps", steps);
    }

    /** Keeps one step in this many. */
    public Builder thin(int steps) {
      return set("thin", steps);
    }

    /** Sets the steps of each chain between filter updates. */
    public Builder block(int steps) {
      return set("block", steps);
    }

    /** Replaces the target's initial point. */
    public Builder initial(double... point) {
      return set("initial", point);
    }

    /** Streams the draws to a run folder, with checkpoints. Without one they stay in memory. */
    public Builder out(Path folder) {
      return set("out", folder.toString());
    }

    /**
     * Gives a cheaper model with the same inputs and outputs, from which the start and the emulator
     * of a run with observations learn. No draw depends on its being right.
     */
    public Builder coarse(Target model) {
      coarse = Objects.requireNonNull(model, "model");
      return this;
    }

    /** Stores some facts about the target in run.json. The one called "target" is its name. */
    public Builder describeTarget(Map<String, String> facts) {
      description = new LinkedHashMap<>(facts);
      return this;
    }

    /** Sets who is told of the run's notes, warnings and progress. */
    public Builder listener(Listener listener) {
      this.listener = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** Spreads the chains over ranks. Each builds a sampler with the same settings, and runs it. */
    public Builder communicator(Communicator communicator) {
      this.communicator = Objects.requireNonNull(communicator, "communicator");
      return this;
    }

    /** Returns a sampler with the present settings. */
    public Sampler build() {
      Settings copy = new Settings();
      copy.setAll(settings);
      return new Sampler(
          new Request(target, copy, resumeFrom, description, listener, communicator, coarse));
    }
  }
}
