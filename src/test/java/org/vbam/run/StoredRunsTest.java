package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.Shape;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.Cli;
import org.vbam.core.Outcome;
import org.vbam.draws.DrawStore;

/**
 * Run folders that format versions 2 to 4 wrote. Every release must open them, also where the
 * archive of evaluations has been deleted.
 */
class StoredRunsTest {
  private static final Path STORED = Path.of("src/test/resources/runs");

  @TempDir Path folder;

  /** Two curved modes of equal mass, a fixed parameter, an angle, and the derived quantity |a|. */
  public static final class Stored implements Target {
    @Override
    public int dimension() {
      return 4;
    }

    @Override
    public double[] lowerBounds() {
      return new double[] {-30, Double.NEGATIVE_INFINITY, 3, 0};
    }

    @Override
    public double[] upperBounds() {
      return new double[] {30, Double.POSITIVE_INFINITY, 3, 1};
    }

    @Override
    public boolean isPeriodic(int parameter) {
      return parameter == 3;
    }

    @Override
    public List<String> derivedNames() {
      return List.of("size");
    }

    @Override
    public double logDensity(double[] x) {
      double a = Math.abs(x[0]) - 9;
      return -(a * a + Math.pow(2 * x[1] - a * a, 2)) / 2 + 20 * StrictMath.cos(2 * Math.PI * x[3]);
    }

    @Override
    public double logDensity(double[] x, double[] derived) {
      derived[0] = Math.abs(x[0]);
      return logDensity(x);
    }
  }

  private void copy(int version, String name) throws IOException {
    try (Stream<Path> files = Files.list(STORED.resolve("version-" + version).resolve(name))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
    assertThat(ChainFiles.readRecord(folder)).containsEntry("format_version", (long) version);
  }

  /** A budget of 2,000 ended this run's warm-up, and its draws are of little use. */
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aWarmupThatWasCutShortGoesOnAndItsDrawsStayReadable(int version) throws IOException {
    copy(version, "cut");
    double[][][] earlier;
    try (DrawStore before = ChainFiles.readRun(folder)) {
      earlier = Fixtures.all(before);
    }
    try (Result result =
            Sampler.resume(new Stored(), folder).set("max-evaluations", 200_000).build().run();
        DrawStore kept = ChainFiles.readRun(folder.resolve("earlier-draws-1"))) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      Fixtures.assertMoments(result, 0, 0, Math.sqrt(82));
      assertThat(kept.length()).isPositive();
      assertThat(Fixtures.all(kept)).isDeepEqualTo(earlier);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2, search, 0",
    "2, warmup, 0",
    "2, finished, 20",
    "3, start, 0",
    "3, search, 0",
    "3, warmup, 0",
    "3, finished, 20",
    "4, array, 6"
  })
  void opensWholeAndGoesOn(int version, String name, int rows) throws IOException {
    copy(version, name);
    assertThat(Cli.run("report", folder).status()).isZero();
    try (DrawStore before = ChainFiles.readRun(folder);
        Result result = Sampler.resume(new Stored(), folder).steps(4000).build().run()) {
      assertThat(before.length()).isEqualTo(rows);
      for (int q = 0; q < 6; q++) {
        assertThat(Arrays.copyOf(result.draws().read(3, q, 1), rows))
            .isEqualTo(before.read(3, q, 1));
      }
      assertThat(result.modes()).hasSize(2);
      Fixtures.assertMoments(result, 0, 0, Math.sqrt(82));
      Fixtures.assertMoments(result, 4, 9, 1);
    }
  }

  @Test
  void aRunGoesOnWithItsEmulator() throws IOException {
    copy(3, "emulator");
    Shape shape = EmulationTest.smooth(2);
    try (DrawStore before = ChainFiles.readRun(folder);
        Result result =
            Exact.assertRight(shape, Sampler.resume(shape, folder).set("target-ess", 1000))) {
      assertThat(result.draws().read(3, 1, 1)).startsWith(before.read(3, 1, 1));
      assertThat(result.acceptanceRate()).isGreaterThan(0.9);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4})
  void aCalibrationGoesOnWithoutItsTables(int version) throws IOException {
    copy(version, "calibration");
    Line line = new Line(6);
    try (DrawStore before = ChainFiles.readRun(folder);
        Result result =
            line.assertRight(Sampler.resume(line, folder).set("target-ess", 1000).build().run())) {
      assertThat(result.draws().read(3, 1, 1)).startsWith(before.read(3, 1, 1));
      assertThat(result.predictions()[3][0][0])
          .isEqualTo(before.read(3, 1, 1)[0] + before.read(3, 2, 1)[0] * line.t[0]);
    }
  }

  @Test
  void approximateDrawsStayReadableAndTheRunGoesOnToExactOnes() throws IOException {
    copy(3, "approximate");
    Shape shape = EmulationTest.smooth(2);
    double[][][] earlier;
    try (DrawStore before = ChainFiles.readRun(folder)) {
      earlier = Fixtures.all(before);
    }
    Sampler.Builder exact =
        Sampler.resume(shape, folder).set("approximate", false).set("target-ess", 1000);
    Exact.assertRight(shape, exact.set("max-evaluations", 100_000)).close();
    try (DrawStore kept = ChainFiles.readRun(folder.resolve("earlier-draws-1"))) {
      assertThat(kept.length()).isPositive();
      assertThat(Fixtures.all(kept)).isDeepEqualTo(earlier);
    }
  }
}
