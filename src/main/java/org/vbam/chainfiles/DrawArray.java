package org.vbam.chainfiles;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.CRC32C;
import org.vbam.core.InvalidInputException;
import org.vbam.draws.DrawStore;
import org.vbam.io.FileFailure;
import org.vbam.io.RunLayout;

/**
 * The file draws.npy: an array of draws × chains × columns, which grows along its first axis. Its
 * header counts only complete draws, so NumPy reads it while it is written and after a kill.
 */
public final class DrawArray {
  public static final String FILE = RunLayout.DRAWS;

  private static final int BUFFER_BYTES = 1 << 20;

  public final Path path;
  private final int chainCount;
  private final int columnCount;

  public DrawArray(Path directory, int chainCount, int columnCount) {
    path = directory.resolve(FILE);
    this.chainCount = chainCount;
    this.columnCount = columnCount;
  }

  /** Says whether a run with these settings, by name, stores its draws so. */
  public static boolean isUsedBy(Map<?, ?> settings, long chainCount) {
    return RunLayout.usesDrawArray(settings, chainCount);
  }

  private long getOffset(long drawIndex) {
    return NpyHeader.BYTES + drawIndex * chainCount * columnCount * Double.BYTES;
  }

  /** Returns a buffer for a whole number of rows. */
  private byte[] allocateBuffer() {
    int rowBytes = columnCount * Double.BYTES;
    int rowCount = Math.max(1, Math.min(chainCount, BUFFER_BYTES / rowBytes));
    return new byte[rowCount * rowBytes];
  }

  private static DoubleBuffer viewAsDoubles(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
  }

  /** Cuts the file to a number of draws. With 0, it creates the file. */
  public void truncate(long drawCount) {
    // Not a channel, which an interrupt would close just when the run wants to save its state.
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.write(NpyHeader.of(drawCount, chainCount, columnCount));
      file.setLength(getOffset(drawCount));
    } catch (IOException e) {
      throw FileFailure.writing(path, e);
    }
  }

  /** Writes draws from index {@code first} on. {@code rows} has each chain's, one after another. */
  public void write(long first, double[][] rows, int drawCount) {
    byte[] bytes = allocateBuffer();
    DoubleBuffer buffer = viewAsDoubles(bytes);
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      if (file.length() < getOffset(first)) {
        throw new IOException("it was removed or cut short while the run was writing it");
      }
      file.seek(getOffset(first));
      long rowCount = (long) drawCount * chainCount;
      for (long row = 0; row < rowCount; row++) {
        int start = (int) (row / chainCount) * columnCount;
        buffer.put(rows[(int) (row % chainCount)], start, columnCount);
        if (!buffer.hasRemaining() || row + 1 == rowCount) {
          file.write(bytes, 0, buffer.position() * Double.BYTES);
          buffer.clear();
        }
      }
      file.seek(0);
      file.write(NpyHeader.of(first + drawCount, chainCount, columnCount));
    } catch (IOException e) {
      throw FileFailure.writing(path, e);
    }
  }

  /** Forces the file to the disk. */
  public void sync() {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.getFD().sync();
    } catch (IOException e) {
      throw FileFailure.writing(path, e);
    }
  }

  /**
   * Returns the number of draws that the header counts and the file holds.
   *
   * @throws InvalidInputException if the file is missing, or has another type or shape
   */
  public long countDraws() {
    byte[] header = new byte[NpyHeader.BYTES];
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      file.read(header);
      String count =
          new String(header, StandardCharsets.ISO_8859_1)
              .replaceFirst("(?s).*'shape': \\((\\d{1,10}),.*|.*", "0$1");
      long drawCount = Long.parseLong(count);
      if (!Arrays.equals(header, NpyHeader.of(drawCount, chainCount, columnCount))) {
        throw new InvalidInputException(
            "%s is not this run's array of doubles with %s chains and %s columns.%s"
                .formatted(path, chainCount, columnCount, ChainWriter.WAY_OUT));
      }
      return Math.min(drawCount, (file.length() - getOffset(0)) / (getOffset(1) - getOffset(0)));
    } catch (IOException e) {
      throw FileFailure.reading(path, e);
    }
  }

  /** Returns the CRC-32C of the first chains' rows of a draw, which identifies the run. */
  public long computeChecksum(long drawIndex) {
    byte[] bytes = allocateBuffer();
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      file.seek(getOffset(drawIndex));
      file.readFully(bytes);
    } catch (IOException e) {
      throw FileFailure.reading(path, e);
    }
    CRC32C checksum = new CRC32C();
    checksum.update(bytes);
    return checksum.getValue();
  }

  /** Appends the first draws of every chain to a store. */
  public void load(long drawCount, DrawStore store) {
    byte[] bytes = allocateBuffer();
    DoubleBuffer buffer = viewAsDoubles(bytes);
    double[] values = new double[buffer.capacity()];
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      file.seek(getOffset(0));
      long rowCount = drawCount * chainCount;
      for (long row = 0; row < rowCount; ) {
        int count = (int) Math.min(values.length, (rowCount - row) * columnCount);
        file.readFully(bytes, 0, count * Double.BYTES);
        buffer.get(0, values, 0, count);
        for (int offset = 0; offset < count; offset += columnCount) {
          store.append((int) (row++ % chainCount), values, offset);
        }
      }
    } catch (IOException e) {
      throw FileFailure.reading(path, e);
    }
  }
}
