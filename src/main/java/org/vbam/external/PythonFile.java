package org.vbam.external;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;
import org.vbam.io.Json;

/** A model in a Python file, which serve.py runs as a program that answers lines. */
public final class PythonFile extends Program {
  private final Map<String, Object> about;

  private PythonFile(List<String> words, Map<String, Object> about) {
    super(words, Json.texts(about.get("names")), Json.texts(about.get("derived")));
    this.about = about;
  }

  /** Loads the file once, to learn its parameters. The interpreter is VBAM_PYTHON, or python3. */
  public static PythonFile open(Path file, String argument, boolean hasPriors) {
    if (!Files.isRegularFile(file)) {
      throw new InvalidInputException("Cannot read " + file + ": there is no such file.");
    }
    String python = System.getenv().getOrDefault("VBAM_PYTHON", "python3");
    try (InputStream script =
        Objects.requireNonNull(PythonFile.class.getResourceAsStream("serve.py"))) {
      List<String> words =
          List.of(
              python,
              "-c",
              new String(script.readAllBytes(), StandardCharsets.UTF_8),
              file.toAbsolutePath().toString(),
              argument);
      Process describer =
          new ProcessBuilder(Stream.concat(words.stream(), Stream.of("describe")).toList())
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      describer.getOutputStream().close();
      String reply = new String(describer.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (describer.onExit().join().exitValue() != 0 || reply.isBlank()) {
        throw new InvalidInputException(
            file
                + " cannot be used: "
                + (reply.isBlank() ? "Python ended while loading it." : reply.strip()));
      }
      PythonFile model = new PythonFile(words, Json.parse(reply));
      if (model.dimension() == 0 && !hasPriors) {
        throw new InvalidInputException(
            file + " cannot be used: it defines none of names, initial, bounds and dimension.");
      }
      return model;
    } catch (IOException e) {
      throw new InvalidInputException(
          python + " did not run (" + e.getMessage() + "). Set VBAM_PYTHON to the interpreter.", e);
    }
  }

  private double[] numbers(String key, double[] otherwise) {
    return about.get(key) instanceof List<?> list ? Json.numbers(list) : otherwise;
  }

  /** A script expects its data where it was started. */
  @Override
  File workingFolder(Path own) {
    return Path.of("").toAbsolutePath().toFile();
  }

  @Override
  public double[] initialPoint() {
    return numbers("initial", super.initialPoint());
  }

  @Override
  public double[] lowerBounds() {
    return numbers("lower", super.lowerBounds());
  }

  @Override
  public double[] upperBounds() {
    return numbers("upper", super.upperBounds());
  }

  @Override
  public boolean isPeriodic(int parameter) {
    return Json.texts(about.get("periodic")).contains(names().get(parameter));
  }
}
