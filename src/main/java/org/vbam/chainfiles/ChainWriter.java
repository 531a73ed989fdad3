package org.vbam.chainfiles;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.io.FileFailure;

/**
 * Streams one chain's draws to its file, from one thread at a time. Between a {@link #handOver} and
 * the next rows it holds neither the file nor a buffer, so there can be thousands.
 *
 * <p>A synced file's bytes depend only on the header and the rows, not on when it was synced or
 * reopened. A failed write throws {@link SamplingException}, and so does every later one. What was
 * synced before it is intact, and {@link #reopen} goes on from there.
 */
public final class ChainWriter implements AutoCloseable {
  public static final String WAY_OUT = " Restore the file from a copy, or start a new run.";

  private static final int BUFFER_BYTES = 1 << 17;

  private final Path path;
  private final ChainEncoder encoder;
  private final int width;
  private ByteArrayOutputStream buffer = new ByteArrayOutputStream(0);
  private double[] lastRow = new double[0];
  private byte[] lastBytes = new byte[0];
  private long flushed;
  private long rows;
  private long syncedRows = -1;
  private @Nullable IOException failure;
  private boolean closed;

  private ChainWriter(Path folder, ChainFormat format, ChainHeader header) {
    path = format.file(folder, header.id());
    encoder = ChainEncoder.of(format, header);
    width = header.names().size();
  }

  /** Not a channel, which an interrupt would close just when the run wants to save its state. */
  private RandomAccessFile open() throws IOException {
    return new RandomAccessFile(path.toFile(), "rw");
  }

  /** Begins the chain's file in the folder, in place of any that is there. */
  public static ChainWriter create(Path folder, ChainFormat format, ChainHeader header) {
    return createAll(folder, format, List.of(header)).get(0);
  }

  /** Begins the files of a run, whose headers differ only in the chain's number. */
  public static List<ChainWriter> createAll(
      Path folder, ChainFormat format, List<ChainHeader> headers) {
    byte[] shared = ChainEncoder.of(format, headers.get(0)).rest();
    return headers.stream()
        .map(header -> begin(new ChainWriter(folder, format, header), shared))
        .toList();
  }

  private static ChainWriter begin(ChainWriter writer, byte[] rest) {
    try (RandomAccessFile file = writer.open()) {
      file.setLength(0);
      writer.buffer.writeBytes(writer.encoder.lead(0));
      writer.buffer.writeBytes(rest);
      writer.flush(file);
    } catch (IOException e) {
      throw writer.abandon(e);
    }
    return writer;
  }

  /**
   * Goes on from an earlier {@link #sync}, cutting off whatever was written after it.
   *
   * @param bytes what that call returned
   * @param rows the rows that had been written by then
   * @throws InvalidInputException if {@link #check} does, which leaves the file as it is
   */
  public static ChainWriter reopen(
      Path folder, ChainFormat format, ChainHeader header, long bytes, long rows) {
    check(folder, format, header, bytes, rows);
    ChainWriter writer = new ChainWriter(folder, format, header);
    writer.flushed = bytes;
    writer.rows = rows;
    try (RandomAccessFile file = writer.open()) {
      // The count comes down first, so that it never promises more than the file holds.
      file.write(writer.encoder.lead(rows));
      file.setLength(bytes);
    } catch (IOException e) {
      throw writer.abandon(e);
    }
    return writer;
  }

  /**
   * Makes sure, without writing, that {@link #reopen} can go on from here. The model's name may
   * have changed, as it does when its file moves.
   *
   * @throws InvalidInputException if the file is missing, too short, or not this chain's
   */
  public static void check(
      Path folder, ChainFormat format, ChainHeader header, long bytes, long rows) {
    Path path = format.file(folder, header.id());
    try {
      long size = Files.size(path);
      if (size < bytes) {
        throw new InvalidInputException(
            path + " has " + size + " bytes, but the run had saved " + bytes + "." + WAY_OUT);
      }
      if (!matches(path, format, header, bytes, rows)) {
        throw new InvalidInputException(
            path + " was changed, or belongs to another chain or run." + WAY_OUT);
      }
    } catch (IOException e) {
      throw FileFailure.reading(path, e);
    }
  }

  private static boolean matches(
      Path path, ChainFormat format, ChainHeader header, long bytes, long rows) throws IOException {
    byte[] expected = ChainEncoder.of(format, header).lead(rows);
    if (bytes < expected.length) {
      return false;
    }
    try (RandomAccessFile in = new RandomAccessFile(path.toFile(), "r")) {
      byte[] found = new byte[expected.length];
      in.readFully(found);
      in.seek(bytes - 1);
      boolean endsWithRow =
          format == ChainFormat.CSV
              ? in.read() == '\n'
              : bytes == expected.length + rows * header.names().size() * Double.BYTES;
      return endsWithRow && withoutCount(found).equals(withoutCount(expected));
    }
  }

  private static String withoutCount(byte[] lead) {
    return new String(lead, StandardCharsets.ISO_8859_1)
        .replaceFirst("(num_samples = |'shape': \\()\\d+", "")
        .replace(" ", "");
  }

  /** Adds a draw: one value for each of the header's names, from {@code offset} on. */
  public void write(double[] row, int offset) {
    requireUsable();
    Objects.checkFromIndexSize(offset, width, row.length);
    // A rejection repeats the row, and formatting it costs far more than comparing.
    if (!Arrays.equals(row, offset, offset + width, lastRow, 0, lastRow.length)) {
      lastRow = Arrays.copyOfRange(row, offset, offset + width);
      lastBytes = encoder.row(lastRow);
    }
    buffer.writeBytes(lastBytes);
    rows++;
    if (buffer.size() >= BUFFER_BYTES) {
      handOver();
    }
  }

  private void flush(RandomAccessFile file) throws IOException {
    if (file.length() < flushed) {
      throw new IOException("it was removed or cut short while the run was writing it");
    }
    file.seek(flushed);
    file.write(buffer.toByteArray());
    flushed += buffer.size();
    buffer = new ByteArrayOutputStream(0);
    lastRow = new double[0];
    lastBytes = new byte[0];
  }

  /** Gives all rows to the operating system, so that they outlive a crash of this process. */
  public void handOver() {
    requireUsable();
    try (RandomAccessFile file = open()) {
      flush(file);
    } catch (IOException e) {
      throw abandon(e);
    }
  }

  /** Writes out all rows, puts their count in the header, and returns the bytes on the disk. */
  public long sync() {
    requireUsable();
    if (syncedRows != rows) {
      try (RandomAccessFile file = open()) {
        flush(file);
        file.seek(0);
        file.write(encoder.lead(rows));
        file.getFD().sync();
      } catch (IOException e) {
        throw abandon(e);
      }
      syncedRows = rows;
    }
    return flushed;
  }

  private void requireUsable() {
    if (failure != null) {
      throw FileFailure.writing(path, failure);
    }
    if (closed) {
      throw new IllegalStateException(path + " has been closed.");
    }
  }

  /** Stops writing for good, since the file may now end in the middle of a row. */
  private SamplingException abandon(IOException cause) {
    failure = cause;
    closed = true;
    return FileFailure.writing(path, cause);
  }

  /** Syncs the file for the last time. After a failure, or a second time, it does nothing. */
  @Override
  public void close() {
    if (!closed) {
      sync();
      closed = true;
    }
  }
}
