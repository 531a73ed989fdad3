package org.vbam.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Scripts;
import org.vbam.Target;
import org.vbam.chainfiles.OutsideReadersTest;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.targets.Gaussian;

class ArchiveTest {
  @TempDir Path folder;

  /** A standard normal that derives a − b, and throws far out. */
  private static final class Fragile implements Target {
    @Override
    public int dimension() {
      return 2;
    }

    @Override
    public List<String> derivedNames() {
      return List.of("difference");
    }

    @Override
    public double logDensity(double[] x) {
      if (x[0] > 9) {
        throw new ArithmeticException();
      }
      return Fixtures.normal(x);
    }

    @Override
    public double logDensity(double[] x, double[] derived) {
      derived[0] = x[0] - x[1];
      return logDensity(x);
    }
  }

  /** Its batches are quick. Only the initial point takes the slow way. */
  private record SlowAtFirst(Gaussian inner) implements Target, BackendTarget {
    @Override
    public int dimension() {
      return inner.dimension();
    }

    @Override
    public double logDensity(double[] x) {
      LockSupport.parkNanos(2_000_000);
      return inner.logDensity(x);
    }

    @Override
    public Batch prepare(LinearAlgebraBackend backend, int capacity) {
      return inner.prepare(backend, capacity);
    }
  }

  @Test
  void oneSlowCallDoesNotMakeAllQuickOnesWorthKeeping() {
    Sampler.Builder run = Sampler.builder(new SlowAtFirst(Gaussian.random(50, 1))).seed(1);
    run.method("vbam").chains(16).warmup(10_000).steps(1).out(folder).build().run().close();
    assertThat(Archive.rowsOf(Archive.fileOf(folder, 0), 50, 0)).isBetween(40_000L, 80_000L);
  }

  @Test
  void numPyAndRReadEveryEvaluation() throws Exception {
    Sampler.builder(new Fragile()).seed(1).out(folder.resolve("run")).build().run().close();
    String counts;
    try (Result result =
        Sampler.resume(new Fragile(), folder.resolve("run"))
            .set("target-ess", 3000)
            .build()
            .run()) {
      assertThat(result.failedEvaluations()).isPositive();
      counts = result.evaluations() + " " + result.failedEvaluations();
    }
    String python =
        """
        lp, a, b, difference, status = table[table[:, -1] == 1].T
        assert (lp == -a * a / 2 - b * b / 2).all() and (difference == a - b).all()
        assert (table[table[:, -1] == 2, 1] > 9).all()
        print(len(table), (table[:, -1] == 2).sum())
        """;
    assertThat(Scripts.runPython(folder, OutsideReadersTest.manual("python").get(2) + python))
        .containsExactly(counts);
    String r = "cat(nrow(table), sum(table[, 5] == 2 & table[, 2] > 9))\n";
    assertThat(Scripts.runR(folder, OutsideReadersTest.manual("r").get(1) + r))
        .containsExactly(counts);
  }

  @Test
  void aQuickTargetsFileEndsAtItsCap() {
    Sampler.Builder builder = Sampler.builder(Fixtures.target(50, Fixtures::normal)).method("ram");
    builder.seed(1).warmup(0).steps(25_000).thin(1000).out(folder).build().run().close();
    // All would take 42 MB. A call that the machine held up counts as slow, and is kept too.
    assertThat(Archive.fileOf(folder, 0).toFile().length()).isBetween(16L << 20, 20L << 20);
  }

  /** A kill or a power cut may end the file anywhere, or leave zeros at its end. */
  @Test
  void aDamagedFileGivesOnlyWholeRecords() throws IOException {
    Random random = new Random(1);
    Evaluation[] records = new Evaluation[40];
    for (int k = 0; k < records.length; k++) {
      records[k] = new Evaluation(random.doubles(3).toArray(), 1);
      Arrays.setAll(records[k].results, i -> random.nextGaussian());
    }
    Path file = Archive.fileOf(folder, 0);
    Archive archive = new Archive();
    archive.open(file, 3, 1);
    archive.add(records, records.length, true);
    archive.close();
    byte[] whole = Files.readAllBytes(file);
    for (int trial = 0; trial < 50; trial++) {
      int length = random.nextInt(whole.length + 1);
      Files.write(file, Arrays.copyOf(Arrays.copyOf(whole, length), length + trial % 2 * 500));
      assertThat(Archive.read(file, 0, 3, 1))
          .usingRecursiveFieldByFieldElementComparator()
          .containsExactly(Arrays.copyOf(records, Math.max(0, length - 128) / 48));
    }
  }
}
