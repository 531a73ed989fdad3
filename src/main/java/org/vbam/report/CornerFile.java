package org.vbam.report;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.diagnostics.Draws;
import org.vbam.draws.DrawStore;
import org.vbam.draws.Findings;
import org.vbam.io.AtomicFiles;

/**
 * A corner plot for a paper.
 *
 * @param parameters up to 12, in this order; none for the first 12 that vary, in both runs
 * @param labels in TeX, by name
 * @param other the folder of a run to lay over it
 */
public record CornerFile(
    List<String> parameters,
    Map<String, String> labels,
    Map<String, Double> truths,
    Optional<Path> other) {
  private static final int WIDTH = 500;

  /** Writes SVG or PDF, by the file's extension, and returns the file. */
  public Path write(Path folder, Path file, Consumer<String> notes) {
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    if (!name.matches("(?s).*\\.(svg|pdf)") || parameters.size() > Corner.MOST_PARAMETERS) {
      throw new InvalidInputException(
          "A corner plot goes in a .svg or .pdf file, and has at most "
              + Corner.MOST_PARAMETERS
              + " parameters.");
    }
    truths.forEach(
        (parameter, value) -> {
          if (!Double.isFinite(value)) {
            throw new InvalidInputException(
                "The true value of '" + parameter + "' is not a finite number.");
          }
        });
    try (DrawStore own = ChainFiles.readRun(folder);
        DrawStore second = other.map(ChainFiles::readRun).orElse(null)) {
      Stream.of(parameters, labels.keySet(), truths.keySet())
          .forEach(names -> names.forEach(parameter -> place(folder, own, parameter)));
      List<String> chosen =
          parameters.isEmpty()
              ? own.names().stream()
                  .skip(1)
                  .filter(it -> !own.roles().fixed().contains(it))
                  .filter(it -> second == null || second.names().lastIndexOf(it) > 0)
                  .toList()
              : parameters.stream().distinct().toList();
      if (chosen.isEmpty()) {
        throw new InvalidInputException("The two runs have no parameter's name in common.");
      }
      if (chosen.size() > Corner.MOST_PARAMETERS) {
        notes.accept(
            "The corner plot shows the first "
                + Corner.MOST_PARAMETERS
                + " of "
                + chosen.size()
                + " quantities.");
      }
      List<Corner.Variable> variables =
          chosen.stream()
              .limit(Corner.MOST_PARAMETERS)
              .map(
                  it ->
                      new Corner.Variable(
                          it,
                          Optional.ofNullable(labels.get(it)).map(Label::ofTex),
                          values(folder, own, it),
                          second == null ? new double[0] : values(other.orElseThrow(), second, it),
                          truths.getOrDefault(it, Double.NaN)))
              .toList();
      Sheet sheet = Corner.of(variables, legend(folder), WIDTH);
      AtomicFiles.write(file, name.endsWith(".pdf") ? sheet.toPdf() : sheet.toSvg(true));
      return file;
    }
  }

  /** Names the runs by the ends of their paths. One run of exact draws needs no legend. */
  private List<String> legend(Path folder) {
    List<Path> runs =
        Stream.concat(Stream.of(folder), other.stream())
            .map(it -> it.toAbsolutePath().normalize())
            .toList();
    boolean alike = runs.stream().map(Path::getFileName).distinct().count() < runs.size();
    return runs.size() == 1 && !isApproximate(folder)
        ? List.of()
        : runs.stream()
            .map(
                run ->
                    run.subpath(
                            Math.max(0, run.getNameCount() - (alike ? 2 : 1)), run.getNameCount())
                        + (isApproximate(run) ? " (approximate draws)" : ""))
            .toList();
  }

  private static boolean isApproximate(Path folder) {
    return Findings.of(ChainFiles.readRecord(folder)).caveat().isPresent();
  }

  private static double[] values(Path folder, Draws draws, String name) {
    ChainFiles.requireDraws(folder, draws);
    return Corner.values(draws.unwrapped(), place(folder, draws, name));
  }

  private static int place(Path folder, Draws draws, String name) {
    List<String> names = draws.names().subList(1, draws.names().size());
    if (!names.contains(name)) {
      throw new InvalidInputException(
          "There is no parameter '"
              + name
              + "' in "
              + folder
              + ". The names begin with "
              + names.subList(0, Math.min(5, names.size()))
              + ".");
    }
    return names.indexOf(name) + 1;
  }
}
