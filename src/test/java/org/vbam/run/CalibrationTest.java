package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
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
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.Gradient;
import org.vbam.core.Jacobian;
import org.vbam.core.Likelihood;
import org.vbam.core.Outcome;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.survey.Cases;
import org.vbam.survey.Problem;
import org.vbam.survey.Trial;

/** Whole runs with priors and observations. */
class CalibrationTest {
  @TempDir Path folder;
  private final Line line = new Line(20);

  private static Sampler.Builder ofCase(String name) {
    Sampler.Builder builder = Sampler.builder(Cases.compile(name, "Model"));
    Cases.options(name).forEach(builder::set);
    return builder;
  }

  private static long spent(Path run, String phase) {
    return (Long) ((Map<?, ?>) ChainFiles.readRecord(run).get("evaluations_by_phase")).get(phase);
  }

  @Test
  void aLineHasItsPosteriorItsEvidenceAndItsPredictions() {
    try (Result result =
        line.assertRight(line.in(folder, "0.5").set("evidence", true).build().run())) {
      Exact.assertEvidence(result, line.logEvidence());
      assertThat(result.warnings()).isEmpty();
      assertThat(result.evaluations()).isEqualTo(line.calls.size());
      double[][][] draws = Fixtures.all(result.draws());
      assertThat(result.predictions()[3][7][5])
          .isEqualTo(draws[1][3][7] + draws[2][3][7] * line.t[5]);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "sim-epidemic, 7000",
    "sim-oscillator, 4000",
    "sim-predator-prey, 12000",
    "sim-deblur, 3500"
  })
  void simulatorsAreRightAndCheap(String name, int most) {
    Trial trial = Problem.named(name).run(Exact.SEED);
    assertThat(trial.grade()).as("%s", trial).isEqualTo(Trial.Grade.RIGHT);
    assertThat(trial.evaluations()).isLessThan(most);
  }

  @Test
  void aModelThatDoesNotFitIsToldSo() {
    try (Result result = line.in(folder, "0.1").build().run()) {
      assertThat(result.warnings())
          .anyMatch(text -> text.contains("does not fit") && text.contains("times as large"));
    }
    Arrays.setAll(line.y, i -> Math.sin(5 * line.t[i]));
    try (Result result = line.in(folder, "").build().run()) {
      assertThat(result.warnings()).anyMatch(text -> text.contains("follow a pattern"));
    }
  }

  @Test
  void theNoiseCostsNoRunOfItsOwn() {
    try (Result result = line.in(folder, "").build().run()) {
      assertThat(result.draws().names()).containsExactly("lp__", "a", "b", "sigma");
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      assertThat(line.calls.size() - line.calls.stream().distinct().count()).isLessThan(5);
    }
  }

  @Test
  void neitherStopsNorThreadsChangeADraw() {
    Sampler[] sampler = new Sampler[1];
    AtomicInteger made = new AtomicInteger();
    Line stopping =
        new Line(20) {
          @Override
          public void predict(double[] x, double[] outputs) {
            if (made.incrementAndGet() % 53 == 0) {
              sampler[0].stop();
            }
            super.predict(x, outputs);
          }
        };
    Path run = folder.resolve("run");
    sampler[0] =
        stopping
            .in(folder, "")
            .set("checkpoint-every", 1e-6)
            .set("target-ess", 300)
            .out(run)
            .build();
    Result last = sampler[0].run();
    int stops = 0;
    for (; last.outcome() == Outcome.INTERRUPTED; stops++) {
      last.close();
      sampler[0] = Sampler.resume(stopping, run).build();
      last = sampler[0].run();
    }
    assertThat(stops).isGreaterThan(5);
    try (Result whole = line.in(folder, "").set("target-ess", 300).threads(1).build().run();
        Result pieces = last) {
      assertThat(Fixtures.all(pieces.draws())).isDeepEqualTo(Fixtures.all(whole.draws()));
      assertThat(pieces.predictions()).isDeepEqualTo(whole.predictions());
    }
  }

  @ParameterizedTest
  @CsvSource({"2, 4", "3, 2"})
  void ranksShareTheChainsOrTheEvaluations(int ranks, int chains) throws InterruptedException {
    line.in(folder, "0.5");
    for (Object result :
        ThreadRanks.run(
            ranks,
            world ->
                Line.with(Sampler.builder(line), folder)
                    .coarse(new Line(20))
                    .chains(chains)
                    .communicator(world)
                    .build()
                    .run())) {
      assertThat(result).isInstanceOf(Result.class);
      Result own = line.assertRight((Result) result);
      assertThat(own.predictions()[chains - 1].length).isEqualTo(own.draws().length());
    }
  }

  @Test
  void approximateDrawsAreReusedUnderAnotherPrior() throws IOException {
    Path first = folder.resolve("first");
    Trial trial =
        Problem.named("sim-epidemic")
            .run(
                Exact.SEED,
                ofCase("sim-epidemic")
                    .set("approximate", true)
                    .set("max-evaluations", 400)
                    .out(first));
    assertThat(trial.grade()).as("%s", trial).isEqualTo(Trial.Grade.RIGHT);

    String priors = Files.readString(Path.of(Cases.options("sim-epidemic").get("priors")));
    Path shifted =
        Files.writeString(
            folder.resolve("shifted.csv"),
            priors.replace("reported,\"normal(0,", "reported,\"normal(0.5,"));
    Sampler.Builder again =
        ofCase("sim-epidemic").seed(Exact.SEED).set("priors", shifted.toString());
    try (Result exact = again.build().run();
        Result cheap =
            again
                .set("reuse", first.toString())
                .set("approximate", true)
                .set("max-evaluations", 60)
                .build()
                .run()) {
      assertThat(cheap.outcome()).as(cheap.message()).isEqualTo(Outcome.APPROXIMATE);
      for (int i = 0; i < 7; i++) {
        ParameterSummary truth = exact.summary().parameters().get(i);
        assertThat(cheap.mean()[i]).isCloseTo(truth.mean(), within(0.2 * truth.sd()));
      }
    }
  }

  @Test
  void runsOfAnotherModelAreNotReused() {
    Line other = new Line(20);
    Sampler.Builder earlier = other.in(folder, "0.5");
    Arrays.setAll(other.t, i -> 2 * line.t[i]);
    earlier.out(folder.resolve("other")).build().run().close();
    try (Result result =
        line.assertRight(
            line.in(folder, "0.5")
                .set("reuse", folder.resolve("other").toString())
                .build()
                .run())) {
      assertThat(result.warnings()).anyMatch(text -> text.contains("disagree"));
    }
  }

  @Test
  void tenThousandObservationsKeepTheirLimits() {
    Line many = new Line(10_000);
    Path run = folder.resolve("run");
    try (Result result = many.assertRight(many.in(folder, "0.5").out(run).build().run())) {
      assertThat(result.predictions()[0].length).isBetween(200, result.draws().length() - 1);
      assertThat(run.resolve("posterior-predictions.npy").toFile().length()).isLessThan(68_000_000);
      assertThat(run.resolve("chain-1.csv").toFile().length()).isLessThan(1_000_000);
    }
  }

  @Test
  void priorsAloneTakeALogLikelihood() {
    line.in(folder, "0.5");
    Target likelihood =
        Fixtures.target(
            2,
            x ->
                Shapes.sum(
                    0, 20, i -> -Math.pow((line.y[i] - x[0] - x[1] * line.t[i]) / Line.SD, 2) / 2));
    Sampler.Builder builder =
        Sampler.builder(likelihood)
            .seed(Exact.SEED)
            .set("priors", folder.resolve("priors.csv").toString());
    line.assertRight(builder.out(folder.resolve("first")).build().run()).close();
    try (Result result =
        line.assertRight(
            builder
                .out(folder.resolve("next"))
                .set("reuse", folder.resolve("first").toString())
                .build()
                .run())) {
      assertThat(result.warnings()).isEmpty();
    }
    assertThatThrownBy(() -> Line.with(Sampler.builder(likelihood), folder).build().run())
        .hasMessageContaining("org.vbam.Simulator");
  }

  /** Its likelihood has the sd as a parameter, and its Jacobian may have a wrong sign. */
  private static final class Offering extends Line implements Jacobian, Likelihood {
    private final int sign;

    Offering(int sign) {
      super(20);
      this.sign = sign;
    }

    @Override
    public void jacobian(double[] x, double[][] jacobian) {
      Arrays.setAll(jacobian, i -> new double[] {1, sign * t[i]});
    }

    @Override
    public List<String> likelihoodParameters() {
      return List.of("spread");
    }

    @Override
    public double logLikelihood(double[] predictions, double[] observed, double[] own) {
      return Shapes.sum(0, 20, i -> -Math.pow((observed[i] - predictions[i]) / own[0], 2) / 2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void aJacobianIsCheckedAndALikelihoodGetsItsParameters(int sign) throws IOException {
    Offering model = new Offering(sign);
    Sampler.Builder builder = model.in(folder, "");
    Files.writeString(
        folder.resolve("priors.csv"), "name,prior\na,normal(0, 1)\nspread,0.5\nb,normal(0, 1)\n");
    try (Result result = model.assertRight(builder.build().run())) {
      assertThat(result.warnings())
          .hasSize(sign > 0 ? 0 : 1)
          .allMatch(text -> text.matches("The model's Jacobian is wrong.*prediction 1 by b.*"));
    }
  }

  /** A random walk from 5, whose first derivative may be too large. */
  private record Walk(int dimension, double factor) implements Target, Gradient {
    @Override
    public double logDensity(double[] x) {
      return Shapes.sum(0, dimension, i -> -Math.pow(x[i] - (i == 0 ? 5 : x[i - 1]), 2) / 2);
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
      Arrays.setAll(
          gradient,
          i -> (i == 0 ? 5 : x[i - 1]) - x[i] + (i + 1 < dimension ? x[i + 1] - x[i] : 0));
      gradient[0] *= factor;
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1.5})
  void aGradientShortensTheStartUnlessItIsWrong(double factor) {
    Path run = folder.resolve("run");
    try (Result result =
        Sampler.builder(new Walk(40, factor)).seed(Exact.SEED).out(run).build().run()) {
      Fixtures.assertMoments(result, 39, 5, Math.sqrt(40));
      assertThat(spent(run, "start") < 400).isEqualTo(factor == 1);
      assertThat(result.warnings())
          .hasSize(factor == 1 ? 0 : 1)
          .allMatch(text -> text.contains("by theta.1,"));
    }
  }

  @Test
  void theModelsOwnNamesMustBeInThePriorsOrder() {
    Line swapped =
        new Line(20) {
          @Override
          public List<String> names() {
            return List.of("b", "a");
          }
        };
    assertThatThrownBy(() -> swapped.in(folder, "1").build().run())
        .hasMessageContaining("List the priors in the model's order");
    assertThat(swapped.calls).isEmpty();
  }
}
