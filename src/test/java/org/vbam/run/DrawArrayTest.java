package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.Cli;
import org.vbam.core.InvalidInputException;
import org.vbam.draws.DrawStore;

/** More than 64 chains share draws.npy. */
class DrawArrayTest {
  private static final Target TARGET = Fixtures.target(3, Fixtures::normal);
  private static final int CHAIN_COUNT = 65;

  @TempDir Path directory;

  private Sampler.Builder createSampler(String name, int steps) {
    Sampler.Builder builder = Sampler.builder(TARGET).seed(2).chains(CHAIN_COUNT).thin(2);
    return builder.warmup(40).steps(steps).out(directory.resolve(name));
  }

  private Path getArray(String name) {
    return directory.resolve(name).resolve("draws.npy");
  }

  @ParameterizedTest
  @CsvSource({
    "64, auto, chain-64.csv, draws.npy",
    "65, auto, draws.npy, chain-1.csv",
    "65, csv, chain-65.csv, draws.npy",
    "65, npy, chain-65.npy, draws.npy"
  })
  void theFormatFollowsTheChainCount(int chains, String format, String present, String absent) {
    createSampler("run", 4).chains(chains).set("format", format).build().run().close();
    assertThat(directory.resolve("run").resolve(present)).exists();
    assertThat(directory.resolve("run").resolve(absent)).doesNotExist();
  }

  @Test
  void holdsDrawsByChainsByColumns() throws IOException {
    try (Result result = createSampler("run", 20).build().run();
        DrawStore stored = ChainFiles.readRun(directory.resolve("run"))) {
      byte[] bytes = Files.readAllBytes(getArray("run"));
      assertThat(new String(bytes, 0, 128, StandardCharsets.ISO_8859_1))
          .contains("'descr': '<f8'", "'fortran_order': False", "'shape': (10, 65, 4)");
      ByteBuffer values = ByteBuffer.wrap(bytes).position(128).order(ByteOrder.LITTLE_ENDIAN);
      double[][][] expected = Fixtures.all(result.draws());
      for (int k = 0; k < 10 * CHAIN_COUNT * 4; k++) {
        assertThat(values.getDouble())
            .isEqualTo(expected[k % 4][k / 4 % CHAIN_COUNT][k / 4 / CHAIN_COUNT]);
      }
      assertThat(values.hasRemaining()).isFalse();
      assertThat(Fixtures.all(stored)).isDeepEqualTo(expected);
      for (Path argument : new Path[] {directory.resolve("run"), getArray("run")}) {
        assertThat(Cli.run("summary", argument, "--csv").out()).isEqualTo(result.summary().toCsv());
      }
    }
  }

  @Test
  void resumesAfterAKillLeftAPartialDraw() throws IOException {
    createSampler("whole", 60).build().run().close();
    createSampler("run", 20).build().run().close();
    Files.write(getArray("run"), new byte[3001], StandardOpenOption.APPEND);
    try (DrawStore stored = ChainFiles.readRun(directory.resolve("run"))) {
      assertThat(stored.length()).isEqualTo(10);
    }
    Sampler.resume(TARGET, directory.resolve("run")).steps(60).build().run().close();
    assertThat(getArray("run")).hasSameBinaryContentAs(getArray("whole"));
  }

  @Test
  void ranksWriteAndResumeTheArray() throws InterruptedException {
    Path run = directory.resolve("run");
    ThreadRanks.run(2, world -> createSampler("run", 20).communicator(world).build().run());
    Object second =
        ThreadRanks.run(
                3, world -> Sampler.resume(TARGET, run).steps(30).communicator(world).build().run())
            .get(1);
    try (DrawStore stored = ChainFiles.readRun(run)) {
      assertThat(stored.length()).isEqualTo(15);
      assertThat(Fixtures.all(stored)).isDeepEqualTo(Fixtures.all(((Result) second).draws()));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "truncated, 'has 9 draws, but the run had saved 10'",
    "seed, belongs to another run",
    "chains, with 65 chains and 4 columns"
  })
  void refusesToResumeFromAnotherArrayAndLeavesIt(String change, String message)
      throws IOException {
    createSampler("run", 20).build().run().close();
    if (change.equals("truncated")) {
      try (RandomAccessFile file = new RandomAccessFile(getArray("run").toFile(), "rw")) {
        file.setLength(file.length() - 1);
      }
    } else {
      createSampler("other", 20).set(change, 66).build().run().close();
      Files.copy(getArray("other"), getArray("run"), StandardCopyOption.REPLACE_EXISTING);
    }
    byte[] before = Files.readAllBytes(getArray("run"));
    assertThatThrownBy(Sampler.resume(TARGET, directory.resolve("run")).steps(60).build()::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
    assertThat(getArray("run")).hasBinaryContent(before);
  }

  @Test
  void exportsTheChainFilesThatACsvRunWrites() {
    createSampler("run", 20).build().run().close();
    createSampler("csv", 20).set("format", "csv").build().run().close();
    Path run = directory.resolve("run");
    assertThat(Cli.run("export", run, "--format", "csv").status()).isZero();
    assertThat(Fixtures.files(run, "chain"))
        .hasSize(CHAIN_COUNT)
        .isEqualTo(Fixtures.files(directory.resolve("csv"), "chain"));
    assertThat(Cli.run("export", run, "--format", "csv").err()).contains("--overwrite");
    assertThat(Cli.run("export", run, "--format", "csv", "--overwrite").status()).isZero();
    assertThat(Cli.run("export", directory.resolve("csv"), "--format", "csv", "--overwrite").err())
        .contains("already stores its draws as CSV");
  }
}
