package org.vbam.external;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.vbam.Target;
import org.vbam.core.SamplingException;
import org.vbam.io.RunLayout;
import org.vbam.map.States;

/**
 * A model of which each worker has a copy in a JVM of its own. They talk over a Unix socket, which
 * leaves standard output to the model.
 */
public final class Copies extends ProcessPool {
  private static final int MAX_SOCKET_DIRECTORY_BYTES = 75;

  private final Target original;
  private final List<String> command = new ArrayList<>();

  /** Each JVM runs a main class with these arguments, which calls {@link CopyServer#serve}. */
  public Copies(Target original, Class<?> main, List<String> arguments) {
    super(original.names(), original.derivedNames());
    this.original = original;
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(arguments);
  }

  /** A model that is not thread-safe may use fixed files, so more copies are the user's choice. */
  @Override
  public int usualWorkers(int cores) {
    return original.isThreadSafe() ? cores : 1;
  }

  @Override
  public List<String> discoverDerived(double[] point) {
    return derivedNames();
  }

  @Override
  boolean answersPredictionsAlone() {
    return false;
  }

  @Override
  public double[] initialPoint() {
    return original.initialPoint();
  }

  @Override
  public double[] lowerBounds() {
    return original.lowerBounds();
  }

  @Override
  public double[] upperBounds() {
    return original.upperBounds();
  }

  @Override
  public boolean isPeriodic(int parameter) {
    return original.isPeriodic(parameter);
  }

  @Override
  public double[] fromPrior(double[] uniforms) {
    return original.fromPrior(uniforms);
  }

  @Override
  Worker newWorker(ProcessGroup group, int number) throws IOException {
    return new Jvm(group, number);
  }

  private final class Jvm extends Worker {
    private @Nullable SocketChannel channel;
    private int answered;

    Jvm(ProcessGroup group, int number) throws IOException {
      super(group, number);
    }

    @Override
    void prepare() throws IOException {
      if (channel != null) {
        return;
      }
      // A socket's path may have about 100 bytes, which a long TMPDIR would exceed.
      Path socketDirectory =
          group.folder.toString().getBytes(StandardCharsets.UTF_8).length
                  > MAX_SOCKET_DIRECTORY_BYTES
              ? Files.createTempDirectory("vbam-socket-")
              : Files.createTempDirectory(group.folder, "");
      Path socket = socketDirectory.resolve("s");
      List<String> words =
          new ArrayList<>(
              List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
      ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
          .filter(
              option ->
                  option.matches(
                      "-D.*|-Xss.*|-Xm[xn].*|--enable-native.*|-XX:(MaxRAM|Compressed|Reserved).*"))
          .forEach(words::add);
      words.addAll(
          List.of(
              "-XX:+UseSerialGC",
              "-XX:-UsePerfData",
              "-XX:-CreateCoredumpOnCrash",
              "-XX:ErrorFile=" + folder.resolve(RunLayout.WORKER_CRASH_LOG),
              "-Dvbam.socket=" + socket));
      words.addAll(command);
      try (ServerSocketChannel server =
          ServerSocketChannel.open(StandardProtocolFamily.UNIX)
              .bind(UnixDomainSocketAddress.of(socket))) {
        Process child =
            start(
                new ProcessBuilder(words)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile())));
        server.configureBlocking(false);
        while ((channel = server.accept()) == null) {
          if (endsWithin(child, 10)) {
            throw new SamplingException(
                "A worker ended with status "
                    + stop(0)
                    + " before it had loaded the model."
                    + summarizeOutput());
          }
        }
      } finally {
        Files.deleteIfExists(socket);
        Files.deleteIfExists(socketDirectory);
      }
    }

    @Override
    double[] evaluate(double[] point, int derived) throws IOException {
      SocketChannel open = Objects.requireNonNull(channel);
      CopyServer.write(open, States.join(new double[] {predictions}, point));
      double[] numbers = CopyServer.read(open, 1 + predictions + derivedNames().size());
      if (++answered % 256 == 0) {
        trimLog();
      }
      // A run that was stored without derived quantities goes on without them.
      return Arrays.copyOf(numbers, 1 + derived);
    }

    @Override
    void disconnect() throws IOException {
      SocketChannel open = channel;
      channel = null;
      if (open != null) {
        open.close();
      }
    }
  }
}
