package org.vbam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The points that a model is working on, in a file that is mapped into memory. So they cost a copy
 * and no system call, and another process can read them while this one crashes. The file has no
 * name, and goes with the process.
 *
 * <p>It holds the run folder, the names, and a slot for each thread: the number of points in its
 * call (0 between calls), the thread's id, and the first point.
 */
final class CallLog implements AutoCloseable {
  private static final String PREFIX = "vbam-calls-";
  private static final int FOLDER_BYTES = 1 << 14;
  private static final int SLOT_HEAD = 2;

  /** One call under way, with the number of its points and the first of them. */
  @SuppressWarnings("ArrayRecordComponent")
  record Call(long thread, int count, double[] point) {}

  /** All that a log holds. The folder is empty until there is one. */
  record Content(String folder, List<String> names, List<Call> calls) {}

  private final FileChannel file;
  private final int slotBytes;
  private final ThreadLocal<DoubleBuffer> slot = ThreadLocal.withInitial(this::newSlot);
  private long end;

  CallLog(List<String> names) throws IOException {
    file = FileChannel.open(Files.createTempFile(PREFIX, ""), READ, WRITE, DELETE_ON_CLOSE);
    slotBytes = slotBytes(names.size());
    end = (long) FOLDER_BYTES + write(FOLDER_BYTES, String.join("\0", names));
  }

  /** Whole cache lines, so that threads do not slow one another. */
  private static int slotBytes(int dimension) {
    return padded(Double.BYTES * (SLOT_HEAD + dimension));
  }

  private static int padded(int bytes) {
    return (bytes + 127) / 128 * 128;
  }

  private int write(long at, String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    ByteBuffer block = ByteBuffer.allocate(padded(Integer.BYTES + bytes.length));
    return file.write(block.putInt(bytes.length).put(bytes).clear(), at);
  }

  void setFolder(Path folder) throws IOException {
    write(0, folder.toString());
  }

  private synchronized DoubleBuffer newSlot() {
    try {
      // Written first: a full disk is then an error here, and not a fault at the first store.
      file.write(ByteBuffer.allocate(slotBytes), end);
      ByteBuffer mapped = file.map(FileChannel.MapMode.READ_WRITE, end, slotBytes);
      end += slotBytes;
      double thread = (double) Thread.currentThread().getId();
      return mapped.order(ByteOrder.nativeOrder()).asDoubleBuffer().put(1, thread);
    } catch (IOException e) {
      return DoubleBuffer.allocate(slotBytes / Double.BYTES);
    }
  }

  void entering(double[] point, int count) {
    slot.get().put(SLOT_HEAD, point).put(0, count);
  }

  void left() {
    slot.get().put(0, 0);
  }

  Content read() throws IOException {
    return parse(file.map(FileChannel.MapMode.READ_ONLY, 0, file.size()));
  }

  /** Reads the log of another process, if it has one. That needs Linux's /proc. */
  static Optional<Content> readOf(long process) throws IOException {
    try (Stream<Path> open = Files.list(Path.of("/proc/" + process + "/fd"))) {
      Optional<Path> log = open.filter(CallLog::isLog).findFirst();
      return log.isEmpty()
          ? Optional.empty()
          : Optional.of(parse(ByteBuffer.wrap(Files.readAllBytes(log.get()))));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private static boolean isLog(Path descriptor) {
    try {
      return String.valueOf(Files.readSymbolicLink(descriptor).getFileName()).startsWith(PREFIX);
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }

  private static Content parse(ByteBuffer bytes) {
    List<String> names = List.of(text(bytes, FOLDER_BYTES).split("\0", -1));
    int size = slotBytes(names.size());
    List<Call> calls = new ArrayList<>();
    int first = FOLDER_BYTES + padded(Integer.BYTES + bytes.getInt(FOLDER_BYTES));
    for (int at = first; at + size <= bytes.limit(); at += size) {
      DoubleBuffer values = bytes.slice(at, size).order(ByteOrder.nativeOrder()).asDoubleBuffer();
      double[] point = new double[names.size()];
      values.get(SLOT_HEAD, point);
      if (values.get(0) > 0) {
        calls.add(new Call((long) values.get(1), (int) values.get(0), point));
      }
    }
    return new Content(text(bytes, 0), names, calls);
  }

  private static String text(ByteBuffer bytes, int at) {
    return UTF_8.decode(bytes.slice(at + Integer.BYTES, bytes.getInt(at))).toString();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
