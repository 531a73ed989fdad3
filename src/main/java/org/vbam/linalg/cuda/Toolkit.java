package org.vbam.linalg.cuda;

import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One generation of NVIDIA's libraries, and the directories to load them from. A process has one,
 * since JCuda's classes bind to their JNI libraries once.
 */
record Toolkit(Generation generation, List<File> directories) {
  private static @Nullable Toolkit active;

  /**
   * Loads the driver's clients: NVRTC, cuBLAS and cuSOLVER. Later calls return the same toolkit.
   *
   * @param generations those that the device and its driver support, the preferred one first
   */
  static synchronized Toolkit load(List<Generation> generations) {
    Toolkit toolkit = active;
    if (toolkit == null) {
      toolkit =
          select(
              generations,
              SearchPath.listInstallations(
                  System.getenv(), System.getProperty("vbam.python.prefix", "")));
    }
    Binding.NVRTC.load(toolkit);
    active = toolkit;
    Binding.BLAS.load(toolkit);
    Binding.SOLVER.load(toolkit);
    return toolkit;
  }

  /**
   * Prefers the toolkit with the fewest missing libraries, then a generation that the process has
   * loaded, then the earlier installation. Installations are mixed only if none is complete alone.
   */
  static Toolkit select(List<Generation> generations, List<List<File>> installations) {
    List<File> loaded = SearchPath.listLoadedLibraries();
    List<List<File>> searchPaths = new ArrayList<>(installations);
    searchPaths.add(installations.stream().flatMap(List::stream).toList());
    List<Toolkit> candidates =
        searchPaths.stream()
            .flatMap(path -> generations.stream().map(generation -> new Toolkit(generation, path)))
            .toList();
    return Collections.min(
        candidates,
        Comparator.comparingLong((Toolkit toolkit) -> toolkit.countMissingLibraries(loaded))
            .thenComparing(toolkit -> !toolkit.isInUse(loaded)));
  }

  private long countMissingLibraries(List<File> loaded) {
    return generation.listRequiredSonames().stream()
        .filter(soname -> findLoaded(loaded, soname).or(() -> findFile(soname)).isEmpty())
        .count();
  }

  private boolean isInUse(List<File> loaded) {
    return Stream.of("cudart", "cublas", "nvrtc")
        .anyMatch(library -> findLoaded(loaded, generation.getSoname(library)).isPresent());
  }

  /** A loaded file's name is the soname, perhaps with further version numbers. */
  private static Optional<File> findLoaded(List<File> loaded, String soname) {
    return loaded.stream().filter(file -> file.getName().startsWith(soname)).findFirst();
  }

  private Optional<File> findFile(String name) {
    return directories.stream()
        .map(directory -> new File(directory, name))
        .filter(File::isFile)
        .findFirst();
  }

  /**
   * Loads libraries by path, after which the dynamic linker knows them by soname. One that is not
   * in the directories is left to the linker.
   */
  void loadLibraries(List<String> libraries) {
    List<File> loaded = SearchPath.listLoadedLibraries();
    for (String library : libraries) {
      String soname = generation.getSoname(library);
      if (findLoaded(loaded, soname).isEmpty()) {
        findFile(soname).ifPresent(file -> System.load(file.getAbsolutePath()));
      }
    }
    if (libraries.contains("nvrtc")) {
      // NVRTC opens this one only when it compiles, and by its name alone.
      String pattern = "libnvrtc-builtins\\.so\\." + generation.major + "\\.\\d+";
      findCompiler().stream()
          .flatMap(compiler -> SearchPath.listChildren(compiler.getParentFile(), pattern))
          .forEach(builtins -> System.load(builtins.getAbsolutePath()));
    }
  }

  /** Returns the file of the NVRTC that is loaded, where Linux tells that. */
  Optional<File> findCompiler() {
    return findLoaded(SearchPath.listLoadedLibraries(), generation.getSoname("nvrtc"));
  }

  /** Returns the directories of the toolkit's headers, which pip installs only on request. */
  List<File> listIncludeDirectories() {
    List<File> includes = new ArrayList<>();
    findCompiler()
        .ifPresent(
            compiler -> {
              File prefix = new File(compiler.getParentFile(), "..");
              for (String name :
                  List.of(
                      "include",
                      "include/cccl",
                      "../cuda_runtime/include",
                      "../cuda_nvcc/include",
                      "../cuda_cccl/include")) {
                includes.add(new File(prefix, name).toPath().normalize().toFile());
              }
            });
    // A system or conda prefix also holds the C library's headers, which NVRTC cannot parse.
    includes.removeIf(include -> !include.isDirectory() || new File(include, "stdio.h").exists());
    return includes;
  }
}
