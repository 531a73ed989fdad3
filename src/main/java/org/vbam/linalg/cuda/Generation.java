package org.vbam.linalg.cuda;

import java.util.List;
import java.util.stream.Stream;

/** A major version of CUDA, and the sonames of its libraries. The newest is first. */
enum Generation {
  CUDA_13(13, 75),
  CUDA_12(12, 50);

  /** The generation that JCuda's JNI libraries are linked against. */
  static final Generation JCUDA = CUDA_12;

  final int major;

  /** The oldest compute capability that its NVRTC compiles for, without the dot. */
  final int minArchitecture;

  Generation(int major, int minArchitecture) {
    this.major = major;
    this.minArchitecture = minArchitecture;
  }

  /** Returns the soname of a library such as {@code cublas}. */
  String getSoname(String library) {
    boolean isOneBehind = library.startsWith("cusolver");
    int version = library.equals("cusparse") ? 12 : isOneBehind ? major - 1 : major;
    return "lib" + library + ".so." + version;
  }

  /** Returns the sonames that JCuda's JNI libraries need directly. */
  List<String> listRequiredSonames() {
    return Stream.of("nvrtc", "cublas", "cusolver", "cusolverMg").map(this::getSoname).toList();
  }

  /** Says whether it runs on a device, and under its driver. */
  boolean supports(Gpu gpu) {
    return gpu.driverVersion() >= 1000 * major && gpu.architecture() >= minArchitecture;
  }

  String getPipCommand() {
    String suffix = this == CUDA_12 ? "-cu12" : "";
    return "'pip install -U nvidia-cublas%1$s nvidia-cusolver%1$s nvidia-cuda-nvrtc%1$s'"
        .formatted(suffix);
  }
}
