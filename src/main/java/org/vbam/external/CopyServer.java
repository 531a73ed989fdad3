package org.vbam.external;

import java.io.EOFException;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;

/** What runs in each of the JVMs of {@link Copies}. */
public final class CopyServer {
  private CopyServer() {}

  /** Takes the name of the target's class. */
  public static void main(String[] arguments) {
    serve(() -> make(arguments[0]));
  }

  static Target make(String name) {
    try {
      return Class.forName(name).asSubclass(Target.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new InvalidInputException(
          name
              + " needs to be on the class path, with a public constructor that takes nothing: "
              + Objects.requireNonNullElse(e.getCause(), e),
          e);
    }
  }

  /**
   * Answers points until the run ends, and never returns. Whatever the model throws ends the
   * process.
   */
  public static void serve(Supplier<Target> model) {
    try {
      Target target = model.get();
      int named = target.derivedNames().size();
      try (SocketChannel channel =
          SocketChannel.open(UnixDomainSocketAddress.of(System.getProperty("vbam.socket")))) {
        while (true) {
          // The count of predictions, and then the point.
          double[] request = read(channel, 1 + target.dimension());
          double[] point = Arrays.copyOfRange(request, 1, request.length);
          double[] derived = new double[(int) request[0] + named];
          Arrays.fill(derived, Double.NaN);
          double value =
              derived.length == 0 ? target.logDensity(point) : target.logDensity(point, derived);
          write(
              channel,
              DoubleStream.concat(DoubleStream.of(value), Arrays.stream(derived)).toArray());
        }
      }
    } catch (IOException | RuntimeException | Error e) {
      System.err.println(
          e
              + Arrays.stream(e.getStackTrace())
                  .limit(3)
                  .map(frame -> "\n  at " + frame)
                  .collect(Collectors.joining()));
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }

  static void write(SocketChannel channel, double[] values) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
    bytes.asDoubleBuffer().put(values);
    while (bytes.hasRemaining()) {
      channel.write(bytes);
    }
  }

  static double[] read(SocketChannel channel, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * count);
    while (bytes.hasRemaining()) {
      if (channel.read(bytes) < 0) {
        throw new EOFException("The other side has ended.");
      }
    }
    double[] values = new double[count];
    bytes.flip().asDoubleBuffer().get(values);
    return values;
  }
}
