package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vbam.Fixtures.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Fixtures;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.state.SnapshotFormat;

/** Kills real processes. The moments are counted in evaluations, so no test depends on speed. */
@Timeout(900)
class KillTest {
  @TempDir Path folder;

  /** Prints a line after as many calls as a property says, and slows down so as to be hit there. */
  public static final class Victim implements Target {
    private int left = Integer.getInteger("calls", Integer.MAX_VALUE);

    @Override
    public int dimension() {
      return 12;
    }

    @Override
    public double logDensity(double[] x) {
      if (--left == 0) {
        System.out.println();
      }
      if (left < 40) {
        LockSupport.parkNanos(left < -10 ? 20_000_000 : 200_000);
      }
      return Fixtures.skewed(x);
    }
  }

  private List<String> sample(String name) {
    return List.of(
        "sample",
        "--target",
        Victim.class.getName(),
        "--seed",
        "4",
        "--backend",
        "ejml",
        "--warmup",
        "500",
        "--steps",
        "4000",
        "--quiet",
        "--out",
        folder.resolve(name).toString());
  }

  private Process startAndWait(int calls, List<String> arguments, String interval)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dcalls=" + calls));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(arguments);
    command.addAll(List.of("--checkpoint-every", interval));
    Process process =
        new ProcessBuilder(command).redirectError(folder.resolve("err").toFile()).start();
    assertThat(process.getInputStream().read())
        .as(Files.readString(folder.resolve("err")))
        .isNotNegative();
    return process;
  }

  private String savedPhase() throws IOException {
    Path checkpoint = folder.resolve("broken/checkpoint.bin");
    return Files.exists(checkpoint)
        ? SnapshotFormat.decode(Files.readAllBytes(checkpoint)).keep("phase", "")
        : "START";
  }

  private void finishAndCompare() {
    assertThat(Cli.run("resume", folder.resolve("broken"), "--checkpoint-every", "30s").status())
        .isZero();
    assertThat(Cli.run(sample("whole").toArray()).status()).isZero();
    assertThat(files(folder.resolve("broken"), "chain"))
        .hasSize(4)
        .isEqualTo(files(folder.resolve("whole"), "chain"));
  }

  @Test
  @Slow
  void twentyKillsChangeNoDraw() throws IOException, InterruptedException {
    Random random = new Random(6);
    Set<String> phases = new TreeSet<>();
    List<String> resume = List.of("resume", folder.resolve("broken").toString(), "--quiet");
    for (int kill = 0; kill < 20; kill++) {
      // With a checkpoint every millisecond, many of the kills land inside one.
      Process process =
          startAndWait(200 + random.nextInt(800), kill == 0 ? sample("broken") : resume, "1ms");
      LockSupport.parkNanos(random.nextInt(5_000_000));
      assertThat(process.destroyForcibly().waitFor()).isNotZero();
      phases.add(savedPhase());
    }
    assertThat(phases).containsExactly("SAMPLING", "START", "WARMUP");
    finishAndCompare();
  }

  @Test
  void sigtermSavesTheRunAndASecondProcessIsRefused() throws IOException, InterruptedException {
    Process process = startAndWait(12_000, sample("broken"), "1h");
    Cli second = Cli.run("resume", folder.resolve("broken"));
    assertThat(second.status()).isEqualTo(2);
    assertThat(second.err()).contains("Another run is writing");
    new ProcessBuilder("sh", "-c", "kill -TERM " + process.pid()).start().waitFor();
    assertThat(process.waitFor()).isNotZero();
    assertThat(ChainFiles.readRecord(folder.resolve("broken")))
        .containsEntry("status", "interrupted");
    assertThat(savedPhase()).isEqualTo("SAMPLING");
    assertThat(folder.resolve("err")).content().contains("vbam resume");
    finishAndCompare();
  }
}
