package org.vbam.tables;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Prerequisites;
import org.vbam.core.InvalidInputException;

class NpyReaderTest {
  private static final String NUMPY_FILES =
      """
      import numpy as np
      a = np.array([[1, 0, 3], [100, 5, 0]])
      for end, mark in ('little', '<'), ('big', '>'):
          for order in 'CF':
              for t in 'f4 f8 i1 i2 i4 i8'.split():
                  np.save(f'signed-{end}-{order}-{t}', np.array(-a, mark + t, order=order))
              for t in 'u1 u2 u4 u8'.split():
                  np.save(f'top-{end}-{order}-{t}', np.array([np.iinfo(t).max], mark + t))
      for version in 2, 3:
          with open(f'signed-{version}.npy', 'wb') as f:
              np.lib.format.write_array(f, -a, version=(version, 0))
      np.save('bool', a > 0)
      np.save('scalar', 2.5)
      np.save('records', np.array([(1.5, 2)], [('dose', '>f8'), ("it's", '<i2')]))
      np.save('long', np.asfortranarray(np.arange(3 * 200001.0).reshape(-1, 3)))
      """;

  @TempDir Path folder;

  @Test
  void readsWhatNumpyWrites() throws Exception {
    Prerequisites.require(python("import numpy").isEmpty(), "There is no Python with NumPy");
    assertThat(python(NUMPY_FILES)).isEmpty();
    assertThat(files("signed-")).hasSize(26);
    for (Path file : files("signed-")) {
      assertThat(Plainly.readMatrix(file))
          .as(file.toString())
          .isDeepEqualTo(new double[][] {{-1, 0, -3}, {-100, -5, 0}});
    }
    assertThat(files("top-")).hasSize(16);
    for (Path file : files("top-")) {
      int bytes = Integer.parseInt(file.toString().replaceAll(".*u(\\d)\\.npy", "$1"));
      assertThat(Plainly.readVector(file)).containsExactly(Math.pow(256, bytes) - 1);
    }
    assertThat(Plainly.readMatrix(folder.resolve("bool.npy")))
        .isDeepEqualTo(new double[][] {{1, 0, 1}, {1, 1, 0}});
    assertThat(Plainly.readVector(folder.resolve("scalar.npy"))).containsExactly(2.5);
    assertThat(Tables.read(folder.resolve("records.npy")).names()).containsExactly("dose", "it's");
    assertThat(Plainly.readVector(folder.resolve("records.npy"))).containsExactly(1.5, 2);

    // This one is longer than a block.
    double[][] expected = new double[200_001][];
    for (int i = 0; i < expected.length; i++) {
      expected[i] = new double[] {3 * i, 3 * i + 1, 3 * i + 2};
    }
    assertThat(CollectedRows.of(folder.resolve("long.npy"), false).rows()).isEqualTo(expected);
  }

  private List<Path> files(String prefix) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.getFileName().toString().startsWith(prefix)).toList();
    }
  }

  /** Returns what went wrong, or nothing. */
  private String python(String script) throws InterruptedException {
    try {
      Process process =
          new ProcessBuilder("/usr/bin/python3", "-c", script)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      return process.waitFor() == 0 ? "" : "Python failed: " + output;
    } catch (IOException e) {
      return e.toString();
    }
  }

  private Path write(String type, String shape, double... values) throws IOException {
    String header = "{'descr': " + type + ", 'fortran_order': False, 'shape': " + shape + ", }\n";
    ByteBuffer bytes = ByteBuffer.allocate(10 + header.length() + 8 * values.length);
    bytes.order(ByteOrder.LITTLE_ENDIAN).put("\223NUMPY\1\0".getBytes(ISO_8859_1));
    bytes.putShort((short) header.length()).put(header.getBytes(ISO_8859_1));
    bytes.asDoubleBuffer().put(values);
    return Files.write(folder.resolve("in.npy"), bytes.array());
  }

  @Test
  void streamsOnlyTheRowsThatTheHeaderCounts() throws IOException {
    assertThat(CollectedRows.of(write("'<f8'", "(  1, 2)", 1, Double.NaN, 3), false).rows())
        .isEqualTo(new double[][] {{1, Double.NaN}});
    assertThat(CollectedRows.of(write("'<f8'", "(0, 2)", 1, 2), false).rows().length).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          '<f8'                  | (2, 2)               | row 2, column 1: The value is missing
          '<f8'                  | (3, 2)               | ends before the 3 rows
          '<f8'                  | (99999999999999, 9)  | ends before
          '<f8'                  | (1, 9999999999)      | columns
          '<f8'                  | (1, 2, 2)            | Reshape
          '<f8'                  | (-1, 2)              | damaged
          '<c16'                 | (2,)                 | astype(float)
          [('a', '<f8', (2,))]   | (2,)                 | nested
          """)
  void refuses(String type, String shape, String message) throws IOException {
    Path file = write(type, shape, 1, 2, Double.NaN, 4);
    assertThatThrownBy(() -> Plainly.readMatrix(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("in.npy", message);
  }
}
