package org.vbam.chainfiles;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.draws.DrawStore;
import org.vbam.io.FileFailure;
import org.vbam.io.Manifest;
import org.vbam.io.Numbers;

/**
 * Writes a run's draws in GetDist's layout: root_1.txt and so on, root.paramnames and root.ranges.
 */
public final class GetDistExport {
  private GetDistExport() {}

  /** Returns the files. With {@code overwrite}, it replaces all those of an earlier export. */
  public static List<Path> write(Path folder, Path root, boolean overwrite) {
    Map<String, Object> run = ChainFiles.readRecord(folder);
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      ChainFiles.requireDraws(folder, draws);
      prepareFiles(root, draws.chains(), overwrite);
      List<String> names = plain(draws.names().subList(1, draws.names().size()));
      List<Path> files = new ArrayList<>();
      for (int c = 0; c < draws.chains(); c++) {
        files.add(Path.of(root + "_" + (c + 1) + ".txt"));
        writeChain(draws, c, files.get(c));
      }
      int parameters = names.size() - draws.roles().derived().size();
      files.add(
          Files.write(
              Path.of(root + ".paramnames"),
              IntStream.range(0, names.size())
                  .mapToObj(
                      i -> names.get(i) + (i < parameters ? "" : "*") + "\t" + label(names.get(i)))
                  .toList()));
      List<String> lower = bounds(run, "lower", parameters);
      List<String> upper = bounds(run, "upper", parameters);
      files.add(
          Files.write(
              Path.of(root + ".ranges"),
              IntStream.range(0, parameters)
                  .mapToObj(
                      i ->
                          names.get(i)
                              + " "
                              + lower.get(i)
                              + " "
                              + upper.get(i)
                              + (draws.circle(i + 1).isPresent() ? " periodic" : ""))
                  .toList()));
      return files;
    } catch (IOException e) {
      throw new SamplingException(
          "The files of " + root + " cannot be written: " + FileFailure.cause(e) + ".", e);
    }
  }

  /** GetDist reads every file of a root, so none of an earlier export may stay. */
  private static void prepareFiles(Path root, int chainCount, boolean overwrite)
      throws IOException {
    Path parent = Objects.requireNonNullElse(root.toAbsolutePath().getParent(), root);
    if (!Files.isDirectory(parent)) {
      Files.createDirectories(parent);
    }
    String prefix = String.valueOf(root.getFileName());
    String regex = Pattern.quote(prefix) + "(_\\d+\\.txt|\\.paramnames|\\.ranges)";
    Manifest manifest = Manifest.ofExport(parent, prefix);
    try (Stream<Path> all = Files.list(parent)) {
      manifest.requireAvailable(
          all.filter(file -> file.getFileName().toString().matches(regex)).sorted().toList());
    }
    List<Path> earlier = manifest.listFiles();
    if (!overwrite && !earlier.isEmpty()) {
      throw new InvalidInputException(
          earlier.get(0)
              + " is there already. Replace it with --overwrite, or choose another root.");
    }
    manifest.deleteAll();
    manifest.register(
        Stream.concat(
                IntStream.rangeClosed(1, chainCount).mapToObj(id -> "_" + id + ".txt"),
                Stream.of(".paramnames", ".ranges"))
            .map(suffix -> parent.resolve(prefix + suffix))
            .toList());
  }

  private static void writeChain(DrawStore draws, int chain, Path file) throws IOException {
    double[][] columns =
        IntStream.range(0, draws.names().size())
            .mapToObj(q -> draws.read(chain, q, 1))
            .toArray(double[][]::new);
    try (Writer out = Files.newBufferedWriter(file)) {
      for (int k = 0; k < draws.length(); k++) {
        StringBuilder row = new StringBuilder("1");
        for (int q = 0; q < columns.length; q++) {
          Numbers.append(row.append(' '), q == 0 ? -columns[0][k] : columns[q][k]);
        }
        out.append(row).append('\n');
      }
    }
  }

  /** Returns distinct names of letters, digits and underscores. */
  static List<String> plain(List<String> names) {
    Set<String> taken = new LinkedHashSet<>();
    for (String name : names) {
      StringBuilder own =
          new StringBuilder(name.replaceAll("]$", "").replaceAll("[^\\p{L}\\p{N}_]+", "_"));
      while (own.isEmpty() || !taken.add(own.toString())) {
        own.append('_');
      }
    }
    return List.copyOf(taken);
  }

  private static String label(String name) {
    return "\\mathrm{" + name.replace("_", "\\_") + "}";
  }

  private static List<String> bounds(Map<String, Object> run, String side, int count) {
    String[] given =
        String.valueOf(
                run.get("settings") instanceof Map<?, ?> settings ? settings.get(side) : null)
            .split(",", -1);
    return IntStream.range(0, count)
        .mapToObj(i -> given.length == count && given[i].matches("-?\\d.*") ? given[i] : "N")
        .toList();
  }
}
