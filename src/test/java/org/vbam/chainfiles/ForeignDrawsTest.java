package org.vbam.chainfiles;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.draws.DrawStore;

/** Draws as other samplers write them: with weights, compressed, or in three dimensions. */
class ForeignDrawsTest {
  @TempDir Path folder;

  private final List<String> notes = new ArrayList<>();

  private DrawStore read(String name, String text) throws IOException {
    return ChainFiles.read(List.of(Files.writeString(folder.resolve(name), text)), notes::add);
  }

  @ParameterizedTest
  @ValueSource(strings = {"# ", ""})
  void wholeWeightsRestoreTheChain(String marker) throws IOException {
    String text =
        marker
            + "weight minuslogpost a minuslogprior chi2 chi2__m\n3 1.5 10 2 3 3\n1 2.5 20 2 4 4\n";
    try (DrawStore draws = read("run.1.txt", text)) {
      assertThat(draws.names()).containsExactly("lp__", "a");
      assertThat(draws.read(0, 0, 1)).containsExactly(-1.5, -1.5, -1.5, -2.5);
      assertThat(draws.read(0, 1, 1)).containsExactly(10, 10, 10, 20);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"run_1.txt", "run.2.txt", "run.txt"})
  void namesComeFromTheFileBeside(String name) throws IOException {
    Files.writeString(folder.resolve("run.paramnames"), "omegam\t\\Omega_m\nH0*  H_0\n");
    try (DrawStore draws = read(name, "2 1 0.3 70\n0 1 9 9\n1 1 0.4 60\n")) {
      assertThat(draws.names()).containsExactly("lp__", "omegam", "H0");
      assertThat(draws.read(0, 2, 1)).containsExactly(70, 70, 60);
    }
    assertThatThrownBy(() -> read(name, "2 1 0.3\n")).hasMessageContaining("names 2 parameters");
    assertThatThrownBy(() -> read(name, "-2 1 0.3 7\n")).hasMessageContaining("weight of row 1");
  }

  @Test
  void otherWeightsGiveTheWeightedMean() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 10; trial++) {
      boolean logs = trial % 2 == 0;
      StringBuilder text = new StringBuilder(logs ? ".log_weight,lp__,a\n" : "weight,like,a\n");
      double total = 0;
      double sum = 0;
      for (int row = 0; row < 50; row++) {
        double log = 2 * random.nextGaussian();
        double a = random.nextDouble();
        text.append(logs ? log - 5000 : 1e-30 * Math.exp(log)).append(",0,").append(a).append('\n');
        total += Math.exp(log);
        sum += Math.exp(log) * a;
      }
      try (DrawStore draws = read("weighted.csv", text.toString())) {
        // Each of the 50 rows is within one draw of its share.
        assertThat(Arrays.stream(draws.read(0, 1, 1)).average().orElseThrow())
            .isCloseTo(sum / total, within(50.0 / draws.length()));
      }
    }
  }

  @Test
  void aLoneWeightIsAParameterAndIsPointedOut() throws IOException {
    try (DrawStore draws = read("people.csv", "weight,height\n70,1.8\n60,1.7\n")) {
      assertThat(draws.read(0, 0, 1)).containsExactly(70, 60);
    }
    assertThat(notes).singleElement().asString().contains("'weight' is taken for a parameter");
  }

  @Test
  void aCompressedStanFileKeepsItsWarmupOut() throws IOException {
    Path file = folder.resolve("chain.csv.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      String text =
          "# num_samples = 2\n# num_warmup = 1\n# save_warmup = 1\nlp__,a\n0,9\n0,1\n0,2\n";
      out.write(text.getBytes(ISO_8859_1));
    }
    try (DrawStore draws = ChainFiles.read(List.of(file))) {
      assertThat(draws.read(0, 1, 1)).containsExactly(1, 2);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anArrayIsChainsByDrawsByParameters(boolean fortran) throws IOException {
    String header =
        "{'descr': '<f8', 'fortran_order': "
            + (fortran ? "True" : "False")
            + ", 'shape': (2, 3, 4)}\n";
    ByteBuffer bytes = ByteBuffer.allocate(10 + header.length() + 8 * 24);
    bytes.order(ByteOrder.LITTLE_ENDIAN).put("\223NUMPY\1\0".getBytes(ISO_8859_1));
    bytes.putShort((short) header.length()).put(header.getBytes(ISO_8859_1));
    for (int i = 0; i < 24; i++) {
      // The digits are the chain, the draw and the parameter.
      bytes.putDouble(
          fortran ? i % 2 * 100 + i / 2 % 3 * 10 + i / 6 : i / 12 * 100 + i / 4 % 3 * 10 + i % 4);
    }
    Path file = Files.write(folder.resolve("draws.npy"), bytes.array());
    try (DrawStore draws = ChainFiles.read(List.of(file), notes::add)) {
      assertThat(draws.names()).containsExactly("column.1", "column.2", "column.3", "column.4");
      assertThat(draws.read(1, 3, 1)).containsExactly(103, 113, 123);
    }
    assertThat(notes).anyMatch(note -> note.contains("2 chains of 3 draws"));
  }
}
