package org.vbam.io;

import java.util.Locale;

/** The message for an {@link OutOfMemoryError}. */
public final class MemoryFailure {
  private MemoryFailure() {}

  public static String message() {
    return String.format(
        Locale.ROOT,
        "Java ran out of memory, of which it may use %,.0f MB. Allow it more with"
            + " VBAM_JAVA_OPTS=-Xmx...",
        (double) Runtime.getRuntime().maxMemory() / 1e6);
  }
}
