package org.vbam.external;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;

/**
 * A mock server on loopback misbehaves here. The Python package's tests use the protocol's own
 * server.
 */
class UmBridgeTest {
  private static final String ABOUT =
      """
      {"protocolVersion": 1.0, "models": ["m"], "support": {"Evaluate": true}, "inputSizes": [1, 1], "outputSizes": [1]}""";

  private final Queue<String> answers = new ConcurrentLinkedQueue<>();
  private final List<String> paths = new CopyOnWriteArrayList<>();
  private final List<String> bodies = new CopyOnWriteArrayList<>();
  private final Set<Integer> ports = ConcurrentHashMap.newKeySet();
  private volatile CompletableFuture<String> queue = CompletableFuture.completedFuture("");
  private HttpServer server;
  private String address;

  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          paths.add(exchange.getRequestURI().getPath());
          bodies.add(new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
          ports.add(exchange.getRemoteAddress().getPort());
          queue.join();
          String answer =
              paths.get(paths.size() - 1).equals("/Evaluate") ? answers.remove() : "200" + ABOUT;
          if (!answer.isEmpty()) {
            exchange.getResponseHeaders().add("Location", address + "/elsewhere");
            exchange.sendResponseHeaders(Integer.parseInt(answer.substring(0, 3)), 0);
            exchange.getResponseBody().write(answer.substring(3).getBytes(StandardCharsets.UTF_8));
            exchange.close();
          }
        });
    server.start();
    address = "http://127.0.0.1:" + server.getAddress().getPort();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private double evaluate(String... given) {
    answers.addAll(List.of(given));
    UmBridge model = new UmBridge(address, "", List.of(), List.of(), note -> {});
    model.limitTime(given[0].isEmpty() ? 0.2 : 60);
    return model.logDensity(new double[2]);
  }

  @Test
  void aBusyServerIsTriedAgainButNotForEver() {
    assertThat(evaluate("503", "200{\"output\": [[-Infinity]]}"))
        .isEqualTo(Double.NEGATIVE_INFINITY);
    assertThatThrownBy(() -> evaluate("503", "503", "503", "503"))
        .isNotInstanceOf(ModelFailure.class)
        .hasMessageContaining("4 tries")
        .hasMessageNotContaining("java.");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "500 crash",
        "200<html>",
        "200{\"output\": [[1, 2]]}",
        "200{\"output\": [[\"a\"]]}",
        "200{}"
      })
  void theModelsFaultsCanBeRejected(String answer) {
    assertThatThrownBy(() -> evaluate(answer)).isInstanceOf(ModelFailure.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"307", "400{\"error\": {\"type\": \"InvalidInput\"}}"})
  void aRefusalEndsTheRunAndNoRedirectIsFollowed(String answer) {
    assertThatThrownBy(() -> evaluate(answer))
        .isInstanceOf(SamplingException.class)
        .isNotInstanceOf(ModelFailure.class);
    assertThat(paths).doesNotContain("/elsewhere");
  }

  @ParameterizedTest
  @CsvSource({"-inf, -Infinity", "nan, NaN", "inf, Infinity", "null, -Infinity", "NaN, NaN"})
  void eachServersWordsForNumbersThatAreNotFiniteAreRead(String word, double meant) {
    assertThat(Double.valueOf(evaluate("200{\"output\": [[" + word + "]] }")))
        .isEqualTo(Double.valueOf(meant));
  }

  @Test
  void theConfigArrivesAsGiven() {
    String config = "{\"a\": null, \"id\": 12345678901234567890, \"x\": [1.10, null]}";
    answers.add("200{\"output\": [[0]]}");
    ExternalModels.umBridge(address, config).logDensity(new double[2]);
    assertThat(bodies.subList(2, 5)).allMatch(body -> body.contains(config));
  }

  /** On a reused connection, each answer of the C++ server stalls. */
  @Test
  void eachRequestHasItsOwnConnection() {
    evaluate("200{\"output\": [[0]]}");
    assertThat(ports).hasSameSizeAs(paths);
  }

  @Test
  void aQueuedInquiryIsAwaitedWithANote() {
    queue = new CompletableFuture<String>().completeOnTimeout("no note", 20, TimeUnit.SECONDS);
    UmBridge model = new UmBridge(address, "", List.of(), List.of(), queue::complete);
    assertThat(model.dimension()).isEqualTo(2);
    assertThat(queue.join()).contains("Waiting for the server at " + address);
  }

  @Test
  void anUnknownModelIsBadInput() {
    assertThatThrownBy(() -> ExternalModels.umBridge(address + "#other", ""))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("[m]");
  }
}
