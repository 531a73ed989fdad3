package org.vbam.draws;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.vbam.core.SamplingException;
import org.vbam.io.FileFailure;

/**
 * A scratch file of doubles. It loses its name as soon as it is open, so that not even a kill
 * leaves it behind; on Windows it goes on close. It is not a channel, because an interrupt of any
 * thread that used one would close it, and lose the draws.
 */
final class Spool implements AutoCloseable {
  static final int LONGEST_READ = 8192;

  private final Path path;
  private final RandomAccessFile file;
  private final boolean named;
  private final ByteBuffer bytes =
      ByteBuffer.allocate(Double.BYTES * LONGEST_READ).order(ByteOrder.nativeOrder());

  Spool(Path folder) {
    try {
      path = Files.createTempFile(folder, "vbam-draws-", ".tmp");
      file = new RandomAccessFile(path.toFile(), "rw");
    } catch (IOException e) {
      throw FileFailure.writing(folder.resolve("vbam-draws-*.tmp"), e);
    }
    named = !path.toFile().delete();
  }

  /** Writes values at a position that counts doubles. */
  synchronized void write(long position, double[] values) {
    int most = bytes.capacity() / Double.BYTES;
    try {
      file.seek(position * Double.BYTES);
      for (int done = 0; done < values.length; done += most) {
        int count = Math.min(most, values.length - done);
        bytes.asDoubleBuffer().put(values, done, count);
        file.write(bytes.array(), 0, count * Double.BYTES);
      }
    } catch (IOException e) {
      throw FileFailure.writing(path, e);
    }
  }

  /** Reads up to {@link #LONGEST_READ} values. */
  synchronized void read(long position, double[] into, int offset, int count) {
    try {
      file.seek(position * Double.BYTES);
      file.readFully(bytes.array(), 0, count * Double.BYTES);
    } catch (IOException e) {
      throw new SamplingException(
          "Cannot read the draws back from " + path + ": " + FileFailure.cause(e) + ".", e);
    }
    bytes.asDoubleBuffer().get(into, offset, count);
  }

  @Override
  public synchronized void close() {
    try {
      file.close();
      if (named) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      // Nothing in the file is wanted any more, so a late error of its writes harms nobody.
    }
  }
}
