package org.vbam.output;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.chainfiles.ChainFormat;
import org.vbam.chainfiles.ChainHeader;
import org.vbam.chainfiles.ChainWriter;
import org.vbam.draws.DrawStore;
import org.vbam.parallel.Workers;
import org.vbam.state.Snapshot;

/** Writes a file for each chain. */
final class PerChainDrawWriter implements DrawWriter {
  /** The time to format a number. */
  private static final double SECONDS_PER_VALUE = 50e-9;

  private static final double SECONDS_PER_SYNC = 20e-6;

  private final Path directory;
  private final ChainFormat format;
  private final List<ChainHeader> headers;
  private final Workers workers;
  private final List<ChainWriter> writers = new ArrayList<>();

  PerChainDrawWriter(
      Path directory, ChainFormat format, List<ChainHeader> headers, Workers workers) {
    this.directory = directory;
    this.format = format;
    this.headers = headers;
    this.workers = workers;
  }

  @Override
  public List<Path> listFiles() {
    return headers.stream().map(header -> format.file(directory, header.id())).toList();
  }

  @Override
  public void create() {
    writers.addAll(ChainWriter.createAll(directory, format, headers));
  }

  @Override
  public void append(double[][] rows, int[] lengths) {
    int width = headers.get(0).names().size();
    workers.run(
        writers.size(),
        SECONDS_PER_VALUE * lengths[0] * width * writers.size(),
        (c, worker) -> {
          for (int k = 0; k < lengths[c]; k++) {
            writers.get(c).write(rows[c], k * width);
          }
          if (lengths[c] > 0) {
            writers.get(c).handOver();
          }
        });
  }

  @Override
  public void save(Snapshot snapshot) {
    long[] bytes = new long[writers.size()];
    workers.run(
        bytes.length,
        SECONDS_PER_SYNC * bytes.length,
        (c, worker) -> bytes[c] = writers.get(c).sync());
    for (int c = 0; c < bytes.length; c++) {
      snapshot.keep("bytes/" + c, bytes[c]);
    }
  }

  @Override
  public void load(Snapshot snapshot, int drawCount, DrawStore store) {
    for (int c = 0; c < headers.size(); c++) {
      long bytes = snapshot.keep("bytes/" + c, 0L);
      ChainWriter.check(directory, format, headers.get(c), bytes, drawCount);
      ChainFiles.load(format.file(directory, c + 1), drawCount, store, c);
    }
  }

  @Override
  public void reopen(Snapshot snapshot, int drawCount) {
    for (int c = 0; c < headers.size(); c++) {
      long bytes = snapshot.keep("bytes/" + c, 0L);
      writers.add(ChainWriter.reopen(directory, format, headers.get(c), bytes, drawCount));
    }
  }

  /** Closes every file, even after one has failed. */
  @Override
  public void close() {
    try (Workers serial = new Workers(1)) {
      serial.run(writers.size(), 0, (c, worker) -> writers.get(c).close());
    }
  }
}
