package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.core.Outcome;
import org.vbam.io.AtomicFiles;

/** Errors in the sds that R-hat and ESS cannot show: rounded densities, and distant light modes. */
class HiddenErrorsTest {
  @TempDir Path directory;

  private static Sampler.Builder configureRounded(int dimension, DoubleUnaryOperator rounding) {
    return Sampler.builder(
            Fixtures.target(dimension, x -> rounding.applyAsDouble(Fixtures.normal(x))))
        .seed(Exact.SEED);
  }

  private static void assertRefused(Sampler.Builder builder, String cause) {
    try (Result result = builder.build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.NOT_CONVERGED);
      assertThat(result.message()).contains(cause);
    }
  }

  @Test
  void aRoundingStepThatBiasesTheSdsIsRefused() {
    assertRefused(configureRounded(2, value -> (float) (value - 2e7)), "steps of 2.00");
    // As the format %g prints it.
    assertRefused(configureRounded(1, value -> Math.rint(value - 345_678)), "steps of 1.00");
  }

  @Test
  void priorsDoNotHideTheRounding() {
    Path priors = directory.resolve("priors.csv");
    AtomicFiles.write(priors, "name,prior\na,normal(0, 3)\nb,gamma(2, 1)\n");
    assertRefused(
        configureRounded(2, value -> (float) (value - 2e7)).set("priors", priors.toString()),
        "steps of 2.00");
  }

  @Test
  void aHarmlessStepIsNamedAndItsPlateausAreNoModes() {
    try (Result result = configureRounded(12, value -> (float) (value - 3e6)).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      assertThat(result.warnings()).singleElement().asString().contains("steps of 0.250");
      assertThat(result.findings()).anyMatch(line -> line.contains("led to one hill"));
      Fixtures.assertMoments(result, 0, 0, 1);
    }
  }

  @Test
  void neitherALargeDoubleNorAStaircaseCountsAsRounded() {
    for (DoubleUnaryOperator change :
        new DoubleUnaryOperator[] {value -> value - 2e7, Math::floor}) {
      try (Result result = configureRounded(1, change).build().run()) {
        assertThat(result.message() + result.warnings()).doesNotContain("rounded");
      }
    }
  }

  /** Two unit normals, of which that at {@code distance} has the relative mass {@code share}. */
  private static Sampler.Builder configureMixture(double share, double distance) {
    return Sampler.builder(
            Fixtures.target(
                1,
                x -> {
                  double near = -x[0] * x[0] / 2;
                  double far = Math.log(share) - Math.pow(x[0] - distance, 2) / 2;
                  return Math.max(near, far) + Math.log1p(Math.exp(-Math.abs(near - far)));
                }))
        .seed(Exact.SEED)
        .set("lower", -distance)
        .set("upper", 1.5 * distance);
  }

  @Test
  void aLightModeThatHoldsMuchOfTheVarianceIsSampled() {
    double share = 3e-4;
    try (Result result = configureMixture(share, 60).build().run()) {
      assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.CONVERGED);
      Fixtures.assertMean(squareDraws(result), 1 + share * 60 * 60, 3);
    }
  }

  private static double[][] squareDraws(Result result) {
    double[][] chains = Fixtures.chains(result.draws(), 1);
    for (double[] chain : chains) {
      Arrays.setAll(chain, n -> chain[n] * chain[n]);
    }
    return chains;
  }

  @Test
  void oneThatIsTooLightToSampleIsRefused() {
    assertRefused(configureMixture(1e-5, 500), "sds away");
  }
}
