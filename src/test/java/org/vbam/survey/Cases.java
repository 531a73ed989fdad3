package org.vbam.survey;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.vbam.Target;
import org.vbam.models.Answer;

/** Models as users write them: each folder has a Model.java, its answer, and how that was found. */
public final class Cases {
  private static final Path FOLDER = Path.of("src/test/resources/cases");

  private Cases() {}

  static List<String> names() {
    try (Stream<Path> folders = Files.list(FOLDER)) {
      return folders
          .filter(folder -> Files.exists(folder.resolve("answer.csv")))
          .map(folder -> folder.getFileName().toString())
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Path source(String name) {
    return FOLDER.resolve(name).resolve("Model.java").toAbsolutePath();
  }

  /** Returns the options that a simulator needs: its tables and its noise. */
  public static Map<String, String> options(String name) {
    Map<String, String> options = new TreeMap<>();
    Stream.of("priors", "observations")
        .filter(option -> Files.exists(FOLDER.resolve(name).resolve(option + ".csv")))
        .forEach(
            option ->
                options.put(option, FOLDER.resolve(name).resolve(option + ".csv").toString()));
    Path noise = FOLDER.resolve(name).resolve("noise.txt");
    try {
      if (Files.exists(noise)) {
        options.put("noise", Files.readString(noise).strip());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return options;
  }

  static Target target(String name) {
    return compile(name, "Model");
  }

  public static Target compile(String name, String className) {
    try {
      Path classes = Files.createDirectories(Path.of("target", "cases"));
      Path own = Files.createTempDirectory(classes, name);
      String[] words = {
        "-proc:none",
        "-d",
        own.toString(),
        source(name).resolveSibling(className + ".java").toString()
      };
      if (ToolProvider.getSystemJavaCompiler().run(null, null, null, words) != 0) {
        throw new IllegalStateException(name + " does not compile.");
      }
      return new URLClassLoader(new URL[] {own.toUri().toURL()})
          .loadClass(className)
          .asSubclass(Target.class)
          .getConstructor()
          .newInstance();
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  static Answer answer(String name) {
    try {
      List<String[]> rows =
          Files.readAllLines(FOLDER.resolve(name).resolve("answer.csv")).stream()
              .skip(1)
              .map(line -> line.split(","))
              .toList();
      return new Answer(column(rows, 1), column(rows, 2));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static double[] column(List<String[]> rows, int index) {
    return rows.stream().mapToDouble(row -> Double.parseDouble(row[index])).toArray();
  }
}
