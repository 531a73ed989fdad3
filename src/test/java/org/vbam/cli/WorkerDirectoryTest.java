package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.draws.DrawStore;

/** The working directory of a program, and what is kept of it after a failure. */
class WorkerDirectoryTest {
  @TempDir Path directory;

  private Path createScript(String body) throws IOException {
    Path script = Files.writeString(directory.resolve("model.sh"), "#!/bin/sh\n" + body);
    assertThat(script.toFile().setExecutable(true)).isTrue();
    return script;
  }

  private Cli sample(String command, Object... options) {
    Stream<Object> common =
        Stream.of(
            "sample",
            "--command",
            command,
            "--dim=1",
            "--seed=1",
            "--method=am",
            "--chains=1",
            "--workers=1",
            "--warmup=0",
            "--steps=60",
            "--out",
            directory.resolve("run"));
    return Cli.run(Stream.concat(common, Arrays.stream(options)).toArray());
  }

  /** Above 0 the solver exits with status 0 and writes nothing, like Fortran's STOP. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anEvaluationCannotReadTheOutputOfAnEarlierOne(boolean usesFiles) throws IOException {
    Path script =
        createScript(
            (usesFiles ? "exec <\"$1\" >\"$2\"\n" : "")
                + """
                read x
                mkdir -p results
                awk -v x=$x 'BEGIN { if (x <= 0) print -x * x / 2 > "results/value" }'
                cat results/value
                """);
    Cli run =
        sample(script + (usesFiles ? " {in} {out}" : ""), "--initial=-1", "--on-failure=reject");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat((Long) ChainFiles.readRecord(directory.resolve("run")).get("failed_evaluations"))
        .isPositive();
    try (DrawStore draws = ChainFiles.readRun(directory.resolve("run"))) {
      assertThat(Arrays.stream(draws.read(0, 1, 1)).max().orElseThrow()).isNegative();
    }
  }

  @Test
  void clearingTheDirectoryDoesNotFollowLinks() throws IOException {
    Path cache = Files.createDirectory(directory.resolve("cache"));
    Path script =
        createScript("ln -s '" + cache + "' link && touch link/entry && echo -1 >\"$2\"\n");
    assertThat(sample(script + " {in} {out}").status()).isZero();
    assertThat(cache.resolve("entry")).exists();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--quiet", "--derived=total"})
  void aFailureAtTheInitialPointShowsItsCauseAndKeepsItsFiles(String option) throws IOException {
    Path script =
        createScript("echo 'Cannot open file'\nseq -f 'frame %g' 500\ntouch solver.log\nexit 2\n");
    Cli run = sample(script + " {in} {out}", option);
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("Cannot open file", "frame 500").doesNotContain("frame 250");
    Path failure = directory.resolve("run/failures/1");
    assertThat(failure.resolve("solver.log")).exists();

    Path notes = Files.writeString(failure.resolve("notes.txt"), "diagnosis");
    createScript("echo -1.0 " + (option.equals("--quiet") ? "" : "2.0") + " >\"$2\"\n");
    assertThat(sample(script + " {in} {out}", option).status()).isZero();
    assertThat(failure.toFile().listFiles()).containsExactly(notes.toFile());
  }

  @Test
  void workersRunUnderTmpdir() throws Exception {
    Path temporary = Files.createDirectory(directory.resolve("scratch"));
    createScript("read x\npwd >'" + directory.resolve("cwd") + "'\necho -1.0\n");
    Cli run =
        Installed.in(directory)
            .run(
                "export TMPDIR=" + temporary,
                "sample --command ./model.sh --dim 1 --method am --warmup 0 --steps 2");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(directory.resolve("cwd")).content().startsWith(temporary.toRealPath().toString());
  }
}
