package org.vbam.survey;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** A JVM that makes runs with one checkout's sampler. It is replaced when a run takes too long. */
final class TrialProcess implements AutoCloseable {
  private final String classPath;
  private final List<String> options;
  private Process process;

  TrialProcess(String classPath, List<String> options) {
    this.options = options;
    this.classPath = classPath;
  }

  /** Answers each line of a target, a seed and any options with the line of its trial. */
  public static void main(String[] arguments) {
    Map<String, Problem> problems =
        Problem.all().stream().collect(Collectors.toMap(Problem::name, problem -> problem));
    new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
        .lines()
        .map(line -> line.split(" "))
        .forEach(
            words ->
                System.out.println(
                    problems
                        .get(words[0])
                        .run(Long.parseLong(words[1]), List.of(words).subList(2, words.length))));
  }

  Trial run(String target, long seed, long limitSeconds) {
    try {
      if (process == null) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        process =
            new ProcessBuilder(java, "-XX:+UseSerialGC", "-cp", classPath, getClass().getName())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
      }
      process
          .outputWriter()
          .append(target + " " + seed + " " + String.join(" ", options) + "\n")
          .flush();
      CompletableFuture<Boolean> answered = new CompletableFuture<>();
      Process running = process;
      answered
          .completeOnTimeout(false, limitSeconds, TimeUnit.SECONDS)
          .thenAccept(inTime -> stopUnless(inTime, running));
      String line = process.inputReader().readLine();
      boolean inTime = answered.complete(true);
      if (line != null && inTime) {
        return Trial.parse(line);
      }
      close();
      return Trial.unfinished(target, seed, limitSeconds, inTime ? "crashed" : "timed out");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void stopUnless(boolean inTime, Process running) {
    if (!inTime) {
      running.toHandle().destroyForcibly();
    }
  }

  @Override
  public void close() {
    if (process != null) {
      process.destroyForcibly();
    }
    process = null;
  }
}
