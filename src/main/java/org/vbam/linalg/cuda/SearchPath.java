package org.vbam.linalg.cuda;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Where CUDA's libraries may be on Linux: in this process, a toolkit, conda or pip's wheels. */
final class SearchPath {
  private static final String CUDA_LIBRARY =
      "/lib(cudart|cublas|cublasLt|cusolver|cusolverMg|cusparse|nvJitLink|nvrtc)\\.so\\.";

  private SearchPath() {}

  /** Returns the CUDA libraries that this process has loaded. */
  static List<File> listLoadedLibraries() {
    return findLibraryPaths("/proc/self/maps");
  }

  /**
   * Returns the installations to try, in order, each as its library directories.
   *
   * @param pythonPrefix of the Python that started this process, activated or not; or empty
   */
  static List<List<File>> listInstallations(Map<String, String> environment, String pythonPrefix) {
    List<List<File>> installations = new ArrayList<>();
    installations.add(
        listLoadedLibraries().stream()
            .map(File::getParentFile)
            .flatMap(
                directory ->
                    // Each wheel of CUDA 12 has its own site-packages/nvidia/NAME/lib.
                    Stream.concat(
                        Stream.of(directory), listWheels(new File(directory, "../../.."))))
            .toList());
    installations.add(splitPaths(environment, "LD_LIBRARY_PATH").toList());
    Stream.concat(
            Stream.of("CUDA_HOME", "CUDA_PATH", "CONDA_PREFIX", "VIRTUAL_ENV")
                .flatMap(name -> splitPaths(environment, name)),
            pythonPrefix.isEmpty() ? Stream.empty() : Stream.of(new File(pythonPrefix)))
        .forEach(prefix -> installations.add(listLibraryDirectories(prefix)));
    installations.add(
        splitPaths(environment, "PYTHONPATH").flatMap(SearchPath::listWheels).toList());
    installations.add(
        findLibraryPaths("/etc/ld.so.cache").stream().map(File::getParentFile).toList());
    Stream.of(
            splitPaths(environment, "HOME").map(home -> new File(home, ".local")),
            splitPaths(environment, "PATH")
                .filter(bin -> new File(bin, "python3").exists())
                .map(bin -> new File(bin, "..")),
            Stream.of(new File("/usr/local"), new File("/usr/local/cuda")),
            listChildren(new File("/usr/local"), "cuda-.*").sorted(Comparator.reverseOrder()))
        .flatMap(prefixes -> prefixes)
        .forEach(prefix -> installations.add(listLibraryDirectories(prefix)));
    return installations;
  }

  /** Returns the absolute paths of CUDA libraries that a text or binary file mentions. */
  private static List<File> findLibraryPaths(String file) {
    String content;
    try {
      content = new String(Files.readAllBytes(Path.of(file)), StandardCharsets.UTF_8);
    } catch (IOException e) {
      return List.of(); // Windows has neither file, and musl has no linker cache.
    }
    return Pattern.compile("(?<=[ \\x00])/[^\\n\\x00]*" + CUDA_LIBRARY + "[\\d.]+")
        .matcher(content)
        .results()
        .map(MatchResult::group)
        .distinct()
        .map(File::new)
        .toList();
  }

  private static List<File> listLibraryDirectories(File prefix) {
    return Stream.concat(
            Stream.of("lib64", "lib", "targets/x86_64-linux/lib")
                .map(name -> new File(prefix, name)),
            listChildren(new File(prefix, "lib"), "python3.*")
                .flatMap(python -> listChildren(python, "(site|dist)-packages"))
                .flatMap(SearchPath::listWheels))
        .toList();
  }

  private static Stream<File> listWheels(File packages) {
    return listChildren(new File(packages, "nvidia"), ".*").map(wheel -> new File(wheel, "lib"));
  }

  private static Stream<File> splitPaths(Map<String, String> environment, String name) {
    return Arrays.stream(environment.getOrDefault(name, "").split(File.pathSeparator, -1))
        .filter(entry -> !entry.isEmpty())
        .map(File::new);
  }

  static Stream<File> listChildren(File directory, String pattern) {
    Pattern compiled = Pattern.compile(pattern);
    File[] found = directory.listFiles((parent, name) -> compiled.matcher(name).matches());
    return found == null ? Stream.empty() : Arrays.stream(found).sorted();
  }
}
