package org.vbam.chainfiles;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.Tables;

/** The names of a chain in GetDist's layout: root_1.txt or root.1.txt, beside root.paramnames. */
final class GetDistNames {
  static final String WEIGHT = "weight";
  static final String MINUS_LOG_DENSITY = "minuslogpost";

  private static final int MOST_BYTES = 1 << 24;

  private GetDistNames() {}

  /** Returns the header that a chain of this many columns lacks, or none if no file gives it. */
  static List<String> header(Path chain, int columns) {
    String stem = String.valueOf(chain.getFileName()).replaceFirst("\\.\\p{Alpha}+(\\.gz)?$", "");
    return Stream.of(stem, stem.replaceFirst("[._]\\d+$", ""))
        .map(root -> chain.resolveSibling(root + ".paramnames"))
        .filter(Files::isRegularFile)
        .findFirst()
        .map(file -> read(file, chain, columns))
        .orElse(List.of());
  }

  /** A line holds a name, a star if the parameter is derived, and a label in LaTeX. */
  private static List<String> read(Path file, Path chain, int columns) {
    List<String> names =
        new String(Tables.head(file, MOST_BYTES), StandardCharsets.UTF_8)
            .replace("\uFEFF", "")
            .lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .map(line -> line.replaceFirst("\\*?(\\s.*)?$", ""))
            .toList();
    if (names.size() + 2 != columns) {
      throw new InvalidInputException(
          file
              + " names "
              + names.size()
              + " parameters, but "
              + chain
              + " has "
              + (columns - 2)
              + " columns after its weight and its log density.");
    }
    return Stream.concat(Stream.of(WEIGHT, MINUS_LOG_DENSITY), names.stream()).toList();
  }
}
