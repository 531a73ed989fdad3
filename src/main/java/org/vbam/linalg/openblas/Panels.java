package org.vbam.linalg.openblas;

import static org.bytedeco.openblas.global.openblas.CblasColMajor;
import static org.bytedeco.openblas.global.openblas.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas.cblas_dgemv;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.bytedeco.javacpp.DoublePointer;

/**
 * A lower triangle as dense panels of a few rows each, as far as the diagonal. OpenBLAS's trmm
 * packs its triangle anew in every call, and its trmv takes the diagonal blocks a column at a time.
 * These are packed once, for general products.
 */
final class Panels implements AutoCloseable {
  private static final int HEIGHT = 32;

  /** With AVX-512, OpenBLAS multiplies without packing up to so many multiplications. */
  private static final int SMALL_PRODUCT = 1_000_000;

  /** The columns in one product. */
  private static final int WIDTH = 16;

  static final int LARGEST = SMALL_PRODUCT / HEIGHT / WIDTH;

  static final boolean SMALL_KERNELS = usesAvx512();

  private final int size;
  private final NativeMatrix[] panels;

  /** Threads race on this, which changes only the order of independent products. */
  private boolean backwards;

  Panels(OpenBlasBackend owner, int size) {
    this.size = size;
    panels = new NativeMatrix[(size + HEIGHT - 1) / HEIGHT];
    for (int p = 0; p < panels.length; p++) {
      int end = size - p * HEIGHT;
      panels[p] = new NativeMatrix(owner, Math.min(HEIGHT, end), end);
    }
  }

  /** A wrong guess costs only some speed. */
  private static boolean usesAvx512() {
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return System.getenv("OPENBLAS_CORETYPE") == null
          && lines
              .filter(line -> line.startsWith("flags"))
              .limit(1)
              .anyMatch(line -> line.contains(" avx512vl"));
    } catch (IOException | UncheckedIOException notLinux) {
      return false;
    }
  }

  /** Copies the lower triangle of a square matrix. What lies above the diagonal stays 0. */
  void pack(DoubleBuffer square) {
    for (NativeMatrix panel : panels) {
      int end = panel.columns();
      int top = end - panel.rows();
      for (int j = 0; j < end; j++) {
        int first = Math.max(top, j);
        panel.values.put(j * panel.rows() + first - top, square, j * size + first, end - first);
      }
    }
  }

  /** C ← L B. */
  void multiply(NativeMatrix b, NativeMatrix c) {
    int columns = b.columns();
    for (int j = 0; j < columns; j += WIDTH) {
      // Going to and fro finds the last panels still in the cache.
      boolean back = !backwards;
      backwards = back;
      DoublePointer from = j == 0 ? b.start() : b.start().getPointer((long) j * size);
      for (int p = 0; p < panels.length; p++) {
        NativeMatrix panel = panels[back ? panels.length - 1 - p : p];
        int rows = panel.rows();
        int end = panel.columns();
        DoublePointer to = c.at(j * size + end - rows);
        if (columns == 1) {
          cblas_dgemv(
              CblasColMajor, CblasNoTrans, rows, end, 1, panel.start(), rows, from, 1, 0, to, 1);
        } else {
          int width = Math.min(WIDTH, columns - j);
          cblas_dgemm(
              CblasColMajor,
              CblasNoTrans,
              CblasNoTrans,
              rows,
              width,
              end,
              1,
              panel.start(),
              rows,
              from,
              size,
              0,
              to,
              size);
        }
      }
    }
  }

  @Override
  public void close() {
    for (NativeMatrix panel : panels) {
      panel.close();
    }
  }
}
