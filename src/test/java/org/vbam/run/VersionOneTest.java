package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Fixtures;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.Cli;
import org.vbam.draws.DrawStore;

/** Run folders that format version 1 wrote, for the Monod model. Every release must open them. */
class VersionOneTest {
  private static final Path STORED = Path.of("src/test/resources/runs/version-1");

  /** The posterior mean and sd of θ₂, by quadrature. */
  private static final double MEAN = 58.84;

  private static final double SD = 21.02;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "auto-start, 0",
    "auto-warmup, 0",
    "auto-many-warmup, 0",
    "auto-finished, 20",
    "vbam-npy, 20",
    "am, 20",
    "haario, 20",
    "ram, 20"
  })
  void opensWholeAndGoesOn(String name, int rows) throws IOException {
    try (Stream<Path> files = Files.list(STORED.resolve(name))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
    assertThat(ChainFiles.readRecord(folder)).containsEntry("format_version", 1L);
    assertThat(Cli.run("report", folder).status()).isZero();
    double[][][] before = allDraws();
    int chains = name.contains("many") ? 26 : 4;
    assertThat(before[2]).hasDimensions(chains, rows);
    Cli summary = Cli.run("summary", folder, "--csv");
    if (rows > 0) {
      assertSameNumbers(summary.out(), Files.readString(folder.resolve("summary.csv")));
    } else {
      assertThat(summary.err()).contains("has no draws");
    }

    Cli resumed =
        Cli.run(
            "resume", folder, "--steps", "20000", "--max-evaluations", "1e6", "--max-time", "1h");
    assertThat(resumed.status()).as(resumed.err()).isZero();
    double[][][] after = allDraws();
    assertThat(after[2]).hasDimensions(chains, 2000);
    for (int k = 0; k < 3 * chains; k++) {
      assertThat(Arrays.copyOf(after[k % 3][k / 3], rows)).isEqualTo(before[k % 3][k / 3]);
    }
    Fixtures.assertMean(after[2], MEAN, SD);
  }

  /** The stored summary is the release's own reading of every draw. */
  private static void assertSameNumbers(String found, String stored) {
    List<String> cells = List.of(found.split("[,\n]", -1));
    List<String> expected = List.of(stored.split("[,\n]", -1));
    assertThat(cells).hasSameSizeAs(expected);
    for (int i = 0; i < cells.size(); i++) {
      if (expected.get(i).matches("-?\\d.*")) {
        assertThat(Double.parseDouble(cells.get(i)))
            .isCloseTo(Double.parseDouble(expected.get(i)), withinPercentage(1e-8));
      } else {
        assertThat(cells.get(i)).isEqualTo(expected.get(i));
      }
    }
  }

  private double[][][] allDraws() {
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      return Fixtures.all(draws);
    }
  }
}
