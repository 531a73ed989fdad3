package org.vbam.chainfiles;

import java.nio.file.Path;
import java.util.Locale;

/** The forms of a chain's file. */
public enum ChainFormat {
  /** Stan CSV. */
  CSV,
  /** NumPy's array of little-endian doubles, a draw in each row. */
  NPY;

  /** Returns the file of a chain, counting from 1. */
  public Path file(Path folder, int id) {
    return folder.resolve("chain-" + id + "." + name().toLowerCase(Locale.ROOT));
  }
}
