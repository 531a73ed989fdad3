package org.vbam.chainfiles;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** The header of an array of little-endian doubles, in version 1.0 of NumPy's format. */
public final class NpyHeader {
  /** A multiple of 64, as the format asks, with room for any shape. */
  public static final int BYTES = 128;

  private static final String MAGIC = "\u0093NUMPY\1\0" + (char) (BYTES - 10) + "\0";

  private NpyHeader() {}

  public static byte[] of(long... lengths) {
    String shape = Arrays.toString(lengths).replace('[', '(').replace(']', ')');
    String text = MAGIC + "{'descr': '<f8', 'fortran_order': False, 'shape': " + shape + ", }";
    return (text + " ".repeat(BYTES - 1 - text.length()) + "\n")
        .getBytes(StandardCharsets.ISO_8859_1);
  }
}
