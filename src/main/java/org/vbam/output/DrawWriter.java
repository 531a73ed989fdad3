package org.vbam.output;

import java.nio.file.Path;
import java.util.List;
import org.vbam.draws.DrawStore;
import org.vbam.state.Snapshot;

/** Writes a run's kept draws to its output directory, in one of the formats. */
interface DrawWriter {
  List<Path> listFiles();

  /** Creates the files, without draws. */
  void create();

  /** Appends {@code lengths[c]} rows of each chain c. Only a failure makes the lengths differ. */
  void append(double[][] rows, int[] lengths);

  /** Forces the files to the disk, and notes where they end. */
  void save(Snapshot snapshot);

  /** Checks the files against a checkpoint, and reads its draws. It changes no file. */
  void load(Snapshot snapshot, int drawCount, DrawStore store);

  /** Cuts the files back to a checkpoint, to append from there. */
  void reopen(Snapshot snapshot, int drawCount);

  void close();
}
