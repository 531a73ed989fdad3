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
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Simulator;
import org.vbam.Target;
import org.vbam.core.Communicator;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Outcome;

/** A resumed or reusing run trusts no stored value that the model or its tables contradict. */
class ChangedInputTest {
  private static final String PRIORS = "name,prior\na,normal(0, 10)\nb,normal(0, 10)\n";
  private static final String OBSERVATIONS =
      "t,series,value,sd\n1,y,2,0.5\n2,y,3,0.5\n3,y,4,0.5\n9,y,,0.5\n";

  @TempDir Path directory;

  /** Predicts a + b t at these times, and then applies a function to each prediction. */
  private static Simulator createLine(DoubleUnaryOperator rounding, double... times) {
    return new Simulator() {
      @Override
      public int dimension() {
        return 2;
      }

      @Override
      public void predict(double[] x, double[] outputs) {
        Arrays.setAll(outputs, i -> rounding.applyAsDouble(x[0] + x[1] * times[i]));
      }
    };
  }

  private static Simulator createLine(double... times) {
    return createLine(y -> y, times);
  }

  @BeforeEach
  void writeTables() throws IOException {
    Files.writeString(directory.resolve("priors.csv"), PRIORS);
    Files.writeString(directory.resolve("observations.csv"), OBSERVATIONS);
  }

  private Sampler.Builder calibrate(Simulator model, String out) {
    return Line.with(Sampler.builder(model), directory)
        .set("target-ess", 100)
        .out(directory.resolve(out));
  }

  private Sampler.Builder resume(Target model) {
    return Sampler.resume(model, directory.resolve("run"));
  }

  private void assertRefused(Sampler.Builder builder, String... words) {
    Map<String, String> before = Fixtures.files(directory.resolve("run"), "");
    assertThatThrownBy(() -> builder.build().run().close())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
    assertThat(Fixtures.files(directory.resolve("run"), "")).isEqualTo(before);
  }

  /** The failure leaves what a kill does: the first checkpoint, and an archive beyond it. */
  @Test
  void aModelThatAgreesOnlyAtTheInitialPointIsRefused() {
    int[] callCount = {0};
    Simulator failing =
        createLine(
            y -> {
              if (++callCount[0] > 160) {
                throw new InternalError("killed");
              }
              return y;
            },
            1,
            2,
            3,
            9);
    assertThatThrownBy(() -> calibrate(failing, "run").build().run())
        .hasStackTraceContaining("killed");
    assertRefused(resume(createLine(2, 4, 6, 18)), "The target has changed");
    try (Result resumed = resume(createLine(1, 2, 3, 9)).build().run();
        Result unbroken = calibrate(createLine(1, 2, 3, 9), "unbroken").build().run()) {
      assertThat(Fixtures.all(resumed.draws())).isDeepEqualTo(Fixtures.all(unbroken.draws()));
    }
  }

  @Test
  void positionalBoundsAreRefusedIfTheNoiseParameterMoved() throws IOException {
    Files.writeString(directory.resolve("observations.csv"), "value\n2\n3\n5\n");
    Files.writeString(
        directory.resolve("priors.csv"),
        PRIORS.replace("prior\n", "prior\nsigma,exponential(1)\n"));
    assertThatThrownBy(
            () -> calibrate(createLine(1, 2, 3), "run").set("lower", "0,-9,-9").build().run())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("--lower", "a, b, sigma");
  }

  @Test
  void priorsInAnotherOrderAndCaseAreRefused() throws IOException {
    Files.writeString(
        directory.resolve("priors.csv"),
        "name,prior\nTheta_2,normal(0, 1)\nTheta_1,normal(5, 1)\n");
    assertThatThrownBy(() -> calibrate(createLine(1, 2, 3, 9), "run").build().run())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("in the model's order");
  }

  @Test
  void aChangedForecastIsRefused() {
    calibrate(createLine(1, 2, 3, 9), "run").build().run().close();
    assertRefused(resume(createLine(1, 2, 3, 9.01)), "The target has changed", "row 4");
  }

  @Test
  void everyRankRefusesAChangedModelOrTable() throws Exception {
    ThreadRanks.run(
        2,
        world ->
            calibrate(createLine(1, 2, 3, 9), "run").communicator(world).build().run().outcome());
    Function<Communicator, Object> resumeChanged =
        world -> resume(createLine(1, 2, 3, 8)).communicator(world).build().run().outcome();
    assertThat(ThreadRanks.run(2, resumeChanged))
        .map(Object::toString)
        .allMatch(text -> text.contains("row 4"));
    Files.writeString(directory.resolve("priors.csv"), PRIORS.replace("10", "20"));
    assertThat(ThreadRanks.run(2, resumeChanged))
        .map(Object::toString)
        .allMatch(text -> text.contains("priors.csv has changed"));
  }

  @Test
  void singlePrecisionRoundingIsNotAChange() {
    calibrate(createLine(y -> (float) y, 1, 2, 3, 9), "run").build().run().close();
    try (Result result =
        resume(createLine(y -> Math.nextUp((float) y), 1, 2, 3, 9)).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
    }
  }

  /** A standard normal above a bound, with a derived quantity. */
  private record Truncated(double lower, DoubleUnaryOperator derive) implements Target {
    @Override
    public int dimension() {
      return 1;
    }

    @Override
    public double[] lowerBounds() {
      return new double[] {lower};
    }

    @Override
    public List<String> derivedNames() {
      return List.of("rate");
    }

    @Override
    public double logDensity(double[] x) {
      return Fixtures.normal(x);
    }

    @Override
    public double logDensity(double[] x, double[] derived) {
      derived[0] = derive.applyAsDouble(x[0]);
      return logDensity(x);
    }
  }

  private void sample(Target target) {
    Sampler.builder(target)
        .seed(1)
        .warmup(50)
        .steps(50)
        .out(directory.resolve("run"))
        .build()
        .run()
        .close();
  }

  @Test
  void aChangedDerivedQuantityOrBoundIsRefused() {
    sample(new Truncated(-1, x -> 1e-20 * x));
    assertRefused(resume(new Truncated(-1, x -> 2e-20 * x)), "derived quantity rate");
    assertRefused(resume(new Truncated(-2, x -> 1e-20 * x)), "lower bound of theta.1");
  }

  @Test
  void aRandomDerivedQuantityIsNotAChange() {
    Random random = new Random(1);
    Target target = new Truncated(-1, x -> x + random.nextGaussian());
    sample(target);
    try (Result result = resume(target).steps(60).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.COMPLETED);
    }
  }

  @ParameterizedTest
  @CsvSource({"priors.csv, 10, 20", "observations.csv, 4, 5", "observations.csv, 9, 8"})
  void anEditedTableIsRefused(String name, String before, String after) throws IOException {
    Simulator model = createLine(1, 2, 3, 9);
    calibrate(model, "run").build().run().close();
    Path table = directory.resolve(name);
    String text = Files.readString(table);
    Files.writeString(table, text.replace(before, after));
    assertRefused(resume(model), name + " has changed", "--reuse");
    Files.writeString(table, "# saved again\r\n" + text.replace("\n", "\r\n"));
    resume(model).build().run().close();
    Files.delete(table);
    resume(model).build().run().close();
  }

  @ParameterizedTest
  @CsvSource({"'9,y', '90,y', t = 90", "'9,y', '9,z', series 'z'"})
  void reuseRefusesOtherRows(String before, String after, String message) throws IOException {
    calibrate(createLine(1, 2, 3, 9), "run").build().run().close();
    Files.writeString(directory.resolve("observations.csv"), OBSERVATIONS.replace(before, after));
    assertRefused(
        calibrate(createLine(1, 2, 3, 90), "next")
            .set("reuse", directory.resolve("run").toString()),
        "row 4",
        message);
  }

  @ParameterizedTest
  @ValueSource(doubles = {9, 90})
  void reuseTakesNoForecastsOfAnotherModel(double time) {
    calibrate(createLine(1, 2, 3, 9), "run").build().run().close();
    try (Result result =
        calibrate(createLine(1, 2, 3, time), "next")
            .set("reuse", directory.resolve("run").toString())
            .set("approximate", true)
            .set("max-evaluations", 300)
            .build()
            .run()) {
      double a = result.draws().read(0, 1, 1)[0];
      double b = result.draws().read(0, 2, 1)[0];
      assertThat(result.predictions()[0][0][3]).isCloseTo(a + b * time, within(0.05));
      assertThat(result.warnings().toString().contains("disagree")).isEqualTo(time != 9);
    }
  }
}
