package org.vbam.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.vbam.io.AtomicFiles;
import picocli.CommandLine;

/**
 * One file with the versions, the backends' parity checks and the timings. It is written after each
 * part, so a device that ends the process leaves all that came before.
 */
final class BenchRecord {
  private static final List<String> PROPERTIES =
      List.of("java.vm.name", "java.runtime.version", "os.name", "os.version", "os.arch");

  private final Path file;
  private final StringBuilder text = new StringBuilder();

  BenchRecord(Path file, String version) {
    this.file = file;
    text.append(version).append(", at ").append(Instant.now()).append('\n');
    PROPERTIES.forEach(name -> text.append(name + ": " + System.getProperty(name) + "\n"));
    add(
        "cores: "
            + Runtime.getRuntime().availableProcessors()
            + "\n"
            + findLine("/proc/cpuinfo", "model name")
            + findLine("/proc/driver/nvidia/version", "NVRM"));
  }

  /** Returns the first line with a prefix, by which Linux names the processor or the driver. */
  private static String findLine(String file, String prefix) {
    try (Stream<String> lines = Files.lines(Path.of(file))) {
      return lines
          .filter(line -> line.startsWith(prefix))
          .map(line -> line + "\n")
          .findFirst()
          .orElse("");
    } catch (IOException e) {
      return "";
    }
  }

  /** Adds what "vbam backends --check" says, and returns its exit status. */
  int checkBackends() {
    StringWriter said = new StringWriter();
    PrintWriter writer = new PrintWriter(said);
    int status =
        new CommandLine(new BackendsCommand()).setOut(writer).setErr(writer).execute("--check");
    add(said.toString());
    return status;
  }

  void add(String part) {
    AtomicFiles.write(file, text.append(part).append('\n').toString());
  }
}
