package org.vbam.tables;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import org.vbam.core.InvalidInputException;

class TablesPropertyTest {
  private static final List<String> NAMES =
      List.of("größe", "dose, mg", "a;b", "say \"x\"", "two words", "x[1]", "y");

  private Path file;

  @BeforeProperty
  void makeFile() throws IOException {
    file = Files.createTempFile("table", ".csv");
  }

  @AfterProperty
  void deleteFile() throws IOException {
    Files.delete(file);
  }

  /** A table of random numbers, and one random way in which a program might write it. */
  private static final class Written {
    final Random random;
    final double[][] values;
    final List<String> names;
    final List<List<String>> cells = new ArrayList<>();
    final String delimiter;
    final boolean labels;

    /** The line of the file on which each row stands. */
    final int[] lineOf;

    Written(long seed) {
      random = new Random(seed);
      values = new double[3 + random.nextInt(12)][2 + random.nextInt(NAMES.size() - 1)];
      lineOf = new int[values.length];
      names = random.nextInt(3) > 0 ? NAMES.subList(0, values[0].length) : List.of();
      delimiter = pick(",", ", ", ";", "\t", " ", "   ");
      labels = !names.isEmpty() && random.nextBoolean();
      String mark = pick(".", ",");
      String exponent = pick("e", "E", "D");
      for (double[] row : values) {
        List<String> texts = new ArrayList<>();
        for (int j = 0; j < row.length; j++) {
          double x = random.nextGaussian() * Math.pow(10, random.nextInt(13) - 6);
          String text = String.format(Locale.ROOT, pick("%.0f", "%.2f", "%.5f", "%.16e", "%s"), x);
          // Three decimals may be ambiguous, which TablesTest covers.
          text = text.replaceAll("\\.\\d{3}$", "$00");
          row[j] = Double.parseDouble(text);
          texts.add(text.replace(".", mark).replaceAll("[eE]", exponent));
        }
        cells.add(texts);
      }
    }

    String pick(String... choices) {
      return choices[random.nextInt(choices.length)];
    }

    String line(String label, List<String> row, boolean quoteAll) {
      List<String> all = new ArrayList<>(labels ? List.of(label) : List.of());
      all.addAll(row);
      return all.stream()
          .map(
              cell ->
                  quoteAll
                          || cell.isEmpty()
                          || cell.contains(delimiter.substring(0, 1))
                          || cell.contains("\"")
                      ? '"' + cell.replace("\"", "\"\"") + '"'
                      : cell)
          .collect(Collectors.joining(delimiter));
    }

    byte[] bytes() {
      List<String> lines = new ArrayList<>();
      if (random.nextBoolean()) {
        lines.add(pick("Results", "Measurements from the second trial, as sent on the 3 May"));
      }
      boolean quoteAll = random.nextInt(4) == 0;
      if (!names.isEmpty()) {
        lines.add(line("", names, quoteAll || random.nextBoolean()));
      }
      for (int i = 0; i < values.length; i++) {
        if (random.nextInt(5) == 0) {
          lines.add(pick("", "  ", "# 1, 2; \"3", delimiter + delimiter));
        }
        lines.add(line(Integer.toString(i), cells.get(i), quoteAll));
        lineOf[i] = lines.size();
      }
      String end = pick("\n", "\r\n", "\r");
      String encoding = pick("UTF-8", "UTF-16LE", "UTF-16BE");
      String mark = encoding.equals("UTF-8") ? pick("", "\ufeff") : "\ufeff";
      return (mark + String.join(end, lines) + pick("", end)).getBytes(Charset.forName(encoding));
    }
  }

  @Property(seed = "1", tries = 300)
  void everyWayOfWritingATableReadsBackExactly(@ForAll long seed) throws IOException {
    Written table = new Written(seed);
    Files.write(file, table.bytes());
    assertThat(Plainly.readMatrix(file)).isEqualTo(table.values);
    assertThat(CollectedRows.of(file, false).rows()).isEqualTo(table.values);
    if (!table.names.isEmpty()) {
      assertThat(Tables.read(file).names()).isEqualTo(table.names);
    }
  }

  @Property(seed = "2", tries = 300)
  void aDamagedRowIsRefusedWithItsLine(@ForAll long seed) throws IOException {
    Written table = new Written(seed);
    int row = table.random.nextInt(table.values.length);
    List<String> cells = table.cells.get(row);
    int column = table.random.nextInt(cells.size());
    switch (table.random.nextInt(4)) {
      case 0 -> cells.remove(column);
      case 1 -> cells.add(column, "7");
      default -> cells.set(column, table.pick("", "NA", "#N/A", "n.d.", "1x", "<5", "1..2"));
    }
    Files.write(file, table.bytes());
    assertThatThrownBy(() -> Plainly.readMatrix(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("line " + table.lineOf[row] + ",");
  }

  @Property(seed = "3", tries = 100)
  void aChainCutAnywhereGivesItsWholeRows(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    double[][] rows = new double[6][3];
    StringBuilder text = new StringBuilder("# model = m\nlp__,a,b\n");
    for (double[] row : rows) {
      Arrays.setAll(row, j -> Double.longBitsToDouble(random.nextLong()));
      text.append(row[0]).append(',').append(row[1]).append(',').append(row[2]).append('\n');
    }
    String kept = text.substring(0, random.nextInt(text.length() + 1));
    Files.writeString(file, kept);
    int whole = (int) Math.max(0, kept.chars().filter(c -> c == '\n').count() - 2);
    assertThat(CollectedRows.of(file, true).rows()).isEqualTo(Arrays.copyOf(rows, whole));
  }

  @Provide
  Arbitrary<String> scraps() {
    return Arbitraries.of(
            "0", "1", "2", "1.5", "1,234", "-", "e", "a", "y", "NA", "inf", "true", ",", ",", ";",
            "\t", " ", "\"", "\\", "#", "\n", "\n", "\n", "\r", "\377", "[m]", "sep=", "lp__")
        .list()
        .ofMaxSize(30)
        .map(parts -> String.join("", parts));
  }

  @Property(seed = "4", tries = 400)
  void anyTextIsReadOrRefusedWithAMessage(@ForAll("scraps") String text) throws IOException {
    assertNoCrash(text.getBytes(ISO_8859_1));
  }

  @Property(seed = "5", tries = 300)
  void aDamagedNpyFileIsReadOrRefusedWithAMessage(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    String header = "{'descr': '<i2', 'fortran_order': True, 'shape': (3, 3), }\n";
    byte[] bytes =
        ("\223NUMPY\1\0" + (char) header.length() + "\0" + header + "ab".repeat(9))
            .getBytes(ISO_8859_1);
    bytes[random.nextInt(bytes.length)] = (byte) "0123489(),' [\377".charAt(random.nextInt(14));
    assertNoCrash(
        random.nextBoolean() ? bytes : Arrays.copyOf(bytes, random.nextInt(bytes.length)));
  }

  private void assertNoCrash(byte[] bytes) throws IOException {
    Files.write(file, bytes);
    List<Consumer<Path>> readers =
        List.of(
            Plainly::readVector,
            Plainly::readCovariance,
            Plainly::readBounds,
            path -> CollectedRows.of(path, true),
            path -> RegressionData.read(path, null, note -> {}));
    for (Consumer<Path> reader : readers) {
      Throwable thrown = catchThrowable(() -> reader.accept(file));
      if (thrown != null) {
        assertThat(thrown)
            .isInstanceOf(InvalidInputException.class)
            .hasMessageStartingWith(file.toString());
      }
    }
  }
}
