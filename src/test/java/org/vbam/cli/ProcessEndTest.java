package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Scripts;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.draws.DrawStore;

/** Processes that a model or a scheduler ends, or that a login node confines. */
@EnabledOnOs(OS.LINUX)
@Timeout(300)
class ProcessEndTest {
  private static final String SAMPLE =
      "sample --seed=1 --out=run --curvature=off --warmup=100 --steps=100000 --thin=1 --target=";

  /** Fails as FAULT says where x[0] > 3.9, after it has written that point down. */
  private static final String MODEL =
      """
      #include <stdio.h>
      #include <stdlib.h>
      #include <string.h>
      static int is(const char *fault) { return strcmp(getenv("FAULT"), fault) == 0; }
      static _Atomic int calls, failed;
      int vbam_target_setup(const char *text) { if (is("setup")) exit(0); return 0; }
      int vbam_target_dimension(void) { return 2; }
      int vbam_target_thread_safe(void) { return getenv("SAFE") != NULL; }
      double vbam_target_log_density(const double *x, int d) {
        if (++calls > 3000 && x[0] > 3.9 && !is("none") && !failed++) {
          fprintf(stderr, "POINT %.17g\\n", x[0]);
          printf("the model's own words");
          if (is("exit")) exit(0);
          if (is("abort")) abort();
          *(volatile int *)0 = 1;
        }
        return -(x[0] * x[0] + x[1] * x[1]) / 2;
      }
      """;

  @TempDir Path folder;

  private Installed vbam;

  /** Calls System.exit in its 3,000th call if told to. Otherwise it says that it got there. */
  public static final class Quitting implements Target {
    private int calls;

    @Override
    public int dimension() {
      return 2;
    }

    @Override
    public double logDensity(double[] x) {
      if (++calls == 3000) {
        System.out.println();
        if (System.getenv("FAULT") != null) {
          System.err.println("POINT " + x[0]);
          System.exit(0);
        }
      }
      return Fixtures.normal(x);
    }
  }

  @BeforeEach
  void install() throws IOException {
    vbam = Installed.in(folder);
  }

  private void compile() throws Exception {
    Files.writeString(folder.resolve("model.c"), MODEL);
    Scripts.run(folder, "cc", "-shared", "-fPIC", "model.c", "-o", "model.so");
  }

  private void assertNamesThePointAndKeepsTheDraws(Cli run, String event) {
    assertThat(run.status()).as(run.err()).isEqualTo(1);
    double x = Double.parseDouble(run.err().replaceFirst("(?s).*POINT (\\S+).*", "$1"));
    assertThat(run.err()).contains(event + " at (theta.1=" + x + ", ", "vbam resume run");
    Map<String, Object> record = ChainFiles.readRecord(folder.resolve("run"));
    assertThat(record).containsEntry("status", "failed");
    assertThat(((List<?>) record.get("failed_point")).get(0)).isEqualTo(x);
    try (DrawStore draws = ChainFiles.readRun(folder.resolve("run"))) {
      assertThat(draws.length()).isGreaterThan(500);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "FAULT=exit, with exit or STOP",
    "FAULT=exit SAFE=1, with exit or STOP",
    "FAULT=abort, crashed",
    "FAULT=segv, crashed"
  })
  @Slow
  void nativeCodeThatEndsTheProcessFailsTheRun(String variables, String event) throws Exception {
    compile();
    Cli run = vbam.run("export " + variables, SAMPLE + "model.so");
    assertNamesThePointAndKeepsTheDraws(run, event);
    if (event.contains("exit")) {
      assertThat(run.out()).contains("the model's own words");
    }
    assertThat(vbam.run("export FAULT=none", "resume run --steps=2000").status()).isZero();
  }

  @Test
  void soDoesOneThatExitsWhileItIsSetUp() throws Exception {
    compile();
    Cli run = vbam.run("export FAULT=setup", SAMPLE + "model.so");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("while it was being set up");
  }

  @Test
  void soDoesSystemExit() throws Exception {
    Cli run = vbam.run("export FAULT=1", SAMPLE + Quitting.class.getName());
    assertNamesThePointAndKeepsTheDraws(run, "with System.exit");
  }

  @ParameterizedTest
  @CsvSource({"TERM, 143", "USR1, 143", "USR2, 143", "XCPU, 143"})
  @Slow
  void aSchedulersSignalSavesTheRun(String signal, int status) throws Exception {
    Process process =
        vbam.start("", "sample --out=run --steps=1e12 --target=" + Quitting.class.getName());
    assertThat(process.getInputStream().read()).isNotNegative();
    Scripts.run(folder, "sh", "-c", "kill -" + signal + " " + process.pid());
    assertThat(vbam.finish(process).status()).isEqualTo(status);
    assertThat(ChainFiles.readRecord(folder.resolve("run"))).containsEntry("status", "interrupted");
  }

  @ParameterizedTest
  @ValueSource(ints = {8_000_000, 2_000_000})
  @Slow
  void aRunFitsALimitOnAddressSpace(int kilobytes) throws Exception {
    Cli run = vbam.run("ulimit -v " + kilobytes, "sample --target=gaussian --dim=20 --seed=1");
    assertThat(run.status()).as(run.out() + run.err()).isZero();
  }
}
