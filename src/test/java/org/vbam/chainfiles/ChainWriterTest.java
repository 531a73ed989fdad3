package org.vbam.chainfiles;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vbam.Scripts;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.draws.DrawStore;
import org.vbam.io.AtomicFiles;

class ChainWriterTest {
  private static final List<String> NAMES = List.of("theta[1]", "theta[2]");
  private static final ChainHeader HEADER = RunFolders.header(1, NAMES);
  private static final double[][] ROWS = RunFolders.rows(1, 10_000, 3)[0];

  private static void write(ChainWriter writer, int from, int to) {
    Arrays.stream(ROWS, from, to).forEach(row -> writer.write(row, 0));
  }

  private static Path unbroken(Path folder, ChainFormat format) throws IOException {
    Path run = RunFolders.write(folder.resolve("whole"), format, NAMES, new double[][][] {ROWS});
    return format.file(run, 1);
  }

  @Test
  void writesTheFileThatTheManualShows(@TempDir Path folder) throws IOException {
    ChainHeader header = new ChainHeader("monod", 1, 42, 1000, 3, HEADER.names());
    try (ChainWriter writer = ChainWriter.create(folder, ChainFormat.CSV, header)) {
      writer.write(new double[] {9, -1.5, 0.15, 55}, 1);
      writer.write(new double[] {-1.25, 0.14, 1e-7}, 0);
    }
    String text = Files.readString(folder.resolve("chain-1.csv")).replaceAll(" +\n", "\n");
    assertThat(Files.readString(Path.of("docs/output.md"))).contains("```text\n" + text + "```");
  }

  @ParameterizedTest
  @EnumSource
  void everyDoubleComesBackWithItsBits(ChainFormat format, @TempDir Path folder) throws Exception {
    Random random = new Random(2);
    double[][] rows = new double[3000][3];
    for (double[] row : rows) {
      Arrays.setAll(row, j -> Math.scalb(random.nextDouble() - 0.5, random.nextInt(-1074, 1024)));
    }
    rows[0] = new double[] {0, 0, 0};
    rows[1] = new double[] {0, -0.0, 0};
    rows[2] = new double[] {Double.MIN_VALUE, Double.MAX_VALUE, 2e23};
    rows[3] = new double[] {Double.NEGATIVE_INFINITY, Double.NaN, Double.POSITIVE_INFINITY};
    RunFolders.write(folder, format, NAMES, new double[][][] {rows});
    try (DrawStore store = ChainFiles.readRun(folder)) {
      assertThat(Arrays.deepToString(RunFolders.rowsOf(store, 0)))
          .isEqualTo(Arrays.deepToString(rows));
    }
  }

  @ParameterizedTest
  @EnumSource
  void syncsAndReopeningsLeaveNoTrace(ChainFormat format, @TempDir Path folder) throws Exception {
    Path file = format.file(folder, 1);
    Files.write(file, new byte[1_000_000]);
    long bytes;
    try (ChainWriter writer = ChainWriter.create(folder, format, HEADER)) {
      bytes = writer.sync();
      write(writer, 0, 5);
    }
    int saved = 0;
    for (int next : new int[] {1, 9, 10, 999, 5000}) {
      try (ChainWriter writer = ChainWriter.reopen(folder, format, HEADER, bytes, saved)) {
        write(writer, saved, next);
        bytes = writer.sync();
        assertThat(file).hasSize(bytes);
        saved = next;
        write(writer, next, next + 1500);
      }
      // What a crash of the machine can leave at the end of a file.
      Files.writeString(file, "1.5,\0\0\0\0\n-0.", StandardOpenOption.APPEND);
      try (DrawStore store = DrawStore.inMemory(HEADER.names(), 1)) {
        ChainFiles.load(file, saved, store, 0);
        assertThat(RunFolders.rowsOf(store, 0)).isDeepEqualTo(Arrays.copyOf(ROWS, saved));
      }
    }
    try (ChainWriter writer = ChainWriter.reopen(folder, format, HEADER, bytes, saved)) {
      write(writer, saved, ROWS.length);
    }
    assertThat(file).hasSameBinaryContentAs(unbroken(folder, format));
  }

  @ParameterizedTest
  @EnumSource
  void aShortFileIsRefusedAndLeftAlone(ChainFormat format, @TempDir Path folder) throws Exception {
    byte[] whole = Files.readAllBytes(unbroken(folder, format));
    Path file = format.file(folder, 1);
    assertThatThrownBy(() -> ChainWriter.reopen(folder, format, HEADER, whole.length, ROWS.length))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("no such file");
    assertThat(file).doesNotExist();
    for (int size : new int[] {0, 50, whole.length / 2, whole.length - 1}) {
      Files.write(file, Arrays.copyOf(whole, size));
      assertThatThrownBy(
              () -> ChainWriter.reopen(folder, format, HEADER, whole.length, ROWS.length))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll(file.toString(), "has " + size + " bytes");
      try (DrawStore store = DrawStore.inMemory(HEADER.names(), 1)) {
        assertThatThrownBy(() -> ChainFiles.load(file, ROWS.length, store, 0))
            .isInstanceOf(InvalidInputException.class)
            .hasMessageContaining(file.toString());
      }
      assertThat(file).hasBinaryContent(Arrays.copyOf(whole, size));
    }
  }

  @Test
  void anotherRunsFileIsRefusedButAMovedModelIsNot(@TempDir Path folder) throws IOException {
    long bytes = Files.size(unbroken(folder, ChainFormat.CSV));
    Path run = folder.resolve("whole");
    ChainHeader otherSeed = new ChainHeader(HEADER.model(), 1, 43, 1000, 3, HEADER.names());
    assertThatThrownBy(() -> ChainWriter.check(run, ChainFormat.CSV, otherSeed, bytes, ROWS.length))
        .hasMessageContaining("belongs to another chain or run");
    ChainHeader moved = new ChainHeader("elsewhere", 1, 42, 1000, 3, HEADER.names());
    try (ChainWriter writer = ChainWriter.reopen(run, ChainFormat.CSV, moved, bytes, ROWS.length)) {
      assertThat(writer.sync()).isEqualTo(bytes);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFailedWriteIsExplainedAndMended(ChainFormat format, @TempDir Path folder) throws Exception {
    // A limit on the size of files stands in for a full disk: a write stops part of the way.
    Stream<String> limit = Stream.of("sh", "-c", "ulimit -f 100 && exec \"$@\"", "sh");
    String[] java = Scripts.java("-XX:-UsePerfData", FillsTheDisk.class.getName(), format.name());
    List<String> said =
        Scripts.run(folder, Stream.concat(limit, Stream.of(java)).toArray(String[]::new));
    assertThat(said).hasSize(4);
    assertThat(said.get(1)).contains("Cannot write", "chain-1.", "File too large");
    assertThat(said.get(2)).isEqualTo(said.get(1));
    assertThat(said.get(3)).contains("Cannot write", "record", "File too large");
    assertThat(folder.resolve("record")).hasContent("old");
    assertThat(folder.resolve("record.tmp")).doesNotExist();
    long bytes = Long.parseLong(said.get(0));
    try (ChainWriter writer = ChainWriter.reopen(folder, format, HEADER, bytes, 100)) {
      write(writer, 100, ROWS.length);
    }
    assertThat(format.file(folder, 1)).hasSameBinaryContentAs(unbroken(folder, format));
  }

  static final class FillsTheDisk {
    public static void main(String[] args) {
      try (ChainWriter writer =
          ChainWriter.create(Path.of(""), ChainFormat.valueOf(args[0]), HEADER)) {
        write(writer, 0, 100);
        System.out.println(writer.sync());
        printFailure(() -> write(writer, 100, ROWS.length));
        printFailure(writer::sync);
      }
      AtomicFiles.write(Path.of("record"), "old");
      printFailure(() -> AtomicFiles.write(Path.of("record"), new byte[1_000_000]));
    }

    private static void printFailure(Runnable action) {
      try {
        action.run();
      } catch (SamplingException e) {
        System.out.println(e.getMessage());
      }
    }
  }
}
