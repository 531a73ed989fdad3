package org.vbam.tables;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/**
 * Holds compressed files to a limit. Sizes that a file declares can be false, so the bytes are
 * counted; that takes about a second, where parsing as many would take minutes and all the heap.
 */
final class Inflation {
  private static final long MOST_MEGABYTES = 500;
  private static final int BUFFER = 1 << 16;

  private long left = MOST_MEGABYTES * 1_000_000;

  private Inflation() {}

  /** Returns what a gzip stream holds. A regular file is first checked to its end. */
  static InputStream gunzip(Path path, InputStream compressed) throws IOException {
    if (Files.isRegularFile(path)) {
      try (InputStream whole = Files.newInputStream(path)) {
        new Inflation().drain(new GZIPInputStream(whole, BUFFER));
      }
    }
    return new Inflation().limited(new GZIPInputStream(compressed, BUFFER));
  }

  /** Holds all members of an archive to the limit together, and each to its checksum. */
  static void check(ZipFile archive) throws IOException {
    Inflation budget = new Inflation();
    for (ZipEntry entry : Collections.list(archive.entries())) {
      CRC32 sum = new CRC32();
      budget.drain(new CheckedInputStream(archive.getInputStream(entry), sum));
      if (sum.getValue() != entry.getCrc()) {
        throw new ZipException("The checksum of " + entry + " is wrong.");
      }
    }
  }

  private void drain(InputStream inflating) throws IOException {
    try (InputStream in = limited(inflating)) {
      in.transferTo(OutputStream.nullOutputStream());
    }
  }

  private InputStream limited(InputStream inflating) {
    return new FilterInputStream(inflating) {
      @Override
      public int read() throws IOException {
        spend(1);
        return super.read();
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        return spend(super.read(bytes, offset, length));
      }
    };
  }

  private int spend(int bytes) throws IOException {
    left -= Math.max(bytes, 0);
    if (left < 0) {
      throw new IOException(
          "it inflates to more than the limit of " + MOST_MEGABYTES + " MB. Unpack it first");
    }
    return bytes;
  }
}
