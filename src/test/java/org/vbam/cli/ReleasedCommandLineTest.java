package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;

/** What scripts that were written against a release rely on. Add to it; never take away. */
class ReleasedCommandLineTest {
  @TempDir Path folder;

  public static final class Throwing implements Target {
    @Override
    public int dimension() {
      return 1;
    }

    @Override
    public double logDensity(double[] x) {
      if (x[0] != 0) {
        throw new ArithmeticException();
      }
      return 0;
    }
  }

  /** A flag is followed by = if it takes a value, and by [= if it may. */
  @ParameterizedTest
  @CsvFileSource(resources = "/released/flags.txt", delimiter = ' ')
  void everyFlagIsKept(String command, String flag) {
    String name = flag.replaceAll("[\\[=]", "");
    String value = name.matches("--label|--truth") ? "=a=1" : "=1";
    String given = flag.contains("=") ? name + value : name;
    Cli run = Cli.run(command, "--no-such-flag", given);
    // Asking for help or the version overrides an unknown flag.
    assertThat(run.status() == 0 ? name : run.err())
        .matches(
            "(?s)--help|--version|vbam: (Unknown option: '--no-such-flag'|Missing required).*");
    String help = Cli.run(command, "--help").out();
    assertThat(help)
        .containsPattern("\\s\\Q" + flag + "\\E" + (flag.contains("=") ? "" : "[\\s\\[]"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0 | converged | --target monod",
        "0 | completed | --target banana --warmup 10 --steps 10 --format npy --backend ejml",
        "0 | completed | --target strip --steps 9 --warmup 0 --method am --no-adapt-scale --no-overwrite",
        "0 | completed | --target himmelblau --steps 9 --warmup 0 --method haario --no-transform",
        "0 | completed | --target student-t --dim 2 --steps 9 --warmup 0 --method ram",
        "0 | completed | --target gaussian --dim 2 --steps 9 --method vbam --state-model constant-velocity",
        "0 | completed | --target monod --steps 9 --no-curvature --no-forgetting --no-centered-moves",
        "1 | failed | --target org.vbam.cli.ReleasedCommandLineTest$Throwing",
        "2 | | --target monod --chains 0",
        "2 | | --target nothing",
        "2 | | --target logistic --data missing.csv",
        "3 | not_converged | --target banana --max-evaluations 5000",
        "3 | not_converged | --target banana --max-time 1ms",
        "3 | not_converged | --target banana --warmup 10 --steps 10 --target-ess 1000"
      })
  void everyExitStatusKeepsItsMeaning(int exit, String status, String options) {
    Path run = folder.resolve("run");
    Object[] words = ("sample --seed 1 " + options + " --out ").split(" ", -1);
    words[words.length - 1] = run.toString();
    Cli cli = Cli.run(words);
    assertThat(cli.status()).as(cli.err()).isEqualTo(exit);
    if (status == null) {
      assertThat(run).doesNotExist();
    } else {
      assertThat(ChainFiles.readRecord(run)).containsEntry("status", status);
      assertThat(Cli.run("report", run).status()).isZero();
    }
  }

  @Test
  void aRunFolderKeepsItsFilesKeysAndColumns() throws IOException {
    Path stored = Path.of("src/test/resources/runs/version-1/auto-finished");
    assertThat(Cli.run("sample", "--target=monod", "--seed=1", "--out", folder).status()).isZero();
    Map<String, Object> released = ChainFiles.readRecord(stored);
    Map<String, Object> now = ChainFiles.readRecord(folder);
    released.forEach((key, value) -> assertThat(now.get(key)).as(key).hasSameClassAs(value));
    for (String name : new String[] {"summary.csv", "adaptation.csv", "chain-4.csv"}) {
      assertThat(header(folder.resolve(name))).startsWith(header(stored.resolve(name)));
    }
    assertThat(folder.resolve("proposal-covariance.csv")).exists();
    assertThat(Cli.run("summary", folder).status()).isZero();
    assertThat(Cli.run("summary", folder.resolve("nothing")).status()).isEqualTo(2);
    assertThat(Cli.run().status()).isEqualTo(2);
  }

  private static String header(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .filter(l -> !l.startsWith("#"))
        .findFirst()
        .orElseThrow();
  }
}
