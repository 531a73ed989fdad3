package org.vbam.calibration;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import org.vbam.core.InvalidInputException;

/** A table is read with every row at its index, or it is refused, and then only with a reason. */
class TablesPropertyTest {
  private static final List<String> LABELS = List.of("mass", "b c", "größe", "%x", "-", "1");
  private static final List<String> COMMENT_LIKE_LABELS = List.of("% cover", "#1", "# eggs", "//a");

  private Path priorsFile;
  private Path observationsFile;

  @BeforeProperty
  void createFiles() throws IOException {
    priorsFile = Files.createTempFile("priors", ".csv");
    observationsFile = Files.createTempFile("observations", ".csv");
  }

  @AfterProperty
  void deleteFiles() throws IOException {
    Files.delete(priorsFile);
    Files.delete(observationsFile);
  }

  /** Writes a table in a random dialect. */
  private static final class TableWriter {
    final Random random;
    final String delimiter;
    final boolean hasDecimalComma;
    final List<String> columns;
    final List<String> lines = new ArrayList<>();
    private final boolean quotesAll;

    /** Whether a line was written that has two readings. */
    boolean isAmbiguous;

    TableWriter(long seed, List<String> required, List<String> optional) {
      random = new Random(seed);
      delimiter = choose(List.of(",", ";", "\t"));
      hasDecimalComma = !delimiter.equals(",") && random.nextBoolean();
      quotesAll = random.nextInt(4) == 0;
      columns = new ArrayList<>(required);
      optional.stream().filter(column -> random.nextBoolean()).forEach(columns::add);
      Collections.shuffle(columns, random);
      lines.add(String.join(delimiter, columns));
    }

    <T> T choose(List<T> choices) {
      return choices.get(random.nextInt(choices.size()));
    }

    String formatNumber(double number) {
      return Double.toString(number).replace('.', hasDecimalComma ? ',' : '.');
    }

    void addRow(Map<String, String> cells) {
      if (random.nextInt(6) == 0) {
        lines.add(columns.size() > 1 && random.nextBoolean() ? "" : "# checked in May");
      }
      String first = cells.get(columns.get(0));
      isAmbiguous |= !quotesAll && COMMENT_LIKE_LABELS.stream().anyMatch(first::startsWith);
      lines.add(
          columns.stream()
              .map(column -> quotesAll ? '"' + cells.get(column) + '"' : cells.get(column))
              .collect(Collectors.joining(delimiter)));
    }

    String chooseLabel() {
      return choose(random.nextInt(8) == 0 ? COMMENT_LIKE_LABELS : LABELS);
    }

    void write(Path file) throws IOException {
      String lineEnd = choose(List.of("\n", "\r\n", "\r"));
      Files.writeString(
          file, choose(List.of("", "\ufeff")) + String.join(lineEnd, lines) + lineEnd);
    }
  }

  private Optional<Calibration> read(TableWriter table) {
    try {
      String text =
          Calibration.read(
              priorsFile, Optional.of(observationsFile), "normal", Optional.empty(), note -> {});
      return Optional.of(Calibration.of(text, Optional.empty()));
    } catch (InvalidInputException refusal) {
      assertThat(table.isAmbiguous).as("%s in %s", refusal.getMessage(), table.lines).isTrue();
      assertThat(refusal).hasMessageMatching(".*(, line \\d+|no rows).*");
      return Optional.empty();
    }
  }

  @Property(seed = "1", tries = 500)
  void observationsKeepTheirIndices(@ForAll long seed) throws IOException {
    TableWriter table = new TableWriter(seed, List.of("value"), List.of("sd", "series", "t"));
    double[] values = new double[2 + table.random.nextInt(6)];
    for (int i = 0; i < values.length; i++) {
      // Empty rows that end a file are only counted, so the last row has a value.
      boolean isMissing = i < values.length - 1 && table.random.nextInt(4) == 0;
      values[i] = isMissing ? Double.NaN : table.random.nextInt(-400, 400) / 4.0;
      if (isMissing && table.random.nextBoolean()) {
        table.isAmbiguous |= table.columns.contains("t") || table.columns.contains("series");
        table.addRow(Map.of("value", "", "sd", "", "series", "", "t", ""));
        continue;
      }
      String missing = table.choose(List.of("", "NA", "nan", "-", "None", "#N/A"));
      table.isAmbiguous |= i == 0 && isMissing && missing.matches("-?");
      table.addRow(
          Map.of(
              "value",
              isMissing ? missing : table.formatNumber(values[i]),
              "sd",
              isMissing ? missing : table.formatNumber(0.5),
              "series",
              table.chooseLabel(),
              "t",
              Integer.toString(i)));
    }
    table.write(observationsFile);
    Files.writeString(priorsFile, "name,prior\na,normal(0, 1)\n");
    read(table)
        .ifPresent(
            read -> assertThat(read.data.values()).as("%s", table.lines).containsExactly(values));
  }

  @Property(seed = "1", tries = 500)
  void priorsKeepTheirIndicesAndArguments(@ForAll long seed) throws IOException {
    TableWriter table = new TableWriter(seed, List.of("name", "prior"), List.of("lower", "note"));
    List<String> names = new ArrayList<>();
    List<Double> upperBounds = new ArrayList<>();
    boolean usesSemicolons = table.hasDecimalComma || table.random.nextInt(4) == 0;
    for (int i = table.random.nextInt(5); i >= 0; i--) {
      double upper = table.random.nextInt(8, 80) / 8.0;
      String argument = table.formatNumber(upper);
      if (table.hasDecimalComma && table.random.nextInt(6) == 0) {
        int thousands = table.random.nextInt(1, 10);
        upper = 1000 * thousands;
        argument = thousands + ".000";
      }
      table.isAmbiguous |=
          (usesSemicolons || table.delimiter.equals(";")) && argument.matches("\\d[.,]\\d{3}");
      names.add(table.chooseLabel() + i);
      upperBounds.add(upper);
      table.addRow(
          Map.of(
              "name", names.get(names.size() - 1),
              "prior", "uniform(0" + (usesSemicolons ? "; " : ", ") + argument + ")",
              "lower", table.choose(List.of("", "0")),
              "note", table.chooseLabel()));
    }
    table.write(priorsFile);
    Files.writeString(observationsFile, "value,sd\n1,1\n");
    read(table)
        .ifPresent(
            read -> {
              assertThat(read.names()).as("%s", table.lines).isEqualTo(names);
              assertThat(read.priors)
                  .map(prior -> prior.upper)
                  .as("%s", table.lines)
                  .isEqualTo(upperBounds);
            });
  }
}
