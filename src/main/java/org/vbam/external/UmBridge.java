package org.vbam.external;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;
import org.vbam.io.Json;

/**
 * A UM-Bridge model. Its inputs in turn are the parameters; its first outputs are the log density
 * or the predictions, and the rest are derived.
 */
public final class UmBridge extends ExternalTarget {
  /** A server that has not described its model in this time is named in a note. */
  private static final long NOTE_SECONDS = 3;

  private static final int MOST_VALUES = 1_000_000;

  private final ModelInfo modelInfo;

  @SuppressWarnings("ArrayRecordComponent")
  private record ModelInfo(
      UmBridgeServer server, String model, Json.Verbatim config, int[] inputs, int outputs) {}

  /** Empty lists of names leave the default ones. The notes may come from another thread. */
  public UmBridge(
      String address,
      String config,
      List<String> names,
      List<String> derived,
      Consumer<String> notes) {
    this(fetchModelInfo(address, config, notes), names, derived);
  }

  private UmBridge(ModelInfo modelInfo, List<String> names, List<String> derived) {
    super(named(names, Arrays.stream(modelInfo.inputs()).sum(), "theta", "parameters"), derived);
    this.modelInfo = modelInfo;
  }

  @Override
  public void expectPredictions(int count) {
    if (count > modelInfo.outputs()) {
      throw new InvalidInputException(
          "The server's model has "
              + modelInfo.outputs()
              + " outputs for the "
              + count
              + " rows of the observations, so row "
              + (modelInfo.outputs() + 1)
              + " has no prediction.");
    }
    super.expectPredictions(count);
  }

  @Override
  public List<String> derivedNames() {
    return named(
        super.derivedNames(),
        modelInfo.outputs() - Math.max(1, predictions),
        "derived",
        "derived quantities");
  }

  private static List<String> named(List<String> given, int count, String stem, String what) {
    if (!given.isEmpty() && given.size() != count) {
      throw new InvalidInputException(
          "The server's model has " + count + " " + what + ", but " + given.size() + " are named.");
    }
    return given.isEmpty()
        ? IntStream.rangeClosed(1, count).mapToObj(i -> stem + "." + i).toList()
        : given;
  }

  private static ModelInfo fetchModelInfo(
      String address, String configText, Consumer<String> notes) {
    String[] parts = address.split("#", 2);
    UmBridgeServer server = new UmBridgeServer(parts[0]);
    Json.Verbatim config = new Json.Verbatim(configText.isBlank() ? "{}" : configText);
    // Parsed only to be checked: a map would lose nulls and the digits of long numbers.
    Json.parse(config.text());
    // A load balancer queues each inquiry as a job, so there is no limit on the wait.
    CompletableFuture<Void> note =
        CompletableFuture.runAsync(
            () ->
                notes.accept(
                    "Waiting for the server at "
                        + parts[0]
                        + " to describe its model. A load balancer may have queued the request."),
            CompletableFuture.delayedExecutor(NOTE_SECONDS, TimeUnit.SECONDS));
    try {
      Map<String, Object> info = server.request("/Info", null);
      if (!(info.get("protocolVersion") instanceof Number version) || version.intValue() != 1) {
        throw new InvalidInputException(
            parts[0] + " does not speak version 1 of the UM-Bridge protocol.");
      }
      List<String> models = Json.texts(info.get("models"));
      String model = parts.length > 1 ? parts[1] : models.size() == 1 ? models.get(0) : "posterior";
      if (!models.contains(model)) {
        throw new InvalidInputException(
            parts[0] + " offers the models " + models + ". Choose one as " + parts[0] + "#NAME.");
      }
      if (!(server.request("/ModelInfo", Map.of("name", model)).get("support")
              instanceof Map<?, ?> support
          && Boolean.TRUE.equals(support.get("Evaluate")))) {
        throw new InvalidInputException(
            "The server's model '" + model + "' does not support Evaluate.");
      }
      Map<String, Object> about = Map.of("name", model, "config", config);
      return new ModelInfo(
          server,
          model,
          config,
          sizes(server.request("/InputSizes", about).get("inputSizes")),
          Arrays.stream(sizes(server.request("/OutputSizes", about).get("outputSizes"))).sum());
    } catch (SamplingException e) {
      throw new InvalidInputException(String.valueOf(e.getMessage()), e);
    } finally {
      note.cancel(false);
    }
  }

  private static int[] sizes(@Nullable Object list) {
    long[] sizes =
        list instanceof List<?> given
            ? given.stream()
                .mapToLong(size -> size instanceof Long whole && whole <= MOST_VALUES ? whole : -1)
                .toArray()
            : new long[0];
    long sum = Arrays.stream(sizes).sum();
    if (sum < 1 || sum > MOST_VALUES || Arrays.stream(sizes).anyMatch(size -> size < 0)) {
      throw new InvalidInputException(
          "The server's model has the sizes " + list + ", which cannot be sampled.");
    }
    return Arrays.stream(sizes).mapToInt(Math::toIntExact).toArray();
  }

  /** A server takes one request at a time unless it says otherwise. */
  @Override
  public int usualWorkers(int cores) {
    return 1;
  }

  @Override
  public List<String> discoverDerived(double[] point) {
    return derivedNames();
  }

  @Override
  double[] evaluate(double[] point, int derived) {
    List<double[]> input = new ArrayList<>();
    int at = 0;
    for (int size : modelInfo.inputs()) {
      input.add(Arrays.copyOfRange(point, at, at + size));
      at += size;
    }
    double exploratorySeconds = exploratoryLimit.seconds(point);
    Object output =
        modelInfo
            .server()
            .request(
                "/Evaluate",
                Map.of("name", modelInfo.model(), "input", input, "config", modelInfo.config()),
                Math.min(timeLimit, exploratorySeconds),
                exploratorySeconds < timeLimit)
            .get("output");
    return checked(flatten(output).toArray(), modelInfo.outputs() - 1);
  }

  private static DoubleStream flatten(@Nullable Object output) {
    if (output instanceof List<?> list) {
      return list.stream().flatMapToDouble(UmBridge::flatten);
    }
    if (output instanceof Number number) {
      return DoubleStream.of(number.doubleValue());
    }
    throw new ModelFailure("Its answer holds '" + output + "' where a number should be.");
  }

  @Override
  public void release() {
    limitCalls(Limit.NONE);
  }
}
