package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.bench.Shape;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Outcome;
import org.vbam.io.Json;

class ReuseTest {
  private static final Shape SHAPE = EmulationTest.smooth(3);

  @TempDir Path folder;

  /** Points scattered over a box, with the columns in another order than the target's. */
  private Path table(ToDoubleFunction<double[]> value) throws IOException {
    Random random = new Random(Exact.SEED);
    StringBuilder text = new StringBuilder("iteration,theta.3,objective,theta.1,theta.2\n");
    for (int k = 0; k < 200; k++) {
      double[] x = {random.nextDouble(-1, 7), random.nextDouble(-5, 11), random.nextDouble(-9, 17)};
      text.append(k + "," + x[2] + "," + value.applyAsDouble(x) + "," + x[0] + "," + x[1] + "\n");
    }
    return Files.writeString(folder.resolve("log.csv"), text);
  }

  private Sampler.Builder reusing(Path path) {
    return Sampler.builder(SHAPE)
        .seed(Exact.SEED)
        .set("reuse", path.toString())
        .out(folder.resolve("run"));
  }

  private Object recorded(String key) {
    return Json.read(folder.resolve("run/run.json")).get(key);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, -1, -2})
  void aTableIsReadAsItWasMeant(double factor) throws IOException {
    try (Result result =
        Exact.assertRight(SHAPE, reusing(table(x -> factor * SHAPE.logDensity(x) + 17)))) {
      assertThat(result.warnings()).isEmpty();
    }
    assertThat(recorded("reused_evaluations")).isEqualTo(200L);
  }

  @Test
  void anEarlierRunShortensTheNext() {
    Path first = folder.resolve("first");
    try (Result before = Sampler.builder(SHAPE).seed(Exact.SEED + 1).out(first).build().run();
        Result result =
            reusing(first).set("approximate", true).set("max-evaluations", 500).build().run()) {
      assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.APPROXIMATE);
      assertThat(result.evaluations()).isLessThan(220);
      assertThat((Long) recorded("reused_evaluations"))
          .isGreaterThan(before.evaluations() * 9 / 10);
    }
  }

  @Test
  void aStaleTableIsNamedAndBiasesNothing() throws IOException {
    try (Result result =
        Exact.assertRight(SHAPE, reusing(table(x -> SHAPE.logDensity(x) + 2 * x[0])))) {
      assertThat(result.warnings()).singleElement().asString().contains("disagree with the model");
    }
    assertThat(recorded("reused_evaluations")).isEqualTo(0L);
  }

  /** It is too nearly right to be noticed, and would move a mean by a tenth of an sd. */
  @Test
  void aSlightlyWrongTableBiasesNothing() throws IOException {
    Path table = table(x -> SHAPE.logDensity(x) + 0.15 * Math.tanh(x[0] - 3));
    try (Result result = Exact.assertRight(SHAPE, reusing(table).set("target-ess", 8000))) {
      assertThat(recorded("reused_evaluations")).isEqualTo(200L);
      Fixtures.assertMoments(result, 0, 3, 1);
    }
  }

  @Test
  void aResumedRunDoesNotNeedTheTable() throws IOException {
    Path table = table(SHAPE::logDensity);
    reusing(table).set("max-evaluations", 5).build().run().close();
    Files.delete(table);
    Exact.assertRight(
            SHAPE, Sampler.resume(SHAPE, folder.resolve("run")).set("max-evaluations", 100_000))
        .close();
    assertThat(recorded("reused_evaluations")).isEqualTo(200L);
  }

  @Test
  void aRunOfAnotherModelIsRefusedBeforeAnyFileIsMade() {
    Path other = folder.resolve("other");
    Sampler.builder(EmulationTest.smooth(2)).warmup(10).steps(10).out(other).build().run().close();
    assertThatThrownBy(() -> reusing(other).build().run())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("has 2 parameters, and this one 3");
    assertThat(folder.resolve("run")).doesNotExist();
  }
}
