package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Fixtures;
import org.vbam.Target;
import org.vbam.bench.Mixtures;
import org.vbam.bench.Shape;
import org.vbam.check.Check;
import org.vbam.output.Finished;

/** A kernel and a check that the engine does not know, each of which is one file. */
class PartsTest {
  @TempDir Path folder;

  /** No other move crosses between these modes, when nothing may search for them. */
  private static final Shape MIRRORED =
      Mixtures.mixture("mirrored", 0.25, Mixtures.ball(2, -300, 1), Mixtures.ball(2, 300, 1));

  private static final String BLIND = "initial=300 block=5 warmup=0 thin=1 sigma0=1 search=false ";

  private static Run.Parts flipping() {
    return new Run.Parts(Check.ALL, List.of(new SignFlip(Exact.SEED)));
  }

  @Test
  void aKernelMovesTheChainsAndKeepsTheTarget() {
    Finished without = Runs.begin(MIRRORED, BLIND + "steps=500", Run.Parts.standard());
    assertThat(without.summary().parameter("theta.1").mean()).isCloseTo(300, within(1.0));
    Finished with = Runs.begin(MIRRORED, BLIND + "steps=5000", flipping());
    Fixtures.assertMean(Fixtures.chains(with.draws(), 1), 150, 260);
  }

  @Test
  void aKernelIsCountedKeepsToTheBudgetAndSurvivesAResume() {
    AtomicInteger calls = new AtomicInteger();
    Target counted = Fixtures.target(2, x -> Fixtures.skewed(x) + 0 * calls.incrementAndGet());
    String length = "warmup=400 steps=600 ";
    Finished cut = Runs.begin(counted, length + "max-evaluations=4000 out=" + folder, flipping());
    assertThat(cut.number("evaluations").intValue()).isEqualTo(calls.get()).isBetween(3900, 4000);

    String full = "max-evaluations=1e5 ";
    Finished whole = Runs.begin(counted, length + full, flipping());
    Runs.begin(
        counted, "warmup=400 steps=123 overwrite=true " + full + "out=" + folder, flipping());
    assertThat(Fixtures.all(Runs.run(counted, folder, "steps=600", flipping()).draws()))
        .isDeepEqualTo(Fixtures.all(whole.draws()));
  }

  @Test
  void aCheckMakesTheRunGoOnOrEndsItWithItsReason() {
    Target normal = Fixtures.target(1, Fixtures::normal);
    Run.Parts parts = new Run.Parts(Runs.checksAnd(new PositiveDrawsCheck(10_000)), List.of());
    Finished enough = Runs.begin(normal, "", parts);
    assertThat(enough.text("status")).isEqualTo("converged");
    assertThat(enough.draws().length() * 4).isGreaterThan(18_000);

    Finished cut = Runs.begin(normal, "max-evaluations=15000", parts);
    assertThat(cut.text("status")).isEqualTo("not_converged");
    assertThat(cut.text("message")).contains("Too few draws are positive.");
  }
}
