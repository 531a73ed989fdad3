package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Sampler;
import org.vbam.targets.Monod;

/** No command deletes or replaces a file that vbam did not create. */
class UserFilesTest {
  private static final String CONTENT = "measurements";

  @TempDir Path directory;

  private Cli sample(Object... options) {
    Stream<Object> common =
        Stream.of(
            "sample",
            "--target=monod",
            "--seed=1",
            "--warmup=50",
            "--steps=50",
            "--out",
            directory);
    return Cli.run(Stream.concat(common, Arrays.stream(options)).toArray());
  }

  private Path createFile(String name) throws IOException {
    Files.createDirectories(directory.resolve(name).getParent());
    return Files.writeString(directory.resolve(name), CONTENT);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "inputs/20240115/measurements.csv",
        "failures/1/vbam-point.txt",
        "chain-99.csv",
        "evaluations-2024.npy"
      })
  void overwriteKeepsFilesNamedLikeThoseOfARun(String name) throws IOException {
    Path file = createFile(name);
    assertThat(sample("--overwrite").status()).isZero();
    assertThat(sample("--overwrite").status()).isZero();
    assertThat(file).hasContent(CONTENT);
    assertThat(Files.readString(directory.resolve("run.json"))).doesNotContain(name);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "summary.csv",
        "run.json",
        "report.html",
        "chain-2.csv",
        "draws.npy",
        "summary.csv.tmp"
      })
  void overwriteRefusesToReplaceAnUnregisteredFile(String name) throws IOException {
    createFile(name);
    Map<String, String> before = Fixtures.files(directory, "");
    Cli run = sample("--overwrite", "--chains", name.equals("draws.npy") ? 65 : 4);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(name + " exists");
    assertThat(Fixtures.files(directory, "")).isEqualTo(before);
  }

  @Test
  void resumeKeepsAReportThatTheRunDidNotWrite() throws IOException {
    Sampler.builder(new Monod())
        .describeTarget(Map.of("target", "monod"))
        .warmup(50)
        .steps(50)
        .out(directory)
        .build()
        .run()
        .close();
    Path report = createFile("report.html");
    assertThat(Cli.run("resume", directory, "--steps=60").status()).isZero();
    assertThat(Cli.run("report", directory).status()).isEqualTo(2);
    assertThat(report).hasContent(CONTENT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"version-1/vbam-npy", "version-2/finished", "version-3/calibration"})
  void overwriteReplacesOnlyTheFilesOfAStoredRun(String name) throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test/resources/runs", name))) {
      for (Path file : files.toList()) {
        Files.copy(file, directory.resolve(file.getFileName()));
      }
    }
    List<Path> kept =
        List.of(createFile("inputs/20240115/measurements.csv"), createFile("chain-5.csv"));
    assertThat(sample().err()).contains("holds a run already");
    assertThat(sample("--overwrite", "--chains=2").status()).isZero();
    assertThat(kept).allSatisfy(file -> assertThat(file).hasContent(CONTENT));
    assertThat(Fixtures.files(directory, "chain"))
        .containsOnlyKeys("chain-1.csv", "chain-2.csv", "chain-5.csv");
    assertThat(directory.resolve("calibration.json")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({"--reuse, .", "--start-from, .", "--reuse, chain-1.csv"})
  void aRunCannotOverwriteItsSource(String option, String source) {
    sample();
    Map<String, String> before = Fixtures.files(directory, "");
    Cli run = sample("--overwrite", option, directory.resolve(source));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(option + " reads", "another --out");
    assertThat(Fixtures.files(directory, "")).isEqualTo(before);
  }

  @Test
  void anExportReplacesOnlyAnEarlierExport() throws IOException {
    sample();
    Object[] export = {"export", directory, "--getdist", directory.resolve("fit"), "--overwrite"};
    assertThat(Cli.run(export).status()).isZero();
    assertThat(Cli.run(export).status()).isZero();
    Path file = createFile("fit_2024.txt");
    assertThat(Cli.run(export).err()).contains("fit_2024.txt exists");
    assertThat(file).hasContent(CONTENT);
  }

  @Test
  void overwriteRemovesTheDrawArrayAndItsExport() throws IOException {
    sample("--chains=65");
    Path file = createFile("chain-3.csv");
    assertThat(Cli.run("export", directory, "--format=csv", "--overwrite").status()).isEqualTo(2);
    assertThat(file).hasContent(CONTENT);
    Files.delete(file);
    assertThat(Cli.run("export", directory, "--format=csv").status()).isZero();
    assertThat(sample("--overwrite").status()).isZero();
    assertThat(Fixtures.files(directory, "chain")).hasSize(4);
    assertThat(directory.resolve("draws.npy")).doesNotExist();
  }

  @Test
  void theAdviceAfterAFailedFirstWriteWorks() throws IOException {
    Path obstacle = Files.createDirectory(directory.resolve("run.json.tmp"));
    createFile("run.json.tmp/file");
    Cli run = sample();
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("repeat the command").doesNotContain("vbam resume");
    Files.move(obstacle, directory.resolve("moved"));
    assertThat(sample().status()).isZero();
  }
}
