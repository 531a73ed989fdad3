package org.vbam.capi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.core.Communicator;
import org.vbam.core.InvalidInputException;
import org.vbam.external.ExternalModels;
import org.vbam.external.UmBridge;
import org.vbam.parallel.Team;
import org.vbam.tables.ParameterNames;

/**
 * One {@code vbam_sampler}. native/src/jobs.c calls these methods, all on one thread, after C has
 * checked their order. Text crosses as UTF-8 bytes.
 */
final class Session {
  private final long worker;
  private final int dimension;
  private final @Nullable Path resumed;
  private final Messages messages = new Messages(this::relayStop);
  private final List<String> names = new ArrayList<>();

  /** The options that describe the model, and not the run. */
  private final Map<String, String> ofModel = new HashMap<>();

  // The target's form is known only when the run starts. Until then settings are tried on a builder
  // that is never built, so that a bad one fails where it is made.
  private final Sampler.Builder trial;
  private final List<Consumer<Sampler.Builder>> settings = new ArrayList<>();

  private @Nullable Sampler sampler;
  private @Nullable Result result;
  private @Nullable Results results;

  Session(long worker, int dimension, byte @Nullable [] folder) {
    // Threads that the engine starts inherit it.
    Thread.currentThread().setContextClassLoader(Session.class.getClassLoader());
    this.worker = worker;
    this.dimension = dimension;
    resumed = folder == null ? null : Path.of(decode(folder));
    trial = builder(target(HostTarget.POINT));
  }

  private List<String> derived() {
    return ofModel.containsKey("derived")
        ? ParameterNames.split(ofModel.get("derived"))
        : List.of();
  }

  private Target target(int form) {
    List<String> derived = derived();
    Target own =
        HostTarget.of(
            form, new HostTarget.Facts(worker, dimension, names, derived, this::relayStop));
    String command = ofModel.get("command");
    String server = ofModel.get("server");
    if (form == HostTarget.EXTERNAL
        ? (command == null) == (server == null)
        : command != null || server != null) {
      throw new InvalidInputException(
          "vbam_run_external needs one of 'command' and 'server', and no other run takes them.");
    }
    return command != null
        ? ExternalModels.command(command, own.names(), derived)
        : server != null
            ? new UmBridge(
                server,
                ofModel.getOrDefault("server-config", ""),
                own.names(),
                derived,
                messages::note)
            : own;
  }

  private Sampler.Builder builder(Target target) {
    return resumed == null ? Sampler.builder(target) : Sampler.resume(target, resumed);
  }

  private static String decode(byte[] bytes) {
    return new String(bytes, UTF_8);
  }

  private void add(Consumer<Sampler.Builder> setting) {
    setting.accept(trial);
    settings.add(setting);
  }

  void setText(byte[] option, byte[] text) {
    if (decode(option).equals("quiet")) {
      messages.setQuiet(decode(text));
    } else if (List.of("derived", "coarse", "command", "server", "server-config")
        .contains(decode(option))) {
      ofModel.put(decode(option), decode(text));
    } else {
      add(builder -> builder.set(decode(option), decode(text)));
    }
  }

  /** Sets a row-major matrix, or a vector if there are no columns. */
  void setValues(byte[] option, double[] values, int columns) {
    if (columns == 0) {
      add(builder -> builder.set(decode(option), values));
    } else {
      double[][] rows = new double[values.length / columns][];
      Arrays.setAll(rows, i -> Arrays.copyOfRange(values, i * columns, (i + 1) * columns));
      add(builder -> builder.set(decode(option), rows));
    }
  }

  /** Takes the names in order, from 0. */
  void setName(int index, byte[] name) {
    names.subList(index, names.size()).clear();
    names.add(decode(name));
  }

  /**
   * Runs, and returns the status.
   *
   * @param refusal the error of a setter that failed
   * @param place with MPI: the rank, the size, the rank on the node and the size of the world
   */
  int run(int form, byte @Nullable [] refusal, int @Nullable [] place) {
    Communicator ranks = null;
    if (place != null) {
      Launcher.checkWorld(place[3], System.getenv());
      ranks = new HostCommunicator(worker, place[0], place[1], place[2], this::relayStop);
    }
    Team team = new Team(ranks);
    if (team.rank() != 0) {
      messages.silence();
    }
    try {
      if (refusal != null) {
        throw new InvalidInputException(decode(refusal));
      }
      sampler = build(form, ranks);
    } catch (RuntimeException e) {
      team.fail(e);
      throw e;
    }
    relayStop();
    result = sampler.run();
    results = null;
    return switch (result.outcome()) {
      case CONVERGED, COMPLETED, APPROXIMATE -> Host.OK;
      case NOT_CONVERGED -> Host.NOT_CONVERGED;
      case INTERRUPTED -> Host.INTERRUPTED;
    };
  }

  private Sampler build(int form, @Nullable Communicator ranks) {
    Sampler.Builder builder = builder(target(form));
    if (form == HostTarget.DEVICE) {
      builder.backend("cuda");
    }
    if (Host.hasFurther(worker, HostTarget.COARSE)) {
      builder.coarse(new HostTarget.Coarse(worker, dimension, derived()));
    } else if (ofModel.containsKey("coarse")) {
      builder.coarse(ExternalModels.command(ofModel.get("coarse"), List.of(), derived()));
    }
    settings.forEach(setting -> setting.accept(builder));
    if (ranks != null) {
      builder.communicator(ranks);
    }
    return builder.listener(messages).build();
  }

  /** vbam_stop may run in a signal handler, so it only raises a flag, which is looked at here. */
  private void relayStop() {
    if (sampler != null && Host.stopRequested(worker)) {
      sampler.stop();
    }
  }

  private Results results() {
    if (result == null) {
      throw new InvalidInputException("There are no results, because the run failed.");
    }
    results = results == null ? new Results(result) : results;
    return results;
  }

  byte[] message() {
    return results().text("message").getBytes(UTF_8);
  }

  int[] shape(byte[] name) {
    Results.Array array = results().array(decode(name));
    return new int[] {array.planes(), array.rows(), array.columns()};
  }

  void get(byte[] name, long address, long capacity) {
    Results.Array array = results().array(decode(name));
    if (array.count() > capacity) {
      throw new InvalidInputException(
          "The result '"
              + decode(name)
              + "' has "
              + array.count()
              + " values, and the buffer holds "
              + capacity
              + ".");
    }
    array.writer().accept(address);
  }

  byte[] text(byte[] name) {
    String text =
        switch (decode(name)) {
          case "notes" -> String.join("\n", messages.notes);
          case "warnings" ->
              String.join("\n", result == null ? messages.warnings : result.warnings());
          default -> results().text(decode(name));
        };
    return text.getBytes(UTF_8);
  }

  void close() {
    if (result != null) {
      result.close();
    }
  }
}
