package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.bench.EightSchools;
import org.vbam.bench.Shape;
import org.vbam.bench.Shapes;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.Listener;
import org.vbam.core.Outcome;
import org.vbam.io.Json;
import org.vbam.report.Report;

class LearningTest {
  @TempDir Path folder;

  /** The first bends the second, which bends the third. */
  private static final Shape BENDS =
      Shapes.chain(
          "bends",
          4,
          (x, i) -> i == 1 || i == 2 ? x[i - 1] * x[i - 1] / (i * i) : 0,
          (x, i) -> i == 0 ? 1 : 0.4);

  private static final Shape GROUPS =
      Shapes.chain(
          "two groups", 8, (x, i) -> 0, (x, i) -> i % 4 == 0 ? 1.5 : Math.exp(x[i / 4 * 4]));

  static Stream<Named<Shape>> shapes() {
    double[] units = {1e-4, 1, 300, 1};
    Shape disguised =
        new Shape(
            "bends reversed, in other units",
            4,
            y -> BENDS.logDensity(Shapes.fill(4, i -> y[3 - i] / units[i] - 7)),
            BENDS.exact().andThen(x -> Shapes.fill(4, j -> (7 + x[3 - j]) * units[3 - j])));
    return Stream.of(
            BENDS,
            disguised,
            GROUPS,
            Shapes.rotated(Shapes.skewed(4), 1),
            Shapes.rotated(Shapes.banana(5), 2),
            EightSchools.centred())
        .map(shape -> Named.of(shape.name(), shape));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void getsTheShapeRightOnASmallBudget(Shape shape) {
    Exact.assertRight(
            shape, Sampler.builder(shape).seed(Exact.SEED).set("max-evaluations", 300_000))
        .close();
  }

  @Test
  void saysWhatItLearnedAndHandsItOn() {
    Shape funnel = Shapes.funnel(6);
    try (Result result =
        Exact.assertRight(
            funnel, Sampler.builder(funnel).seed(Exact.SEED).set("evidence", true).out(folder))) {
      Exact.assertEvidence(result, 0);
    }
    String line = "the spread of theta.2 to theta.6 changes with theta.1";
    assertThat(Json.texts(ChainFiles.readRecord(folder).get("learned"))).contains(line);
    assertThat(Report.write(folder)).content().contains(line);
    try (Result heir =
        Sampler.builder(funnel)
            .seed(2)
            .set("start-from", folder.toString())
            .warmup(0)
            .steps(200)
            .build()
            .run()) {
      assertThat(heir.findings()).contains("Learned: " + line + ".");
    }
  }

  @Test
  void withoutTheMapAFunnelIsRefused() {
    try (Result result =
        Sampler.builder(Shapes.funnel(6))
            .seed(Exact.SEED)
            .set("map", false)
            .set("max-evaluations", 100_000)
            .build()
            .run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(result.findings()).noneMatch(line -> line.startsWith("Learned"));
    }
  }

  /** So many coordinates that the fits' products are cut into stretches. */
  @Test
  void theFitsDoNotDependOnTheThreads() {
    Sampler.Builder run =
        Sampler.builder(Shapes.banana(24)).seed(Exact.SEED).warmup(2500).steps(20);
    try (Result one = run.threads(1).build().run();
        Result three = run.threads(3).build().run()) {
      assertThat(one.findings()).anyMatch(line -> line.startsWith("Learned"));
      assertThat(Fixtures.all(three.draws())).isDeepEqualTo(Fixtures.all(one.draws()));
    }
  }

  @Test
  void stopsChangeNoDraw() {
    Shape banana = Shapes.banana(3);
    try (Result whole = Sampler.builder(banana).seed(Exact.SEED).build().run();
        Result broken = Exact.inPieces(banana, folder, 900, builder -> builder.seed(Exact.SEED))) {
      assertThat(Fixtures.all(broken.draws())).isDeepEqualTo(Fixtures.all(whole.draws()));
      assertThat(broken.findings())
          .contains("Learned: there is a non-linear dependence of theta.2 on theta.1.");
    }
  }

  @Test
  void ranksShareOneMap() throws InterruptedException {
    for (Object result :
        ThreadRanks.run(
            2,
            world ->
                Sampler.builder(BENDS)
                    .seed(Exact.SEED)
                    .communicator(world)
                    .set("max-evaluations", 300_000)
                    .build()
                    .run())) {
      assertThat(result).isInstanceOf(Result.class);
      Exact.assertRight(BENDS, (Result) result).close();
    }
  }

  /** The mean of τ is from the exact draws of the centred model. */
  @Test
  void aScaleMayBeKeptPositiveByMinusInfinityAlone() {
    Shape centred = EightSchools.centred();
    Target target =
        Fixtures.target(
            10,
            z ->
                z[1] <= 0
                    ? Double.NEGATIVE_INFINITY
                    : centred.logDensity(
                            Shapes.fill(
                                10,
                                i -> i == 0 ? z[0] : i == 1 ? Math.log(z[1]) : z[0] + z[1] * z[i]))
                        + 7 * Math.log(z[1]));
    Random random = new Random(1);
    double mean =
        DoubleStream.generate(() -> Math.exp(centred.exact().apply(random)[1]))
            .limit(400_000)
            .average()
            .orElseThrow();
    try (Result result = Sampler.builder(target).seed(Exact.SEED).set("initial", 1).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      Fixtures.assertMean(Fixtures.chains(result.draws(), 2), mean, 3.2);
    }
  }

  /**
   * Inside its edges the log density is a plane, which a Gaussian far outside them would fit
   * exactly.
   */
  @Test
  void hardEdgesDoNotMisleadTheFit() {
    Shape ordered =
        new Shape(
            "ordered",
            4,
            x ->
                0 < x[0] && x[0] < x[1] && x[1] < x[2] && x[2] < x[3]
                    ? -Arrays.stream(x).sum()
                    : Double.NEGATIVE_INFINITY,
            random -> DoubleStream.generate(random::nextExponential).limit(4).sorted().toArray());
    Exact.assertRight(
            ordered,
            Sampler.builder(ordered)
                .seed(Exact.SEED)
                .initial(1, 2, 3, 4)
                .set("max-evaluations", 300_000))
        .close();
  }

  /** A fit's evaluations show as a step at which the calls jump. */
  @Test
  void theMovesAreTunedAfterTheLastChangeOfMap() {
    Shape banana = Shapes.banana(3);
    AtomicLong calls = new AtomicLong();
    AtomicLong lastFit = new AtomicLong();
    Listener listener =
        new Listener() {
          @Override
          public long proposalEvery() {
            return 1;
          }

          @Override
          public void proposal(long step, double[][] sigma) {
            if (calls.getAndSet(0) > 4) {
              lastFit.set(step);
            }
          }
        };
    Target counted = Fixtures.target(3, x -> banana.logDensity(x) + 0 * calls.incrementAndGet());
    Sampler.Builder builder = Sampler.builder(counted).seed(Exact.SEED).listener(listener);
    builder.warmup(2000).steps(10).build().run().close();
    assertThat(lastFit.get()).isBetween(200L, 1900L);
  }

  @Test
  void aLongTailPutsTheMeanInDoubtToo() {
    Target target = Fixtures.target(1, x -> Shapes.normal(Math.log(x[0]), 0, 1.5) - Math.log(x[0]));
    try (Result result = Sampler.builder(target).seed(Exact.SEED).set("lower", 0).build().run()) {
      assertThat(result.warnings()).singleElement().asString().contains("The mean and the sd");
    }
  }
}
