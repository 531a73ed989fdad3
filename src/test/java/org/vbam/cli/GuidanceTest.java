package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Sampler;
import org.vbam.linalg.cuda.CudaProvider;
import org.vbam.targets.Monod;

/** What a user is told who guesses, asks for help or falls short. */
class GuidanceTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sample --target monod --burnin 100 | Use --warmup.",
        "sample --target monod --num_samples=100 | Use --steps.",
        "sample --target monod --max_time 1h | Use --max-time.",
        "sample --target monod -o run | Use --out.",
        "sample --model Model.java | Use --target.",
        "sample --target monod --resume | vbam resume DIR",
        "sample --target model.ipynb | vbam.sample",
        "sample --target model.f90 | -shared -fPIC",
        "sample monod --target monod | belongs to no option",
        "sample --target monod --max-time 1:30 | 1:30:00",
        "sample --target banana --dim 1000000000 | With 1,000,000,000 parameters",
        "run Model.java | vbam sample --target"
      })
  void aNaturalGuessGetsAPointer(String words, String pointer) {
    Cli run = Cli.run((Object[]) words.split(" ", -1));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(pointer);
  }

  /** Permissions would not stop a test that runs as root, but a file in the way does. */
  @Test
  void aFolderThatCannotBeWrittenIsExplainedWithoutJavasWords() throws IOException {
    Path out = Files.createFile(folder.resolve("file")).resolve("run");
    Cli run = Cli.run("sample", "monod", "--out", out);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(out + " cannot be written", "--out").doesNotContain("java.");
  }

  @Test
  void someGuessesSimplyWork() {
    assertThat(Cli.run("help", "sample")).isEqualTo(Cli.run("sample", "--help"));
    Cli run = Cli.run("sample", "monod", "--max-time", "1:00:00", "--seed=1", "--out", folder);
    assertThat(run.status()).isZero();
    assertThat(run.err().contains("cuda")).isEqualTo(CudaProvider.hasDriver());
    assertThatThrownBy(() -> Sampler.builder(new Monod()).set("burn-in", 5))
        .hasMessageContaining("Use 'warmup'");
  }

  @Test
  void theHelpBeginsWithADozenOptionsAndEndsWithThePapers() {
    List<String> parts = List.of(Cli.run("sample", "--help").out().split("\n\n", -1));
    assertThat(parts.get(1).lines().filter(line -> line.matches(" {6}--.*"))).hasSize(12);
    assertThat(parts.get(parts.size() - 1)).startsWith("The paper's symbols").contains("--rho");
  }

  @Test
  void theReportOfARunThatFellShortGivesOneVerdictAndOneWayOn() throws IOException {
    Cli run =
        Cli.run(
            "sample", "banana", "--no-map", "--max-evaluations=20000", "--seed=1", "--out", folder);
    assertThat(run.err())
        .contains("Go on with: vbam resume " + folder + " --max-evaluations 200000");
    String page = Files.readString(folder.resolve("report.html"));
    assertThat(page).containsOnlyOnce("vbam resume").doesNotContain("Try a new run", "Good ");
    assertThat(page.split("Not converged: do not use these draws yet", -1)).hasSize(4);
  }
}
