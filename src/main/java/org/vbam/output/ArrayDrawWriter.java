package org.vbam.output;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.vbam.chainfiles.ChainWriter;
import org.vbam.chainfiles.DrawArray;
import org.vbam.core.InvalidInputException;
import org.vbam.draws.DrawStore;
import org.vbam.state.Snapshot;

/** Writes all chains to draws.npy. */
final class ArrayDrawWriter implements DrawWriter {
  private final DrawArray array;
  private long writtenCount;
  private long syncedCount = -1;

  ArrayDrawWriter(DrawArray array) {
    this.array = array;
  }

  @Override
  public List<Path> listFiles() {
    return List.of(array.path);
  }

  @Override
  public void create() {
    array.truncate(0);
  }

  @Override
  public void append(double[][] rows, int[] lengths) {
    int drawCount = Arrays.stream(lengths).min().orElseThrow();
    array.write(writtenCount, rows, drawCount);
    writtenCount += drawCount;
  }

  @Override
  public void save(Snapshot snapshot) {
    if (syncedCount != writtenCount) {
      array.sync();
      syncedCount = writtenCount;
    }
    snapshot.keep("checksum", computeChecksum(writtenCount));
  }

  private long computeChecksum(long drawCount) {
    return drawCount == 0 ? 0 : array.computeChecksum(drawCount - 1);
  }

  @Override
  public void load(Snapshot snapshot, int drawCount, DrawStore store) {
    long available = array.countDraws();
    if (available < drawCount) {
      throw new InvalidInputException(
          "%s has %s draws, but the run had saved %s.%s"
              .formatted(array.path, available, drawCount, ChainWriter.WAY_OUT));
    }
    if (computeChecksum(drawCount) != snapshot.keep("checksum", 0L)) {
      throw new InvalidInputException(
          array.path + " was changed, or belongs to another run." + ChainWriter.WAY_OUT);
    }
    array.load(drawCount, store);
  }

  @Override
  public void reopen(Snapshot snapshot, int drawCount) {
    array.truncate(drawCount);
    writtenCount = drawCount;
  }

  /** The file is open only during a call. */
  @Override
  public void close() {}
}
