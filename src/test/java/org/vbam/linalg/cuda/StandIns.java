package org.vbam.linalg.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.vbam.Prerequisites;

/** Builds, loads and controls the CPU stand-ins for NVIDIA's libraries, in native/standins. */
public final class StandIns {
  public static final int OUT_OF_MEMORY = 2;
  public static final int LAUNCH_FAILED = 719;

  /** The driver is first, because the others link to it. */
  static final List<String> LIBRARIES =
      List.of(
          "libcuda.so.1",
          "libnvrtc.so.12",
          "libcublas.so.12",
          "libcusolver.so.11",
          "libcusolverMg.so.11");

  private static final Path SOURCES = Path.of("native", "standins");
  private static Boolean hasGpu;
  private static Path built;
  private static NativeLibrary driver;

  private StandIns() {}

  /**
   * Registered for every test class. Once any test has loaded a driver that is of no use, for want
   * of a device or a toolkit, the stand-ins cannot take its place; so there they are loaded first.
   */
  public static final class AheadOfAUselessDriver implements BeforeAllCallback {
    @Override
    public void beforeAll(ExtensionContext context) {
      if (Installation.obstacle().isEmpty() && hasCompiler()) {
        loadUnlessThereIsAGpu();
      }
    }
  }

  /** Loads the stand-ins, unless cuda opens on a real device, which is then used. */
  public static synchronized void loadUnlessThereIsAGpu() {
    if (driver == null && !hasGpu()) {
      Path folder = folder();
      LIBRARIES.forEach(name -> System.load(folder.resolve(name).toString()));
      driver = NativeLibrary.getInstance(folder.resolve(LIBRARIES.get(0)).toString());
    }
  }

  /** Asks another process, so that this one has loaded nothing if the answer is no. */
  private static boolean hasGpu() {
    if (hasGpu == null) {
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      String path = System.getProperty("java.class.path");
      hasGpu =
          Installation.obstacle().isEmpty()
              && succeeds(java, "-cp", path, "org.vbam.cli.Main", "backends", "--device=0");
    }
    return hasGpu;
  }

  private static boolean hasCompiler() {
    return isLinuxOnX86() && succeeds("sh", "-c", "command -v \"${CXX:-c++}\"");
  }

  private static boolean isLinuxOnX86() {
    return System.getProperty("os.name").equals("Linux")
        && System.getProperty("os.arch").equals("amd64");
  }

  private static boolean succeeds(String... command) {
    try {
      ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
      return builder.redirectOutput(Redirect.DISCARD).start().onExit().join().exitValue() == 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static synchronized boolean areLoaded() {
    return driver != null;
  }

  /** Starts a test that runs on a real GPU if there is one, and otherwise on the stand-ins. */
  public static void requireAnyDevice() {
    loadUnlessThereIsAGpu();
    if (driver != null) {
      reset();
    }
  }

  /** Starts a test that counts calls or injects failures, which only the stand-ins can do. */
  public static void require() {
    loadUnlessThereIsAGpu();
    assumeTrue(driver != null, "A real GPU is in use, and it cannot be instrumented");
    reset();
  }

  /** Restores the settings, and clears the counters and any injection. */
  public static void reset() {
    function("reset").invokeVoid(new Object[0]);
  }

  /** Ends a test: nothing is still held, and nothing was misused or leaked. */
  public static void assertClean() {
    if (driver != null) {
      reset();
      assertThat(takeViolations()).as("violations").isEmpty();
      assertThat(live()).as("objects and contexts still held").isZero();
    }
  }

  /** Changes the pretended machine. The names are those of kDefaults in machine.cpp. */
  public static void set(String setting, long value) {
    function("set").invokeVoid(new Object[] {setting, value});
  }

  /** Returns the calls of a function since the last reset, or another of the counters. */
  public static long count(String name) {
    return function("count").invokeLong(new Object[] {name});
  }

  /** Makes a call fail once, after so many successes. "execution" is queued work; "*" anything. */
  public static void fail(String call, long spared, int result) {
    function("fail").invokeVoid(new Object[] {call, spared, result});
  }

  static long live() {
    return function("live").invokeLong(new Object[0]);
  }

  static String takeViolations() {
    return function("take_violations").invokeString(new Object[0], false);
  }

  private static Function function(String name) {
    return driver.getFunction("standin_" + name);
  }

  /** Returns the folder of the libraries, and builds them if their sources have changed. */
  public static synchronized Path folder() {
    if (built == null) {
      assumeTrue(isLinuxOnX86(), "The stand-ins need Linux on x86-64");
      try {
        Path folder = Path.of("target", "standins", checksum()).toAbsolutePath();
        if (!Files.isDirectory(folder)) {
          build(folder);
        }
        built = folder;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return built;
  }

  private static void build(Path folder) throws IOException {
    Prerequisites.require(
        hasCompiler(), "There is neither a GPU nor a C++ compiler for its stand-ins");
    Path draft = Files.createTempDirectory(Files.createDirectories(folder.getParent()), "draft");
    Process build =
        new ProcessBuilder("sh", SOURCES.resolve("build.sh").toString(), draft.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(build.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(build.onExit().join().exitValue()).as(output).isZero();
    if (!Files.isDirectory(folder)) {
      Files.move(draft, folder, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private static String checksum() throws IOException {
    List<Path> files = new ArrayList<>();
    try (Stream<Path> sources = Files.list(SOURCES)) {
      sources.sorted().forEach(files::add);
    }
    CRC32 sum = new CRC32();
    for (Path file : files) {
      sum.update(Files.readAllBytes(file));
    }
    return Long.toHexString(sum.getValue());
  }
}
