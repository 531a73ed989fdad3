package org.vbam.capi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;

/**
 * The program that called {@code libvbam}. The native methods are in native/src/natives.c, and
 * {@code worker} is the address of a sampler's {@code struct worker}. They may be called only on
 * that worker's thread, and wait while the host's thread does the work.
 */
final class Host {
  // The statuses of vbam.h.
  static final int OK = 0;
  static final int FAILED = 1;
  static final int INVALID = 2;
  static final int NOT_CONVERGED = 3;
  static final int INTERRUPTED = 4;

  private Host() {}

  static native double evaluate(long worker, double[] x);

  /**
   * The values go to the host and come back: one for each point, and then so many derived for each.
   */
  static native void evaluateAll(
      long worker, double[][] points, int count, int derived, double[] values);

  /**
   * Has the host queue a batch. The addresses are the context, the stream, the points and the
   * values.
   */
  static native void queue(long worker, long[] addresses, int count);

  static native boolean hasFurther(long worker, int which);

  /** Has the host's thread call one of its further functions, which fills the outputs. */
  static native void callFurther(long worker, int which, double[] x, double[] outputs);

  static native boolean stopRequested(long worker);

  /** Tries to end the density's call. Unlike the others, this is for another thread. */
  static native void interrupt(long worker);

  /** Writes {@code values[i]} to element {@code first + i * stride} of the host's array. */
  static native void store(double[] values, long address, long first, int stride);

  static native void sum(long worker, double[] values);

  static native void lengths(long worker, int mine, int[] all);

  static native void gather(long worker, byte[] mine, byte[] all);

  // C calls the rest.

  static void fail(byte[] message, boolean ofCall) {
    String text = new String(message, UTF_8);
    throw ofCall ? new ModelFailure(text) : new SamplingException(text);
  }

  /** A native library serves only the class loader that loaded it, so C cannot do this itself. */
  static void loadLibrary(byte[] path) {
    System.load(new String(path, UTF_8));
  }

  static int statusOf(Throwable thrown) {
    boolean input =
        thrown instanceof InvalidInputException || thrown instanceof InvalidPathException;
    return input ? INVALID : FAILED;
  }

  static byte[] explain(Throwable thrown) {
    String text;
    if (statusOf(thrown) == INVALID
        || thrown instanceof SamplingException
        || thrown instanceof UncheckedIOException) {
      text = String.valueOf(thrown.getMessage());
    } else if (thrown instanceof OutOfMemoryError) {
      text =
          "Java ran out of memory ("
              + thrown.getMessage()
              + "). Give it more with VBAM_JAVA_OPTS=-Xmx8g, say.";
    } else {
      StackTraceElement[] frames = thrown.getStackTrace();
      text = "Unexpected " + thrown + (frames.length == 0 ? "" : " at " + frames[0]);
    }
    return text.getBytes(UTF_8);
  }
}
