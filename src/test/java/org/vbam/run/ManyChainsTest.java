package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.Cli;
import org.vbam.core.Listener;
import org.vbam.core.Outcome;
import org.vbam.core.Progress;
import org.vbam.targets.Gaussian;

class ManyChainsTest {
  @TempDir Path folder;

  @Test
  void aThousandChainsEndInAFewHundredStepsWithFewOpenFiles() {
    Gaussian target = Gaussian.random(100, 1);
    AtomicInteger mostFiles = new AtomicInteger();
    Listener counter =
        new Listener() {
          @Override
          public void progress(Progress progress) {
            String[] open = new File("/proc/self/fd").list();
            mostFiles.accumulateAndGet(open == null ? 0 : open.length, Math::max);
          }
        };
    Sampler.Builder run = Sampler.builder(target).seed(1).chains(1024).listener(counter);
    try (Result result = run.set("format", "npy").out(folder).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      Map<String, Object> record = ChainFiles.readRecord(folder);
      assertThat((Long) record.get("warmup_steps") + (Long) record.get("sampling_steps"))
          .isLessThan(300);
      for (int i = 0; i < 100; i++) {
        // Each chain's own mean is an independent estimate, whatever the diagnostics say.
        assertIndependentMean(Fixtures.chains(result.draws(), i + 1), 1, 0);
        assertIndependentMean(Fixtures.chains(result.draws(), i + 1), 2, target.covariance()[i][i]);
      }
      assertThat(Cli.run("summary", folder, "--csv").out()).isEqualTo(result.summary().toCsv());
    }
    assertThat(mostFiles.get()).isLessThan(500);
  }

  /** The 200 comparisons raise a false alarm once in 9,000 runs. */
  private static void assertIndependentMean(double[][] chains, int power, double exact) {
    double sum = 0;
    double squares = 0;
    for (double[] chain : chains) {
      double own = Arrays.stream(chain).map(x -> Math.pow(x, power)).sum() / chain.length - exact;
      sum += own;
      squares += own * own;
    }
    assertThat(sum / Math.sqrt(squares)).isCloseTo(0, within(5.0));
  }

  /**
   * Chains leave one start for either side of a wall that none crosses again, so all superchains
   * agree.
   */
  @ParameterizedTest
  @ValueSource(ints = {32, 1024})
  void chainsThatAreHeldInDifferentModesAreRefused(int chains) {
    Target target = Fixtures.target(2, x -> -(Math.pow(Math.abs(x[0]) - 30, 2) + x[1] * x[1]) / 2);
    Sampler.Builder run = Sampler.builder(target).seed(1).chains(chains).set("sigma0", 1);
    run.set("centered-moves", false).set("adapt-scale", false).set("nu0", 1e12);
    run.set("forgetting", false).set("search", false).set("map", false);
    try (Result result =
        run.set("lambda0", 2).warmup(600).set("max-evaluations", 2000L * chains).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(result.summary().parameters().get(0).rhat()).isGreaterThan(1.2);
    }
  }
}
