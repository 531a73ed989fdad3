package org.vbam.linalg.cuda;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.Optional;

/**
 * Looks for signs of NVIDIA's driver. Every default run asks, so this only looks at a few files: it
 * loads no library and none of JCuda's classes.
 */
final class Installation {
  private static final String DRIVER = "libcuda.so";

  private Installation() {}

  /** Says why CUDA cannot work here; nothing if it is worth trying. */
  static Optional<String> obstacle() {
    String system = System.getProperty("os.name", "");
    String processor = System.getProperty("os.arch", "");
    boolean linux = system.equals("Linux");
    if (!(linux || system.startsWith("Windows")) || !processor.equals("amd64")) {
      return Optional.of(
          "JCuda exists only for Linux and Windows on x86-64, not for "
              + system
              + " on "
              + processor
              + ". Use a CPU backend.");
    }
    if (linux ? hasLinuxDriver() : hasWindowsDriver()) {
      return Optional.empty();
    }
    return Optional.of(
        "No NVIDIA driver was found. A GPU needs driver 525 or later and the libraries of CUDA 12 or 13.");
  }

  private static boolean hasWindowsDriver() {
    return new File(System.getenv("SystemRoot"), "System32/nvcuda.dll").exists();
  }

  private static boolean hasLinuxDriver() {
    // The last is how WSL exposes a GPU.
    for (String node : new String[] {"/dev/nvidiactl", "/proc/driver/nvidia", "/dev/dxg"}) {
      if (new File(node).exists()) {
        return true;
      }
    }
    String path = Objects.requireNonNullElse(System.getenv("LD_LIBRARY_PATH"), "");
    for (String folder : path.split(":", -1)) {
      if (!folder.isEmpty() && new File(folder, DRIVER + ".1").exists()) {
        return true;
      }
    }
    // The host program may have loaded it from somewhere else.
    try (InputStream maps = new FileInputStream("/proc/self/maps")) {
      return new String(maps.readAllBytes(), StandardCharsets.ISO_8859_1).contains("/" + DRIVER);
    } catch (IOException e) {
      return false;
    }
  }
}
