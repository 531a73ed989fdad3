package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Scripts;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.draws.DrawStore;

class DecimalCommaTest {
  @TempDir static Path built;
  @TempDir Path folder;

  @BeforeAll
  static void build() throws Exception {
    Scripts.run(built, "cc", Path.of("src/test/resources/comma.c").toAbsolutePath().toString());
  }

  private Cli sample(String words, String flags) {
    String fixed = "--dim 1 --seed 1 --warmup 20 --steps 20 --no-search ";
    return Cli.run(
        Stream.concat(
                Stream.of("sample", "--command", built + "/a.out " + words, "--out", folder),
                Stream.of((fixed + flags).split(" ", -1)))
            .toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "%f | --initial 0 | 0",
        "%g {in} {out} | --initial 0 | 0",
        "'%f %f' {in} {out} | --initial 0.5 --derived x | 1",
        "%g,%g | --initial 2 | 1"
      })
  void theDensityIsReadAsMeant(String words, String flags, int derived) {
    Cli run = sample(words, flags);
    assertThat(run.status()).as(run.err()).isZero();
    try (DrawStore draws = ChainFiles.readRun(folder)) {
      assertThat(draws.names()).hasSize(2 + derived);
      double[] densities = draws.read(0, 0, 1);
      double[] points = draws.read(0, 1, 1);
      for (int k = 0; k < points.length; k++) {
        assertThat(densities[k]).isCloseTo(-points[k] * points[k] / 2, within(1e-4));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"%f", "%f {in} {out}", "%g"})
  void anAmbiguousCommaEndsTheRunEvenIfFailuresAreRejected(String words) {
    Cli run = sample(words, "--initial 0.5 --on-failure reject");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("decimal comma", "LC_ALL=C");
  }
}
