package org.vbam.tables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.core.InvalidInputException;

/** gzip and .xlsx. The stored workbooks were written by openpyxl. */
class PackedFilesTest {
  private static final Path STORED = Path.of("src/test/resources/tables");
  private static final byte[] TEN_MEGABYTES = "1,2\n".repeat(2_500_000).getBytes(UTF_8);

  @TempDir Path folder;

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(plain);
    }
    return bytes.toByteArray();
  }

  private static void assertRefused(Path file, String... parts) {
    assertThatThrownBy(() -> Plainly.readMatrix(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(file.toString())
        .hasMessageContainingAll(parts);
  }

  @Test
  void gzipHoldsAnyTableAndMustBeWhole() throws IOException {
    byte[] packed = gzip("a;b\r\n1,5;2\r\n3;4\r\n".getBytes(UTF_8));
    Path file = Files.write(folder.resolve("table"), packed);
    assertThat(Plainly.readMatrix(file)).isDeepEqualTo(new double[][] {{1.5, 2}, {3, 4}});
    assertRefused(Files.write(file, Arrays.copyOf(packed, packed.length - 9)), "cut short");
    assertRefused(Files.write(file, gzip(packed)), "compressed twice");
  }

  @Test
  void aWorkbookIsReadLikeItsText() {
    List<String> notes = new ArrayList<>();
    Labelled table = Tables.readMatrix(STORED.resolve("trial.xlsx"), notes::add);
    assertThat(table.columnNames()).containsExactly("größe", "dose, \"oral\"", "y");
    assertThat(table.values()).isDeepEqualTo(new double[][] {{1.234, -2, 1}, {0.3, 1250000.5, 0}});
    assertThat(String.join("\n", notes))
        .contains("Only the sheet 'trial' is read, and not 'notes'", "Line 4 is skipped");
    assertRefused(STORED.resolve("date.xlsx"), "line 3, column 2", "a date");
  }

  @Test
  void aDamagedWorkbookIsRefusedOrReadRight() throws IOException {
    byte[] whole = Files.readAllBytes(STORED.resolve("trial.xlsx"));
    double[][] expected = Plainly.readMatrix(STORED.resolve("trial.xlsx"));
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 300; trial++) {
      byte[] bytes = whole.clone();
      bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
      try {
        assertThat(Plainly.readMatrix(Files.write(folder.resolve("in.xlsx"), bytes)))
            .isDeepEqualTo(expected);
      } catch (InvalidInputException e) {
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  @Test
  void inflationHasALimit() throws IOException {
    Path gz = folder.resolve("big.csv.gz");
    byte[] member = gzip(TEN_MEGABYTES);
    try (OutputStream out = Files.newOutputStream(gz)) {
      for (int i = 0; i < 51; i++) {
        out.write(member);
      }
    }
    assertRefused(gz, "limit of 500 MB");
    Path xlsx = folder.resolve("big.xlsx");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(xlsx))) {
      out.setLevel(Deflater.BEST_SPEED);
      for (int i = 0; i < 51; i++) {
        out.putNextEntry(new ZipEntry("xl/workbook" + i + ".xml"));
        out.write(TEN_MEGABYTES);
      }
    }
    assertRefused(xlsx, "limit of 500 MB");
  }
}
