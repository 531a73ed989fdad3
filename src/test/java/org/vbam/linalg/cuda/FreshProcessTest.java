package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import jcuda.JCudaVersion;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;

/** Loading happens once in a process, so these tests start their own. */
class FreshProcessTest {
  @TempDir private Path home;
  private Path temporary;
  private final Map<String, String> variables = new HashMap<>();

  /** The child: waits for its input to close, then takes a square root on the device. */
  static final class Child {
    private Child() {}

    public static void main(String[] args) throws IOException {
      System.out.print('>');
      System.out.flush();
      System.in.readAllBytes();
      Optional.ofNullable(System.getProperty("preload")).ifPresent(System::load);
      if (args.length > 0) {
        NativeLibrary driver = NativeLibrary.getInstance(args[0]);
        for (String name : List.of("driver", "architecture")) {
          if (Long.getLong(name) != null) {
            driver.getFunction("standin_set").invokeVoid(new Object[] {name, Long.getLong(name)});
          }
        }
      }
      try (LinearAlgebraBackend cuda = Backends.open("cuda")) {
        Matrix a = Matrices.upload(cuda, new double[] {9});
        cuda.cholesky(a, cuda.allocate(1, 1), 0);
        System.out.println(cuda.description());
        System.out.println("root " + Matrices.values(cuda, a)[0]);
      } catch (BackendUnavailableException e) {
        System.out.println(e.getMessage());
      }
      if (args.length > 0) {
        System.out.println(
            "compiled "
                + NativeLibrary.getInstance(args[0])
                    .getFunction("standin_count")
                    .invokeLong(new Object[] {"nvrtcCompileProgram"}));
      }
      System.out.println("temporary " + System.getProperty("java.io.tmpdir"));
    }
  }

  @BeforeEach
  void makeFolders() throws IOException {
    assumeFalse(
        SearchPath.listInstallations(System.getenv(), "").stream()
            .skip(1)
            .flatMap(List::stream)
            .anyMatch(
                directory -> SearchPath.listChildren(directory, "libnvrtc\\.so.*").count() > 0),
        "A real toolkit is installed, which would be found in place of a missing stand-in");
    temporary = Files.createDirectory(home.resolve("tmp"));
  }

  private Process start(Path libraries, String... options) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "--enable-native-access=ALL-UNNAMED"));
    command.addAll(List.of(options));
    command.add("-Djava.io.tmpdir=" + temporary);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Child.class.getName()));
    if (Files.exists(libraries.resolve("libcuda.so.1"))
        && Files.size(libraries.resolve("libcuda.so.1")) > 0) {
      command.add(libraries.resolve("libcuda.so.1").toString());
    }
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("LD_LIBRARY_PATH", libraries.toString());
    builder.environment().putAll(variables);
    builder.environment().put("XDG_CACHE_HOME", home.resolve("cache").toString());
    return builder.start();
  }

  private static String finish(Process child) throws IOException {
    child.getOutputStream().close();
    String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(child.onExit().join().exitValue()).as(output).isZero();
    return output;
  }

  @Test
  void manyProcessesExtractAtOnceAndIgnoreLeftoversInTheTemporaryFolder() throws IOException {
    String driver = "libJCudaDriver-" + JCudaVersion.get() + "-linux-x86_64.so";
    Path leftover = Files.writeString(temporary.resolve(driver), "cut short");
    List<Process> children = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      children.add(start(StandIns.folder()));
    }
    for (Process child : children) {
      assertThat(child.getInputStream().read()).isPositive();
    }
    for (Process child : children) {
      child.getOutputStream().close();
    }
    for (Process child : children) {
      assertThat(finish(child)).contains("root 3.0", "temporary " + temporary + "\n");
    }
    try (Stream<Path> files = Files.walk(home).filter(Files::isRegularFile)) {
      assertThat(files.filter(file -> !file.equals(leftover)))
          .hasSize(Binding.values().length + 1) // And the compiled kernels.
          .allMatch(file -> file.startsWith(home.resolve("cache/vbam")));
    }
  }

  @Test
  void withoutADriverNothingIsExtractedOrLoaded() throws IOException {
    assumeFalse(
        Files.exists(Path.of("/dev/nvidiactl")) || Files.exists(Path.of("/dev/dxg")),
        "This machine has a driver");
    String output = finish(start(temporary, "-verbose:class"));
    assertThat(
            output
                .lines()
                .filter(
                    line ->
                        line.contains("Use a CPU backend") || line.contains("No NVIDIA driver")))
        .hasSize(1);
    assertThat(output.lines().filter(line -> line.contains("] jcuda."))).isEmpty();
    assertThat(home.resolve("cache")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "libcuda.so.1, Install driver",
    "libnvrtc.so.12, LD_LIBRARY_PATH",
    "libcublas.so.12, LD_LIBRARY_PATH",
    "libcusolverMg.so.11, LD_LIBRARY_PATH"
  })
  void namesTheLibraryThatDoesNotLoad(String broken, String cure) throws IOException {
    Path libraries = Files.createDirectory(home.resolve("lib"));
    for (String name : StandIns.LIBRARIES) {
      Files.copy(StandIns.folder().resolve(name), libraries.resolve(name));
    }
    // Emptied, not removed, so that a real one elsewhere on the machine is not found instead.
    Files.write(libraries.resolve(broken), new byte[0]);
    assertThat(finish(start(libraries)).lines())
        .anySatisfy(line -> assertThat(line).contains(broken + ": file too short", cure));
  }

  @Test
  void kernelsAreCompiledOnceAndAgainIfTheirFileIsDamaged() throws IOException {
    assertThat(finish(start(StandIns.folder()))).contains("compiled 1");
    assertThat(finish(start(StandIns.folder()))).contains("root 3.0", "compiled 0");
    try (Stream<Path> images = Files.list(home.resolve("cache/vbam/kernels"))) {
      Files.writeString(
          images.findFirst().orElseThrow(), "sm_80 cut short, and then some more bytes");
    }
    assertThat(finish(start(StandIns.folder()))).contains("root 3.0", "compiled 1");
  }

  @ParameterizedTest
  @CsvSource({
    "CUDA_HOME, lib64",
    "CONDA_PREFIX, lib",
    "VIRTUAL_ENV, lib/python3.12/site-packages/nvidia/cublas/lib"
  })
  void findsTheLibrariesWhereTheLinkerDoesNotLook(String variable, String place)
      throws IOException {
    Path driver = Files.createDirectory(home.resolve("driver"));
    Path libraries = Files.createDirectories(home.resolve("prefix").resolve(place));
    for (String name : StandIns.LIBRARIES) {
      Path to = name.equals("libcuda.so.1") ? driver : libraries;
      Files.copy(StandIns.folder().resolve(name), to.resolve(name));
    }
    variables.put(variable, home.resolve("prefix").toString());
    assertThat(finish(start(driver))).contains("root 3.0");
  }

  @ParameterizedTest
  @CsvSource({
    "CUDA_HOME, lib64",
    "CONDA_PREFIX, targets/x86_64-linux/lib",
    "VIRTUAL_ENV, lib/python3.12/site-packages/nvidia/cu13/lib"
  })
  void findsCuda13(String variable, String subdirectory) throws IOException {
    Path driver = Files.createDirectory(home.resolve("driver"));
    Files.copy(StandIns.folder().resolve("libcuda.so.1"), driver.resolve("libcuda.so.1"));
    installCuda13(home.resolve("prefix").resolve(subdirectory));
    variables.put(variable, home.resolve("prefix").toString());
    assertThat(finish(start(driver))).contains("CUDA 13.0", "root 3.0");
  }

  private static void installCuda13(Path directory) throws IOException {
    Files.createDirectories(directory);
    for (String name : Generation.CUDA_13.listRequiredSonames()) {
      Files.copy(StandIns.folder().resolve("cuda13").resolve(name), directory.resolve(name));
    }
  }

  /** Returns a directory with the driver and both generations. */
  private Path installBothGenerations() throws IOException {
    Path directory = home.resolve("both");
    installCuda13(directory);
    for (String name : StandIns.LIBRARIES) {
      Files.copy(StandIns.folder().resolve(name), directory.resolve(name));
    }
    return directory;
  }

  @ParameterizedTest
  @CsvSource({
    "-Ddriver=13000, CUDA 13.0",
    "-Ddriver=12080, CUDA 12.8",
    "-Darchitecture=70, CUDA 12.8",
    "-Darchitecture=120, CUDA 13.0"
  })
  void selectsTheNewestGenerationThatTheDriverAndDeviceSupport(String option, String expected)
      throws IOException {
    assertThat(finish(start(installBothGenerations(), option))).contains(expected, "root 3.0");
  }

  @Test
  void prefersTheGenerationThatTheProcessHasLoaded() throws IOException {
    Path directory = installBothGenerations();
    String preload = "-Dpreload=" + directory.resolve("libcublas.so.12");
    assertThat(finish(start(directory, preload))).contains("CUDA 12.8", "root 3.0");
  }

  @Test
  void skipsAnIncompleteGeneration() throws IOException {
    Path directory = installBothGenerations();
    Files.delete(directory.resolve("libcusolverMg.so.12"));
    assertThat(finish(start(directory))).contains("CUDA 12.8", "root 3.0");
  }

  @ParameterizedTest
  @CsvSource({
    "13000, libnvrtc.so.13, nvidia-cublas nvidia-cusolver",
    "12080, libnvrtc.so.12, nvidia-cublas-cu12"
  })
  void withoutAToolkitNamesTheWheelsThatSuitTheDriver(int driver, String library, String wheels)
      throws IOException {
    Path directory = Files.createDirectory(home.resolve("driver"));
    Files.copy(StandIns.folder().resolve("libcuda.so.1"), directory.resolve("libcuda.so.1"));
    assertThat(finish(start(directory, "-Ddriver=" + driver))).contains(library, wheels);
  }
}
