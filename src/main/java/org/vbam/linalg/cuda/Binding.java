package org.vbam.linalg.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import jcuda.JCudaVersion;
import jcuda.LibUtils;
import org.vbam.linalg.BackendUnavailableException;

/** One of JCuda's JNI libraries. Each must be loaded before its class is first used. */
enum Binding {
  DRIVER("JCudaDriver", "jcuda.driver.JCudaDriver", "NVIDIA's driver"),
  NVRTC("JNvrtc", "jcuda.nvrtc.JNvrtc", "NVRTC"),
  BLAS("JCublas2", "jcuda.jcublas.JCublas2", "cuBLAS"),
  SOLVER("JCusolver", "jcuda.jcusolver.JCusolver", "cuSOLVER");

  private static final String TEMPORARY_FOLDER = "java.io.tmpdir";
  private static final Set<Binding> LOADED = EnumSet.noneOf(Binding.class);

  private final String library;
  private final String javaClass;
  private final String needs;

  Binding(String library, String javaClass, String needs) {
    this.library = library;
    this.javaClass = javaClass;
    this.needs = needs;
  }

  /** Loads the driver's binding, which is the same for every toolkit. */
  static void loadDriver() {
    DRIVER.load(new Toolkit(Generation.JCUDA, List.of()));
  }

  /**
   * Loads the library, and NVIDIA's beneath it, if that has not been done.
   *
   * @throws BackendUnavailableException naming what is missing
   */
  void load(Toolkit toolkit) {
    synchronized (LOADED) {
      if (LOADED.contains(this)) {
        return;
      }
      Path file = extract(toolkit.generation());
      try {
        toolkit.loadLibraries(listDependencies());
        // Failing here can be retried and gives the linker's own words. Failing in the class's
        // initialiser would do neither.
        System.load(file.toAbsolutePath().toString());
        initialize(file);
      } catch (LinkageError | ClassNotFoundException e) {
        String reason = String.valueOf(e.getMessage()).replace(file + ": ", "");
        String firstLine = reason.lines().findFirst().orElse("");
        throw new BackendUnavailableException(
            needs + " did not load: " + firstLine + ". " + suggestFix(reason, toolkit), e);
      }
      LOADED.add(this);
    }
  }

  /** Returns NVIDIA's libraries beneath it, each after those that it needs. */
  private List<String> listDependencies() {
    return switch (this) {
      case DRIVER -> List.of();
      case NVRTC -> List.of("nvrtc");
      case BLAS -> List.of("cublasLt", "cublas");
      case SOLVER -> List.of("nvJitLink", "cusparse", "cusolver", "cusolverMg");
    };
  }

  private String suggestFix(String reason, Toolkit toolkit) {
    if (reason.contains("failed to map segment")) {
      return "Set XDG_CACHE_HOME to a folder on a file system that is not mounted noexec.";
    }
    return this == DRIVER
        ? "Install driver 525 or later; start a container with --gpus all."
        : "Install CUDA "
            + toolkit.generation().major
            + "'s libraries with "
            + toolkit.generation().getPipCommand()
            + ", or set CUDA_HOME or LD_LIBRARY_PATH to a toolkit.";
  }

  private Path extract(Generation generation) {
    String version = JCudaVersion.get();
    String name =
        LibUtils.createLibraryFileName(LibUtils.createPlatformLibraryName(library + "-" + version));
    try (InputStream stream = Binding.class.getResourceAsStream("/lib/" + name)) {
      if (stream == null) {
        throw new BackendUnavailableException(
            "lib/" + name + " is not on the class path. Use vbam's jar with its own JCuda version.",
            null);
      }
      byte[] content = stream.readAllBytes();
      String group = "jcuda-" + version;
      if (generation != Generation.JCUDA) {
        content = ElfRetargeter.retarget(content, generation);
        group += "-cuda" + generation.major;
      }
      return NativeCache.install(NativeCache.userCache(), group, name, content);
    } catch (IOException e) {
      throw new BackendUnavailableException(
          name + " could not be written (" + e + "). Set XDG_CACHE_HOME to a folder of your own.",
          e);
    }
  }

  /**
   * Runs the class's initialiser. It loads whatever bears the library's name in the temporary
   * folder, unchecked, and has no setting but that property. So for this moment the property names
   * our folder, where it finds the file that is already loaded.
   */
  private void initialize(Path file) throws ClassNotFoundException {
    String usual = System.setProperty(TEMPORARY_FOLDER, String.valueOf(file.getParent()));
    try {
      Class.forName(javaClass, true, Binding.class.getClassLoader());
    } finally {
      System.setProperty(TEMPORARY_FOLDER, usual);
    }
  }
}
