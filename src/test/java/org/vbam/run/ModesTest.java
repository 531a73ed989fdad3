package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.bench.Mixtures;
import org.vbam.bench.Shape;
import org.vbam.bench.Shapes;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.Cli;
import org.vbam.core.Outcome;
import org.vbam.draws.Findings;

class ModesTest {
  @TempDir Path folder;

  private static Sampler.Builder seeded(Target target) {
    return Sampler.builder(target).seed(Exact.SEED).set("max-evaluations", 300_000);
  }

  private static Shape tilted(double centre, double slope) {
    return Shapes.chain(
        "tilted",
        4,
        (x, i) -> i == 0 ? centre : i - centre + slope * (x[0] - centre),
        (x, i) -> i == 0 ? 0.6 : 0.15);
  }

  /** Each of the first few parameters has two modes. */
  private static Shape multiplying(int split, int d) {
    Shape one = Mixtures.mixture("one", 0.4, Mixtures.ball(1, -4, 0.3), Mixtures.ball(1, 3, 0.6));
    IntFunction<Shape> part = i -> i < split ? one : Mixtures.ball(1, 0, 1);
    return new Shape(
            "multiplying",
            d,
            x -> Shapes.sum(0, d, i -> part.apply(i).logDensity(new double[] {x[i]})),
            random -> Shapes.fill(d, i -> part.apply(i).exact().apply(random)[0]))
        .within(10);
  }

  static Stream<Arguments> mixtures() {
    double[] labels = {-3, 0.5, 8, 0.2};
    Shape switched =
        Mixtures.mixture(
            "switched labels, without bounds",
            0.5,
            Shapes.chain("", 4, (x, i) -> labels[i], (x, i) -> 0.02),
            Shapes.chain("", 4, (x, i) -> labels[(i + 2) % 4], (x, i) -> 0.02));
    return Stream.of(
        Arguments.of(Mixtures.narrowAndWide(6), 2, 0.75),
        Arguments.of(
            Mixtures.mixture(
                    "correlated each in its own way", 0.3, tilted(-4, 1.5), tilted(2.5, -1))
                .within(12),
            2,
            0.7),
        Arguments.of(multiplying(3, 5), 8, 0.216),
        Arguments.of(switched, 2, 0.5));
  }

  @ParameterizedTest(name = "case {index}")
  @MethodSource("mixtures")
  void findsEveryModeWithItsShare(Shape shape, int modes, double largest) {
    try (Result result = Exact.assertRight(shape, seeded(shape).set("evidence", true))) {
      assertThat(result.modes()).hasSize(modes);
      assertThat(result.modes().get(0).share())
          .isCloseTo(largest, within(4.5 * result.modes().get(0).error()));
      Exact.assertEvidence(result, 0);
    }
  }

  @Test
  void aRingIsSampledAllRound() {
    Target ring = Fixtures.target(2, x -> Shapes.normal(Math.hypot(x[0], x[1]), 4, 0.5));
    try (Result result =
        seeded(ring).set("lower", -9).set("upper", 9).initial(3, 1).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      Fixtures.assertMoments(result, 0, 0, Math.sqrt((16 + 3 * 0.25) / 2));
    }
  }

  @Test
  void drawsFromThePriorGiveARegion() throws IOException {
    Shape far =
        Mixtures.mixture(
            "far",
            0.5,
            Shapes.chain("", 2, (x, i) -> 300 - 500 * i, (x, i) -> 2),
            Mixtures.ball(2, 1, 1));
    try (Result blind = seeded(far).build().run()) {
      assertThat(blind.findings()).anyMatch(line -> line.startsWith("Far modes were not sought"));
    }
    Random random = new Random(1);
    Path file =
        Files.write(
            folder.resolve("prior.csv"),
            Stream.concat(
                    Stream.of("theta.2,theta.1"),
                    Stream.generate(
                            () ->
                                random.nextGaussian(-100, 100)
                                    + ","
                                    + random.nextGaussian(150, 150))
                        .limit(300))
                .toList());
    Exact.assertRight(far, seeded(far).set("prior-draws", file.toString())).close();
    Target offering =
        new Target() {
          @Override
          public int dimension() {
            return 2;
          }

          @Override
          public double logDensity(double[] x) {
            return far.logDensity(x);
          }

          @Override
          public double[] fromPrior(double[] u) {
            return Shapes.fill(2, i -> 1000 * u[i] - 500);
          }
        };
    Exact.assertRight(far, seeded(offering)).close();
  }

  @Test
  @Slow
  void tooManyModesAreRefused() {
    try (Result result =
        seeded(multiplying(7, 7))
            .set("max-evaluations", 2e6)
            .set("target-ess", 100)
            .set("map", false)
            .set("evidence", true)
            .build()
            .run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(result.message()).contains("too many modes");
      assertThat(result.logEvidence()).isNaN();
    }
  }

  /**
   * The second mode lies along no axis and is no image, so only a heavy-tailed draw comes upon it.
   */
  @Test
  void aModeThatTurnsUpLateIsTakenIn() {
    Shape hidden =
        Mixtures.mixture(
            "hidden",
            0.4,
            Shapes.chain("", 2, (x, i) -> 5 + i, (x, i) -> 0.3),
            Mixtures.ball(2, 0, 1));
    try (Result result =
        Exact.assertRight(hidden, seeded(hidden).set("sigma0", 1).set("target-ess", 3000))) {
      assertThat(result.modes()).hasSize(2);
    }
  }

  @Test
  void theSearchCanBeTurnedOff() {
    try (Result result =
        seeded(Mixtures.twins(40)).set("search", false).warmup(100).steps(100).build().run()) {
      assertThat(result.modes()).isEmpty();
    }
  }

  @Test
  void whatTheTargetThrowsFarOutDoesNotEndTheRun() {
    Target fragile =
        Fixtures.target(
            2,
            x -> {
              if (Math.abs(x[0]) > 50) {
                throw new ArithmeticException("diverged");
              }
              return Fixtures.normal(x);
            });
    try (Result result = seeded(fragile).set("centered-moves", false).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      assertThat(result.warnings()).anyMatch(text -> text.contains("do not touch the posterior"));
    }
  }

  @Test
  void stopsAndRanksChangeNoShare() throws InterruptedException {
    Shape twins = Mixtures.twins(3);
    UnaryOperator<Sampler.Builder> settings =
        builder -> builder.seed(Exact.SEED).set("evidence", true);
    try (Result whole = settings.apply(Sampler.builder(twins)).build().run();
        Result broken = Exact.inPieces(twins, folder, 1100, settings)) {
      assertThat(Fixtures.all(broken.draws())).isDeepEqualTo(Fixtures.all(whole.draws()));
      assertThat(broken.logEvidence()).isEqualTo(whole.logEvidence());
      assertThat(Findings.of(ChainFiles.readRecord(folder)).modes())
          .hasSize(2)
          .isEqualTo(whole.modes());
      assertThat(Cli.run("summary", folder).out()).contains(whole.findings());
    }
    for (Object result :
        ThreadRanks.run(
            3, world -> settings.apply(Sampler.builder(twins)).communicator(world).build().run())) {
      try (Result own = Exact.assertRight(twins, (Result) result)) {
        Exact.assertEvidence(own, 0);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "ram"})
  void theEvidenceIsAddedToAFinishedRun(String method) {
    Target halfNormal = Fixtures.target(3, Fixtures::normal);
    long before;
    try (Result first =
        seeded(halfNormal).method(method).set("lower", 0).out(folder).build().run()) {
      assertThat(first.logEvidence()).isNaN();
      before = first.evaluations();
    }
    Map<String, String> draws = Fixtures.files(folder, "chain");
    try (Result result = Sampler.resume(halfNormal, folder).set("evidence", true).build().run()) {
      Exact.assertEvidence(result, 1.5 * Math.log(Math.PI / 2));
      assertThat(result.evaluations() - before).isLessThan(21_000);
    }
    assertThat(Fixtures.files(folder, "chain")).isEqualTo(draws);
  }

  @Test
  void drawsThatHaveNotConvergedGiveNoEvidence() {
    try (Result result =
        seeded(Shapes.funnel(5)).warmup(10).steps(50).set("evidence", true).build().run()) {
      assertThat(result.logEvidence()).isNaN();
      assertThat(result.warnings())
          .anyMatch(text -> text.startsWith("There is no estimate of log Z"));
    }
  }
}
