package org.vbam.external;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;
import org.vbam.io.Directories;
import org.vbam.io.Numbers;
import org.vbam.io.RunLayout;

/**
 * A program as the model: run for each point on two files, or kept running with a line in and a
 * line out.
 */
public sealed class Program extends ProcessPool permits PythonFile {
  private static final String IN = "{in}";
  private static final String OUT = "{out}";
  private static final int LONGEST_ANSWER = 1 << 22;

  private final List<String> words;
  private final AnswerParser parser;

  /**
   * Words that name files in {@code home} become absolute, as the program runs in another folder.
   */
  public Program(String command, Path home, List<String> names, List<String> derived) {
    this(resolvePaths(CommandSplitter.split(command), home), names, derived);
  }

  Program(List<String> words, List<String> names, List<String> derived) {
    super(names, derived);
    this.words = words;
    parser = new AnswerParser(names.size(), derived.size());
    if (has(IN) != has(OUT)) {
      throw new InvalidInputException(
          "--command needs both {in} and {out}, or neither for a program that reads and writes lines.");
    }
    String program = words.get(0);
    Stream<String> places =
        program.contains("/")
            ? Stream.of("")
            : Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator));
    if (places
        .map(place -> new File(place.isEmpty() ? null : place, program))
        .noneMatch(file -> file.isFile() && file.canExecute())) {
      throw new InvalidInputException(
          "--command: there is no executable '"
              + program
              + "'. For one in this folder, begin with ./");
    }
  }

  private boolean has(String place) {
    return words.stream().anyMatch(word -> word.contains(place));
  }

  private static List<String> resolvePaths(List<String> given, Path home) {
    return IntStream.range(0, given.size())
        .mapToObj(
            k ->
                k > 0 || given.get(0).contains("/")
                    ? resolvePath(given.get(k), home)
                    : given.get(0))
        .toList();
  }

  private static String resolvePath(String word, Path home) {
    File file = new File(home.toAbsolutePath().toFile(), word);
    return word.isEmpty()
            || word.startsWith("/")
            || word.equals(".")
            || !(file.isFile() || (word.contains("/") && file.exists()))
        ? word
        : file.getPath();
  }

  static String line(double[] point) {
    StringBuilder line = new StringBuilder();
    for (double value : point) {
      Numbers.append(line.append(line.isEmpty() ? "" : " "), value);
    }
    return line.append('\n').toString();
  }

  /** Returns where a worker that answers lines runs, given its own folder. */
  File workingFolder(Path own) {
    return own.toFile();
  }

  @Override
  Worker newWorker(ProcessGroup group, int number) throws IOException {
    return has(IN) ? new OnFiles(group, number) : new OnLines(group, number);
  }

  private final class OnFiles extends Worker {
    OnFiles(ProcessGroup group, int number) throws IOException {
      super(group, number);
    }

    @Override
    double[] evaluate(double[] point, int derived) throws IOException {
      // A solver that fails silently must not find the output of the previous point.
      Directories.clear(folder);
      Path in = Files.writeString(folder.resolve(RunLayout.WORKER_INPUT), line(point));
      Path out = folder.resolve(RunLayout.WORKER_ANSWER);
      Process program =
          start(
              new ProcessBuilder(
                      words.stream()
                          .map(word -> word.replace(IN, in.toString()).replace(OUT, out.toString()))
                          .toList())
                  .directory(folder.toFile())
                  .redirectInput(new File("/dev/null"))
                  .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile())));
      try {
        if (program.waitFor() != 0) {
          throw new EOFException();
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new SamplingException("The wait for the model was interrupted.", e);
      }
      if (!Files.isRegularFile(out)) {
        throw new ModelFailure("It exited with status 0, but wrote nothing to {out}.");
      }
      try (InputStream answer = Files.newInputStream(out)) {
        return parser.parse(
            new String(answer.readNBytes(LONGEST_ANSWER), StandardCharsets.UTF_8),
            derived,
            predictions);
      }
    }
  }

  private final class OnLines extends Worker {
    private int answered;

    OnLines(ProcessGroup group, int number) throws IOException {
      super(group, number);
    }

    @Override
    double[] evaluate(double[] point, int derived) throws IOException {
      Process running = process;
      if (running == null) {
        Directories.clear(folder);
        running = start(new ProcessBuilder(words).directory(workingFolder(folder)));
        answered = 0;
      }
      try {
        double[] numbers = parser.parse(request(running, line(point)), derived, predictions);
        if (++answered % 256 == 0) {
          trimLog();
        }
        return numbers;
      } catch (IOException ended) {
        // A program may answer one line and end.
        if (answered == 1 && endsWithin(running, 2000) && running.exitValue() == 0) {
          stop(0);
          return evaluate(point, derived);
        }
        throw ended;
      }
    }

    private String request(Process running, String line) throws IOException {
      InputStream in = running.getInputStream();
      // Taken for the next answer, a stray line would pair every later point with the wrong
      // density.
      if (answered > 0 && in.available() > 0) {
        throw new SamplingException(
            "It wrote more than one line for a point. Print all else to standard error.");
      }
      running.getOutputStream().write(line.getBytes(StandardCharsets.US_ASCII));
      running.getOutputStream().flush();
      ByteArrayOutputStream answer = new ByteArrayOutputStream();
      for (int c = in.read(); c != '\n' && answer.size() < LONGEST_ANSWER; c = in.read()) {
        if (c < 0) {
          throw new EOFException();
        }
        answer.write(c);
      }
      return answer.toString(StandardCharsets.UTF_8);
    }
  }
}
