package org.vbam.external;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;
import org.vbam.io.FileFailure;
import org.vbam.io.Json;

/**
 * A server of the UM-Bridge protocol, version 1.0. Requests go to its address alone: through no
 * proxy, and after no redirect.
 */
final class UmBridgeServer {
  /** The waits before each further try, in seconds, when the server is out of reach or busy. */
  private static final double[] WAITS = {0.2, 1, 4};

  private static final int CONNECT_MILLIS = 10_000;
  private static final int LONGEST_ANSWER = 1 << 24;

  /** A string, which is to be skipped, or a number that is not finite as Python prints it. */
  private static final Pattern BARE_WORD =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|\\b(?:inf|nan)\\b");

  private static final Pattern NULL_DENSITY =
      Pattern.compile("(\"output\"\\s*+:\\s*+\\[[\\s\\[]*+)null");

  private final String base;

  /**
   * Whether connections are reused. The C++ server sends its headers and its body apart, with
   * Nagle's algorithm on, so on a reused connection each answer waits 40 ms for a delayed ACK. The
   * Python server has no such stall, and with TLS a new connection costs more than it saves.
   */
  private volatile boolean keepsAlive;

  UmBridgeServer(String address) {
    base = address.replaceFirst("/+$", "");
    try {
      URI uri = new URI(base);
      if (uri.getHost() == null
          || uri.getQuery() != null
          || uri.getUserInfo() != null
          || !List.of("http", "https").contains(uri.getScheme())) {
        throw new URISyntaxException(base, "not a server");
      }
    } catch (URISyntaxException e) {
      throw new InvalidInputException(
          "'" + address + "' is not an address such as http://localhost:4242.", e);
    }
  }

  /** Sends a request, and waits for the answer as long as it takes. */
  Map<String, Object> request(String path, @Nullable Map<String, ?> body) {
    return request(path, body, Double.POSITIVE_INFINITY, false);
  }

  /**
   * Sends a request, with no body for GET, and returns the answer.
   *
   * @param givesUp whether the limit is the run's own, and not the user's
   * @throws ModelFailure if the model failed or ran out of time
   * @throws SamplingException if the server did, or refused the request
   */
  Map<String, Object> request(
      String path, @Nullable Map<String, ?> body, double seconds, boolean givesUp) {
    for (int tries = 0; ; tries++) {
      try {
        return requestOnce(path, body, seconds, givesUp);
      } catch (IOException e) {
        if (tries == WAITS.length) {
          throw new SamplingException(
              "The server at "
                  + base
                  + " did not answer in "
                  + (tries + 1)
                  + " tries: "
                  + reason(e)
                  + ".",
              e);
        }
        LockSupport.parkNanos((long) (1e9 * WAITS[tries]));
      }
    }
  }

  private static String reason(IOException e) {
    return e instanceof UnknownHostException ? "its host is not known" : FileFailure.cause(e);
  }

  private Map<String, Object> requestOnce(
      String path, @Nullable Map<String, ?> body, double seconds, boolean givesUp)
      throws IOException {
    HttpURLConnection connection =
        (HttpURLConnection) URI.create(base + path).toURL().openConnection(Proxy.NO_PROXY);
    connection.setInstanceFollowRedirects(false);
    connection.setConnectTimeout(CONNECT_MILLIS);
    connection.setReadTimeout(Double.isInfinite(seconds) ? 0 : (int) Math.ceil(1000 * seconds));
    connection.setDoOutput(body != null);
    connection.setRequestProperty("Content-Type", "application/json");
    if (!keepsAlive && !base.startsWith("https:")) {
      connection.setRequestProperty("Connection", "close");
    }
    connection.connect();

    try {
      if (body != null) {
        try (OutputStream out = connection.getOutputStream()) {
          out.write(Json.write(body).getBytes(StandardCharsets.UTF_8));
        }
      }
      int status = connection.getResponseCode();
      keepsAlive = String.valueOf(connection.getHeaderField("Server")).contains("aiohttp");
      try (InputStream in =
          status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
        return read(
            status,
            in == null ? "" : new String(in.readNBytes(LONGEST_ANSWER), StandardCharsets.UTF_8));
      }
    } catch (SocketTimeoutException e) {
      connection.disconnect();
      throw givesUp
          ? new ModelFailure.GivenUp()
          : new ModelFailure("It gave no answer in " + seconds + " s.");
    }
  }

  /**
   * The Python server writes inf and nan bare. The C++ server writes null for any number that is
   * not finite, which as a log density is taken for −∞.
   */
  private static String withJsonNumbers(String text) {
    return BARE_WORD
        .matcher(NULL_DENSITY.matcher(text).replaceFirst("$1-Infinity"))
        .replaceAll(
            found ->
                switch (found.group()) {
                  case "inf" -> "Infinity";
                  case "nan" -> "NaN";
                  default -> "$0";
                });
  }

  private Map<String, Object> read(int status, String text) throws IOException {
    if (status == 429 || (status >= 502 && status <= 504)) {
      throw new IOException("HTTP status " + status);
    }
    String message =
        "The server at "
            + base
            + " answered with status "
            + status
            + ": "
            + text.substring(0, Math.min(text.length(), 500))
                .replaceAll("[\\s\\p{Cc}]+", " ")
                .strip();
    try {
      Map<String, Object> answer = Json.parse(withJsonNumbers(text));
      if (status == 200 && !answer.containsKey("error")) {
        return answer;
      }
    } catch (InvalidInputException unreadable) {
      // The status says whose fault that is.
    }
    // The protocol has status 400 for a request that is wrong at any point, and 500 for the model's
    // faults.
    throw status == 200 || status >= 500
        ? new ModelFailure(message)
        : new SamplingException(message);
  }
}
