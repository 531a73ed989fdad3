package org.vbam.draws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.core.SamplingException;
import org.vbam.diagnostics.Moments;

class DrawStoreTest {
  @ParameterizedTest
  @CsvSource({"false,2,5000", "true,2,5000", "false,1000,200", "true,1000,200", "true,3,2049"})
  void givesBackWhatWasAppended(boolean spooled, int width, int length, @TempDir Path folder) {
    List<String> names = Collections.nCopies(width, "x");
    try (DrawStore store =
        spooled ? DrawStore.spooled(names, 3, folder) : DrawStore.inMemory(names, 3)) {
      assertThat(store.read(0, 0, 2)).isEmpty();
      IntStream.range(0, 3)
          .parallel()
          .forEach(
              c -> {
                double[] row = new double[1 + width];
                for (int t = 0; t < length + 100 * c; t++) {
                  for (int q = 0; q < width; q++) {
                    row[1 + q] = c * 1e8 + q * 1e4 + t;
                  }
                  store.append(c, row, 1);
                }
              });
      assertThat(store.length()).isEqualTo(length);
      for (int c = 0; c < 3; c++) {
        for (int q : new int[] {0, width - 1}) {
          double base = c * 1e8 + q * 1e4;
          for (int stride : new int[] {1, 2, 7, 2500, Integer.MAX_VALUE}) {
            assertThat(store.read(c, q, stride))
                .isEqualTo(
                    IntStream.range(0, length)
                        .filter(t -> t % stride == 0)
                        .mapToDouble(t -> base + t)
                        .toArray());
          }
          double[] stretch = new double[101];
          store.copy(c, q, length - 100, 100, stretch, 1);
          assertThat(stretch).startsWith(0, base + length - 100).endsWith(base + length - 1);
        }
      }
    }
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "An open file keeps its name there")
  void theSpoolHasNoNameAndSurvivesAnInterrupt(@TempDir Path folder) {
    try (DrawStore store = DrawStore.spooled(List.of("x"), 1, folder)) {
      Thread.currentThread().interrupt();
      IntStream.range(0, 5000).forEach(t -> store.append(0, new double[] {t}, 0));
      assertThat(store.read(0, 0, 1000)).containsExactly(0, 1000, 2000, 3000, 4000);
      assertThat(folder).isEmptyDirectory();
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void aUsersNameEndingInUnderscoresIsStillAParameter() {
    try (DrawStore store = DrawStore.inMemory(List.of("lp__", "tau__"), 1)) {
      store.append(0, new double[] {1, 2}, 0);
      assertThat(Moments.mean(store)).containsExactly(2);
    }
  }

  @Test
  void namesAFolderThatCannotTakeTheSpool(@TempDir Path folder) {
    assertThatThrownBy(() -> DrawStore.spooled(List.of("x"), 1, folder.resolve("gone")))
        .isInstanceOf(SamplingException.class)
        .hasMessageContainingAll("gone", "no such file or folder");
  }
}
