package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.Shapes;
import org.vbam.cli.Cli;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Listener;
import org.vbam.core.Outcome;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.linalg.TestBackends;
import org.vbam.space.Space;
import org.vbam.targets.Gaussian;

/** Periodic and fixed parameters, and flat starts. */
class ParameterKindsTest {
  private static final double TURN = 2 * Math.PI;

  @TempDir Path folder;

  /** A narrow angle about 0.05, so that the seam at 0 has 31% of it on the other side. */
  private static final Target ANGLE =
      Fixtures.target(
          2,
          x ->
              Shapes.normal(Math.IEEEremainder(x[0] - 0.05, TURN), 0, 0.1)
                  + Shapes.normal(x[1], 0, 1));

  private static Sampler.Builder angle() {
    return Sampler.builder(ANGLE)
        .seed(Exact.SEED)
        .set("lower", new double[] {0, -9})
        .set("upper", new double[] {TURN, 9});
  }

  private static void assertBothSides(Result result) {
    double[][] beyond =
        Arrays.stream(Fixtures.chains(result.draws(), 1))
            .map(
                chain ->
                    Arrays.stream(chain)
                        .map(x -> x >= TURN || x < 0 ? Double.NaN : x > Math.PI ? 1 : 0)
                        .toArray())
            .toArray(double[][]::new);
    Fixtures.assertMean(beyond, 0.3085, 0.46);
  }

  @ParameterizedTest
  @CsvSource({"auto, 0", "auto, 3.19", "auto, -20", "vbam, 6"})
  void anAngleIsSampledAndSummarisedOnItsCircle(String method, double start) {
    try (Result result =
        angle()
            .method(method)
            .set("periodic", "theta.1")
            .initial(start, 0)
            .set("evidence", true)
            .out(folder)
            .build()
            .run()) {
      assertBothSides(result);
      ParameterSummary summary = result.summary().parameter("theta.1");
      assertThat(summary.mean()).isCloseTo(0.05, within(4.5 * summary.mcseMean()));
      assertThat(summary.mcseMean()).isLessThan(0.005);
      assertThat(result.modes()).isEmpty();
      Exact.assertEvidence(result, 0);
      assertThat(Cli.run("summary", folder, "--csv").out()).isEqualTo(result.summary().toCsv());
    }
    try (Result more = Sampler.resume(ANGLE, folder).set("target-ess", 3000).build().run()) {
      assertBothSides(more);
    }
  }

  @Test
  void anAngleThatIsNotDeclaredIsStillFoundOnBothSides() {
    try (Result result = angle().initial(1, 0).build().run()) {
      assertBothSides(result);
    }
  }

  @Test
  void aPeriodNeedsItsNameAndItsBounds() {
    assertThatThrownBy(() -> angle().set("periodic", "phase").build().run())
        .hasMessageContaining("'phase' is not a parameter");
    assertThatThrownBy(() -> Sampler.builder(ANGLE).set("periodic", "theta[1]").build().run())
        .hasMessageContaining("two finite bounds");
  }

  @Test
  void positionsAndPointsAreInverses() {
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      double low = random.nextDouble(-9, 9);
      double[] lower = {low, low, low, low};
      double[] upper = {low + random.nextDouble(0.1, 9), low, Double.POSITIVE_INFINITY, low + 1};
      Space space =
          new Space(
              List.of("a", "b", "c", "d"),
              lower,
              upper,
              BitSet.valueOf(new long[] {1}),
              new double[0],
              trial % 2 == 0);
      space.cutAt(0, random.nextDouble(-30, 30));
      double[] point = {random.nextDouble(low, upper[0]), low, low + 2, low + random.nextDouble()};
      assertThat(space.toPosition(point)).hasSize(3);
      assertThat(space.pointOf(space.toPosition(point))).containsExactly(point, within(1e-9));
    }
  }

  /** Given x₁ = 2 at correlation ½, the neighbours have mean 1 and variance ¾. */
  @ParameterizedTest
  @ValueSource(strings = {"openblas", "cuda"})
  void equalBoundsFixAParameter(String backend) {
    TestBackends.require(backend);
    Target target =
        new Gaussian(new double[3], new double[][] {{1, 0.5, 0.25}, {0.5, 1, 0.5}, {0.25, 0.5, 1}});
    Supplier<Sampler.Builder> fixed =
        () ->
            Sampler.builder(target)
                .seed(Exact.SEED)
                .backend(backend)
                .set("lower", "-inf,2,-inf")
                .set("upper", "inf,2,inf");
    try (Result result = fixed.get().out(folder).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      Fixtures.assertMoments(result, 2, 1, Math.sqrt(0.75));
      assertThat(result.draws().read(0, 2, 1)).containsOnly(2);
      assertThat(Cli.run("summary", folder).out()).contains("look converged");
    }
    try (Result heir = fixed.get().set("start-from", folder.toString()).build().run()) {
      Fixtures.assertMoments(heir, 0, 1, Math.sqrt(0.75));
    }
  }

  @Test
  void aFlatStartIsNamedAndLeft() {
    List<String> notes = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void note(String text) {
            notes.add(text);
          }
        };
    Target boxed =
        Fixtures.target(
            2,
            x ->
                Math.abs(x[0] - 4) > 3.5 || Math.abs(x[1]) > 3.5
                    ? -1e30
                    : Shapes.normal(x[0], 4, 0.5) + Shapes.normal(x[1], 0, 0.5));
    try (Result result =
        Sampler.builder(boxed).seed(Exact.SEED).initial(40, -40).listener(listener).build().run()) {
      Fixtures.assertMoments(result, 0, 4, 0.5);
      assertThat(notes).anyMatch(note -> note.startsWith("The log density is flat"));
    }
    AtomicInteger calls = new AtomicInteger();
    assertThatThrownBy(
            () ->
                Sampler.builder(Fixtures.target(2, x -> Math.min(calls.incrementAndGet(), -1e30)))
                    .build()
                    .run())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("flat");
    assertThat(calls.get()).isLessThan(1000);
  }
}
