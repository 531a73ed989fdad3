package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Prerequisites;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Scripts;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.DrawStore;
import org.vbam.run.Exact;
import org.vbam.targets.Himmelblau;
import org.vbam.targets.Monod;

/** Calibration from the command line, with each kind of model. */
class CalibrationCommandTest {
  private static final Path EXAMPLES = Path.of("examples/calibration").toAbsolutePath();
  private static final String LIBRARY =
      """
      static const double S[] = {28, 55, 83, 110, 138, 225, 375, 500, 700};
      int vbam_target_dimension(void) { return 2; }
      void vbam_target_predict(const double *x, int d, double *y, int n) {
        for (int i = 0; i < n; i++) y[i] = x[0] * S[i] / (x[1] + S[i]);
      }
      void vbam_target_jacobian(const double *x, int d, double *j, int n) {
        for (int i = 0; i < n; i++) {
          j[d * i] = S[i] / (x[1] + S[i]);
          j[d * i + 1] = -x[0] * j[d * i] / (x[1] + S[i]);
        }
      }
      """;

  @TempDir static Path built;
  @TempDir Path folder;

  @BeforeAll
  static void build() throws Exception {
    Files.writeString(built.resolve("library.c"), LIBRARY);
    Files.writeString(
        built.resolve("model.py"),
        "def simulate(x):\n return [x[0] * s / (x[1] + s) for s in (28, 55, 83, 110, 138, 225, 375, 500, 700)]\n");
    Scripts.run(built, "cc", EXAMPLES.resolve("monod.c").toString(), "-o", "monod");
    Scripts.run(built, "cc", "-shared", "-fPIC", "library.c", "-o", "libmonod.so");
  }

  private Cli sample(String name, Object... more) {
    Stream<Object> common =
        Stream.of(
            "sample",
            "--priors",
            EXAMPLES.resolve(name + "-priors.csv"),
            "--observations",
            EXAMPLES.resolve(name + "-observations.csv"),
            "--seed",
            Exact.SEED,
            "--out",
            folder);
    return Cli.run(Stream.concat(common, Arrays.stream(more)).toArray());
  }

  /** The built-in target has the same posterior, by code of its own and without an emulator. */
  private void assertLike(Target builtIn, Cli run) {
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.err()).doesNotContain("Warning: The model");
    try (Result other =
            Sampler.builder(builtIn).set("emulator", false).seed(Exact.SEED).build().run();
        DrawStore draws = ChainFiles.readRun(folder)) {
      List<ParameterSummary> own = Summary.of(draws, 1).parameters();
      for (int i = 0; i < builtIn.dimension(); i++) {
        ParameterSummary expected = other.summary().parameters().get(i);
        assertThat(own.get(i).mean())
            .isCloseTo(
                expected.mean(),
                within(5 * Math.hypot(expected.mcseMean(), own.get(i).mcseMean())));
      }
    }
  }

  @Test
  void theWorkedExampleEndsInAReportAndResumes() throws IOException {
    assertLike(
        new Monod(),
        sample(
            "monod", "--command", built.resolve("monod"), "--coarse", built.resolve("model.py")));
    assertThat((Long) ChainFiles.readRecord(folder).get("coarse_evaluations")).isPositive();
    assertLike(new Monod(), Cli.run("resume", folder, "--target-ess", 3000));
    assertThat(Files.readString(folder.resolve("report.html")))
        .contains("id=\"fit\"", "value by substrate", "top_rate ~ uniform(0, 1)");
    assertThat(Files.readAllLines(folder.resolve("posterior-predictive.csv")).get(9))
        .startsWith("\"\",700.0,,0.1");
  }

  @Test
  @Slow
  void theKineticsAreAFortranProgram() throws Exception {
    Prerequisites.require(Files.exists(Path.of("/usr/bin/gfortran")), "gfortran is not installed");
    Scripts.run(
        built, "gfortran", "-O2", EXAMPLES.resolve("kinetics.f90").toString(), "-o", "kinetics");
    assertLike(new Himmelblau(), sample("kinetics", "--command", built.resolve("kinetics")));
  }

  @ParameterizedTest
  @CsvSource({"model.py, --threads", "libmonod.so, --workers"})
  void otherKindsOfModelWork(String file, String cores) {
    assertLike(new Monod(), sample("monod", "--target", built.resolve(file), cores, 2));
  }

  @Test
  void unnamedOutputsAreRefusedIfALineWasSkipped() throws IOException {
    Path table = Files.writeString(built.resolve("skipped.csv"), "value,sd\n0.1,1\n\n0.1,1\n");
    Cli run =
        Cli.run(
            "sample",
            "--command",
            built.resolve("monod"),
            "--priors",
            EXAMPLES.resolve("monod-priors.csv"),
            "--observations",
            table,
            "--out",
            folder);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("7 more numbers", "line 3", "--derived");
  }

  @Test
  void aMatrixOfPredictionsIsRefused() throws IOException {
    Path model =
        Files.writeString(
            built.resolve("matrix.py"), "def simulate(x):\n return [[x[0]] * 3] * 3\n");
    Cli run = sample("monod", "--target", model);
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("shape (3, 3)");
  }

  @Test
  void observationsThatExceedTheHeapAreRefused() throws Exception {
    Files.writeString(folder.resolve("large.csv"), "value,sd\n" + "0.1,1\n".repeat(100_000));
    Files.writeString(
        folder.resolve("Flat.java"),
        """
        public class Flat implements org.vbam.Simulator {
          public int dimension() { return 2; }
          public void predict(double[] x, double[] y) { java.util.Arrays.fill(y, x[0] + x[1]); }
        }
        """);
    Files.copy(EXAMPLES.resolve("monod-priors.csv"), folder.resolve("priors.csv"));
    Cli run =
        Installed.in(folder)
            .run(
                "export VBAM_JAVA_OPTS=-Xmx512m",
                "sample --target Flat.java --priors priors.csv --observations large.csv");
    assertThat(run.status()).as(run.err()).isEqualTo(2);
    assertThat(run.err()).contains("This run needs about", "fewer observations");
  }

  @Test
  void aWrongCountOfPredictionsNamesItsRow() {
    Cli run = sample("monod", "--command", "cat");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("2 numbers for the 9 rows", "row 3 has no prediction");
  }
}
