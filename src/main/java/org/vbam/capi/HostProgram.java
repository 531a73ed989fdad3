package org.vbam.capi;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.device.KernelSources;

/** A {@link CudaModel} as the host's C++ compiler makes it, for this very processor. */
final class HostProgram {
  /** A function that is declared and never defined then fails the load, and not the run. */
  private static final int RTLD_NOW = 2;

  /** Keeps the library loaded. */
  @SuppressWarnings("UnusedVariable")
  private final NativeLibrary library;

  private final Function evaluate;
  private final Memory data;
  private final int dimension;
  private final int rows;
  private final int columns;

  HostProgram(String program, Path folder, int dimension, double[] table, int rows, int columns) {
    this.dimension = dimension;
    this.rows = rows;
    this.columns = columns;
    library = build(program, folder);
    evaluate = library.getFunction("vbam_evaluate");
    data = new Memory(Double.BYTES * (table.length + 1L));
    data.write(0, table, 0, table.length);
  }

  void evaluate(double[] points, int count, double[] values) {
    evaluate.invokeVoid(new Object[] {dimension, count, points, data, rows, columns, values});
  }

  private static NativeLibrary build(String program, Path folder) {
    String compiler = System.getenv().getOrDefault("CXX", "").strip();
    List<String> command =
        new ArrayList<>(List.of((compiler.isEmpty() ? "c++" : compiler).split("\\s+")));
    try {
      Path work = Files.createTempDirectory("vbam-model-");
      Path source = Files.writeString(work.resolve("model.cpp"), program);
      Path file = work.resolve("model.so");
      List<Path> created = new ArrayList<>(List.of(source, file));
      try {
        for (Map.Entry<String, String> header : KernelSources.readToolkitSubstitutes().entrySet()) {
          created.add(Files.writeString(work.resolve(header.getKey()), header.getValue()));
        }
        command.addAll(List.of("-idirafter", work.toString()));
        command.addAll(List.of("-std=c++17", "-O3", "-shared", "-fPIC", "-I" + folder));
        command.add(System.getProperty("os.arch").equals("amd64") ? "-march=native" : "-O3");
        command.addAll(List.of(source.toString(), "-o", file.toString()));
        compile(command);
        return NativeLibrary.getInstance(
            file.toString(), Map.of(Library.OPTION_OPEN_FLAGS, RTLD_NOW));
      } finally {
        created.add(work);
        for (Path made : created) {
          Files.deleteIfExists(made);
        }
      }
    } catch (IOException e) {
      throw new InvalidInputException(
          "On a CPU backend a .cu model needs a C++ compiler, and "
              + command.get(0)
              + " did not run ("
              + e.getMessage()
              + "). Install g++, or set CXX.",
          e);
    } catch (UnsatisfiedLinkError e) {
      List<String> lines = String.valueOf(e.getMessage()).lines().limit(2).toList();
      throw new InvalidInputException("The model does not load: " + lines.get(lines.size() - 1), e);
    }
  }

  private static void compile(List<String> command) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    process.getOutputStream().close();
    String said = new String(process.getInputStream().readAllBytes(), Charset.defaultCharset());
    if (process.onExit().join().exitValue() != 0) {
      throw new InvalidInputException(
          "The model does not compile with " + command.get(0) + ":\n" + said.strip());
    }
  }
}
