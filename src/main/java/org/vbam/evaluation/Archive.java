package org.vbam.evaluation;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.vbam.chainfiles.NpyHeader;
import org.vbam.io.FileFailure;

/**
 * Every evaluation of one rank, as the rows of a NumPy file: the log density, the point, the
 * derived quantities and a status. A slow model's are written as they arrive, and a resumed run
 * takes them from here, so a kill costs only those in flight.
 */
public final class Archive {
  /** Quick evaluations are kept up to this size, which takes some milliseconds to write. */
  private static final long QUICK_BYTES = 1 << 24;

  /** Slow ones are kept up to this, and beyond it from one checkpoint to the next. */
  private static final long MOST_BYTES = 1 << 30;

  private static final double RETURNED = 1;
  private static final double FAILED = 2;
  private static final double GIVEN_UP = 3;

  private ByteBuffer waiting = ByteBuffer.allocate(0);
  private @Nullable RandomAccessFile file;
  private Path path = Path.of("");
  private int width;
  private long rows;
  private volatile boolean full;

  public static Path fileOf(Path folder, int rank) {
    return folder.resolve("evaluations-" + rank + ".npy");
  }

  /** Returns the whole rows in a file, whatever its header says. */
  public static long rowsOf(Path file, int size, int derived) {
    return Math.max(0, file.toFile().length() - NpyHeader.BYTES)
        / ((long) Double.BYTES * (size + derived + 2));
  }

  /**
   * Returns the records from a row on that a resumed run may trust. A model that failed may have
   * been mended since, and a power cut may have left zeros.
   */
  public static List<Evaluation> read(Path file, long first, int size, int derived) {
    return read(file, first, 1, size, derived);
  }

  /** As {@link #read(Path, long, int, int)}, for one row in every {@code stride}. */
  public static List<Evaluation> read(Path file, long first, long stride, int size, int derived) {
    List<Evaluation> records = new ArrayList<>();
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      int bytes = Double.BYTES * (size + derived + 2);
      in.skipNBytes(NpyHeader.BYTES + first * bytes);
      for (byte[] row = in.readNBytes(bytes); row.length == bytes; row = in.readNBytes(bytes)) {
        DoubleBuffer numbers = ByteBuffer.wrap(row).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
        Evaluation record = new Evaluation(new double[size], derived);
        numbers.get(record.results, 0, 1).get(record.point).get(record.results, 1, derived);
        double status = numbers.get();
        record.failure = status == GIVEN_UP ? new ModelFailure.GivenUp() : null;
        if (status == GIVEN_UP
            || (status == RETURNED
                && record.results[0] != 0
                && record.results[0] != Double.POSITIVE_INFINITY)) {
          records.add(record);
        }
        in.skipNBytes((stride - 1) * bytes);
      }
    } catch (IOException gone) {
      // What cannot be read is evaluated again.
    }
    return records;
  }

  /** Appends to a file from now on, beginning with what has been added so far. */
  public synchronized void open(Path to, int size, int derived) {
    path = to;
    width = size + derived + 2;
    rows = rowsOf(to, size, derived);
    try {
      file = new RandomAccessFile(to.toFile(), "rw");
    } catch (IOException e) {
      throw FileFailure.writing(to, e);
    }
    full = false;
    sync();
  }

  synchronized void close() {
    try (RandomAccessFile open = file) {
      if (open != null) {
        sync();
      }
    } catch (IOException e) {
      throw FileFailure.writing(path, e);
    } finally {
      file = null;
    }
  }

  /** Takes finished records, on any thread. */
  void add(Evaluation[] records, int count, boolean slow) {
    if (full && !slow) {
      return;
    }
    synchronized (this) {
      for (int k = 0; k < count; k++) {
        put(records[k]);
      }
      if (slow) {
        flush();
      }
    }
  }

  private void put(Evaluation record) {
    int bytes = Double.BYTES * (record.point.length + record.results.length + 1);
    if (waiting.capacity() == 0) {
      waiting = ByteBuffer.allocate(Math.max(1 << 16, bytes)).order(ByteOrder.LITTLE_ENDIAN);
    } else if (waiting.remaining() < bytes) {
      flush();
    }
    if (waiting.remaining() < bytes) {
      full = true;
      return;
    }
    boolean returned = record.failure == null;
    waiting.putDouble(returned ? record.results[0] : Double.NaN);
    for (double value : record.point) {
      waiting.putDouble(value);
    }
    for (int i = 1; i < record.results.length; i++) {
      waiting.putDouble(returned ? record.results[i] : Double.NaN);
    }
    waiting.putDouble(
        returned ? RETURNED : record.failure instanceof ModelFailure.GivenUp ? GIVEN_UP : FAILED);
  }

  /** Hands the records to the operating system, and returns the rows of the file. */
  private long flush() {
    if (file != null) {
      write(
          file, NpyHeader.BYTES + rows * width * Double.BYTES, waiting.array(), waiting.position());
      rows += waiting.position() / Double.BYTES / width;
      waiting.clear();
      full = rows * width * Double.BYTES >= QUICK_BYTES;
    }
    return rows;
  }

  /**
   * Puts the count of rows into the header, after cutting off any beyond the cap, and returns it.
   */
  public synchronized long sync() {
    RandomAccessFile open = file;
    if (open != null) {
      rows = Math.min(flush(), MOST_BYTES / Double.BYTES / width);
      write(open, 0, NpyHeader.of(rows, width), NpyHeader.BYTES);
      try {
        open.setLength(NpyHeader.BYTES + rows * width * Double.BYTES);
      } catch (IOException e) {
        throw FileFailure.writing(path, e);
      }
    }
    return rows;
  }

  private void write(RandomAccessFile open, long at, byte[] bytes, int length) {
    try {
      open.seek(at);
      open.write(bytes, 0, length);
    } catch (IOException e) {
      throw FileFailure.writing(path, e);
    }
  }
}
